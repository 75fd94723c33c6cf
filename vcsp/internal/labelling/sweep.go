package labelling

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// step is a label's way back.
type step struct {
	vertex, parent int32
	begins         bool // a piece
}

// ending is a whole duty.
type ending struct {
	reducedCost float64
	step        int32
}

// sweeper is one worker's labelling of a band, with its scratch memory.
type sweeper struct {
	*graph
	band   *band
	bounds []completions
	beam
	threshold float64
	// effort counts extensions and comparisons.
	effort int
	// spent is the work that has yet to be counted.
	spent int

	// By vertex: the labels that have moved there, and those that begin a piece there.
	arrived, begun []front
	// spare is the memory of the fronts that have been extended.
	spare       []memory
	trail, path []step
	endings     []ending
	shortlist   shortlist
}

// run labels the band forwards, and reports whether it ended within the effort allowed.
func (w *sweeper) run(ctx context.Context, allowed int) bool {
	b := w.band
	defer func(before int) { w.spent += 8 * (w.effort - before) }(w.effort)
	w.trail, w.endings = w.trail[:0], w.endings[:0]
	for _, fronts := range []*[]front{&w.arrived, &w.begun} {
		*fronts = scratch.Filled(*fronts, int(b.to-b.from), front{admits: w.threshold})
	}
	for _, v := range b.starts {
		l := w.start(v)
		w.offer(&l, v, true)
	}
	for v, checked := b.from, w.effort; v < b.to; v++ {
		if w.effort-checked > 1<<16 {
			if checked = w.effort; w.effort > allowed || ctx.Err() != nil {
				return false
			}
		}
		arrived, begun := w.settle(v, false), w.settle(v, true)
		if w.vertices[v].end < infinity && len(arrived) > 0 {
			w.signOff(v, arrived)
			w.takeBreaks(v, arrived)
		}
		w.moveOn(v, arrived, begun)
		w.release(w.front(v, false))
		w.release(w.front(v, true))
	}
	return true
}

func (w *sweeper) start(v int32) label {
	at := &w.vertices[v]
	l := w.band.start(at.SignOn, at.Time)
	l.cost = w.band.firstOpening(at)
	return l
}

func (w *sweeper) front(v int32, begins bool) *front {
	if begins {
		return &w.begun[v-w.band.from]
	}
	return &w.arrived[v-w.band.from]
}

// settle returns a vertex's labels, now that no more can come, and enters them in the trail.
func (w *sweeper) settle(v int32, begins bool) []label {
	front := w.front(v, begins)
	kept := front.labels[:0]
	for k := range front.labels {
		if l := &front.labels[k]; l.lowerBound < front.admits {
			w.trail = append(w.trail, step{v, l.step, begins})
			l.step = int32(len(w.trail) - 1)
			kept = append(kept, *l)
		}
	}
	return kept
}

// judge fills in a label's bounds, and reports whether they are below a limit.
func (w *sweeper) judge(l *label, v int32, begins bool, limit float64) bool {
	time := w.vertices[v].Time
	age := w.band.ticks[v] - w.band.ages.ticksAt(l.ageFrom)
	l.lowerBound = -infinity
	for k := len(w.bounds) - 1; k >= 0 && l.lowerBound < limit; k-- {
		c := &w.bounds[k]
		var rest float64
		if begins {
			rest = c.scale.Cost(c.begin[v-w.band.from][(l.pieces-1)&3])
		} else {
			rest = c.after(w.band, l, v, age)
		}
		l.linear = c.value(w.band.shape, l, time)
		if lowerBound := l.linear + rest; lowerBound > l.lowerBound {
			l.lowerBound = lowerBound
		}
	}
	return l.lowerBound < limit
}

// offer keeps a label at a vertex unless its bound or another label rules it out.
func (w *sweeper) offer(l *label, v int32, begins bool) {
	const scansPerEffort = 8
	front, time := w.front(v, begins), w.vertices[v].Time
	w.effort += 4
	if !w.judge(l, v, begins, front.admits) {
		return
	}
	if last := len(w.spare) - 1; front.labels == nil && last >= 0 {
		front.memory, w.spare = w.spare[last], w.spare[:last]
	}
	if w.choices == 0 {
		w.effort += front.addByDominance(l, w.band.shape, time) / scansPerEffort
	} else {
		// The bounds know nothing of the pauses that a label owes, so it must not crowd out those that have taken theirs.
		owed := w.band.Resources.Owed(&l.Progress)
		front.admits = min(front.admits, l.lowerBound+w.margin+w.rate*float64(owed))
		front.addByClass(l, w.band.classify(l, time, owed, &w.beam))
	}
}

func (w *sweeper) mayEnd(l *label, at *vertex) bool { return at.Time-l.pieceFrom >= w.band.Piece.Min }

// signOff keeps the best duty that ends at a vertex.
func (w *sweeper) signOff(v int32, labels []label) {
	at, best := &w.vertices[v], ending{w.threshold, -1}
	closing := w.band.lastClosing(at)
	for k := range labels {
		if l := &labels[k]; w.mayEnd(l, at) {
			if cost := w.band.finish(l, at.SignOff) + closing; cost < best.reducedCost {
				best = ending{cost, l.step}
			}
		}
	}
	if best.step >= 0 {
		w.endings = append(w.endings, best)
	}
}

// extend makes a move, and reports whether the rules allow it.
func (w *sweeper) extend(l *label, a *arc) bool {
	b, time := w.band, w.vertices[a.to].Time
	l.cost, l.Work = l.cost+a.cost+b.WorkMinute*float64(a.work), l.Work+a.work
	if !b.Resources.Drive(&l.Progress, a.drive, a.lineChanges) {
		return false
	}
	if a.pause {
		b.Resources.Pause(&l.Progress, time-a.wait, a.wait)
	}
	if a.rest {
		b.rest(l, a.wait)
	}
	if b.ages.restart(a) {
		l.ageFrom = time
	}
	return b.reach(l, time)
}

// resume takes a break from one vertex to another, and reports whether the rules allow it.
func (w *sweeper) resume(l *label, from, to *vertex, length int32) bool {
	b, places := w.band, w.net.Day.Places
	if places[from.Place].Rest || places[to.Place].Rest {
		b.Resources.Pause(&l.Progress, from.Time, length)
		b.rest(l, length)
	}
	l.cost += b.closing(from) + b.opening(to) + b.WalkMinute*float64(to.Time-from.Time-length)
	l.pieceFrom, l.ageFrom, l.pieces = to.Time, to.Time, l.pieces+1
	return b.reach(l, to.Time)
}

// moveOn extends a vertex's labels along its arcs, a level of pieces at a time.
func (w *sweeper) moveOn(v int32, arrived, begun []label) {
	b, least := w.band, leastByLevel(arrived, begun)
	for level := range b.Limits.Pieces {
		if least[level] == infinity {
			continue
		}
		for _, choice := range w.movesFrom(&w.vertices[v], level, w.threshold-least[level]) {
			a := &w.arcs[choice.index]
			target := &w.arrived[a.to-b.from]
			for _, labels := range [...][]label{arrived, begun} {
				for k := range labels {
					if l := &labels[k]; int(l.pieces) == level+1 && l.linear+choice.cost < target.admits {
						if next := *l; w.extend(&next, a) {
							w.offer(&next, a.to, false)
						}
					}
				}
				w.effort += len(labels)
			}
		}
	}
}

// movesFrom lists the arcs with a completion below a limit, or for a beam the best few.
func (w *sweeper) movesFrom(at *vertex, level int, limit float64) []choice {
	b, c, list := w.band, &w.bounds[0], &w.shortlist
	list.reset(w.choices, limit)
	// A label that may change line no more needs an arc that stays on it.
	staying, needsStaying := choice{cost: limit}, w.choices > 0 && b.limitsLineChanges()
	for k := at.arcs; k < at.lastArc; k++ {
		a := &w.arcs[k]
		if a.to >= b.to {
			continue
		}
		choice := choice{c.arcCost(b.shape, a) + c.scale.Cost(c.arrive[a.to-b.from][level&3]), k, 0}
		if k == at.arcs {
			list.keep(choice) // the way to the depot is the only one out of some corners
			continue
		}
		list.add(choice, b.pauseClass[a.wait])
		if needsStaying && a.lineChanges == 0 && choice.cost < staying.cost {
			staying = choice
		}
	}
	if staying.cost < limit {
		list.keep(staying)
	}
	return list.all()
}

// costs has one for each number of pieces begun, less one.
type costs [timetable.MaxPieces]float64

var noCosts = costs{infinity, infinity, infinity, infinity}

func leastByLevel(lists ...[]label) costs {
	least := noCosts
	for _, labels := range lists {
		for k := range labels {
			if l := &labels[k]; l.linear < least[(l.pieces-1)&3] {
				least[(l.pieces-1)&3] = l.linear
			}
		}
	}
	return least
}

// takeBreaks ends the piece of each label that may, and begins another.
func (w *sweeper) takeBreaks(v int32, labels []label) {
	at, b, least := &w.vertices[v], w.band, noCosts
	for k := range labels {
		if l := &labels[k]; w.mayEnd(l, at) {
			least[l.pieces-1] = min(least[l.pieces-1], l.linear)
		}
	}
	for level := range b.Limits.Pieces - 1 {
		pause := w.bounds[0].scale.Cost(w.bounds[0].pause[v-b.from][level])
		if least[level]+pause >= w.threshold {
			continue
		}
		limit := w.threshold - least[level]
		if w.choices > 0 {
			limit = min(limit, pause+2*w.margin)
		}
		for _, choice := range w.breaksFrom(at, level, limit) {
			target := &w.begun[choice.index-b.from]
			for k := range labels {
				if l := &labels[k]; int(l.pieces) == level+1 && l.linear+choice.cost < target.admits && w.mayEnd(l, at) {
					if next := *l; w.resume(&next, at, &w.vertices[choice.index], choice.length) {
						w.offer(&next, choice.index, true)
					}
				}
			}
			w.effort += len(labels)
		}
	}
}

// duty follows a trail back.
func (w *sweeper) duty(last int32) network.Duty {
	w.path = w.path[:0]
	for k := last; k >= 0; k = w.trail[k].parent {
		w.path = append(w.path, w.trail[k])
	}
	d := network.Duty{Kind: w.band.Kind}
	for _, s := range slices.Backward(w.path) {
		at := &w.vertices[s.vertex]
		if s.begins {
			d.Pieces = append(d.Pieces, network.Piece{From: at.node, Trips: append(make([]int32, 0, 8), at.Trip)})
		}
		p := &d.Pieces[len(d.Pieces)-1]
		p.To, p.Trips = at.node, w.appendTrips(p.Trips, p.Trips[len(p.Trips)-1], at.Trip)
	}
	return d
}
