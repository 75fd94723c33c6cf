package dive

import (
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Three triangles take four and a half columns in the relaxation. Four are cheaper there than five, but no
// solution has so few.
func TestANumberOfColumnsThatLeadsNowhereIsGivenUp(t *testing.T) {
	columns := pricing.Explicit{{Cost: 31, Tasks: []int32{0, 1, 2}}}
	for task := range int32(9) {
		next, pair := task/3*3+(task+1)%3, 20+20*float64(min(task/3, 1))
		columns = append(columns, spp.Column{Cost: pair, Tasks: []int32{min(task, next), max(task, next)}}, spp.Column{Cost: 100, Tasks: []int32{task}})
	}
	model := colgen.Model{Tasks: 9, Oracle: columns, CostLimit: 1000}
	d := newDiver(model)
	root := testkit.Must(d.Estimate(t.Context(), d.Origin(), nil, colgen.Effort{Error: 1e-4}))(t)
	fixed := testkit.Must(d.Dive(t.Context(), root, Style{}))(t)
	if optimum, _ := testkit.Extremes(model.Tasks, columns); testkit.Must(d.Ledger.Evaluate(t.Context(), fixed))(t).Cost != optimum {
		t.Errorf("it fixes %v, want a cost of %v", fixed, optimum)
	}
}
