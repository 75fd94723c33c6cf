package parallel

import (
	"context"
	"errors"
	"slices"
	"testing"
)

func TestForVisitsEachIndexOnceUnlessCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	visits := make([]int, 1000)
	visit := func(_, k int) { visits[k]++ }
	before := For(ctx, 4, len(visits), visit)
	cancel()
	if after := For(ctx, 4, len(visits), visit); before != nil || !errors.Is(after, context.Canceled) || slices.Min(visits) != 1 || slices.Max(visits) != 1 {
		t.Errorf("errors %v and %v, and visits %v", before, after, visits)
	}
}

func TestNestedLoopsShareHelpersAndNotWorkerNumbers(t *testing.T) {
	const workers = 3
	err := For(t.Context(), 8, 200, func(_, n int) {
		var sums [workers]int
		err := For(t.Context(), workers, n, func(worker, k int) { sums[worker] += 2*k + 1 })
		if sum := sums[0] + sums[1] + sums[2]; err != nil || sum != n*n {
			t.Errorf("the first %d odd numbers add up to %d, with the error %v", n, sum, err)
		}
	})
	if err != nil {
		t.Error(err)
	}
}
