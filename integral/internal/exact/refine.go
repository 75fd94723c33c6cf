package exact

import (
	"math"

	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/spp"
)

// resolution is the share of the largest cost below which CLP may not see a difference.
const resolution = 1e-6

// refine takes the tasks' duals off the node's costs, which changes every solution's
// cost by one constant. Only columns of small cost are then of use, so that CLP works
// at the scale of the gap. This is iterative refinement (Gleixner, Steffy and Wolter).
func (r *relaxation) refine(duals spp.Duals) {
	var offset accurate.Sum
	offset.Add(r.offset)
	for _, price := range duals.Tasks {
		offset.Add(price)
	}
	costs := make([]float64, len(r.columns))
	for k := range costs {
		column := r.column(int32(k))
		costs[k] = dual.ReducedCost(duals, spp.Column{Cost: column.Cost, Tasks: column.Tasks})
	}
	r.costs, r.offset = costs, offset.Lower()
}

// focus shuts the columns of a refined node that are too dear by themselves, and
// returns the largest cost of the rest.
func (r *relaxation) focus() (largest float64) {
	var gains accurate.Sum
	for k, cost := range r.costs {
		if !r.shut[k] {
			gains.Add(min(cost, 0))
		}
	}
	for k, cost := range r.costs {
		if r.shut[k] = r.shut[k] || r.isCutOff(r.absolute(accurate.AddDown(gains.Lower(), max(cost, 0)))); !r.shut[k] {
			largest = max(largest, math.Abs(cost))
		}
	}
	return max(largest, subset.LargestCost(r.Problem, nil))
}

// absolute turns a value in the node's own costs into one in the problem's, rounded down.
func (n *node) absolute(value float64) float64 { return accurate.AddDown(n.offset, value) }
