package paths

import (
	"cmp"
	"math"
	"slices"
)

// Links gives each vertex's cheapest few edges from another task. The surest are those that
// cost least beside any other way in.
func (o *Oracle[R]) Links() [][2]int32 {
	const perVertex = 3
	type link struct {
		tasks  [2]int32
		excess float64
	}
	var links []link
	vertices := o.parts.Vertices
	for v, arcs := range o.parts.in {
		tasks, least, before := vertices[v].Tasks, math.Inf(1), len(links)
		for k := 1; k < len(tasks); k++ {
			links, before = append(links, link{[2]int32{tasks[k-1], tasks[k]}, math.Inf(-1)}), before+1
		}
		for _, a := range slices.SortedStableFunc(slices.Values(arcs), func(a, b arc) int { return cmp.Compare(a.cost, b.cost) }) {
			from := vertices[a.other].Tasks
			least = min(least, a.cost)
			if len(from) > 0 && len(tasks) > 0 && len(links) < before+perVertex {
				links = append(links, link{[2]int32{from[len(from)-1], tasks[0]}, a.cost - least})
			}
		}
	}
	slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(a.excess, b.excess) })
	pairs := make([][2]int32, len(links))
	for k, l := range links {
		pairs[k] = l.tasks
	}
	return pairs
}
