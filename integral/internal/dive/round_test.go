package dive

import (
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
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
	book := ledger.NewGenerated(model, 0, 1, 0, nil)
	d := diver{ledger: book, relaxer: relaxation.New(book, model, relaxation.CountsOf(model, nil, nil), colgen.Options{}), random: rand.New(rand.NewPCG(1, 0))}
	d.relaxer.MarkPlain()
	root := testkit.Must(d.relaxer.Estimate(t.Context(), d.relaxer.Origin(), nil, nil, colgen.Effort{Error: 1e-4}))(t)
	fixed := testkit.Must(d.dive(t.Context(), root, model.Tasks, false))(t)
	if optimum, _ := testkit.Extremes(model.Tasks, columns); testkit.Must(book.Evaluate(t.Context(), fixed))(t).Cost != optimum {
		t.Errorf("it fixes %v, want a cost of %v", fixed, optimum)
	}
}
