package vcsp

import (
	"bytes"
	"encoding/csv"
	"math/rand/v2"
	"os"
	"reflect"
	"testing"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/daytest"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

func city(t testing.TB, trips, segments int) *Instance {
	t.Helper()
	return testkit.Must(Generate(trips, segments, 1))(t)
}

func sharedInstance(t testing.TB, name string) *Instance {
	t.Helper()
	return testkit.ReadShared(t, "data/vcsp/"+name+".json", ReadInstance)
}

func enumerate(t testing.TB, in *Instance) *daytest.Enumeration {
	t.Helper()
	return daytest.Enumerate(testkit.Must(checked(in))(t))
}

// given returns nil for a limit that never binds.
func given[N ~int](limit int32) *N {
	if limit == timetable.Never || limit == -timetable.Never {
		return nil
	}
	return new(N(limit))
}

// oddInstance writes a random day as a user would.
func oddInstance(random *rand.Rand) *Instance {
	day := daytest.Odd(random)
	if random.IntN(3) == 0 {
		daytest.WithFleets(random, day)
	}
	rules := day.Rules
	in := &Instance{Depot: "depot", Drive: day.Drive, Walk: day.Walk, Costs: Costs(day.Costs), Rules: Rules{
		MinLayover: Minutes(rules.Layover.Min), MaxLayover: Minutes(rules.Layover.Max), SignOn: Minutes(rules.SignOn), SignOff: Minutes(rules.SignOff),
		MaxBuses: given[int](rules.MaxBuses), MaxDuties: given[int](rules.MaxDuties), LayoverPercent: rules.LayoverPercent, KeepLines: rules.KeepLines,
		RestLayover: given[Minutes](rules.RestLayover), ReliefPlaces: []string{}, BreakPlaces: []string{}, DutyTypes: each(rules.DutyTypes, writtenType),
	}}
	for _, p := range day.Places {
		if in.Locations = append(in.Locations, p.Name); p.Relief {
			in.Rules.ReliefPlaces = append(in.Rules.ReliefPlaces, p.Name)
		}
		if p.Rest {
			in.Rules.BreakPlaces = append(in.Rules.BreakPlaces, p.Name)
		}
	}
	in.Rules.PullOutCheck, in.Rules.PullInCheck, in.Rules.DepotLayover = Minutes(rules.PullOutCheck), Minutes(rules.PullInCheck), Minutes(rules.DepotLayover)
	for _, g := range rules.Groups {
		group := Group{[]string{}, int(g.Count.Min), given[int](g.Count.Max), g.MinShare, &g.MaxShare, given[Minutes](g.MeanSpread), given[Minutes](g.MeanWork)}
		for k, t := range rules.DutyTypes {
			if g.Has[k] {
				group.Types = append(group.Types, t.Name)
			}
		}
		in.Rules.Groups = append(in.Rules.Groups, group)
	}
	if len(in.Rules.DutyTypes) == 1 {
		in.Rules.DutyTypes[0].MaxShare = nil
	}
	if day.HasFleets() {
		in.Depot, in.Fleets = "", each(day.Fleets, func(f timetable.Fleet) Fleet {
			return Fleet{f.Name, in.Locations[f.Depot], given[int](f.MaxBuses), &f.BusCost}
		})
	}
	in.Trips = each(day.Trips, func(t timetable.Trip) Trip {
		trip := Trip{ID: t.ID, Line: t.Line, Block: t.Block, Next: t.Next, Stops: each(t.Stops, func(s timetable.Stop) Stop { return Stop{At: in.Locations[s.Place], Time: Minutes(s.Time)} })}
		if day.HasFleets() {
			trip.Fleets = each(t.Fleets, func(k int32) string { return day.Fleets[k].Name })
		}
		if t.MinLayover >= 0 {
			trip.MinLayover = new(Minutes(t.MinLayover))
		}
		return trip
	})
	return in
}

func writtenType(t timetable.DutyType) DutyType {
	written := DutyType{
		Name: t.Name, Pieces: int(t.Pieces.Max), MinPieces: int(t.Pieces.Min), MinPiece: Minutes(t.Piece.Min), MaxPiece: Minutes(t.Piece.Max),
		MinBreak: Minutes(t.Break.Min), MaxBreak: Minutes(t.Break.Max), MinWork: Minutes(t.Work.Min), MaxWork: Minutes(t.Work.Max),
		MinSpread: Minutes(t.Spread.Min), MaxSpread: Minutes(t.Spread.Max), MaxDriving: given[Minutes](t.MaxDriving), Cost: t.Cost,
		MinCount: int(t.Count.Min), MaxCount: given[int](t.Count.Max), MinShare: t.MinShare, MaxShare: &t.MaxShare,
		EarliestStart: given[Minutes](t.Start.Min), LatestStart: given[Minutes](t.Start.Max), EarliestEnd: given[Minutes](t.End.Min), LatestEnd: given[Minutes](t.End.Max),
		Pay: writtenPay(t.Pay), MaxLineChanges: given[int](t.MaxLineChanges),
		ContinuousDriving: writtenContinuous(t.ContinuousDriving), ContinuousWork: (*ContinuousWork)(writtenContinuous(t.ContinuousWork)),
		PauseTotals: new(each(t.PauseTotals, func(p timetable.PauseTotal) PauseTotal {
			return PauseTotal{Minutes(p.AfterWork), Minutes(p.Shortest), Minutes(p.Minutes), p.Share}
		})),
	}
	if meal := t.Meal; meal != nil {
		written.Meal = &Meal{Minutes(meal.AfterSpread), Minutes(meal.Length), Minutes(meal.Begins.Min), given[Minutes](meal.Begins.Max)}
	}
	return written
}

func writtenContinuous(c *timetable.Continuous) *ContinuousDriving {
	if c == nil {
		return nil
	}
	return &ContinuousDriving{Minutes(c.Max), each(c.Patterns, func(p []int32) []Minutes { return each(p, func(m int32) Minutes { return Minutes(m) }) })}
}

func writtenPay(p timetable.Pay) *Pay {
	premium := func(p timetable.Premium) Premium { return Premium{Minutes(p.After), p.Extra} }
	written := &Pay{
		Minute: p.Minute, Guarantee: Minutes(p.Guarantee), Overtime: each(p.Overtime, premium), SpreadPremium: each(p.SpreadPremium, premium),
		Breaks: each(p.Breaks, func(b timetable.BreakPay) BreakPay { return BreakPay{Minutes(b.From), Minutes(b.Minutes), b.Share} }),
		Hours:  each(p.Hours, func(h timetable.HoursPay) HoursPay { return HoursPay{Minutes(h.From), Minutes(h.To), h.Extra} }),
	}
	if p.GreaterPremium {
		written.Premiums = GreaterPremium
	}
	return written
}

func TestTheFlowsDualsProveACloseBound(t *testing.T) {
	in := city(t, 60, 2)
	p := newProblem(t.Context(), testkit.Must(newNetwork(in))(t), 1)
	side, least := p.Side(nil), 0.0
	duals := testkit.Must(p.survey(t.Context(), side, 1))(t)
	for _, column := range testkit.Must(p.oracle.Price(t.Context(), pricing.Request{Duals: duals}))(t).Columns {
		least = min(least, duals.ReducedCost(column))
	}
	bound, value := side.DualValue(duals)/(1-least/in.Costs.Duty), testkit.Must(Relax(t.Context(), in, RelaxOptions{}))(t).Value
	if bound > value || bound < 0.9*value {
		t.Errorf("the bound is %v, and the relaxation %v", bound, value)
	}
}

// The reference values come from an enumeration that shares no code with Partita.
func TestAgreementsReachTheirReferenceValues(t *testing.T) {
	for _, row := range testkit.Must(csv.NewReader(bytes.NewReader(testkit.Must(os.ReadFile("testdata/reference.csv"))(t))).ReadAll())(t)[1:] {
		in := testkit.Must(textfile.Read("testdata/"+row[0], ReadInstance))(t)
		number := func(k int) float64 { return testkit.Must(textfile.ParseNumber(row[k]))(t) }
		if !testing.Short() && float64(len(enumerate(t, in).Columns)) != number(1) {
			t.Errorf("%s: the verifier allows %d duties, want %s", row[0], len(enumerate(t, in).Columns), row[1])
		}
		if row[3] == "infeasible" {
			if got := testkit.Must(Solve(t.Context(), in, SolveOptions{}))(t); got.Status != spp.Infeasible {
				t.Errorf("%s: %s, want none", row[0], got.Status)
			}
			continue
		}
		if got := testkit.Must(Relax(t.Context(), in, RelaxOptions{}))(t); got.Status != spp.Optimal || row[2] != "" && !testkit.Near(got.Value, number(2)) {
			t.Errorf("%s: the relaxation is %s at %v, want %s", row[0], got.Status, got.Value, row[2])
		}
		if got := solved(t, in, SolveOptions{}); got.Status != spp.Optimal || !testkit.Near(got.Schedule.Cost, number(3)) {
			t.Errorf("%s: %s with %v, want %s", row[0], got.Status, got.Incumbents, row[3])
		}
	}
}

func underAnAgreement(t *testing.T, trips int) *Instance {
	t.Helper()
	in := city(t, trips, 2)
	in.Rules.Meal, in.Rules.RestLayover, in.Costs = &Meal{AfterSpread: 360, Length: 30}, new(Minutes(20)), Costs{Bus: 300, Duty: 60}
	for k := range in.Rules.DutyTypes {
		in.Rules.DutyTypes[k].Pay = &Pay{Minute: 1, Guarantee: 240, Overtime: []Premium{{After: 420, Extra: 0.5}}}
	}
	return in
}

// With so many tasks, the beam takes turns over the bands, and the bound comes from lowered duals.
func TestALargerAgreementIsTheSameOnOneThreadAndThree(t *testing.T) {
	in := underAnAgreement(t, 85)
	one := solved(t, in, SolveOptions{Threads: 1, Gap: 0.03})
	if three := solved(t, in, SolveOptions{Threads: 3, Gap: 0.03}); !reflect.DeepEqual(one.Schedule, three.Schedule) {
		t.Errorf("the schedules differ: %v and %v", one.Incumbents, three.Incumbents)
	}
	if relaxed := testkit.Must(Relax(t.Context(), in, RelaxOptions{}))(t); relaxed.Status != spp.Optimal || one.Status != spp.GapReached || one.Schedule.Cost < relaxed.Value || one.LowerBound < 0.97*relaxed.Value {
		t.Errorf("%s at %v above %v, and the relaxation is %s at %v", one.Status, one.Schedule.Cost, one.LowerBound, relaxed.Status, relaxed.Value)
	}
}
