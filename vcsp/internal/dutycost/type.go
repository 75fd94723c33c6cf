// Package dutycost is what both pricers know of the cost of a duty: the rates of its type under some duals, and the
// linear functions below its pay that completion bounds are made of.
package dutycost

import (
	"errors"
	"math"

	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/rules"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Type is a duty type as pricing meets it.
type Type struct {
	*timetable.DutyType
	Kind      int32
	Limits    network.Ranges
	Resources *rules.Resources
	// SignOn and SignOff are the minutes that signing takes.
	SignOn, SignOff int32
	// BreakPay is the paid minutes of a break, by its length.
	BreakPay []float64
	// PaidRate is the most that a minute of the spread is paid, premiums aside.
	PaidRate float64
	// These costs are those of the present request. That of work is beyond what the arcs hold.
	Fixed, SpreadMinute, WorkMinute, WalkMinute float64

	overtime float64 // the sum of its steps
	// excused is by spread: the time on duty whose overtime the spread premium covers, if only the greater is paid.
	excused []int32
}

// New returns one of a day's types. It has no costs until it is repriced.
func New(n *network.Network, kind int) *Type {
	// A wait is looked up before the spread is checked, and a band of times to sign on adds to the spread.
	const widestBand = 60
	t := &Type{
		DutyType: &n.Day.Rules.DutyTypes[kind], Kind: int32(kind), Limits: n.Ranges(kind), Resources: n.Resources[kind],
		SignOn: n.Day.Rules.SignOn, SignOff: n.Day.Rules.SignOff, PaidRate: 1, WalkMinute: n.Day.Costs.WalkMinute,
	}
	for length := range max(t.Spread.Max+widestBand, t.Limits.MaxBreak) + 1 {
		t.BreakPay = append(t.BreakPay, rules.BreakPay(&t.Pay, length))
		t.PaidRate = max(t.PaidRate, t.BreakPay[length]/float64(max(length, 1)))
	}
	for _, step := range t.Pay.Overtime {
		t.overtime += step.Extra
	}
	t.excused = excusedOvertime(&t.Pay, t.Spread.Max)
	return t
}

// Reprice adds to the costs what the rows of the type and of the means ask.
func (t *Type) Reprice(n *network.Network, duals spp.Duals) {
	t.Fixed = n.Day.Costs.Duty + t.Cost - duals.Side[n.Rows.TypeRow(t.Kind)]
	t.SpreadMinute, t.WorkMinute = n.Day.Costs.SpreadMinute, 0
	for k, mean := range n.Rows.Means {
		if !mean.Types[t.Kind] {
			continue
		}
		rate := -duals.Side[n.Rows.MeanRow(k)] / network.MeanMinutes
		t.Fixed -= rate * mean.Value
		if mean.Key == network.MaxMeanWork {
			t.WorkMinute += rate
		} else {
			t.SpreadMinute += rate
		}
	}
}

// Prepare checks a request against a network, and takes away a penalty that means nothing.
func Prepare(n *network.Network, request *pricing.Request) error {
	if len(request.Duals.Tasks) != n.Tasks() || len(request.Duals.Side) < int(n.Rows.Count()) {
		return errors.New("the duals do not match the instance's rows")
	}
	for k := range n.Rows.Means {
		if request.Duals.Side[n.Rows.MeanRow(k)] > 0 {
			return errors.New("the dual of a limit on a mean is positive")
		}
	}
	if request.Partition == nil || request.Penalty < 0 {
		request.Penalty = 0
	}
	return nil
}

// MeanRate returns the mean dual of a minute in service, over the tasks that are free.
func MeanRate(n *network.Network, duals []float64) float64 {
	gain, minutes := 0.0, 1.0
	for k := range n.Trips {
		chain := &n.Trips[k]
		for v := chain.DepotOut; v < chain.DepotIn; v++ {
			dual := duals[n.TaskAfter(v)]
			if math.IsInf(dual, -1) {
				continue
			}
			gain += dual
			if v > chain.DepotOut && v < chain.LastStop() {
				minutes += float64(n.Nodes[v+1].Time - n.Nodes[v].Time)
			}
		}
	}
	return max(gain/minutes, 0)
}
