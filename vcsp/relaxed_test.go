package vcsp

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

func TestRelaxedPathsNeverProveMoreThanTheRelaxation(t *testing.T) {
	shares, days := 0.0, 0.0
	testkit.Seeded(t, 80, func(t *testing.T, random *rand.Rand) {
		in, isShrunk := oddInstance(random), random.IntN(2) == 0
		ctx := t.Context()
		if isShrunk {
			ctx = plan.Shrunk(ctx)
		}
		p, want := newProblem(ctx, testkit.Must(newNetwork(in))(t), 1), enumerate(t, in).Optimum(t, false)
		model := testkit.Must(p.relaxed(ctx, p.model(network.LimitsOf(p.Day)), 1))(t)
		effort := colgen.Effort{Error: 1e-3 * min(want, 1e6), MaxIterations: 60, Prove: true}
		got := testkit.Must(colgen.Estimate(ctx, model, colgen.Options{Method: colgen.Standard}, effort))(t).LowerBound
		if !testkit.AtMost(got, want) {
			t.Errorf("they prove %v, but the relaxation is %v", got, want)
		}
		if !isShrunk && want > 0 && !math.IsInf(want, 1) {
			shares, days = shares+max(got, 0)/want, days+1
		}
	})
	if shares < 0.75*days {
		t.Errorf("they prove only %v of the relaxation on average", shares/days)
	}
}
