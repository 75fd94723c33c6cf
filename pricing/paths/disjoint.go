package paths

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// disjoint returns good paths that share no task, by following the completion bounds. The best
// paths nearly all run through the same few vertices, and a master needs columns for every row.
func (o *Oracle[R]) disjoint(request pricing.Request) (columns []spp.Column) {
	const patience = 30
	p := &o.prices
	taken, starts := make([]bool, len(request.Duals.Tasks)), slices.Clone(p.out[p.Source])
	slices.SortStableFunc(starts, func(a, b arc) int { return cmp.Compare(p.lowerBound(a), p.lowerBound(b)) })
	for failures := 0; len(starts) > 0 && failures < patience; starts = starts[1:] {
		if !(p.lowerBound(starts[0]) < request.Threshold) || p.meets(starts[0].other, taken) {
			continue
		}
		edges, reduced := o.walk(starts[0], taken)
		column, allowed := o.columnOf(edges)
		if failures++; allowed && reduced < request.Threshold {
			columns, failures = append(columns, column), 0
		}
		if len(edges) > 1 {
			starts = append(starts, starts[0])
		}
	}
	return columns
}

// walk takes the most promising edge each time, and marks the tasks that it passes.
func (o *Oracle[R]) walk(first arc, taken []bool) (edges []int32, reduced float64) {
	p := &o.prices
	state, next, trial, use := o.resources.Start, o.resources.Start, new(R), int32(0)
	reduced = p.vertexCost[p.Source]
	for at, arcs := int32(p.Source), []arc{first}; int(at) != p.Sink; arcs = p.out[at] {
		var best arc
		least, step := math.Inf(1), 0.0
		for _, a := range arcs {
			if int(use+a.use) > p.Budget {
				continue
			}
			cost, rest := a.cost+p.vertexCost[a.other]+p.charge(at, a.other), p.after(a.other, use+a.use)
			if !(cost+rest < least) || p.meets(a.other, taken) || p.cyclic && slices.ContainsFunc(edges, func(k int32) bool { return p.Edges[k].To == int(a.other) }) {
				continue
			}
			*trial = state
			extra, _ := o.extend(trial, a.edge, a.other, use+a.use) // an error comes with +Inf
			if cost += extra; cost+rest < least {
				best, least, step, next = a, cost+rest, cost, *trial
			}
		}
		if math.IsInf(least, 1) {
			return edges, least
		}
		edges, reduced, state, use, at = append(edges, best.edge), reduced+step, next, use+best.use, best.other
		for _, task := range p.Vertices[at].Tasks {
			taken[task] = true
		}
	}
	return edges, reduced
}

func (p *prices) meets(v int32, taken []bool) bool {
	return slices.ContainsFunc(p.Vertices[v].Tasks, func(task int32) bool { return taken[task] })
}

// lowerBound is the least that a path can add from an arc's start, by way of it.
func (p *prices) lowerBound(a arc) float64 {
	return a.cost + p.vertexCost[a.other] + p.restOf(a.other)[p.buckets-1-a.buckets]
}
