// Package parallel spreads a loop over a fixed number of goroutines, and saves
// results beside a search. Pricing is many loops of well under a millisecond, so the workers spin between them.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync/atomic"

	"github.com/partita-solver/partita/internal/work"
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

type spareKey struct{}

// Limited returns a context under which all loops together, nested or side by side, keep to a number of threads. It
// returns ctx itself if that already has a limit.
func Limited(ctx context.Context, threads int) context.Context {
	if ctx.Value(spareKey{}) != nil {
		return ctx
	}
	return context.WithValue(ctx, spareKey{}, spareOf(ctx, Workers(threads)))
}

// spareOf returns the count of idle threads under a context or, if it has no limit, a count for one loop.
func spareOf(ctx context.Context, workers int) *atomic.Int64 {
	spare, isLimited := ctx.Value(spareKey{}).(*atomic.Int64)
	if !isLimited {
		spare = new(atomic.Int64)
		spare.Store(int64(workers - 1))
	}
	return spare
}

// loop is one call of [For].
type loop struct {
	n      int
	body   func(worker, index int)
	shares []share
	spare  *atomic.Int64
	// helpers counts the workers that have been started beside the caller.
	helpers int
	done    chan struct{}
}

// For calls body for each index below n, on workers numbered from 0, and stops
// early with the context's error. For the result not to depend on the number
// of workers, body must write only to its own index and its worker's scratch.
func For(ctx context.Context, workers, n int, body func(worker, index int)) error {
	team := max(min(workers, n), 1)
	l := &loop{n: n, body: body, shares: make([]share, team), spare: spareOf(ctx, team), done: make(chan struct{}, team)}
	l.run(ctx, 0)
	if !spin(func() bool { return len(l.done) == l.helpers }) {
		l.spare.Add(1) // the helpers' own loops may use this thread while it waits
		defer l.spare.Add(-1)
	}
	for range l.helpers {
		<-l.done
	}
	return ctx.Err()
}

func (l *loop) run(ctx context.Context, worker int) {
	for k := range l.shares {
		owner := (worker + k) % len(l.shares)
		from, to := owner*l.n/len(l.shares), (owner+1)*l.n/len(l.shares)
		for ctx.Err() == nil {
			index := from + int(l.shares[owner].taken.Add(1)) - 1
			if index >= to {
				break
			}
			if worker == 0 {
				l.recruit(ctx)
			}
			l.body(worker, index)
		}
	}
}

// recruit starts a helper on each idle thread, until the team is whole.
func (l *loop) recruit(ctx context.Context) {
	for l.helpers+1 < len(l.shares) && claim(l.spare) {
		l.helpers++
		worker := l.helpers
		start(func() {
			l.run(ctx, worker)
			l.spare.Add(1)
			l.done <- struct{}{}
		})
	}
}

// Batches is For over runs of indexes, for a body that does little with each.
func Batches(ctx context.Context, workers, n int, body func(worker, from, to int)) error {
	return For(ctx, workers, (n+batchSize-1)/batchSize, func(worker, k int) {
		body(worker, k*batchSize, min((k+1)*batchSize, n))
	})
}

const batchSize = 32

// Counted is For over a body that returns its work. It counts that work as done side by side.
func Counted(ctx context.Context, workers, n int, body func(worker, index int) (spent int)) error {
	spent := make([]int, n)
	err := For(ctx, workers, n, func(worker, index int) { spent[index] = body(worker, index) })
	work.SpendAlong(ctx, spent, spent)
	return err
}

// CountedBatches is Counted for a body that does little with each index.
func CountedBatches(ctx context.Context, workers, n int, body func(worker, index int) (spent int)) error {
	return Counted(ctx, workers, (n+batchSize-1)/batchSize, func(worker, k int) (spent int) {
		for index := k * batchSize; index < min((k+1)*batchSize, n); index++ {
			spent += body(worker, index)
		}
		return spent
	})
}

// Jobs is For over long bodies that count their own work, and may run loops of their own. It returns the first error by
// index. The work reaches the caller's counts only once all have ended, so no limit on work cuts one short.
func Jobs(ctx context.Context, workers, n int, job func(ctx context.Context, index int) error) error {
	ctx = Limited(ctx, workers)
	spent, paths, failures := make([]int, n), make([]int, n), make([]error, n)
	err := For(ctx, workers, n, func(_, k int) {
		own, count := work.Pausing(work.Apart(ctx), nil)
		failures[k] = job(own, k)
		spent[k], paths[k] = int(count()), work.LongestPath(own)
	})
	work.SpendAlong(ctx, spent, paths)
	return cmp.Or(cmp.Or(failures...), err)
}
