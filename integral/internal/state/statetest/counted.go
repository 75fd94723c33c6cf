// Package statetest sets up small problems for the tests of operators.
package statetest

import (
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Problem is ready to be searched.
type Problem struct {
	*state.Snapshot
	Optimum float64
	// Singles are a dear solution, with a column for each task.
	Singles []spp.Column
	Columns []spp.Column
}

// New returns the state of a search that has its plan. The model's columns are counted if it has side variables.
func New(t *testing.T, model colgen.Model, gap, step float64) *state.State {
	t.Helper()
	counts := relaxation.CountsOf(model, nil, nil)
	if model.Side.Variables != nil {
		counts = relaxation.CountsOf(model, [][]int{{1}}, []int{0})
	}
	s := &state.State{Problem: relaxation.Problem{
		Model: model, Counts: counts, Ledger: ledger.NewGenerated(model, gap, step, counts.ColumnCost, nil),
		Options: colgen.Options{Progress: func(colgen.Progress) {}},
	}}
	s.Begin(plan.ForSearch(t.Context(), plan.Model{
		Tasks: model.Tasks, SideRows: len(model.Side.Rows), HasCounts: counts.Sets != nil, CountsColumns: counts.Sets != nil,
	}))
	return s
}

// Snapshot returns one of such a state.
func Snapshot(t *testing.T, model colgen.Model, gap, step float64) *state.Snapshot {
	t.Helper()
	return state.NewSnapshot(New(t, model, gap, step), rand.New(rand.NewPCG(1, 0)))
}

// Counted returns a problem whose columns are counted, as duties are, and of which
// some need one of a counted stock, as buses are.
func Counted(t *testing.T, random *rand.Rand) Problem {
	t.Helper()
	const unit = 1000
	tasks, columns := testkit.RandomColumnsAndSingles(random)
	for j := range columns {
		columns[j].Cost, columns[j].Side = float64(unit+random.IntN(30)),
			[]spp.Entry{{Row: 0, Value: 1}, {Row: 1, Value: 1}}[:1+random.IntN(2)]
	}
	model := colgen.Model{Tasks: tasks, Oracle: pricing.Explicit(columns), MinCost: unit,
		Side: spp.Side{Rows: make([]spp.SideRow, 2), Variables: []spp.SideVariable{
			{Limit: 20, Entries: []spp.Entry{{Row: 0, Value: -1}}},
			{Cost: unit, Limit: 20, Entries: []spp.Entry{{Row: 1, Value: -1}}},
		}}}
	p := Problem{Snapshot: state.NewSnapshot(New(t, model, 0, 1), random), Columns: columns}
	p.Singles = columns[len(columns)-tasks:]
	p.Optimum, _ = testkit.Cheapest(tasks, columns, func(sums [2]float64) float64 { return unit * sums[1] })
	return p
}

// Quality runs a search on seeded problems, and returns its mean cost over the optimum.
func Quality(t *testing.T, search func(p Problem) error) (ratio float64) {
	t.Helper()
	const problems = 40
	for seed := range uint64(problems) {
		p := Counted(t, rand.New(rand.NewPCG(seed, 1)))
		book := p.Ledger()
		testkit.Must(book.Outcome(search(p)))(t)
		if book.Cost() < p.Optimum || book.Bound() > p.Optimum {
			t.Errorf("seed %d: %v above %v, but the optimum is %v", seed, book.Cost(), book.Bound(), p.Optimum)
		}
		ratio += book.Cost() / p.Optimum / problems
	}
	return ratio
}
