// Package work counts what a solver does, so that it can share its time without a clock. Results then
// depend neither on the machine nor on the threads. A unit is about a nanosecond of one core.
package work

import (
	"context"
	"sync/atomic"
)

// meter counts the work that is done under a context, and under those that derive from it.
type meter struct {
	spent atomic.Int64
	// overlapped is the part of the work that could be done beside the longest path.
	overlapped atomic.Int64
	parent     *meter
	// pause may be nil. cancel, if set, is called once the limit is passed.
	pause  func()
	cancel func()
	limit  int64
}

type key struct{}

func meterOf(ctx context.Context) *meter {
	m, _ := ctx.Value(key{}).(*meter)
	return m
}

func (m *meter) under(ctx context.Context) (_ context.Context, spent func() float64) {
	m.parent = meterOf(ctx)
	return context.WithValue(ctx, key{}, m), func() float64 { return float64(m.spent.Load()) }
}

// Count returns a context whose work is counted by itself too.
func Count(ctx context.Context) (_ context.Context, spent func() float64) {
	return Pausing(ctx, func() { Checkpoint(ctx) })
}

// Pausing is Count, for a context whose checkpoints call a function instead, unless that is nil.
func Pausing(ctx context.Context, pause func()) (_ context.Context, spent func() float64) {
	return (&meter{pause: pause}).under(ctx)
}

// Totalling returns a context whose work is added to a total, at each of its checkpoints and when it is done.
func Totalling(ctx context.Context, total *float64) (_ context.Context, done func()) {
	var spent func() float64
	before := *total
	done = func() { *total = before + spent() }
	counted, spent := Pausing(ctx, func() {
		done()
		Checkpoint(ctx)
	})
	return counted, done
}

// Within runs a call that cannot pause, and cancels it once it passes a limit. It reports whether it did so.
func Within(ctx context.Context, limit float64, call func(context.Context)) (cancelled bool) {
	limited, cancel := context.WithCancel(ctx)
	defer cancel()
	limited, _ = (&meter{cancel: cancel, limit: int64(limit)}).under(limited)
	call(limited)
	return limited.Err() != nil && ctx.Err() == nil
}

// Apart returns a context for work that runs beside its caller's, and is not counted.
func Apart(ctx context.Context) context.Context { return context.WithValue(ctx, key{}, (*meter)(nil)) }

// Spend counts some work. To keep results the same on any threads, call it outside parallel loops.
func Spend(ctx context.Context, amount int) {
	for m := meterOf(ctx); m != nil; m = m.parent {
		if m.spent.Add(int64(amount)) > m.limit && m.cancel != nil {
			m.cancel()
		}
	}
}

// SpendAlong counts the work of jobs that did not wait for each other, given the longest path through each.
func SpendAlong(ctx context.Context, amounts, paths []int) {
	for k, amount := range amounts {
		Spend(ctx, amount)
		addOverlap(ctx, amount-paths[k])
	}
	Overlap(ctx, paths)
}

// Overlap says that some jobs, whose work is counted already, did not wait for each other. It takes their longest
// paths.
func Overlap(ctx context.Context, paths []int) {
	total, longest := 0, 0
	for _, path := range paths {
		total, longest = total+path, max(longest, path)
	}
	addOverlap(ctx, total-longest)
}

func addOverlap(ctx context.Context, amount int) {
	for m := meterOf(ctx); m != nil; m = m.parent {
		m.overlapped.Add(int64(amount))
	}
}

// LongestPath returns the work of the innermost count that had to be done one step after another: what would be left
// of it on any number of cores.
func LongestPath(ctx context.Context) int {
	if m := meterOf(ctx); m != nil {
		return int(m.spent.Load() - m.overlapped.Load())
	}
	return 0
}

// Checkpoint lets a search give the turn to another of its operators. No oracle may be in the middle of a call.
func Checkpoint(ctx context.Context) {
	if m := meterOf(ctx); m != nil && m.pause != nil {
		m.pause()
	}
}
