package prove

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/operator/opening"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/integral/internal/state/statetest"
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
		s := statetest.Snapshot(t, model, 0, 0)
		book, tighten := s.Ledger(), &Tighten{}
		testkit.NoError(t, opening.SolveRoot(t.Context(), s))
		s.Root.Duals.Tasks[0] += 0.5 // as if the heuristic had missed a column
		for try := 0; try < 8 && on(s).isLoose(); try++ {
			testkit.NoError(t, tighten.Attempt(t.Context(), s))
		}
		if relaxed := testkit.Direct(t, tasks, spp.Side{}, columns, false); !testkit.AtMost(book.Bound(), relaxed) || book.Bound() < 0.98*relaxed-0.5 {
			t.Errorf("the bound is %v, and the relaxation %v", book.Bound(), relaxed)
		}
	})
}

// watched shows each request to a function first.
type watched struct {
	pricing.Explicit
	before func()
}

func (w watched) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	w.before()
	return w.Explicit.Price(ctx, request)
}

func TestAnExactRelaxationRaisesTheBoundBeforeItEnds(t *testing.T) {
	const tasks = 40
	columns, _ := testkit.Runs(tasks, 4)
	model := colgen.Model{Tasks: tasks, MinCost: 1, MaxColumns: tasks}
	var whilePricing float64
	var book *ledger.Generated
	model.Oracle = watched{columns, func() { whilePricing = book.Bound() }}
	s := statetest.Snapshot(t, model, 0, 0)
	book, s.Regions = s.Ledger(), state.NewRegions(s.Problem.Origin())
	testkit.NoError(t, Solve{}.Attempt(t.Context(), s))
	if relaxed := testkit.Direct(t, tasks, spp.Side{}, columns, false); whilePricing <= 0 || !testkit.AtMost(book.Bound(), relaxed) {
		t.Errorf("the bound was %v at the last pricing and %v at the end, and the relaxation is %v", whilePricing, book.Bound(), relaxed)
	}
}

func TestAProofAimsAtTheBestCostWhereTheEstimateIsAboveIt(t *testing.T) {
	const tasks, gap = 20, 0.1
	columns, _ := testkit.Runs(tasks, 1)
	model := colgen.Model{Tasks: tasks, Oracle: reticent{columns}, MinCost: 1}
	s := statetest.Snapshot(t, model, gap, 0)
	book := s.Ledger()
	singles := slices.DeleteFunc(slices.Clone(columns), func(c spp.Column) bool { return len(c.Tasks) > 1 })
	testkit.Must(book.Outcome(book.Offer(t.Context(), singles, ledger.StepStart)))(t)
	testkit.NoError(t, opening.SolveRoot(t.Context(), s))
	s.Root.Value = 2 * book.Cost()
	r, _ := s.Regions.Least()
	spare := on(s).spare(r)
	if spare <= 0 || spare > gap*book.Cost() {
		t.Errorf("it may lose %v, with a cost of %v", spare, book.Cost())
	}
}

func TestAProofThatOvertakesARoughEstimateGoesOnWhileItGains(t *testing.T) {
	const tasks = 20
	columns, _ := testkit.Runs(tasks, 1)
	s := statetest.Snapshot(t, colgen.Model{Tasks: tasks, Oracle: reticent{columns}, MinCost: 1}, 0, 0)
	testkit.NoError(t, opening.SolveRoot(t.Context(), s))
	s.Root.LowerBound, s.Root.Error, s.Root.Aim = s.Root.Value, s.Root.Value, 0
	s.Regions = state.NewRegions(s.Root)
	if !on(s).isLoose() {
		t.Error("a rough estimate that equals its bound was taken for the relaxation's value")
	}
	if s.Regions.Failures = 1; on(s).isLoose() {
		t.Error("proofs go on although the last one gained nothing")
	}
}

func TestRoundingAndOverGenerationEqualEnumeration(t *testing.T) {
	testkit.Seeded(t, 60, func(t *testing.T, random *rand.Rand) {
		p := statetest.Counted(t, random)
		s, book := p.Snapshot, p.Ledger()
		err := opening.SolveRoot(t.Context(), s)
		for err == nil && on(s).fractionalCount() >= 0 {
			err = new(Tighten).Attempt(t.Context(), s)
		}
		if err == nil {
			err = OverGenerateAt(t.Context(), s, make([]float64, s.Problem.Model.Tasks))
		}
		for err == nil && on(s).canOverGenerate() {
			err = new(OverGenerate).Attempt(t.Context(), s)
		}
		status := testkit.Must(book.Outcome(err))(t)
		if status != spp.Optimal || book.Cost() != p.Optimum {
			t.Errorf("%s at %v, want %v", status, book.Cost(), p.Optimum)
		}
	})
}
