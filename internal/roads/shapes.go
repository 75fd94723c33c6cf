package roads

import (
	"math"

	"gonum.org/v1/gonum/spatial/kdtree"

	"github.com/partita-solver/partita/internal/geo"
)

// OfShapes makes a network of the lines that buses are known to drive. Those are few of the roads, so a bus may also
// cut across any gap that is too narrow to be a bay or a mountain.
func OfShapes(lines [][]geo.Point) *Network {
	const cellKilometres, widestGap, mostSteps = 0.8, 1.2, 1000
	n, cells := &Network{reach: 2 * cellKilometres}, make(map[[3]int32]int32)
	pointAt := func(p geo.Point) int32 {
		var cell [3]int32
		for d, x := range p.InSpace() {
			cell[d] = int32(math.Floor(x / cellKilometres))
		}
		if _, isKnown := cells[cell]; !isKnown {
			cells[cell] = n.add(p)
		}
		return cells[cell]
	}
	link := func(a, b int32, detour float64) {
		kilometres := detour * n.points[a].KilometresTo(n.points[b])
		n.join(a, b, kilometres)
		n.join(b, a, kilometres)
	}
	for _, line := range lines {
		for k := 1; k < len(line); k++ {
			last, steps := pointAt(line[k-1]), math.Ceil(line[k-1].KilometresTo(line[k])/cellKilometres)
			for step := 1.0; step <= steps && steps <= mostSteps; step++ {
				next := pointAt(line[k-1].Towards(line[k], step/steps))
				link(last, next, 1)
				last = next
			}
		}
	}
	all := make([]int32, len(n.points))
	for v := range all {
		all[v] = int32(v)
	}
	index := n.index(all)
	for v, p := range n.points {
		near := kdtree.NewDistKeeper(widestGap * widestGap)
		index.NearestSet(near, spotAt(p, 0))
		for _, found := range near.Heap {
			if other, isSpot := found.Comparable.(spot); isSpot {
				link(int32(v), other.number, geo.Detour)
			}
		}
	}
	return n
}
