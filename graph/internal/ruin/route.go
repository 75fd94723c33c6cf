package ruin

import (
	"math"
	"slices"
)

// route is a path with all that a test of an insertion needs. One with no task stands for none, and has only its
// terminals.
type route struct {
	kind            int
	vertices, edges []int32
	// levels and latest are by place, and then by resource. The second is the greatest level that can go on.
	levels, latest []float64
	// costs are those of its edges, and cost is its whole.
	costs []float64
	cost  float64
}

func (r *route) isEmpty() bool { return len(r.edges) == 0 }

func (r *route) copyFrom(other *route) {
	r.kind, r.cost, r.costs = other.kind, other.cost, append(r.costs[:0], other.costs...)
	r.vertices, r.edges = append(r.vertices[:0], other.vertices...), append(r.edges[:0], other.edges...)
	r.levels, r.latest = append(r.levels[:0], other.levels...), append(r.latest[:0], other.latest...)
}

// measure works out a route from its edges, and reports whether it keeps to the windows.
func (n *Network) measure(r *route) bool {
	kind, count := &n.Kinds[r.kind], len(n.Resources)
	r.vertices, r.costs, r.cost = append(r.vertices[:0], kind.Source), r.costs[:0], 0
	for _, edge := range r.edges {
		r.vertices, r.costs, r.cost = append(r.vertices, n.Edges[edge].To), append(r.costs, n.Costs[edge]),
			r.cost+n.Costs[edge]
	}
	if r.isEmpty() {
		r.vertices, r.costs = append(r.vertices, kind.Sink), append(r.costs, 0)
	}
	size, last := len(r.vertices)*count, len(r.vertices)-1
	r.levels, r.latest = slices.Grow(r.levels[:0], size)[:size], slices.Grow(r.latest[:0], size)[:size]
	fits := true
	for k := range n.Resources {
		resource := &n.Resources[k]
		var isAllowed bool
		level, latest := resource.Low[kind.Source], resource.High[kind.Sink]
		r.levels[k], r.latest[last*count+k] = level, latest
		fits = fits && level <= resource.High[kind.Source]
		for place, edge := range r.edges {
			level, isAllowed = resource.Step(level, edge, r.vertices[place+1])
			r.levels[(place+1)*count+k], fits = level, fits && isAllowed
		}
		for place := len(r.edges) - 1; place > 0; place-- {
			latest -= resource.Use[r.edges[place]]
			if high := resource.High[r.vertices[place]]; high < latest || resource.IsReset(r.edges[place]) {
				latest = high
			}
			r.latest[place*count+k] = latest
		}
	}
	if !r.isEmpty() && kind.Charge != nil {
		r.cost += kind.Charge(r.levels[last*count:])
	}
	return fits
}

// admits reports whether a route can take a vertex after a place.
func (n *Network) admits(r *route, place int, v int32) bool {
	before, after, count := r.vertices[place], r.vertices[place+1], len(n.Resources)
	in, out := n.cheapest[before][v], n.cheapest[v][after]
	for k := range n.Resources {
		resource := &n.Resources[k]
		level, isAllowed := resource.Step(r.levels[place*count+k], in, v)
		if !isAllowed {
			return false
		}
		level, _ = resource.Step(level, out, after)
		if level > r.latest[(place+1)*count+k] {
			return false
		}
	}
	return true
}

func (n *Network) priceOf(value float64) float64 {
	if math.IsInf(value, 1) {
		return n.penalty
	}
	return value
}
