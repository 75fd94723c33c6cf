package integral_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// failing is an oracle that fails at one of its calls.
type failing struct {
	pricing.Oracle
	calls *atomic.Int64
	err   error
}

func (f failing) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	if f.calls.Add(-1) == 0 {
		return pricing.Result{}, f.err
	}
	return f.Oracle.Price(ctx, request)
}

func TestAnOraclesOwnErrorIsReturnedWhateverItWraps(t *testing.T) {
	testkit.Seeded(t, 40, func(t *testing.T, random *rand.Rand) {
		tasks, columns := testkit.RandomColumnsAndSingles(random)
		own := fmt.Errorf("the database: %w", testkit.Pick(random, context.DeadlineExceeded, context.Canceled, colgen.ErrUnproved, master.ErrUnstable))
		oracle := failing{pricing.Explicit(columns), new(atomic.Int64), own}
		model := colgen.Model{Tasks: tasks, Oracle: oracle}
		for _, solve := range []func() error{
			func() error { _, err := colgen.Solve(t.Context(), model, colgen.Options{}); return err },
			func() error {
				_, err := integral.Generate(t.Context(), integral.Model{Model: model}, integral.GenerateOptions{})
				return err
			},
		} {
			oracle.calls.Store(1 + random.Int64N(1<<random.IntN(7)))
			if err := solve(); oracle.calls.Load() <= 0 && !errors.Is(err, own) {
				t.Errorf("the error is %v, want %v", err, own)
			}
		}
	})
}

func TestBrokenPromisesAreNamed(t *testing.T) {
	oracle := pricing.Explicit([]spp.Column{{Cost: 2.5, Tasks: []int32{0}}})
	for promise, model := range map[string]integral.Model{
		"CostStep": {Model: colgen.Model{Tasks: 1, Oracle: oracle}, CostStep: 1},
		"MinCost":  {Model: colgen.Model{Tasks: 1, Oracle: oracle, MinCost: 3}},
	} {
		_, err := integral.Generate(t.Context(), model, integral.GenerateOptions{})
		testkit.ErrorWith(t, err, promise)
	}
}

func TestATaskThatNoColumnCoversIsNamed(t *testing.T) {
	oracle := pricing.Explicit([]spp.Column{{Cost: 2, Tasks: []int32{0, 2}}, {Cost: 1, Tasks: []int32{2}}})
	got := testkit.Must(integral.Generate(t.Context(), integral.Model{Model: colgen.Model{Tasks: 3, Oracle: oracle}}, integral.GenerateOptions{}))(t)
	if got.Status != spp.Infeasible || got.Uncoverable != 1 {
		t.Errorf("%s, for task %d", got.Status, got.Uncoverable)
	}
}
