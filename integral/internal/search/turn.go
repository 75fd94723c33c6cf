package search

import (
	"context"
	"errors"
	"iter"
	"math"

	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// turn runs an operator's attempts as coroutines, so that a long one cannot stall the others.
type turn struct {
	Operator
	attempts   int
	isUnderway bool
	// spent and path are the work of the present attempt and its longest path, as of the last turn. The attempt must
	// pause once its work reaches until.
	spent, until float64
	path         int
	next         func() (struct{}, bool)
	cancel       func()
	counted      context.Context
	count        func() float64
	err          error
}

// prepare readies a turn of some work, and begins an attempt unless one is underway.
func (t *turn) prepare(ctx context.Context, quantum float64) {
	if t.Before != nil {
		t.Before(!t.isUnderway)
	}
	if !t.isUnderway {
		t.begin(ctx)
	}
	t.until = t.spent + quantum
}

func (t *turn) begin(ctx context.Context) {
	t.attempts, t.isUnderway, t.spent, t.path = t.attempts+1, true, 0, 0
	ctx, t.cancel = context.WithCancel(ctx)
	t.next, _ = iter.Pull(func(pause func(struct{}) bool) {
		t.counted, t.count = work.Pausing(ctx, func() {
			if t.count() >= t.until {
				pause(struct{}{})
			}
		})
		t.err = t.Attempt(t.counted)
	})
}

// resume runs the attempt until it pauses or ends.
func (t *turn) resume() {
	_, t.isUnderway = t.next()
}

// end returns the work of the turn, and the longest path through it.
func (t *turn) end() (spent float64, path int, err error) {
	spent, path, err = t.count()-t.spent, work.LongestPath(t.counted)-t.path, t.err
	t.spent, t.path = t.spent+spent, t.path+path
	if !t.isUnderway {
		t.cancel()
		t.spent = 0
	}
	if t.After != nil {
		err = errors.Join(err, t.After(work.Apart(t.counted)))
	}
	return spent, path, err
}

// abandon cancels a paused attempt, and lets it end. It returns only an error that the cancelling does not explain.
func (t *turn) abandon() error {
	if !t.isUnderway {
		return nil
	}
	t.cancel()
	t.until = math.Inf(1)
	t.resume()
	if _, stopped := spp.StatusOf(t.err); stopped {
		t.err = nil
	}
	_, _, err := t.end()
	return err
}
