package paths

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/internal/work"
)

// label is a path from the source.
type label[R any] struct {
	// cost is its reduced cost, and lowerBound that with the completion bound.
	cost, lowerBound float64
	// previous is its place among the labels of the edge's other end.
	edge, previous int32
	arc            int32  // the edge's place among those into its vertex
	chain          int32  // the next of a like class, while it is in a sieve
	class          uint32 // a hash of it
	covers         bool   // whether it has a task yet
	trail[R]
}

// search is one pass of labelling. Each vertex draws on the labels of those before it, so that the
// vertices of a layer can be done at once.
type search[R any] struct {
	*pricer[R]
	tier      tier
	threshold float64
	// spent counts its steps so far.
	spent int
}

const workPerStep = 3

// stub is all that a completion bound needs of a label that has yet to be extended.
type stub struct {
	cost, lowerBound float64
	// owed is the first of the least extras.
	owed        float64
	left, place int32 // in buckets, and among the vertex's labels
	// row is where that of the stint which it has left begins.
	row int32
}

// worker is one goroutine's scratch.
type worker[R any] struct {
	sieve[R]
	trial  label[R]
	labels scratch.Slab[label[R]]
	stubs  scratch.Slab[stub]
	err    error
	// steps counts the arcs, labels and comparisons since the last layer.
	steps int
	_     [64]byte // to a cache line of its own
}

func (s *search[R]) run(ctx context.Context) error {
	p := &s.prices
	s.labels, s.stubs = scratch.Filled(s.labels, len(p.origin), nil), scratch.Filled(s.stubs, len(p.origin), nil)
	s.least = scratch.Filled(s.least, len(p.origin), math.Inf(1))
	s.reset(mostLabels)
	for k := range s.workers {
		w := &s.workers[k]
		w.hasClasses = s.resources.Class != nil || p.Stint > 0
		w.tier, w.floor, w.err = s.tier, math.Inf(1), nil
	}
	s.settle(&s.workers[0], p.source, []label[R]{s.start()})
	room, vertices := mostLabels, len(p.opened)
	for _, layer := range p.open {
		s.ration(room, vertices)
		err := p.each(ctx, layer, func(worker int, v int32) {
			if v != p.source {
				s.settle(&s.workers[worker], v, s.draw(ctx, &s.workers[worker], v))
			}
		})
		if err = cmp.Or(err, s.spend(ctx)); err != nil {
			return err
		}
		for _, v := range layer {
			room, vertices = room-len(s.labels[v]), vertices-1
		}
	}
	return s.failure()
}

// mostLabels take about half a gigabyte.
const mostLabels = 4_000_000

// ration keeps a search that need not be exact within its memory. A busy vertex may have many times its share.
func (s *search[R]) ration(room, vertices int) {
	const shares, fewest = 32, 16
	for k := 0; k < len(s.workers) && s.tier.labels < math.MaxInt32; k++ {
		w := &s.workers[k]
		w.tier.labels = min(s.tier.labels, max(shares*room/max(vertices, 1), fewest))
	}
}

// spend counts the work of a layer, which may use up the call's allowance.
func (s *search[R]) spend(ctx context.Context) error {
	steps := 0
	for k := range s.workers {
		steps, s.workers[k].steps = steps+s.workers[k].steps, 0
	}
	s.spent += steps
	work.Spend(ctx, workPerStep*steps)
	return ctx.Err()
}

func (s *search[R]) failure() (err error) {
	for k := range s.workers {
		err = cmp.Or(err, s.workers[k].err)
	}
	return err
}

// settle gives a vertex its labels, and their stubs.
func (s *search[R]) settle(w *worker[R], v int32, labels []label[R]) {
	if len(labels) == 0 {
		return
	}
	p, stubs, least := &s.prices, w.stubs.Take(len(labels)), math.Inf(1)
	for k := range labels {
		l := &labels[k]
		left := int32(p.Budget) - l.use
		if p.unit > 1 {
			left /= p.unit
		}
		stubs[k] = stub{l.cost, l.lowerBound, l.owed[0], left, int32(k), (int32(p.Stint) - int32(l.stint)) * p.buckets}
		if l.cost < least {
			least = l.cost
		}
	}
	s.labels[v], s.stubs[v], s.least[v] = append(w.labels.Take(len(labels))[:0], labels...), stubs, least
}

// draw returns the best extensions into a vertex, in the worker's own memory.
func (s *search[R]) draw(ctx context.Context, w *worker[R], v int32) []label[R] {
	const mostUnchecked, lately = 500, 2
	p := &s.prices
	w.begin(s.threshold)
	if v == p.sink {
		return s.drawEnds(w)
	}
	w.passesOn = len(p.in[v]) == 1 && len(p.out[v]) == 1
	rest, vertexCost, stride := p.restOf(v), p.vertexCost[v], 1
	if w.hasClasses && !p.isContracted && !p.isShortlist {
		stride += len(p.in[v]) * len(p.opened) / len(p.in) / s.tier.edges
	}
	for place := range p.in[v] {
		a := &p.in[v][place]
		cost, from := a.cost+vertexCost+p.charge(a.other, v), a.other
		best := s.least[from] + cost + rest[p.bestCell(a)]
		if !(best < w.ceiling) {
			continue
		}
		if stride > 1 && s.searches-s.lastKept[a.edge] > lately && (place+int(s.searches))%stride != 0 && from != p.source {
			w.floor = min(w.floor, best)
			continue
		}
		w.trial.arc = int32(place)
		if len(w.kept) > mostUnchecked && ctx.Err() != nil {
			break
		}
		s.drawAlong(w, v, a, cost)
	}
	w.steps += len(p.in[v]) * (2 + p.sums + (1+p.sums)*int(p.cells)/16) // with those of the completion bounds
	if len(w.kept) == 0 {
		return nil
	}
	kept := w.sift()
	w.steps += len(kept) * len(kept) / 4
	for k := 0; k < len(kept) && w.hasClasses && len(p.in[v]) > 1; k++ {
		s.lastKept[kept[k].edge] = s.searches
	}
	return kept
}

// drawAlong offers the extensions by one arc. The stubs rule out most, and come in order of their lower bounds.
func (s *search[R]) drawAlong(w *worker[R], v int32, a *arc, cost float64) {
	p := &s.prices
	rest, stubs, used, extra := p.restOf(v), s.stubs[a.other], int32(a.stint)*p.buckets, 0.0
	if p.sums > 0 {
		extra = p.leastExtras[a.edge][0]
	}
	for k := range stubs {
		f := &stubs[k]
		w.steps += 2
		if f.lowerBound >= w.ceiling && a.other != p.source {
			return
		}
		left, row := f.left-a.buckets, f.row-used
		if a.renews {
			row = p.cells - p.buckets
		}
		if left < 0 || row < 0 || !(f.cost+cost+rest[row+left] < w.ceiling) ||
			p.sums > 0 && !(f.cost+cost+f.owed+extra+rest[p.cells+row+left] < w.ceiling) {
			continue
		}
		if s.try(w, v, a, f.place, cost) {
			w.steps += 20 + min(len(w.kept), w.tier.perClass)
			w.offer(&w.trial)
		}
	}
}

// drawEnds takes the best two paths by each edge into the sink, so that they are varied.
func (s *search[R]) drawEnds(w *worker[R]) (ends []label[R]) {
	p := &s.prices
	sink := p.sink
	for place, a := range p.in[sink] {
		w.trial.arc = int32(place)
		cost, best := a.cost+p.vertexCost[sink]+p.charge(a.other, sink), [2]label[R]{{cost: s.threshold}, {cost: s.threshold}}
		for _, f := range s.stubs[a.other] {
			w.ceiling = best[1].cost
			if !s.try(w, sink, &a, f.place, cost) {
				continue
			}
			best[1] = w.trial
			if best[1].cost < best[0].cost {
				best[0], best[1] = best[1], best[0]
			}
		}
		ends = append(ends, slices.DeleteFunc(best[:], func(l label[R]) bool { return !l.covers })...)
	}
	return ends
}

// try extends a label into the worker's trial, and reports whether that is allowed and its lower bound is below the ceiling.
func (s *search[R]) try(w *worker[R], v int32, a *arc, k int32, cost float64) bool {
	from, t := &s.labels[a.other][k], &w.trial
	ok, err := s.advance(t, from, a, v, cost, w.ceiling)
	if err != nil {
		w.err = err
	}
	if !ok || v == s.prices.sink && !t.covers {
		return false
	}
	t.previous = k
	return true
}

// result returns the best paths.
func (s *search[R]) result(limit int) (own answer) {
	p := &s.prices
	ends := s.labels[p.sink]
	own.floor, own.least = math.Inf(1), s.threshold
	for k := range s.workers {
		own.floor = min(own.floor, s.workers[k].floor)
	}
	slices.SortStableFunc(ends, func(a, b label[R]) int { return cmp.Compare(a.cost, b.cost) })
	for k := 0; k < len(ends) && (limit <= 0 || len(own.best) < limit); k++ {
		column, allowed := s.columnOf(s.trace(p.sink, &ends[k]))
		if allowed {
			own.best, own.least = append(own.best, found{column, ends[k].cost}), min(own.least, ends[k].cost)
		}
	}
	own.floor = max(own.floor, p.vertexCost[p.source]+p.after(p.source, &tally{}))
	return own
}

// trace returns the edges of a label at a vertex.
func (o *pricer[R]) trace(at int32, l *label[R]) []int32 {
	edges := make([]int32, 0, 32)
	for ; at != o.prices.source; l = &o.labels[at][l.previous] {
		edges, at = append(edges, l.edge), o.prices.in[at][l.arc].other
	}
	slices.Reverse(edges)
	return edges
}
