package vcsp

import (
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
)

func TestTheFlowsDualsProveACloseBound(t *testing.T) {
	in := testkit.Must(Generate(60, 2, 1))(t)
	o := newOracle(testkit.Must(newNetwork(in))(t), 1)
	side := o.side(nil)
	duals := testkit.Must(o.flowDuals(t.Context(), side))(t)
	least := min(leastReducedCost(t, o, pricing.Request{Duals: duals, Threshold: infinity}), 0)
	bound, value := side.DualValue(duals)/(1-least/in.Costs.Duty), testkit.Must(Relax(t.Context(), in, RelaxOptions{}))(t).Value
	if bound > value || bound < 0.9*value {
		t.Errorf("the bound is %v, and the relaxation %v", bound, value)
	}
}
