package parallel

import (
	"context"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/internal/work"
)

func TestNestedLoopsKeepToTheirLimitAndCountTheLongestPath(t *testing.T) {
	const threads, jobs, steps = 3, 4, 5
	var running, most atomic.Int64
	ctx, spent := work.Count(Limited(t.Context(), threads))
	testkit.NoError(t, Jobs(ctx, 8, jobs, func(ctx context.Context, job int) error {
		work.Spend(ctx, 100*job)
		return Counted(ctx, 8, steps, func(_, step int) int {
			defer running.Add(-1)
			if now := running.Add(1); now > most.Load() {
				most.Store(now)
			}
			runtime.Gosched()
			return step
		})
	}))
	if most.Load() > threads || spent() != 600+jobs*10 || work.LongestPath(ctx) != 304 {
		t.Errorf("%d ran at once; the work is %v, and its longest path %d", most.Load(), spent(), work.LongestPath(ctx))
	}
}

func TestALimitOnWorkCutsNoJobShort(t *testing.T) {
	cancelled := work.Within(t.Context(), 10, func(ctx context.Context) {
		testkit.NoError(t, Jobs(ctx, 1, 3, func(ctx context.Context, _ int) error {
			work.Spend(ctx, 100)
			return ctx.Err()
		}))
	})
	if !cancelled {
		t.Error("the jobs' work was not counted")
	}
}
