package recombine

import (
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/integral/internal/operator/opening"
	"github.com/partita-solver/partita/integral/internal/state/statetest"
	"github.com/partita-solver/partita/internal/testkit"
)

func TestThePoolHoldsASolutionOfASmallProblem(t *testing.T) {
	const problems = 20
	solvable := 0
	for seed := range uint64(problems) {
		p := statetest.Counted(t, rand.New(rand.NewPCG(seed, 1)))
		testkit.NoError(t, opening.SolveRoot(t.Context(), p.Snapshot))
		columns, seen := testkit.Must(candidates(t.Context(), p.Snapshot))(t), make(map[uint64]bool)
		for _, column := range columns {
			seen[column.Fingerprint()] = true
		}
		if len(seen) != len(columns) || p.Pool.Calls != 0 {
			t.Errorf("%d columns, of which %d differ, after %d calls", len(columns), len(seen), p.Pool.Calls)
		}
		_, chosen := testkit.Cheapest(p.Problem.Model.Tasks, columns, func([2]float64) float64 { return 0 })
		if chosen != nil {
			solvable++
		}
	}
	if solvable < problems*3/4 {
		t.Errorf("only %d of %d pools hold a solution", solvable, problems)
	}
}
