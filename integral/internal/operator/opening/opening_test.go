package opening

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/state/statetest"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

func TestHoldingACountRaisesTheEstimateToItsWholeValue(t *testing.T) {
	testkit.Seeded(t, 30, func(t *testing.T, random *rand.Rand) {
		p := statetest.Counted(t, random)
		r, model := &p.Problem, p.Problem.Model
		testkit.NoError(t, SolveRoot(t.Context(), p.Snapshot))
		root, counts := p.Root, r.Counts
		want := testkit.Direct(t, model.Tasks, model.Side, p.Columns, false)
		if math.Abs(root.Value-want) > 0.05*want || !testkit.AtMost(root.LowerBound, want) ||
			r.RoundedUp(root, counts.Columns) > 1.05*p.Optimum {
			t.Errorf("the estimate is %v above %v, want %v", root.Value, p.Ledger().Bound(), want)
		}
		testkit.Must(p.Ledger().Outcome(p.Ledger().Offer(t.Context(), p.Singles, ledger.StepStart)))(t)
		if pinned := counts.Pinned(p.Ledger().Best()); pinned[counts.Columns].Lower != float64(model.Tasks) {
			t.Errorf("a column for each task pins the counts to %v", pinned)
		}
		value := r.Count(root, counts.Total)
		if _, above := root.Box.Cut(counts.Total, value); root.Box.Cuttable(counts.Total, value, relaxation.CountTolerance) {
			held := testkit.Must(r.Estimate(t.Context(), r.Held(p.Reference().With(p.Singles), counts.Total).In(above), nil,
				colgen.Effort{Error: 1}))(t)
			if held.Value < 0.99*1000*math.Ceil(value) {
				t.Errorf("with %v rounded up, the estimate is %v", value, held.Value)
			}
		}
	})
}

func TestALikelyOracleProvesNothing(t *testing.T) {
	p := statetest.Counted(t, rand.New(rand.NewPCG(1, 1)))
	likely := DiveInLikely(func(context.Context) (pricing.Oracle, spp.Duals, error) {
		return pricing.Explicit(p.Singles), spp.Duals{}, nil
	})
	testkit.NoError(t, likely(t.Context(), p.Snapshot))
	if !p.Ledger().Solved() || p.Ledger().Bound() > 0 {
		t.Errorf("the cost is %v, and the bound %v", p.Ledger().Cost(), p.Ledger().Bound())
	}
}

func TestGoodDualsBoundALargeProblemAtOnce(t *testing.T) {
	const tasks = 2005
	columns, optimum := testkit.Runs(tasks, 5)
	s := statetest.Snapshot(t, colgen.Model{Tasks: tasks, Oracle: pricing.Explicit(columns), MinCost: 150}, 0, 1)
	testkit.ErrorWith(t, startFrom(t.Context(), s, spp.Duals{}), "do not match")
	testkit.NoError(t, startFrom(t.Context(), s, spp.Duals{Tasks: slices.Repeat([]float64{21}, tasks)}))
	if s.Ledger().Bound() > optimum || s.Ledger().Bound() < 0.9*optimum {
		t.Errorf("the bound is %v, and the optimum %v", s.Ledger().Bound(), optimum)
	}
}
