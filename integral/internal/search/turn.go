package search

import (
	"context"
	"iter"
	"math"

	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// turn runs an operator's attempts as coroutines, so that a long one cannot stall the others.
type turn struct {
	attempts int
	// spent is the work of the present attempt, and until that at which it must pause.
	spent, until float64
	resume       func() (struct{}, bool) // nil between attempts
	cancel       func()
	count        func() float64
	err          error
}

func (t *turn) paused() bool { return t.resume != nil }

// take begins an attempt or resumes it, for a quantum of work or until it ends. It returns the work done.
func (t *turn) take(ctx context.Context, attempt func(context.Context) error, quantum float64) (float64, error) {
	if !t.paused() {
		t.begin(ctx, attempt)
	}
	before := t.spent
	t.until = before + quantum
	_, paused := t.resume()
	spent := t.count() - before
	if t.spent += spent; !paused {
		t.cancel()
		t.resume, t.spent = nil, 0
	}
	return spent, t.err
}

func (t *turn) begin(ctx context.Context, attempt func(context.Context) error) {
	t.attempts++
	ctx, t.cancel = context.WithCancel(ctx)
	t.resume, _ = iter.Pull(func(pause func(struct{}) bool) {
		ctx, t.count = work.Pausing(ctx, func() {
			if t.count() >= t.until {
				pause(struct{}{})
			}
		})
		t.err = attempt(ctx)
	})
}

// abandon cancels a paused attempt, and lets it end. It returns only an error that the cancelling does not explain.
func (t *turn) abandon() error {
	if !t.paused() {
		return nil
	}
	t.cancel()
	t.until = math.Inf(1)
	t.resume()
	if _, stopped := spp.StatusOf(t.err); stopped {
		return nil
	}
	return t.err
}
