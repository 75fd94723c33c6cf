package dualdisagg

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// source stands for both ends of every class, whose potentials cannot change.
const source = 0

// graph is a system of constraints: shift[to] ≤ shift[from] + length.
type graph struct {
	nodes     int
	nodeAfter []int32 // by task; nodes are numbered in the order of the classes
	arcs      []arc
}

type arc struct {
	from, to int32
	length   float64
	column   int
	dropped  bool
}

func (g *graph) sortByTail() {
	slices.SortStableFunc(g.arcs, func(a, b arc) int { return cmp.Compare(a.from, b.from) })
}

// topologicalPass needs every arc to lead to a higher node.
func (g *graph) topologicalPass() []float64 {
	g.sortByTail()
	shift := make([]float64, g.nodes)
	for _, a := range g.arcs {
		shift[a.to] = min(shift[a.to], shift[a.from]+a.length)
	}
	return shift
}

// bellmanFord first raises potentials, to meet the arcs into the source, and
// then lowers them, to meet those out of it. An arc into the source that is
// still unmet closes a negative cycle.
func (g *graph) bellmanFord(ctx context.Context) ([]float64, error) {
	tolerance := 0.0
	for _, a := range g.arcs {
		tolerance = max(tolerance, roundingShare*math.Abs(a.length))
	}
	shift := make([]float64, g.nodes)
	for range 2 {
		for k := range g.arcs {
			g.arcs[k].from, g.arcs[k].to = g.arcs[k].to, g.arcs[k].from
		}
		for v := range shift {
			shift[v] = -shift[v]
		}
		g.sortByTail()
		for start := slices.Clone(shift); !g.lower(shift, tolerance); copy(shift, start) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
	}
	for k, a := range g.arcs {
		if a.to == source && shift[a.from]+a.length < -tolerance {
			g.arcs[k].dropped = true
		}
	}
	return shift, nil
}

// roundingShare of the longest arc is noise, which must not pass for a negative cycle.
const roundingShare = 1e-14

// lower relaxes arcs until all that do not enter the source hold. If it meets
// negative cycles it breaks them and returns false, and must be run afresh.
func (g *graph) lower(shift []float64, tolerance float64) bool {
	via := slices.Repeat([]int32{-1}, g.nodes)
	for {
		changed := false
		for k, a := range g.arcs {
			if reach := shift[a.from] + a.length; reach < shift[a.to]-tolerance && a.to != source && !a.dropped {
				shift[a.to], via[a.to], changed = reach, int32(k), true
			}
		}
		if !changed {
			return true
		}
		if g.breakCycles(via) {
			return false
		}
	}
}

// breakCycles drops the shortest arc of each cycle among the arcs last relaxed.
// Every such cycle is negative.
func (g *graph) breakCycles(via []int32) (found bool) {
	walk := make([]int32, g.nodes)
	for start := range int32(g.nodes) {
		v := start
		for ; via[v] >= 0 && walk[v] == 0; v = g.arcs[via[v]].from {
			walk[v] = start + 1
		}
		if walk[v] != start+1 {
			continue
		}
		shortest := &g.arcs[via[v]]
		for u := shortest.from; u != v; u = g.arcs[via[u]].from {
			if a := &g.arcs[via[u]]; a.length < shortest.length {
				shortest = a
			}
		}
		shortest.dropped, found = true, true
	}
	return found
}
