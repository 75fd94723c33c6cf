package pieces

import (
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/rules"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// label is a duty so far. From the beginning of a piece until what follows it, its totals lack that piece's since.
type label struct {
	totals
	*shape
	signOn, worked int32
	// done counts the pieces that have ended, and the last of all has its events in ends.
	done int32
	ends ends
}

// ends are the events of a piece.
type ends struct{ begin, end int32 }

// candidate is a duty known by the ends of its pieces. It has no shape if there is none.
type candidate struct {
	reducedCost float64
	shape       *shape
	count       int32
	pieces      [timetable.MaxPieces]ends
}

// searcher is one worker's depth-first search for duties.
type searcher struct {
	*pricedNetwork
	shapes []*shape
	// limit is the reduced cost that a duty must be below. found is told of each such duty, and may lower the limit.
	limit float64
	found func(candidate)
	// listsAll is true for an enumeration, which takes no short cut.
	listsAll bool
	// steps are the labels that may yet be extended, and gaveUp is true once one was not.
	steps       int
	gaveUp      bool
	isCancelled func() bool
	// seen has, by state, the labels that have been extended. It is nil for a search with no dominance.
	seen map[state][]label

	pieces [timetable.MaxPieces]ends
	// windows are those of the last break.
	windows   []window
	windowsOf breakFrom
	spent     int
	// sharp is the gauge that gave the last bound. It is likely to prune the next label too, and is tried first.
	sharp *gauge
	// waiting is a stack of the extensions that have yet to be visited.
	waiting []extension
}

// breakFrom is a range of breaks from an event.
type breakFrom struct {
	*breakRange
	*event
}

// extension is a label with a bound on the duties that it leads to.
type extension struct {
	label
	bound float64
}

// branch goes on from the extensions that a scan offers: first from the one of least bound, and then from the others
// that could still lead to a better duty. It returns that least bound.
//
// Most of the time the first ends the search, so a first scan keeps only that one.
func (w *searcher) branch(scan func(*sieve), visit func(label)) (least float64) {
	first := sieve{limit: w.limit, keepsBest: true}
	if !w.listsAll {
		scan(&first)
		if first.best.shape == nil || first.limit >= w.limit {
			return w.limit
		}
		visit(first.best)
		if first.limit >= w.limit || !w.takeStep() {
			return first.limit
		}
	}
	bottom := len(w.waiting)
	scan(&sieve{limit: w.limit})
	const inOrder = 6 // by then the limit has fallen about as far as it will
	for visits := 0; len(w.waiting) > bottom && !w.gaveUp; visits++ {
		top := len(w.waiting) - 1
		for k := bottom; k < top && visits < inOrder; k++ {
			if w.waiting[k].bound < w.waiting[top].bound {
				w.waiting[k], w.waiting[top] = w.waiting[top], w.waiting[k]
			}
		}
		next := w.waiting[top]
		if next.bound >= w.limit && visits < inOrder {
			break
		}
		w.waiting = w.waiting[:top]
		if next.bound < w.limit && next.label != first.best {
			visit(next.label)
		}
	}
	w.waiting = w.waiting[:bottom]
	return first.limit
}

// sieve takes the extensions whose bounds are below its limit: all, or the best.
type sieve struct {
	limit     float64
	keepsBest bool
	best      label
}

// offer gives a sieve a label that the sharp gauge has not pruned.
func (w *searcher) offer(s *sieve, l *label, time, row int32) {
	switch bound := w.bound(l, time, row, s.limit); {
	case bound >= s.limit:
	case s.keepsBest:
		s.best, s.limit = *l, bound
	default:
		w.waiting = append(w.waiting, extension{*l, bound})
	}
}

func (w *searcher) takeStep() bool {
	const stepsPerCheck = 256
	w.steps--
	w.gaveUp = w.gaveUp || w.steps < 0 || w.steps%stepsPerCheck == stepsPerCheck-1 && w.isCancelled()
	return !w.gaveUp
}

// bound returns the greatest lane of a row for a label at a time, or the greatest of the first view that reaches a
// limit.
func (w *searcher) bound(l *label, time, row int32, limit float64) float64 {
	greatest, sharp, first := -infinity, 0, 0
	for k := 0; k < len(l.views) && greatest < limit; k++ {
		v := &l.views[k]
		level := min(v.elapsed(l.signOn+v.lag, time, l.worked), v.levels-1)
		rests := v.table[row*v.width+level*v.stride:][:len(v.minorants)]
		for lane := range v.minorants {
			if bound := l.under(&v.minorants[lane]) + l.scale.Cost(rests[lane]); bound > greatest {
				greatest, sharp = bound, first+lane
			}
		}
		first += len(v.minorants)
	}
	w.sharp, w.spent = &l.gauges[sharp], w.spent+10+2*first
	return greatest
}

func (w *searcher) searchFrom(end int32, limit float64, steps int) (floor float64) {
	w.limit, w.steps, w.gaveUp, w.seen, w.windowsOf = limit, steps, false, nil, breakFrom{}
	if steps == toTheEnd && !w.listsAll && w.shapes[0].pieces > 2 {
		w.seen = make(map[state][]label)
	}
	floor = w.branch(func(s *sieve) {
		for _, shape := range w.shapes {
			w.firstPieces(shape, end, s)
		}
	}, w.takeBreak)
	if !w.gaveUp {
		return infinity
	}
	return floor
}

func (w *searcher) firstPieces(shape *shape, end int32, s *sieve) {
	d, e, row := w.backward, &w.forward.events[end], shape.afterPiece(1, end)
	first, tooLong := d.eventFrom(shape.Piece.Min-e.time), d.eventFrom(shape.Limits.MaxPiece+1-e.time)
	if e.time < shape.band.Min || e.time > shape.band.Max+w.longestLead+shape.Limits.MaxPiece {
		return
	}
	maySignOff, mayGoOn := shape.Pieces.Min == 1 && (s.keepsBest || w.listsAll), shape.pieces > 1
	if mayGoOn {
		w.sharp = &shape.gauges[0]
	}
	for _, f := range d.fans[end] {
		for _, stop := range f.stopsFrom(first, shape.needsAll || w.listsAll) {
			if stop.event >= tooLong {
				break
			}
			if w.spent += 4; stop.beatenBy >= first {
				continue
			}
			start, begin, cost := &shape.starts[stop.event], &d.events[stop.event], f.offset+stop.cost
			signOn, worked := -begin.reach, e.time+begin.time
			goesOn := mayGoOn && e.time-signOn <= shape.Spread.Max &&
				cost+start.under(&w.sharp.Minorant)+w.sharp.rest(row, signOn, e.time, worked) < s.limit
			signsOff := maySignOff && shape.leastWhole(start, cost, end) < w.limit
			if goesOn || signsOff {
				l := label{*start, shape, signOn, worked, 1, ends{stop.event, end}}
				l.cost += cost
				w.endPiece(&l, s, signsOff, goesOn)
			}
		}
	}
}

// leastWhole bounds a duty that signs off at an event, by its totals before its last piece and that piece's cost.
func (s *shape) leastWhole(before *totals, piece float64, end int32) float64 {
	finish := &s.finishes[end]
	paid := before.paid + finish.paid
	if guarantee := float64(s.Pay.Guarantee); paid < guarantee {
		paid = guarantee
	}
	return before.cost + piece + finish.cost + s.Pay.Minute*paid
}

// endPiece offers a label whose piece has just ended as a whole duty, and to a sieve for a break.
func (w *searcher) endPiece(l *label, s *sieve, signsOff, goesOn bool) {
	e := &w.forward.events[l.ends.end]
	if spread := e.reach - l.signOn; signsOff && l.Spread.Holds(spread) && l.worked >= l.Work.Min {
		whole := l.plus(l.finishes[l.ends.end], 1)
		if cost := whole.cost + rules.PayCost(&l.Pay, spread, int32(whole.onDuty), whole.paid-whole.onDuty); cost < w.limit {
			w.pieces[l.done-1] = l.ends
			w.found(candidate{cost, l.shape, l.done, w.pieces})
		}
	}
	if goesOn {
		w.offer(s, l, e.time, l.afterPiece(l.done, l.ends.end))
	}
}

// takeBreak goes on from a label whose piece has ended.
func (w *searcher) takeBreak(l label) {
	if w.isDominated(&l) || !w.takeStep() {
		return
	}
	w.pieces[l.done-1] = l.ends
	e := &w.forward.events[l.ends.end]
	l.totals = l.plus(l.since(e.time), 1)
	w.branch(func(s *sieve) {
		for kind := range l.breaks {
			w.breaks(&l, e, kind, s)
		}
	}, w.beginPiece)
}

// breaks offers the openings after a range of breaks, but for the parts of windows that are bounded too high.
func (w *searcher) breaks(l *label, e *event, kind int, s *sieve) {
	r, times, latest := &l.breaks[kind], w.openings.Times, l.signOn+l.Spread.Max-l.SignOff-l.Piece.Min
	if w.windowsOf != (breakFrom{r, e}) {
		w.windows, w.windowsOf = r.windows(w.windows[:0], w.openings, e, e.time+l.Spread.Max), breakFrom{r, e}
	}
	w.sharp, w.spent = &l.gauges[0], w.spent+20*len(w.windows)
	resting := *l
	mayHold := func(time, row int32) bool {
		return time <= latest && resting.under(&w.sharp.Minorant)+w.sharp.rest(row, l.signOn, time, l.worked) < s.limit &&
			w.bound(&resting, time, row, s.limit) < s.limit
	}
	const run = 16
	for _, window := range w.windows {
		resting.totals = l.plus(l.through(r, e, window.walk), 1)
		for k := window.from; k < window.middle && mayHold(times[k], l.head(l.done, kind, k)); k += run {
			w.resume(&resting, r, k, min(k+run, window.middle), s)
		}
		for k := window.to; k > window.middle && mayHold(window.border, l.tail(l.done, kind, k-1)); k -= run {
			w.resume(&resting, r, max(k-run, window.middle), k, s)
		}
	}
}

// resume offers some openings to a label that is on a break.
func (w *searcher) resume(l *label, r *breakRange, from, to int32, s *sieve) {
	latest := l.signOn + l.Spread.Max - l.SignOff - l.Piece.Min
	for position := from; position < to && w.openings.Times[position] <= latest; position++ {
		time, row := w.openings.Times[position], l.beforePiece(l.done, position)
		next := l.plus(r.rate, time).plus(l.sinceOpening[position], -1)
		if w.spent += 6; next.under(&w.sharp.Minorant)+w.sharp.rest(row, l.signOn, time, l.worked) < s.limit {
			w.offer(s, &label{next, l.shape, l.signOn, l.worked, l.done, ends{w.openings.IDs[position], -1}}, time, row)
		}
	}
}

// beginPiece goes on from a label whose break has ended.
func (w *searcher) beginPiece(l label) {
	if !w.isDominated(&l) && w.takeStep() {
		w.branch(func(s *sieve) { w.nextPieces(&l, s) }, w.takeBreak)
	}
}

func (w *searcher) nextPieces(l *label, s *sieve) {
	d, time, done := w.forward, -w.backward.events[l.ends.begin].time, l.done+1
	latest := min(time+min(l.Limits.MaxPiece, l.Work.Max-l.worked), l.signOn+l.Spread.Max-l.SignOff)
	first, tooLong := d.eventFrom(time+l.Piece.Min), d.eventFrom(latest+1)
	maySignOff, mayGoOn := done >= l.Pieces.Min && (s.keepsBest || w.listsAll), done < l.pieces
	w.sharp = &l.gauges[0]
	for _, f := range d.fans[l.ends.begin] {
		for _, stop := range f.stopsFrom(first, l.needsAll || w.listsAll || mayGoOn) {
			if stop.event >= tooLong {
				break
			}
			if w.spent += 4; stop.beatenBy >= first {
				continue
			}
			cost, end := f.offset+stop.cost, d.events[stop.event].time
			worked, row := l.worked+end-time, l.afterPiece(done, stop.event)
			goesOn := mayGoOn && cost+l.under(&w.sharp.Minorant)+w.sharp.rest(row, l.signOn, end, worked) < s.limit
			signsOff := maySignOff && l.leastWhole(&l.totals, cost, stop.event) < w.limit
			if goesOn || signsOff {
				next := label{l.totals, l.shape, l.signOn, worked, done, ends{l.ends.begin, stop.event}}
				next.cost += cost
				w.endPiece(&next, s, signsOff, goesOn)
			}
		}
	}
}

// state is where labels can be compared: at the end of a piece, or at its beginning if the end is -1.
type state struct {
	kind, done int32
	ends       ends
}

// isDominated reports whether a label has been extended that has every way on that this one has, at no more cost.
// Otherwise it remembers this one.
func (w *searcher) isDominated(l *label) bool {
	if w.seen == nil || l.needsAll {
		return false
	}
	at := state{l.Kind, l.done, l.ends}
	if at.ends.end >= 0 {
		at.ends.begin = -1
	}
	seen := w.seen[at]
	w.spent += 50 + 2*len(seen)
	for k := range slices.Backward(seen) {
		other := &seen[k]
		extraPay := l.Pay.Minute*max(other.paid-l.paid, 0) + l.OvertimeRate()*max(other.onDuty-l.onDuty, 0)
		if other.signOn >= l.signOn && other.worked <= l.worked && other.cost+extraPay <= l.cost {
			return true
		}
	}
	w.seen[at] = append(seen, *l)
	return false
}
