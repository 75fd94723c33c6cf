// Package minplus holds the kernels of shortest paths, in which sums are compared and the least is kept. Each has
// versions in assembly and a portable one with the same result, so no answer depends on the processor.
//
// Completion bounds are rows of whole numbers, sixteen to an AVX-512 register. A [Scale] rounds each cost down, and
// sums of whole numbers are exact, so a bound is never too high.
package minplus

import "math"

const (
	// Block is the number of lanes that the length of a row must be a multiple of.
	Block = 16
	// Slack is the number of lanes that a table must have after its last row, since vectors are read whole.
	Slack = 4 * Block
	// Unreachable stands for an infinite cost. Adding finite costs leaves it above half of this.
	Unreachable = 1 << 30
)

// Scale turns costs into whole numbers of a unit, which is a power of two.
type Scale struct{ unit, perUnit float64 }

// NewScale returns the finest scale for sums whose sizes are at most largest.
func NewScale(largest float64) Scale {
	const finiteBits = 27
	_, exponent := math.Frexp(min(max(largest, 1e-200), 1e300))
	return Scale{math.Ldexp(1, exponent-finiteBits), math.Ldexp(1, finiteBits-exponent)}
}

// Down returns the whole units in a cost, which must be finite and within the scale's range.
func (s Scale) Down(cost float64) int32 { return int32(math.Floor(cost * s.perUnit)) }

// Cost returns the cost that a lane stands for, which may be infinite.
func (s Scale) Cost(lane int32) float64 {
	if lane >= Unreachable/2 {
		return math.Inf(1)
	}
	return float64(lane) * s.unit
}

// Term offers each lane i below Lanes the sum table[At+i] + Cost.
type Term struct{ At, Lanes, Cost int32 }

// Pattern has a cost for each lane of a block, and repeats along a row.
type Pattern [Block]int32

// Lower sets each lane of dst to the lesser of start's, and of the least offer of the terms plus the pattern. A lane
// that has no offer counts as offered [Unreachable]. Dst may be start, and may be a row that a term reads unshifted.
func Lower(dst, start, table []int32, terms []Term, plus *Pattern) {
	start = start[:len(dst)]
	if len(terms) == 0 {
		terms, table = noOffer[:], unreached[:]
	}
	switch {
	case len(dst) == 0:
	case level == portable:
		lowerPortable(dst, start, table, terms, plus)
	case level == avx512:
		lowerAVX512(&dst[0], &start[0], len(dst), &table[0], &terms[0], len(terms), plus)
	default:
		lowerAVX2(&dst[0], &start[0], len(dst), &table[0], &terms[0], len(terms), plus)
	}
}

func lowerPortable(dst, start, table []int32, terms []Term, plus *Pattern) {
	for first := 0; first < len(dst); first += Block {
		least := unreached
		for _, t := range terms {
			for i := range min(int(t.Lanes)-first, Block) {
				least[i] = min(least[i], table[int(t.At)+first+i]+t.Cost)
			}
		}
		for i, cost := range least {
			dst[first+i] = min(start[first+i], cost+plus[i])
		}
	}
}

var (
	unreached = Pattern(Unreached(Block))
	noOffer   [1]Term
)

// Unreached returns a row with no finite cost.
func Unreached(lanes int) []int32 {
	row := make([]int32, lanes)
	for i := range row {
		row[i] = Unreachable
	}
	return row
}

// Padded returns the shortest length of a row that has so many lanes.
func Padded(lanes int32) int32 { return (lanes + Block - 1) / Block * Block }

// Least returns the least of some runs of four lanes, lane by lane. Each begins in the table at a place times a stride.
func Least(table, places []int32, stride int) (least [4]int32) {
	if level == portable || len(places) == 0 {
		return leastPortable(table, places, stride)
	}
	leastAVX2(&least, &table[0], &places[0], len(places), stride)
	return least
}

func leastPortable(table, places []int32, stride int) [4]int32 {
	least := [4]int32(unreached[:])
	for _, place := range places {
		for i, cost := range table[int(place)*stride:][:len(least)] {
			least[i] = min(least[i], cost)
		}
	}
	return least
}

// Relax lowers each dst[i] to src[i]+offset. No value may be NaN.
func Relax(dst, src []float64, offset float64) {
	src = src[:len(dst)]
	if level > portable && len(dst) > 0 {
		relaxAVX2(&dst[0], &src[0], len(dst), offset)
		return
	}
	for i, cost := range src {
		if cost+offset < dst[i] {
			dst[i] = cost + offset
		}
	}
}

// Sources is the number of searches that [Sweep] runs at once.
const Sources = 8

// Distances are those of one vertex from each source. None may be NaN.
type Distances [Sources]float64

// Arc leads to a vertex from an earlier one.
type Arc struct {
	Cost float64
	From int32
}

// Sweep finds shortest paths in a graph with no cycle. It takes each vertex v from first up to but not including end,
// and lowers its distances over the arcs that enter it, which are arcs[starts[v]:starts[v+1]].
func Sweep(distances []Distances, first, end int32, starts []int32, arcs []Arc) {
	if first >= end || starts[first] == starts[end] {
		return
	}
	_, _ = distances[end-1], arcs[starts[end]-1]
	if level == portable {
		sweepPortable(distances, first, end, starts, arcs)
		return
	}
	sweepAVX2(&distances[0], int(first), int(end), &starts[0], &arcs[0])
}

func sweepPortable(distances []Distances, first, end int32, starts []int32, arcs []Arc) {
	for v := first; v < end; v++ {
		for _, a := range arcs[starts[v]:starts[v+1]] {
			for source, before := range distances[a.From] {
				if before+a.Cost < distances[v][source] {
					distances[v][source] = before + a.Cost
				}
			}
		}
	}
}

// The sets of instructions that a kernel can use.
const portable, avx2, avx512 = 0, 1, 2
