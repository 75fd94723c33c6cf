package network

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/rules"

	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

type breakTotals struct {
	minutes int32
	paid    float64
}

func (b *breakTotals) add(pay *timetable.Pay, length int32) {
	b.minutes, b.paid = b.minutes+length, b.paid+rules.BreakPay(pay, length)
}

// DearestDuty returns a cost that no duty exceeds.
func (n *Network) DearestDuty() float64 {
	costs, dearest := n.Day.Costs, 0.0
	for _, t := range n.Day.Rules.DutyTypes {
		rate := 0.0 // the most that a minute of a break is paid
		for _, row := range t.Pay.Breaks {
			rate = max(rate, float64(row.Minutes)/float64(max(row.From, 1))+row.Share)
		}
		spread := float64(t.Spread.Max)
		dearest = max(dearest, (costs.WorkMinute+costs.DeadheadMinute)*float64(t.Work.Max)+costs.SpreadMinute*spread+
			t.Cost+rules.PayCost(&t.Pay, t.Spread.Max, t.Spread.Max, max(rate-1, 0)*spread)+costs.LineChange*min(spread+timetable.MaxPieces, float64(len(n.Trips))))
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
		cheapest = min(cheapest, t.Cost+t.Pay.Minute*float64(max(t.Pay.Guarantee, t.Work.Min)))
	}
	return n.Day.Costs.Duty + cheapest
}

// CostStep returns a number that divides the cost of every schedule, or zero.
func (n *Network) CostStep() float64 {
	c := n.Day.Costs
	terms := []float64{c.Duty, c.WorkMinute, c.DeadheadMinute, c.SpreadMinute, c.LineChange}
	for _, fleet := range n.Day.Fleets {
		terms = append(terms, fleet.BusCost)
	}
	for _, t := range n.Day.Rules.DutyTypes {
		terms = append(terms, t.Cost, t.Pay.Minute)
		for _, step := range slices.Concat(t.Pay.Overtime, t.Pay.SpreadPremium) {
			terms = append(terms, t.Pay.Minute*step.Extra)
		}
		for _, row := range t.Pay.Breaks {
			terms = append(terms, t.Pay.Minute*row.Share)
		}
	}
	return accurate.CommonStep(slices.Values(terms))
}

// Limits are a duty type's, each tightened by the others.
type Limits struct {
	Pieces             int
	MinPiece, MaxPiece int32
	MinBreak, MaxBreak int32
	MaxWork, MaxSpread int32
}

// Limits returns those of a duty type.
func (n *Network) Limits(kind int) Limits {
	t := &n.Day.Rules.DutyTypes[kind]
	l := Limits{
		Pieces: int(t.Pieces.Max), MinPiece: t.Piece.Min, MaxPiece: min(t.Piece.Max, t.Spread.Max),
		MinBreak: t.Break.Min, MaxBreak: max(min(t.Break.Max, t.Spread.Max), t.Break.Min), MaxSpread: t.Spread.Max,
	}
	if n.Day.Rules.RestLayover == timetable.Never {
		l.MaxPiece = min(l.MaxPiece, t.Work.Max)
	}
	l.MaxWork = min(t.Work.Max, t.Pieces.Max*l.MaxPiece)
	return l
}
