package paths

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// errNilDominates is for resources that break the promise which a nil Dominates makes.
var errNilDominates = errors.New("the resources need a Dominates: nil promises that a path which has used no more of the budget can always go on as cheaply")

// partial is a path from the source.
type partial[R any] struct {
	edges []int32
	use   int
	state R
}

// audit looks for two paths that contradict a nil Dominates. At some duals any path to a vertex is the
// cheaper, so it takes random walks, and follows each with an earlier walk that reached the same vertex.
// Finding none proves nothing.
type audit[R any] struct {
	*Oracle[R]
	random *rand.Rand
	// earlier has, by vertex, the walk that last ended there, if any did.
	earlier []*partial[R]
	steps   int
}

func (o *Oracle[R]) auditDominance() error {
	const stepsPerEdge, mostSteps = 50, 300_000
	if o.resources.Dominates != nil || o.resources.Extend == nil && o.resources.Finish == nil {
		return nil
	}
	a := audit[R]{Oracle: o, random: rand.New(rand.NewPCG(1, 1)), earlier: make([]*partial[R], len(o.prices.Vertices))}
	for a.steps < min(stepsPerEdge*len(o.prices.Edges)+1000, mostSteps) {
		if err := a.walk(); err != nil {
			return err
		}
	}
	return nil
}

// walk goes from the source for as long as it may, and compares each of its beginnings with an earlier one.
func (a *audit[R]) walk() error {
	at, v, choices := partial[R]{state: a.resources.Start}, int32(a.prices.Source), 1<<a.random.IntN(6)
	visited := map[int32]bool{v: true}
	for a.steps++; ; {
		next, found := a.pick(v, choices)
		if !found || visited[next.other] || int(next.other) == a.prices.Sink || math.IsInf(a.take(&at, next), 1) {
			return nil
		}
		v, visited[next.other] = next.other, true
		if other := a.earlier[v]; other != nil {
			if err := a.compare(v, at, *other); err != nil {
				return err
			}
		}
		if a.earlier[v] == nil || a.random.IntN(2) == 0 {
			a.earlier[v] = new(at)
		}
	}
}

// pick returns the edge of least use among some random ones, so that walks get long.
func (a *audit[R]) pick(v int32, choices int) (best arc, found bool) {
	arcs := a.prices.out[v]
	for k := 0; k < choices && len(arcs) > 0; k++ {
		candidate := arcs[a.random.IntN(len(arcs))]
		if !found || int(best.other) == a.prices.Sink || candidate.use < best.use && int(candidate.other) != a.prices.Sink {
			best, found = candidate, true
		}
	}
	return best, found
}

// take extends a path, and returns its extra cost, or +Inf.
func (a *audit[R]) take(p *partial[R], along arc) float64 {
	a.steps++
	p.edges, p.use = append(slices.Clip(p.edges), along.edge), p.use+a.prices.Edges[along.edge].Use
	if a.prices.budget > 0 && p.use > a.prices.budget {
		return math.Inf(1)
	}
	extra, _ := a.extend(&p.state, along.edge, along.other, int32(min(p.use, a.prices.budget))) // the search reports any error
	return extra
}

// compare takes two paths on by the same few edges. The one that has used less must never fall behind.
func (a *audit[R]) compare(v int32, one, other partial[R]) error {
	const mostEdges, rounding = 4, 1e-9
	if a.random.IntN(2) == 0 {
		one, other = other, one
	}
	if a.used(one) > a.used(other) {
		one, other = other, one
	}
	first, second, lag, size := one.edges, other.edges, 0.0, 0.0
	for range mostEdges {
		next, found := a.pick(v, 1+a.random.IntN(2))
		if !found || a.passes(one, next.other) || a.passes(other, next.other) {
			return nil
		}
		extra := a.take(&other, next)
		if math.IsInf(extra, 1) {
			return nil
		}
		v, lag, size = next.other, lag+a.take(&one, next)-extra, size+extra
		if int(v) == a.prices.Sink && lag > rounding*size || math.IsInf(lag, 1) && a.finishes(v, other) {
			return fmt.Errorf("%w, but after the edges %v a path fares worse on the edges %v than after %v", errNilDominates, first, one.edges[len(first):], second)
		}
		if math.IsInf(lag, 1) {
			return nil
		}
	}
	return nil
}

// finishes reports whether some random way leads a path to the sink.
func (a *audit[R]) finishes(v int32, p partial[R]) bool {
	for int(v) != a.prices.Sink {
		next, found := a.pick(v, 1)
		if k := slices.IndexFunc(a.prices.out[v], func(b arc) bool { return int(b.other) == a.prices.Sink }); k >= 0 {
			next = a.prices.out[v][k]
		}
		if !found || a.passes(p, next.other) || math.IsInf(a.take(&p, next), 1) {
			return false
		}
		v = next.other
	}
	return true
}

func (a *audit[R]) passes(p partial[R], v int32) bool {
	return a.prices.cyclic && slices.ContainsFunc(p.edges, func(edge int32) bool { return a.prices.Edges[edge].To == int(v) })
}

// used is what dominance compares. With no budget that is nothing, or on a graph with cycles the number of edges.
func (a *audit[R]) used(p partial[R]) int {
	switch {
	case a.prices.budget > 0:
		return p.use
	case a.prices.cyclic:
		return len(p.edges)
	}
	return 0
}
