package network

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/rules"

	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// totals are a duty's.
type totals struct {
	spread, work, breaks int32
	cost, paidBreaks     float64
}

func (t *totals) addBreak(pay *timetable.Pay, length int32) {
	t.breaks, t.paidBreaks = t.breaks+length, t.paidBreaks+rules.BreakPay(pay, length)
}

func (n *Network) measure(d Duty) (t totals) {
	costs, kind := &n.Day.Costs, &n.Day.Rules.DutyTypes[d.Kind]
	first, last := &n.Nodes[d.Pieces[0].From], &n.Nodes[d.Pieces[len(d.Pieces)-1].To]
	t.spread = last.SignOff - first.SignOn
	t.cost = costs.Duty + costs.SpreadMinute*float64(t.spread)
	walks := t.spread - (last.Time - first.Time) - n.Day.Rules.SignOn - n.Day.Rules.SignOff
	for number, p := range d.Pieces {
		if number > 0 {
			from, to := &n.Nodes[d.Pieces[number-1].To], &n.Nodes[p.From]
			walk := int32(n.Walk[from.Place][to.Place])
			walks += walk
			if n.Day.Places[from.Place].Rest || n.Day.Places[to.Place].Rest {
				t.addBreak(&kind.Pay, to.Time-from.Time-walk)
			}
		}
		n.measurePiece(&t, &kind.Pay, p)
	}
	t.cost += kind.Cost + costs.WalkMinute*float64(walks) + rules.PayCost(&kind.Pay, t.spread, t.spread-t.breaks, t.paidBreaks)
	return t
}

func (n *Network) measurePiece(t *totals, pay *timetable.Pay, p Piece) {
	begin, end := n.Nodes[p.From].Time, n.Nodes[p.To].Time
	t.work += end - begin
	t.cost += n.Day.Costs.Piece + (rules.ClockCost(pay, end) - rules.ClockCost(pay, begin))
	for k, trip := range p.Trips {
		if k > 0 {
			l := n.linkBetween(p.Trips[k-1], trip)
			t.cost += l.Cost
			if n.IsRest(l) {
				t.work -= l.Wait
				t.addBreak(pay, l.Wait)
			}
		}
		for v, to := n.span(p, k); v < to; v++ {
			t.cost += n.ArcCost[v]
		}
	}
}

// DearestDuty returns a cost that no duty exceeds.
func (n *Network) DearestDuty() float64 {
	costs, dearest := n.Day.Costs, 0.0
	for _, t := range n.Day.Rules.DutyTypes {
		rate := 0.0 // the most that a minute of a break is paid
		for _, row := range t.Pay.Breaks {
			rate = max(rate, float64(max(row.Minutes, 0))/float64(max(row.From, 1))+row.Share)
		}
		spread := float64(t.Spread.Max)
		pay := rules.PayCost(&t.Pay, t.Spread.Max, t.Spread.Max, max(rate-1, 0)*spread)
		for _, row := range t.Pay.Hours {
			pay += t.Pay.Minute * row.Extra * min(spread, float64(row.To-row.From))
		}
		minutes := (costs.WorkMinute+costs.DeadheadMinute)*float64(t.Work.Max) + (costs.SpreadMinute+costs.WalkMinute)*spread
		events := (costs.Piece+costs.PullOut)*float64(t.Pieces.Max) + costs.LineChange*min(spread+timetable.MaxPieces, float64(len(n.Trips)))
		dearest = max(dearest, minutes+t.Cost+pay+events)
	}
	return costs.Duty + dearest
}

// DearestBus returns the greatest cost of a bus.
func (n *Network) DearestBus() (cost float64) {
	for _, fleet := range n.Day.Fleets {
		cost = max(cost, fleet.BusCost)
	}
	return cost
}

// CheapestDuty returns a cost that every duty reaches.
func (n *Network) CheapestDuty() float64 {
	cheapest := math.Inf(1)
	for _, t := range n.Day.Rules.DutyTypes {
		cheapest = min(cheapest, t.Cost+n.Day.Costs.Piece*float64(t.Pieces.Min)+t.Pay.Minute*float64(max(t.Pay.Guarantee, t.Work.Min)))
	}
	return n.Day.Costs.Duty + cheapest
}

// CostStep returns a number that divides the cost of every schedule, or zero.
func (n *Network) CostStep() float64 {
	c := n.Day.Costs
	terms := []float64{c.Duty, c.WorkMinute, c.DeadheadMinute, c.SpreadMinute, c.LineChange, c.Piece, c.PullOut, c.WalkMinute}
	for _, fleet := range n.Day.Fleets {
		terms = append(terms, fleet.BusCost)
	}
	for _, t := range n.Day.Rules.DutyTypes {
		terms = append(terms, t.Cost, t.Pay.Minute)
		for _, step := range slices.Concat(t.Pay.Overtime, t.Pay.SpreadPremium) {
			terms = append(terms, t.Pay.Minute*step.Extra)
		}
		for _, row := range t.Pay.Hours {
			terms = append(terms, t.Pay.Minute*row.Extra)
		}
		for _, row := range t.Pay.Breaks {
			terms = append(terms, t.Pay.Minute*row.Share)
		}
	}
	return accurate.CommonStep(slices.Values(terms))
}

// Ranges are a duty type's, each tightened by the others.
type Ranges struct {
	Pieces             int
	MinPiece, MaxPiece int32
	MinBreak, MaxBreak int32
	MaxWork, MaxSpread int32
}

// Ranges returns those of a duty type.
func (n *Network) Ranges(kind int) Ranges {
	t := &n.Day.Rules.DutyTypes[kind]
	l := Ranges{
		Pieces: int(t.Pieces.Max), MinPiece: t.Piece.Min, MaxPiece: min(t.Piece.Max, t.Spread.Max),
		MinBreak: t.Break.Min, MaxBreak: max(min(t.Break.Max, t.Spread.Max), t.Break.Min), MaxSpread: t.Spread.Max,
	}
	if n.Day.Rules.RestLayover == timetable.Never {
		l.MaxPiece = min(l.MaxPiece, t.Work.Max)
	}
	l.MaxWork = min(t.Work.Max, t.Pieces.Max*l.MaxPiece)
	return l
}
