// Package windows holds resources that are numbers, each with a window at every vertex.
//
// On an edge a resource may go back to zero, and then gains its use. At a vertex it rises to the start of its window,
// and must not be above the end. So a lower level is never the worse.
package windows

import (
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/kbest"
)

// Tolerance is how far a level may pass the end of its window, so that 0.1 + 0.2 meets a limit of 0.3.
const Tolerance = 1e-9

// Edge joins two vertices.
type Edge struct{ From, To int32 }

// Resource has a window by vertex, and a use by edge.
type Resource struct {
	// High includes the tolerance.
	Low, High, Use []float64
	// Resets is nil if no edge resets the resource.
	Resets []bool
}

// Tabulate returns one resource of a graph.
func Tabulate(
	vertices, edges int, at func(vertex int) (low, high float64), along func(edge int) (use float64, resets bool),
) (r Resource) {
	for v := range vertices {
		low, high := at(v)
		r.Low, r.High = append(r.Low, max(low, 0)), append(r.High, high+Tolerance)
	}
	for k := range edges {
		use, resets := along(k)
		r.Use, r.Resets = append(r.Use, use), append(r.Resets, resets)
	}
	if !slices.Contains(r.Resets, true) {
		r.Resets = nil
	}
	return r
}

// Check reports a number that makes no sense.
func (r *Resource) Check() error {
	if v := slices.IndexFunc(r.High, math.IsNaN); v >= 0 || slices.ContainsFunc(r.Low, math.IsNaN) {
		return fmt.Errorf("vertex %d: its window is not a number", max(v, slices.IndexFunc(r.Low, math.IsNaN)))
	}
	if k := slices.IndexFunc(r.Use, func(use float64) bool { return !(use >= 0) || math.IsInf(use, 1) }); k >= 0 {
		return fmt.Errorf("edge %d: it needs a finite use of zero or more", k)
	}
	return nil
}

// IsReset reports whether an edge takes the resource back to zero.
func (r *Resource) IsReset(edge int32) bool { return r.Resets != nil && r.Resets[edge] }

// Step returns the level after an edge into a vertex, and whether that is within the window.
func (r *Resource) Step(level float64, edge, to int32) (next float64, isAllowed bool) {
	if r.IsReset(edge) {
		level = 0
	}
	next = max(level+r.Use[edge], r.Low[to])
	return next, next <= r.High[to]
}

// Margin is more than the rounding of any sum along a path. Levels that are worked out backwards allow for it.
func (r *Resource) Margin() float64 {
	size := 0.0
	for _, high := range r.High {
		if math.Abs(high) < math.Inf(1) {
			size = max(size, high)
		}
	}
	return 1e-12*size + Tolerance
}

// Tighten narrows each window to the levels at which a path from a source to a sink can be there. No path is lost,
// and none has other levels. The window of a vertex that no such path visits may become empty.
func (r *Resource) Tighten(edges []Edge, usable, sources, sinks []int32) {
	leaving, entering := make([][]int32, len(r.Low)), make([][]int32, len(r.Low))
	for _, k := range usable {
		e := edges[k]
		leaving[e.From], entering[e.To] = append(leaving[e.From], k), append(entering[e.To], k)
	}
	margin := r.Margin()
	r.Low = propagate(leaving, sources, func(v int32) float64 { return r.Low[v] },
		func(level float64, k int32) (int32, float64, bool) {
			next, isAllowed := r.Step(level, k, edges[k].To)
			return edges[k].To, next, isAllowed
		})
	// Going backwards, a level is minus the greatest from which a path can go on.
	mirrored := propagate(entering, sinks, func(v int32) float64 { return -r.High[v] },
		func(level float64, k int32) (int32, float64, bool) {
			from, next := edges[k].From, level+r.Use[k]
			if r.IsReset(k) {
				return from, -r.High[from], next <= 0
			}
			return from, max(next, -r.High[from]), next <= margin-r.Low[from]
		})
	for v, level := range mirrored {
		r.High[v] = min(r.High[v], margin-level)
	}
}

// propagate returns the least level at each vertex, or +Inf. It is Dijkstra's algorithm, but for the resets.
func propagate(
	edgesOf [][]int32, roots []int32, first func(v int32) float64, step func(float64, int32) (int32, float64, bool),
) []float64 {
	least := slices.Repeat([]float64{math.Inf(1)}, len(edgesOf))
	var waiting kbest.Queue[int32]
	for _, v := range roots {
		least[v] = first(v)
		waiting.Push(least[v], v)
	}
	for waiting.Len() > 0 {
		level, v := waiting.Pop()
		for k := 0; k < len(edgesOf[v]) && level == least[v]; k++ {
			to, next, isAllowed := step(level, edgesOf[v][k])
			if isAllowed && next < least[to] {
				least[to] = next
				waiting.Push(next, to)
			}
		}
	}
	return least
}

// Allow reports whether each of some tightened resources lets a path take an edge.
func Allow(resources []Resource, k int32, e Edge) bool {
	return !slices.ContainsFunc(resources, func(r Resource) bool {
		_, isAllowed := r.Step(r.Low[e.From], k, e.To)
		return !isAllowed || !(r.Low[e.From] <= r.High[e.From]) || math.IsInf(r.Low[e.From], 1)
	})
}
