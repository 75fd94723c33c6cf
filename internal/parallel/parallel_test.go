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
