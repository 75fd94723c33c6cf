package vcsp

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// checked validates an instance, and returns it as the solvers and the verifier read it.
func checked(in *Instance) (*timetable.Day, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	number := placeNumbers(in)
	day := &timetable.Day{Fleets: in.checkedFleets(number), Drive: in.Drive, Walk: walkMatrix(in), Rules: in.Rules.checked(), Costs: timetable.Costs(in.Costs)}
	depots := day.Depots()
	for place, name := range in.Locations {
		allows := func(places []string) bool {
			return places == nil || slices.Contains(depots, int32(place)) || slices.Contains(places, name)
		}
		day.Places = append(day.Places, timetable.Place{Name: name, Relief: allows(in.Rules.ReliefPlaces), Rest: allows(in.Rules.BreakPlaces)})
	}
	day.Trips = each(in.Trips, func(t Trip) timetable.Trip {
		stops := each(t.Stops, func(s Stop) timetable.Stop { return timetable.Stop{Place: int32(number[s.At]), Time: int32(s.Time)} })
		return timetable.Trip{ID: t.ID, Line: t.Line, Block: t.Block, Stops: stops, Next: t.Next, MinLayover: int32(or(t.MinLayover, -1))}
	})
	for k, fleets := range in.tripFleets() {
		day.Trips[k].Fleets = fleets
	}
	return day, nil
}

// narrow converts a number that was given. One that is far too large stays so, and none reads as left out.
func narrow[N ~int](number N) int32 {
	if number == N(timetable.Never) || number == -N(timetable.Never) {
		number++
	}
	return int32(min(max(number, math.MinInt32), math.MaxInt32))
}

// optional converts a number that may be left out.
func optional(number *Minutes, usual int32) int32 {
	if number == nil {
		return usual
	}
	return narrow(*number)
}

// mostOf converts a limit on a count, which never binds if it is left out or huge.
func mostOf(limit *int) int32 { return min(narrow(or(limit, math.MaxInt32)), timetable.Never) }

func span[N ~int](least, most N) timetable.Span {
	return timetable.Span{Min: narrow(least), Max: narrow(most)}
}

func window(earliest, latest *Minutes) timetable.Span {
	return timetable.Span{Min: optional(earliest, -timetable.Never), Max: optional(latest, timetable.Never)}
}

func quota(minCount int, maxCount *int, minShare float64, maxShare *float64) timetable.Quota {
	return timetable.Quota{Count: timetable.Span{Min: narrow(minCount), Max: mostOf(maxCount)}, MinShare: minShare, MaxShare: or(maxShare, 1)}
}

func (r Rules) checked() timetable.Rules {
	checked := timetable.Rules{
		Layover: span(r.MinLayover, r.MaxLayover), LayoverPercent: r.LayoverPercent, KeepLines: r.KeepLines,
		SignOn: narrow(r.SignOn), SignOff: narrow(r.SignOff), RestLayover: optional(r.RestLayover, timetable.Never),
		PullOutCheck: narrow(r.PullOutCheck), PullInCheck: narrow(r.PullInCheck), DepotLayover: narrow(r.DepotLayover),
		MaxBuses: mostOf(r.MaxBuses), MaxDuties: mostOf(r.MaxDuties), Rest: r.restOf(DutyType{}), DutyTypes: each(r.DutyTypes, r.checkedType),
	}
	for k, g := range r.Groups {
		checked.Groups = append(checked.Groups, timetable.Group{
			Name: g.name(k), Has: each(r.DutyTypes, func(t DutyType) bool { return g.Has(t.Name) }),
			Quota:      quota(g.MinCount, g.MaxCount, g.MinShare, g.MaxShare),
			MeanSpread: optional(g.MaxMeanSpread, timetable.Never), MeanWork: optional(g.MaxMeanWork, timetable.Never),
		})
	}
	return checked
}

// restOf returns a type's own rules on pauses, and the agreement's where it has none.
func (r Rules) restOf(t DutyType) timetable.Rest {
	return timetable.Rest{
		ContinuousDriving: cmp.Or(t.ContinuousDriving, r.ContinuousDriving).checked(),
		ContinuousWork:    (*ContinuousDriving)(cmp.Or(t.ContinuousWork, r.ContinuousWork)).checked(),
		Meal:              cmp.Or(t.Meal, r.Meal).checked(),
		PauseTotals: each(or(t.PauseTotals, r.PauseTotals), func(p PauseTotal) timetable.PauseTotal {
			return timetable.PauseTotal{AfterWork: narrow(p.AfterWork), Shortest: narrow(p.Shortest), Minutes: narrow(p.Minutes), Share: p.Share}
		}),
	}
}

func (c *ContinuousDriving) checked() *timetable.Continuous {
	if c.isNone() {
		return nil
	}
	return &timetable.Continuous{Max: narrow(c.Max), Patterns: each(c.Pauses, func(p []Minutes) []int32 { return each(p, narrow) })}
}

func (m *Meal) checked() *timetable.Meal {
	if m.isNone() {
		return nil
	}
	begins := timetable.Span{Min: narrow(m.Earliest), Max: optional(m.Latest, timetable.Never)}
	return &timetable.Meal{AfterSpread: narrow(m.AfterSpread), Length: narrow(m.Length), Begins: begins}
}

func (r Rules) checkedType(d DutyType) timetable.DutyType {
	if d.Pieces == 1 {
		d.MinBreak, d.MaxBreak = 0, 0 // they are not checked
	}
	return timetable.DutyType{
		Name: d.Name, Pieces: span(cmp.Or(d.MinPieces, d.Pieces), d.Pieces), Piece: span(d.MinPiece, d.MaxPiece),
		Break: span(d.MinBreak, d.MaxBreak), Work: span(d.MinWork, d.MaxWork), Spread: span(d.MinSpread, d.MaxSpread),
		Start: window(d.EarliestStart, d.LatestStart), End: window(d.EarliestEnd, d.LatestEnd),
		Quota: quota(d.MinCount, d.MaxCount, d.MinShare, d.MaxShare), Rest: r.restOf(d), MaxLineChanges: mostOf(d.MaxLineChanges),
		MaxDriving: optional(d.MaxDriving, timetable.Never), Cost: d.Cost, Pay: or(d.Pay, Pay{}).checked(),
	}
}

func (p Pay) checked() timetable.Pay {
	premium := func(p Premium) timetable.Premium { return timetable.Premium{After: narrow(p.After), Extra: p.Extra} }
	return timetable.Pay{
		Minute: p.Minute, Guarantee: narrow(p.Guarantee), Overtime: each(p.Overtime, premium), SpreadPremium: each(p.SpreadPremium, premium),
		Breaks: each(p.Breaks, func(b BreakPay) timetable.BreakPay {
			return timetable.BreakPay{From: narrow(b.From), Minutes: narrow(b.Minutes), Share: b.Share}
		}),
		GreaterPremium: p.Premiums == GreaterPremium,
		Hours: each(p.Hours, func(h HoursPay) timetable.HoursPay {
			return timetable.HoursPay{From: narrow(h.From), To: narrow(h.To), Extra: h.Extra}
		}),
	}
}

func (s *Schedule) plan() timetable.Plan {
	return timetable.Plan{Cost: s.Cost, Buses: each(s.Buses, func(b Bus) timetable.Bus { return timetable.Bus(b) }), Duties: each(s.Duties, func(d Duty) timetable.Duty {
		return timetable.Duty{ID: d.ID, Type: d.Type, Depot: d.Depot, Pieces: each(d.Pieces, func(p Piece) []timetable.Move {
			return each(p.Moves, func(m Move) timetable.Move {
				return timetable.Move{Kind: timetable.MoveKind(m.Kind), Trip: m.Trip, To: m.To, Index: or(m.Index, -1)}
			})
		})}
	})}
}

func scheduleOf(p timetable.Plan) *Schedule {
	buses := each(p.Buses, func(b timetable.Bus) Bus { return Bus(b) })
	return &Schedule{Cost: p.Cost, Buses: buses, Duties: each(p.Duties, dutyOf)}
}

func dutyOf(d timetable.Duty) Duty {
	piece := func(moves []timetable.Move) Piece { return Piece{each(moves, moveOf)} }
	return Duty{d.ID, d.Type, each(d.Pieces, piece), d.Depot}
}

func moveOf(m timetable.Move) Move {
	move := Move{Kind: MoveKind(m.Kind), Trip: m.Trip, To: m.To}
	if m.Index >= 0 {
		move.Index = &m.Index
	}
	return move
}

// each converts a list, and keeps nil.
func each[From, To any](list []From, convert func(From) To) (converted []To) {
	converted = slices.Grow(converted, len(list))
	for _, item := range list {
		converted = append(converted, convert(item))
	}
	return converted
}

// or returns what is pointed at, or else the default.
func or[T any](given *T, usual T) T {
	if given == nil {
		return usual
	}
	return *given
}
