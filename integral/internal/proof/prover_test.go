package proof

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// reticent proves nothing until a bound is wanted.
type reticent struct{ pricing.Explicit }

func (r reticent) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	result, err := r.Explicit.Price(ctx, request)
	if request.Rigour < pricing.Bounded {
		result.Exhaustive, result.Floor = false, new(math.Inf(-1))
	}
	return result, err
}

func TestLoweringDualsNeverPassesTheRelaxationAndComesNear(t *testing.T) {
	testkit.Seeded(t, 40, func(t *testing.T, random *rand.Rand) {
		tasks, columns := testkit.RandomColumnsAndSingles(random)
		for j := range columns {
			columns[j].Cost = 10 + 40*random.Float64()
		}
		model := colgen.Model{Tasks: tasks, Oracle: reticent{columns}, MinCost: 10, MaxColumns: float64(tasks)}
		book := ledger.NewGenerated(model, 0, 0, 0, nil)
		prover := &Prover{Relaxer: &relaxation.Relaxer{Model: model, Counts: relaxation.CountsOf(model, nil, nil), Ledger: book}}
		testkit.NoError(t, prover.SolveRoot(t.Context()))
		prover.Root.Duals.Tasks[0] += 0.5 // as if the heuristic had missed a column
		for try := 0; try < 8 && prover.IsLoose(); try++ {
			testkit.NoError(t, prover.Tighten(t.Context()))
		}
		if relaxed := testkit.Direct(t, tasks, spp.Side{}, columns, false); !testkit.AtMost(book.Bound(), relaxed) || book.Bound() < 0.98*relaxed-0.5 {
			t.Errorf("the bound is %v, and the relaxation %v", book.Bound(), relaxed)
		}
	})
}
