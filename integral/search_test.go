package integral_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// course returns the cost and step of each solution of a problem that takes several operators.
func course(ctx context.Context, t *testing.T, seed uint64, threads int, change func(*integral.Model)) (steps []integral.Incumbent) {
	t.Helper()
	const tasks = 60
	model := integral.Model{CostStep: 1}
	model.Tasks, model.Oracle = tasks, pricing.Explicit(testkit.RandomPartition(rand.New(rand.NewPCG(seed, 0)), tasks))
	change(&model)
	opts := integral.GenerateOptions{Threads: threads, Patience: 5, Skip: []integral.Step{integral.StepExact}}
	for _, incumbent := range testkit.Must(integral.Generate(ctx, model, opts))(t).Incumbents {
		steps = append(steps, integral.Incumbent{Cost: incumbent.Cost, Step: incumbent.Step})
	}
	return steps
}

func TestNeitherAnUnusedHintNorADeadlineNorTheThreadCountChangesTheSearch(t *testing.T) {
	timed, cancel := context.WithTimeout(t.Context(), time.Hour)
	defer cancel()
	same := func(*integral.Model) {}
	hinted := func(m *integral.Model) {
		m.Likely = func(context.Context) (pricing.Oracle, spp.Duals, error) {
			return nil, spp.Duals{}, errors.New("it was called")
		}
	}
	for seed := range uint64(2) {
		want := course(t.Context(), t, seed, 1, same)
		for name, got := range map[string][]integral.Incumbent{
			"a hint": course(t.Context(), t, seed, 1, hinted), "a deadline": course(timed, t, seed, 1, same), "threads": course(t.Context(), t, seed, 3, same),
		} {
			if !slices.Equal(got, want) || len(want) < 2 {
				t.Errorf("with %s it finds %v, and without %v", name, got, want)
			}
		}
	}
}

func TestWithShrunkSizesGenerateNeverPassesTheOptimum(t *testing.T) {
	testkit.Seeded(t, 60, func(t *testing.T, random *rand.Rand) {
		tasks, columns := testkit.RandomColumnsAndSingles(random)
		optimum, _ := testkit.Extremes(tasks, columns)
		model := integral.Model{Model: colgen.Model{Tasks: tasks, Oracle: pricing.Explicit(columns), CostLimit: testkit.Size(columns)}}
		r := testkit.Must(integral.Generate(plan.Shrunk(t.Context()), model, integral.GenerateOptions{Patience: 3}))(t)
		if testkit.NewJudge(optimum, columns, r.Columns).Refutes(r.Status, r.Cost, r.LowerBound) {
			t.Errorf("%s at %v above %v, but the optimum is %v", r.Status, r.Cost, r.LowerBound, optimum)
		}
	})
}
