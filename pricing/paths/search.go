package paths

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
)

// label is a path from the source.
type label[R any] struct {
	// cost is its reduced cost, and lowerBound that with the completion bound.
	cost, lowerBound float64
	// previous is its place among the labels of the edge's other end.
	edge, previous int32
	arc            int32 // the edge's place among those into its vertex
	use            int32
	covers         bool // whether it has a task yet
	class          int
	chain          int32 // the next of a like class, while it is in a sieve
	memory         memory
	state          R
}

// search is one pass of labelling. Each vertex draws on the labels of those before it, so that the
// vertices of a layer can be done at once.
type search[R any] struct {
	*Oracle[R]
	tier      tier
	threshold float64
	// least is, by vertex, the least cost of its fresh labels, or +Inf.
	least []float64
}

// stub is all that a completion bound needs of a label that has yet to be extended.
type stub struct {
	cost        float64
	left, place int32 // in buckets, and among the vertex's labels
}

// worker is one goroutine's scratch.
type worker[R any] struct {
	sieve[R]
	trial label[R]
	err   error
	// steps counts the arcs, labels and comparisons since the last layer.
	steps int
	_     [64]byte // to a cache line of its own
}

func (s *search[R]) run(ctx context.Context) error {
	p := &s.prices
	s.least = slices.Repeat([]float64{math.Inf(1)}, len(s.labels))
	for k := range s.workers {
		w := &s.workers[k]
		w.tier, w.resources, w.floor, w.err = s.tier, &s.resources, math.Inf(1), nil
	}
	for v := range s.labels {
		s.labels[v], s.fresh[v] = s.labels[v][:0], s.fresh[v][:0]
	}
	s.settle(int32(p.Source), []label[R]{{cost: p.vertexCost[p.Source], covers: len(p.Vertices[p.Source].Tasks) > 0, state: s.resources.Start}})
	if p.cyclic {
		return s.runRounds(ctx)
	}
	for _, layer := range p.open {
		err := p.each(ctx, layer, func(worker int, v int32) {
			if int(v) != p.Source {
				s.settle(v, s.draw(ctx, &s.workers[worker], v))
			}
		})
		if err = cmp.Or(err, s.spend(ctx)); err != nil {
			return err
		}
	}
	return s.failure()
}

// spend counts the work of a layer, which may use up the call's allowance.
func (s *search[R]) spend(ctx context.Context) error {
	steps := 0
	for k := range s.workers {
		steps, s.workers[k].steps = steps+s.workers[k].steps, 0
	}
	work.Spend(ctx, 3*steps)
	return ctx.Err()
}

// runRounds makes each path one edge longer in a round, until none can be.
func (s *search[R]) runRounds(ctx context.Context) error {
	arrivals := make([][]label[R], len(s.labels))
	for slices.ContainsFunc(s.least, func(cost float64) bool { return cost < math.Inf(1) }) {
		err := s.prices.each(ctx, s.prices.open[0], func(worker int, v int32) {
			arrivals[v] = append(arrivals[v][:0], s.draw(ctx, &s.workers[worker], v)...)
		})
		if err = cmp.Or(err, s.spend(ctx)); err != nil {
			return err
		}
		for v := range int32(len(arrivals)) {
			s.settle(v, arrivals[v])
		}
	}
	return s.failure()
}

func (s *search[R]) failure() (err error) {
	for k := range s.workers {
		err = cmp.Or(err, s.workers[k].err)
	}
	return err
}

// settle makes some labels the fresh ones of a vertex.
func (s *search[R]) settle(v int32, arrivals []label[R]) {
	p, fresh, least := &s.prices, s.fresh[v][:0], math.Inf(1)
	for k := 0; k < len(arrivals) && int(v) != p.Sink; k++ {
		l := &arrivals[k]
		fresh, least = append(fresh, stub{l.cost, (int32(p.Budget) - l.use) / p.unit, int32(len(s.labels[v]) + k)}), min(least, l.cost)
	}
	s.labels[v], s.fresh[v], s.least[v] = append(s.labels[v], arrivals...), fresh, least
}

// draw returns the best extensions of the fresh labels into a vertex.
func (s *search[R]) draw(ctx context.Context, w *worker[R], v int32) []label[R] {
	const mostUnchecked, lately = 500, 2
	p := &s.prices
	if w.begin(s.labels[v], s.threshold); int(v) == p.Sink {
		return s.drawEnds(w)
	}
	rest, vertexCost, stride := p.restOf(v), p.vertexCost[v], 1
	if s.resources.Class != nil && !math.IsInf(p.penalty, 1) {
		stride += len(p.in[v]) * p.opened / len(p.in) / s.tier.edges
	}
	for place, a := range p.in[v] {
		cost, from := a.cost+vertexCost+p.charge(a.other, v), a.other
		best := s.least[from] + cost + rest[len(rest)-1-int(a.buckets)]
		if !(best < w.ceiling) {
			continue
		}
		if stride > 1 && s.searches-a.lastKept > lately && (place+int(s.searches))%stride != 0 && int(from) != p.Source {
			w.floor = min(w.floor, best)
			continue
		}
		if w.trial.arc = int32(place); len(w.kept) > mostUnchecked && ctx.Err() != nil {
			break
		}
		for _, f := range s.fresh[from] {
			if left := f.left - a.buckets; left >= 0 && f.cost+cost+rest[left] < w.ceiling && s.try(w, v, a, f.place, cost) {
				w.steps += 20 + min(len(w.kept), w.tier.perClass)
				w.offer(&w.trial)
			}
		}
		w.steps += len(s.fresh[from])
	}
	w.steps += len(p.in[v]) * (2 + int(p.buckets)/16) // with those of the completion bounds
	kept := w.sift()
	for k := range kept {
		p.in[v][kept[k].arc].lastKept = s.searches
	}
	return kept
}

// drawEnds takes the best two paths by each edge into the sink, so that they are varied.
func (s *search[R]) drawEnds(w *worker[R]) (ends []label[R]) {
	p := &s.prices
	sink := int32(p.Sink)
	for _, a := range p.in[sink] {
		cost, best := a.cost+p.vertexCost[sink]+p.charge(a.other, sink), [2]label[R]{{cost: s.threshold}, {cost: s.threshold}}
		for _, f := range s.fresh[a.other] {
			if w.ceiling = best[1].cost; !s.try(w, sink, a, f.place, cost) {
				continue
			}
			if best[1] = w.trial; best[1].cost < best[0].cost {
				best[0], best[1] = best[1], best[0]
			}
		}
		ends = append(ends, slices.DeleteFunc(best[:], func(l label[R]) bool { return !l.covers })...)
	}
	return ends
}

// try extends a label into the worker's trial, and reports whether that is allowed and its lower bound is below the threshold.
func (s *search[R]) try(w *worker[R], v int32, a arc, k int32, cost float64) bool {
	p, from, t := &s.prices, &s.labels[a.other][k], &w.trial
	use := from.use + a.use
	if int(use) > p.Budget || from.memory.has(v) {
		return false
	}
	rest := p.after(v, use)
	if cost += from.cost; !(cost+rest < w.ceiling) {
		return false
	}
	t.state = from.state
	extra, err := s.extend(&t.state, a.edge, v, use)
	if err != nil {
		w.err = err
	}
	t.cost, t.lowerBound, t.covers = cost+extra, cost+extra+rest, from.covers || len(p.Vertices[v].Tasks) > 0
	if !(t.lowerBound < w.ceiling) || int(v) == p.Sink && !t.covers {
		return false
	}
	if t.edge, t.previous, t.use = a.edge, k, use; p.cyclic {
		t.memory = s.memories.visit(from.memory, v)
	}
	return true
}

// result returns the best elementary paths, and the vertices of the best few others.
func (s *search[R]) result(limit int) (result pricing.Result, revisiting [][]int32) {
	const mostRevisiting = 10
	ends, floor, least := s.labels[s.prices.Sink], math.Inf(1), s.threshold
	for k := range s.workers {
		floor = min(floor, s.workers[k].floor)
	}
	slices.SortStableFunc(ends, func(a, b label[R]) int { return cmp.Compare(a.cost, b.cost) })
	for k := 0; k < len(ends) && (limit <= 0 || len(result.Columns) < limit); k++ {
		edges, vertices := s.trace(&ends[k])
		if s.prices.cyclic && len(slices.Compact(slices.Sorted(slices.Values(vertices)))) < len(vertices) {
			if floor = min(floor, ends[k].cost); len(revisiting) < mostRevisiting {
				revisiting = append(revisiting, vertices)
			}
		} else if column, allowed := s.columnOf(edges); allowed {
			result.Columns, least = append(result.Columns, column), min(least, ends[k].cost)
		}
	}
	floor = max(floor, s.prices.vertexCost[s.prices.Source]+s.prices.restOf(int32(s.prices.Source))[s.prices.buckets-1])
	result.Exhaustive, result.Floor = least <= floor, new(min(floor, least))
	return result, revisiting
}

func (s *search[R]) trace(l *label[R]) (edges, vertices []int32) {
	for at := s.prices.Sink; at != s.prices.Source; l = &s.labels[at][l.previous] {
		edges, vertices = append(edges, l.edge), append(vertices, int32(at))
		at = s.prices.Edges[l.edge].From
	}
	slices.Reverse(edges)
	slices.Reverse(vertices)
	return edges, vertices
}
