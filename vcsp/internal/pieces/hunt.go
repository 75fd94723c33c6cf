package pieces

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// toTheEnd is the steps of a search that may not give up.
const toTheEnd = math.MaxInt

// hunt is step 3 of one call. The searches from different events share nothing, and so run side by side.
type hunt struct {
	*engine
	// best is by the event at which a first piece ends. least is the reduced cost of the cheapest, or the request's
	// threshold.
	best             []candidate
	least, threshold float64
	// isThorough is true if the search must end in a proof.
	isThorough bool
}

// run finds the candidates, and returns a floor under all duties. Duties of three pieces or more are searched only as
// hard as is asked, or as it takes to find a duty.
func (h *hunt) run(ctx context.Context, request *pricing.Request) (floor float64, _ error) {
	const stepsPerType = 3
	h.floors = scratch.Sized(h.floors, len(h.best))
	open, floor, err := h.search(ctx, h.shapes, h.endsByPlace, max(stepsPerType*len(h.shapes), 2*timetable.MaxPieces))
	switch {
	case err != nil:
		return 0, err
	case h.least == request.Threshold, request.Rigour >= pricing.Bounded:
		h.isThorough = true
	case request.Penalty > 0:
		return floor, nil
	case request.Rigour == pricing.Careful: // with no pay, the duties that are missed are the best by far
		h.isThorough = !slices.ContainsFunc(h.shapes, func(s *shape) bool { return s.isPaid })
	}
	isProved := true
	for _, s := range h.shapes {
		isClosed, err := h.close(ctx, s, open)
		if err != nil {
			return 0, err
		}
		isProved = isProved && isClosed
	}
	if isProved {
		return h.least, nil
	}
	return floor, nil
}

// search takes up to so many steps from each of some events. It returns the events at which it gave up, and where a
// duty may be cheaper than the cheapest so far. The floor is under all their duties.
func (h *hunt) search(
	ctx context.Context, shapes []*shape, events []int32, steps int,
) (open []int32, floor float64, _ error) {
	const mostParts = 64
	parts := min(len(events), mostParts)
	err := parallel.Counted(ctx, len(h.workers), parts, func(worker, part int) int {
		w := &h.workers[worker].searcher
		w.shapes, w.spent, w.isCancelled = shapes, 0, func() bool { return ctx.Err() != nil }
		w.found = func(c candidate) { h.best[c.pieces[0].end], w.limit = c, c.reducedCost }
		for _, e := range events[part*len(events)/parts : (part+1)*len(events)/parts] {
			h.floors[e] = w.searchFrom(e, h.limit(e, steps), steps)
		}
		return w.spent
	})
	for _, e := range events {
		if c := &h.best[e]; c.shape != nil {
			h.least = min(h.least, c.reducedCost)
		}
	}
	floor = h.least
	for _, e := range events {
		if h.floors[e] < h.least {
			open, floor = append(open, e), min(floor, h.floors[e])
		}
	}
	return open, floor, err
}

// limit returns what a duty from an event must be below. A search that must end wants only the cheapest of all.
func (h *hunt) limit(event int32, steps int) float64 {
	switch {
	case steps == toTheEnd:
		return h.least
	case h.best[event].shape != nil:
		return h.best[event].reducedCost
	}
	return h.threshold
}

// close searches on from some events for the duties of a shape, and reports whether none is left below the cheapest.
//
// With three pieces or more, the limits on work and spread can both be met exactly, and a bound that keeps only one
// misleads the search. The times to sign on are then cut into bands, each with its own last time to sign off.
func (h *hunt) close(ctx context.Context, s *shape, open []int32) (isClosed bool, err error) {
	const parts, stepsPerEvent = 4, 8
	// Under pay, it is the slopes that leave a bound loose, and narrow bands gain little. Without pay, each minute of a
	// band's width can let in a trip too many.
	const narrowestPaid = 120
	if len(open) == 0 {
		return true, nil
	}
	first := max(s.band.Min, h.firstSignOn)
	last := min(s.band.Max, h.lastSignOff-s.Spread.Max) // a later start need not mind the spread
	steps := stepsPerEvent * (len(h.best)/len(open) + 1)
	isWhole := s.pieces <= 2 || last <= first || s.isPaid && last-first <= narrowestPaid
	if s.pieces <= 2 || isWhole && h.isThorough {
		steps = toTheEnd
	}
	if open, _, err = h.search(ctx, []*shape{s}, open, steps); err != nil || len(open) == 0 || isWhole || !h.isThorough {
		return err == nil && len(open) == 0, err
	}
	if open, err = h.closeTies(ctx, s, open); err != nil || len(open) == 0 {
		return err == nil, err
	}
	whole, width := s.band, (last-first)/parts+1
	for from := first; from <= last; from += width {
		band := timetable.Span{Min: from, Max: from + width - 1}
		if band.Max >= last {
			band.Max = whole.Max
		}
		if err := h.boundCompletions(ctx, s, band); err != nil {
			return false, err
		}
		if isClosed, err = h.close(ctx, s, open); !isClosed {
			return false, err
		}
	}
	return true, nil
}

// closeTies searches to the end from the events whose bounds fall short only by their rounding, which no narrower band
// would mend. It returns the others.
func (h *hunt) closeTies(ctx context.Context, s *shape, open []int32) (loose []int32, _ error) {
	const roundingUnits = 64
	var tied []int32
	for _, e := range open {
		if h.floors[e] < h.least-s.scale.Cost(roundingUnits) {
			loose = append(loose, e)
		} else {
			tied = append(tied, e)
		}
	}
	left, _, err := h.search(ctx, []*shape{s}, tied, toTheEnd)
	return append(loose, left...), err
}
