// Package parallel spreads a loop over a fixed number of goroutines, and saves
// results beside a search. Pricing is many loops of well under a millisecond, so the workers spin between them.
package parallel

import (
	"context"
	"runtime"
	"sync/atomic"
)

// Workers turns a user's thread count into the number of workers to run: zero
// or less means one for each processor.
func Workers(threads int) int {
	if threads <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return threads
}

// share is a run of indexes that one worker begins with, and others then help with.
// So a worker meets the same data in one loop after another, and finds it in its cache.
type share struct {
	taken atomic.Int64
	_     [120]byte // to a cache line of its own
}

// For calls body for each index below n, on workers numbered from 0, and stops
// early with the context's error. For the result not to depend on the number
// of workers, body must write only to its own index and its worker's scratch.
func For(ctx context.Context, workers, n int, body func(worker, index int)) error {
	helpers := max(min(workers, n)-1, 0)
	shares := make([]share, helpers+1)
	run := func(worker int) {
		for k := range shares {
			owner := (worker + k) % len(shares)
			from, to := owner*n/len(shares), (owner+1)*n/len(shares)
			for ctx.Err() == nil {
				index := from + int(shares[owner].taken.Add(1)) - 1
				if index >= to {
					break
				}
				body(worker, index)
			}
		}
	}
	done := make(chan struct{}, helpers)
	for k := range helpers {
		start(func() { run(k + 1); done <- struct{}{} })
	}
	run(0)
	spin(func() bool { return len(done) == helpers })
	for range helpers {
		<-done
	}
	return ctx.Err()
}

// Batches is For over runs of indexes, for a body that does little with each.
func Batches(ctx context.Context, workers, n int, body func(worker, from, to int)) error {
	const size = 32
	return For(ctx, workers, (n+size-1)/size, func(worker, k int) { body(worker, k*size, min((k+1)*size, n)) })
}
