// Package relaxationtest sets up small problems for the tests of dives and proofs.
package relaxationtest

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

// Problem is ready to be searched.
type Problem struct {
	Ledger  *ledger.Generated
	Relaxer *relaxation.Relaxer
	Optimum float64
	// Singles are a dear solution, with a column for each task.
	Singles []spp.Column
}

// Counted returns a problem whose columns are counted, as duties are, and of which
// some need one of a counted stock, as buses are.
func Counted(t *testing.T, random *rand.Rand) Problem {
	t.Helper()
	const unit = 1000
	tasks, columns := testkit.RandomColumnsAndSingles(random)
	for j := range columns {
		columns[j].Cost, columns[j].Side = float64(unit+random.IntN(30)), []spp.Entry{{Row: 0, Value: 1}, {Row: 1, Value: 1}}[:1+random.IntN(2)]
	}
	model := colgen.Model{Tasks: tasks, Oracle: pricing.Explicit(columns), MinCost: unit, Side: spp.Side{Rows: make([]spp.SideRow, 2), Variables: []spp.SideVariable{
		{Limit: 20, Entries: []spp.Entry{{Row: 0, Value: -1}}}, {Cost: unit, Limit: 20, Entries: []spp.Entry{{Row: 1, Value: -1}}},
	}}}
	p := Problem{Ledger: ledger.NewGenerated(model, 0, 1, unit, func(ledger.Incumbent, []spp.Column) error { return nil }), Singles: columns[len(columns)-tasks:]}
	p.Relaxer = &relaxation.Relaxer{Model: model, Counts: relaxation.CountsOf(model, [][]int{{1}}, []int{0}), Ledger: p.Ledger}
	p.Optimum, _ = testkit.Cheapest(tasks, columns, func(sums [2]float64) float64 { return unit * sums[1] })
	return p
}

// Quality runs a search on seeded problems, and returns its mean cost over the optimum.
func Quality(t *testing.T, search func(p Problem, random *rand.Rand) error) (ratio float64) {
	t.Helper()
	const problems = 40
	for seed := range uint64(problems) {
		random := rand.New(rand.NewPCG(seed, 1))
		p := Counted(t, random)
		if testkit.Must(p.Ledger.Outcome(search(p, random)))(t); p.Ledger.Cost() < p.Optimum || p.Ledger.Bound() > p.Optimum {
			t.Errorf("seed %d: %v above %v, but the optimum is %v", seed, p.Ledger.Cost(), p.Ledger.Bound(), p.Optimum)
		}
		ratio += p.Ledger.Cost() / p.Optimum / problems
	}
	return ratio
}
