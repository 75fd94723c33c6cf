package isud

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/spp"
)

// Weights says how the edge between two columns of a solution is weighed.
type Weights int

// The paper's w1 and w2.
const (
	ByCount Weights = iota
	ByDepth
)

// averageDuals shares the cost of each column of the solution equally among its tasks.
func (s *Search) averageDuals() spp.Duals {
	duals := spp.Duals{Tasks: make([]float64, len(s.owner)), Side: make([]float64, len(s.problem.Side().Rows))}
	for task, l := range s.owner {
		duals.Tasks[task] = s.problem.Cost(int(l)) / float64(len(s.covers(l)))
	}
	return duals
}

// conflictGraph returns ISU2D's weights between the columns of the solution.
func (s *Search) conflictGraph(weights Weights) *mat.SymDense {
	graph, duals, vertex := mat.NewSymDense(len(s.solution), nil), s.averageDuals(), s.vertices()
	var met []int
	for j := range s.problem.Len() {
		if int(s.degree[j]) > plan.ConflictDegree {
			continue
		}
		reduced := duals.ReducedCost(s.problem.Column(j))
		if reduced > 1e-11*s.value.Size {
			continue
		}
		met = met[:0]
		for _, task := range s.problem.Covers(j) {
			if !slices.Contains(met, vertex[task]) {
				met = append(met, vertex[task])
			}
		}
		for k, v := range met {
			for _, w := range met[:k] {
				if weights == ByCount {
					graph.SetSym(v, w, graph.At(v, w)+1)
				} else {
					graph.SetSym(v, w, max(graph.At(v, w), -reduced))
				}
			}
		}
	}
	return graph
}

// vertices returns, by task, the place of its column in the solution.
func (s *Search) vertices() []int {
	vertex := make([]int, len(s.owner))
	for task, l := range s.owner {
		vertex[task], _ = slices.BinarySearch(s.solution, l)
	}
	return vertex
}

// divide cuts vertices into parts of about equal size, by repeated bisection.
func divide(graph mat.Symmetric, vertices []int32, parts int) [][]int32 {
	if parts = min(parts, len(vertices)); parts < 2 {
		return [][]int32{vertices}
	}
	size := len(vertices) * (parts / 2) / parts
	left, right := slices.Clone(vertices[:size]), slices.Clone(vertices[size:])
	const maxPasses = 10 // two or three are usual
	for pass := 0; pass < maxPasses && kernighanLin(graph, left, right); pass++ {
		continue
	}
	return append(divide(graph, left, parts/2), divide(graph, right, parts-parts/2)...)
}

// kernighanLin makes one pass of Kernighan and Lin's exchanges between two sets,
// in cubic time, and reports whether the cut fell.
func kernighanLin(graph mat.Symmetric, left, right []int32) bool {
	weight := func(v, w int32) float64 { return graph.At(int(v), int(w)) }
	// lean is a vertex's weight to the right less that to the left.
	lean, all := make([]float64, graph.SymmetricDim()), slices.Concat(left, right)
	for _, v := range all {
		for k, w := range all {
			lean[v] += math.Copysign(weight(v, w), float64(k-len(left)))
		}
	}
	total, bestTotal, bestSwaps := 0.0, 0.0, 0
	for swaps := range min(len(left), len(right)) {
		gain, a, b := math.Inf(-1), 0, 0
		for i := swaps; i < len(left); i++ {
			for k := swaps; k < len(right); k++ {
				if most := lean[left[i]] - lean[right[k]]; most > gain && most-2*weight(left[i], right[k]) > gain {
					gain, a, b = most-2*weight(left[i], right[k]), i, k
				}
			}
		}
		left[swaps], left[a] = left[a], left[swaps]
		right[swaps], right[b] = right[b], right[swaps]
		for _, v := range all {
			lean[v] += 2 * (weight(v, left[swaps]) - weight(v, right[swaps]))
		}
		if total += gain; total > bestTotal+1e-9*math.Abs(gain) {
			bestTotal, bestSwaps = total, swaps+1
		}
	}
	for k := range bestSwaps {
		left[k], right[k] = right[k], left[k]
	}
	return bestSwaps > 0
}
