package relaxation_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/relaxation/relaxationtest"
	"github.com/partita-solver/partita/internal/callback"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

func TestHoldingACountRaisesTheEstimateToItsWholeValue(t *testing.T) {
	testkit.Seeded(t, 30, func(t *testing.T, random *rand.Rand) {
		p := relaxationtest.Counted(t, random)
		r, model := p.Relaxer, p.Relaxer.Model
		testkit.NoError(t, r.StartFrom(t.Context(), spp.Duals{Tasks: make([]float64, model.Tasks), Side: make([]float64, 2)}))
		restricted := (&callback.Guard{Tasks: model.Tasks, SideRows: 2}).Restricted(pricing.Explicit(p.Singles))
		if at := testkit.Must(r.SolveRestricted(t.Context(), restricted, model.Guess))(t); at.LowerBound > 0 {
			t.Errorf("an oracle that knows only some columns proved %v", at.LowerBound)
		}
		testkit.NoError(t, r.SolveRoot(t.Context()))
		root, counts := r.Root, r.Counts
		want := testkit.Direct(t, model.Tasks, model.Side, model.Oracle.(pricing.Explicit), false)
		if math.Abs(root.Value-want) > 0.05*want || !testkit.AtMost(root.LowerBound, want) || r.RoundedUp(root, counts.Columns) > 1.05*p.Optimum {
			t.Errorf("the estimate is %v above %v, want %v", root.Value, p.Ledger.Bound(), want)
		}
		testkit.Must(p.Ledger.Outcome(p.Ledger.Offer(t.Context(), p.Singles, ledger.StepStart)))(t)
		if pinned := counts.Pinned(p.Ledger.Best()); pinned[counts.Columns].Lower != float64(model.Tasks) {
			t.Errorf("a column for each task pins the counts to %v", pinned)
		}
		value := r.Count(root, counts.Total)
		if _, above := root.Box.Cut(counts.Total, value); root.Box.Cuttable(counts.Total, value, relaxation.CountTolerance) {
			held := testkit.Must(r.Estimate(t.Context(), r.Held(r.Reference().With(p.Singles), counts.Total).In(above), nil, colgen.Effort{Error: 1}))(t)
			if held.Value < 0.99*1000*math.Ceil(value) {
				t.Errorf("with %v rounded up, the estimate is %v", value, held.Value)
			}
		}
	})
}

func TestGoodDualsBoundALargeProblemAtOnce(t *testing.T) {
	tasks := tuning.Search.LargeTasks + 5
	columns, optimum := testkit.Runs(tasks, 5)
	model := colgen.Model{Tasks: tasks, Oracle: pricing.Explicit(columns), MinCost: 150}
	book := ledger.NewGenerated(model, 0, 1, 0, nil)
	r := &relaxation.Relaxer{Model: model, Counts: relaxation.CountsOf(model, nil, nil), Ledger: book}
	testkit.ErrorWith(t, r.StartFrom(t.Context(), spp.Duals{}), "do not match")
	if testkit.NoError(t, r.StartFrom(t.Context(), spp.Duals{Tasks: slices.Repeat([]float64{21}, tasks)})); book.Bound() > optimum || book.Bound() < 0.9*optimum {
		t.Errorf("the bound is %v, and the optimum %v", book.Bound(), optimum)
	}
}
