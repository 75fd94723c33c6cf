package pieces

import (
	"slices"

	"github.com/partita-solver/partita/internal/numeric/minplus"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/dutycost"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/rules"
	"github.com/partita-solver/partita/vcsp/internal/sites"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// totals are a reduced cost without pay, and the minutes that pay and the limit on work depend on.
type totals struct{ cost, paid, onDuty, work float64 }

func (t totals) plus(other totals, times int32) totals {
	k := float64(times)
	return totals{t.cost + k*other.cost, t.paid + k*other.paid, t.onDuty + k*other.onDuty, t.work + k*other.work}
}

// under returns the value of the totals with a minorant's rates for pay.
func (t *totals) under(m *dutycost.Minorant) float64 {
	return t.cost + m.Paid*t.paid + m.OnDuty*t.onDuty + m.Work*t.work
}

// shape is a duty type with the completion bounds that guide the search for its duties.
type shape struct {
	*dutycost.Type
	// needsAll is true if a rule sets a minimum, so that a shorter and cheaper piece may be no better.
	needsAll bool
	// isPaid is true if pay is most of a long duty's cost.
	isPaid bool
	breaks []breakRange

	// The rest depends on the request. These are the totals of one minute.
	working, walking, signing totals
	// band is the times to sign on that the rest is for.
	band timetable.Span
	// starts is by beginning event: a duty that signs on to begin there, less since. Its cost may be infinite.
	// finishes is by ending event: since, with the walk to the depot and signing off.
	starts, finishes []totals
	sinceOpening     []totals // by position
	views            []view
	gauges           []gauge
	scale            minplus.Scale
	rows
}

// breakRange is some lengths of a break over which its totals are linear.
type breakRange struct {
	timetable.Span
	isPause bool
	// A break has the base's totals, and the rate's for each minute.
	base, rate totals
}

func newShape(n *network.Network, kind int) *shape {
	s := &shape{Type: dutycost.New(n, kind)}
	s.needsAll = s.Work.Min > 0 || s.Spread.Min > 0 || s.Start.Max < timetable.Never || s.End.Min > -timetable.Never
	s.isPaid = s.Pay.Minute*float64(s.Limits.MaxWork) > n.Day.Costs.Duty+s.Cost
	lengths := timetable.Span{Min: s.Limits.MinBreak, Max: s.Limits.MaxBreak}
	if slices.ContainsFunc(n.Day.Places, func(p timetable.Place) bool { return p.Relief && !p.Rest }) {
		s.breaks = append(s.breaks, breakRange{Span: lengths, rate: totals{paid: 1, onDuty: 1}})
	}
	for _, row := range slices.Backward(s.Pay.Breaks) {
		if row.From <= lengths.Max && lengths.Min <= lengths.Max {
			paid := timetable.Span{Min: max(row.From, lengths.Min), Max: lengths.Max}
			s.breaks = append(s.breaks, breakRange{paid, true, totals{paid: float64(row.Minutes)}, totals{paid: row.Share}})
			lengths.Max = paid.Min - 1
		}
	}
	if lengths.Min <= lengths.Max {
		s.breaks = append(s.breaks, breakRange{Span: lengths, isPause: true})
	}
	return s
}

// since returns the totals of a piece that has gone on from midnight until a time, but for its moves. A real piece has
// the difference between its ends.
func (s *shape) since(time int32) totals {
	return totals{cost: rules.ClockCost(&s.Pay, time)}.plus(s.working, time)
}

func (s *shape) reprice(p *pricedNetwork, duals spp.Duals) {
	s.Reprice(p.Network, duals)
	s.signing = totals{cost: s.SpreadMinute, paid: 1, onDuty: 1}
	s.walking = s.signing.plus(totals{cost: s.WalkMinute}, 1)
	s.working = s.signing.plus(totals{cost: s.WorkMinute, work: 1}, 1)
	for k := range s.breaks {
		s.breaks[k].rate.cost = s.SpreadMinute
	}
	s.sinceOpening = s.sinceOpening[:0]
	for _, time := range p.openings.Times {
		s.sinceOpening = append(s.sinceOpening, s.since(time))
	}
}

// deadline returns the last time at which a duty of the band can sign off.
func (s *shape) deadline() int32 { return min(s.band.Max+s.Spread.Max, s.End.Max) }

// keepTo sets the starts and finishes of the duties that sign on within a band.
func (s *shape) keepTo(p *pricedNetwork, band timetable.Span) {
	s.band = band
	outer := func(e *event, signing int32, isAllowed bool) totals {
		if !isAllowed {
			return totals{cost: infinity}
		}
		return totals{}.plus(s.signing, signing).plus(s.walking, e.reach-e.time-signing)
	}
	s.starts, s.finishes = s.starts[:0], s.finishes[:0]
	for k := range p.backward.events {
		e := &p.backward.events[k]
		start := outer(e, s.SignOn, band.Holds(-e.reach)).plus(totals{cost: s.Fixed}, 1)
		s.starts = append(s.starts, start.plus(s.since(-e.time), -1))
	}
	for k := range p.forward.events {
		e := &p.forward.events[k]
		isAllowed := e.reach >= s.End.Min && e.reach <= s.deadline()
		s.finishes = append(s.finishes, outer(e, s.SignOff, isAllowed).plus(s.since(e.time), 1))
	}
}

// window is the openings of one place that a range of breaks can lead to, by their positions.
//
// The day is cut into periods as long as the range, so a window is the end of one period and the beginning of the next.
// Running minima within the periods then serve every window.
type window struct {
	// The second period begins at the position middle and the time border.
	from, middle, to, border int32
	walk                     int32
}

// periodStart returns when the period that holds a time begins.
func (r *breakRange) periodStart(time int32) int32 {
	length := uint32(r.Max - r.Min + 1)
	return time - int32(uint32(time+timetable.Never)%length)
}

// windows appends those of a break that begins at an event, and that ends by a time.
func (r *breakRange) windows(list []window, openings *sites.Index, e *event, latest int32) []window {
	for _, n := range openings.Nearest(e.place) {
		arrival := e.time + n.Walk
		if arrival+r.Min > latest {
			break
		}
		from, to := openings.From(n.Place, arrival+r.Min), openings.From(n.Place, arrival+r.Max+1)
		if from < to && n.Pause == r.isPause {
			border := r.periodStart(arrival + r.Max)
			list = append(list, window{from, openings.From(n.Place, border), to, border, n.Walk})
		}
	}
	return list
}

// through returns the totals of a walk from an event and then a break, as if that break ended at midnight.
func (s *shape) through(r *breakRange, e *event, walk int32) totals {
	return r.base.plus(s.walking, walk).plus(r.rate, -e.time-walk)
}
