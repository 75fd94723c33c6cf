package paths

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// Graph has a column for each path from Source to Sink that the resources allow, and that has a
// task. It may have cycles, and a path then visits each vertex at most once. Two vertices may
// have the same task only if no path visits both.
type Graph struct {
	Vertices     []Vertex
	Edges        []Edge
	Source, Sink int
	// Budget, if positive, is the most that a path's edges may use. Completion bounds allow for it,
	// so it should be the resource that binds most. Each edge of a cycle must then use some.
	Budget int
}

// Vertex is what a path gains by visiting it.
type Vertex struct {
	Tasks []int32
	Side  []spp.Entry
}

// Edge is a step of a path. A column's Path lists the indexes of its edges.
type Edge struct {
	From, To int
	Cost     float64
	Use      int
}

// arc is an edge as one of its ends sees it.
type arc struct {
	other, edge int32
	// use is exact, and buckets is that rounded down to the completion bounds' unit.
	use, buckets int32
	// lastKept is the last search in which a label that came by it was kept.
	lastKept int32
	cost     float64
}

// network is a graph laid out for passes over it.
type network struct {
	Graph
	// budget is the graph's own, where a graph with cycles has been given another.
	budget  int
	in, out [][]arc
	// layers has the vertices so that edges lead to later layers, or all in one if there is a cycle.
	layers [][]int32
	cyclic bool
	// unit is the use in each bucket of a completion bound.
	unit, buckets int32
	// finishes is, by buckets left, the least that Finish asks.
	finishes []float64
}

const (
	mostBuckets = 64
	mostBudget  = 1 << 30
)

func (g Graph) check() error {
	isVertex := func(v int) bool { return v >= 0 && v < len(g.Vertices) }
	if !isVertex(g.Source) || !isVertex(g.Sink) || g.Source == g.Sink {
		return fmt.Errorf("the graph needs a source and a different sink among its %d vertices", len(g.Vertices))
	}
	if g.Budget < 0 || g.Budget > mostBudget || len(g.Edges) > math.MaxInt32 {
		return fmt.Errorf("the budget must be from 0 to %d, and the edges at most %d", mostBudget, math.MaxInt32)
	}
	for k, e := range g.Edges {
		switch {
		case !isVertex(e.From) || !isVertex(e.To):
			return fmt.Errorf("edge %d: it joins %d to %d, but there are %d vertices", k, e.From, e.To, len(g.Vertices))
		case math.IsNaN(e.Cost) || math.IsInf(e.Cost, 0) || e.Use < 0:
			return fmt.Errorf("edge %d: it needs a finite cost, and a use of zero or more", k)
		}
	}
	return nil
}

func newNetwork(g Graph, leastFinish func(use int) float64) (*network, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	n := &network{Graph: g, budget: g.Budget, in: make([][]arc, len(g.Vertices)), out: make([][]arc, len(g.Vertices))}
	for k, e := range g.Edges {
		if e.From != e.To && e.To != g.Source && e.From != g.Sink && (g.Budget == 0 || e.Use <= g.Budget) {
			use := int32(min(e.Use, g.Budget))
			n.in[e.To] = append(n.in[e.To], arc{other: int32(e.From), edge: int32(k), use: use, cost: e.Cost})
			n.out[e.From] = append(n.out[e.From], arc{other: int32(e.To), edge: int32(k), use: use, cost: e.Cost})
		}
	}
	if n.unit = int32(g.Budget/mostBuckets + 1); leastFinish != nil {
		n.unit = n.paidUnit()
	}
	if !n.layer() {
		if err := n.meterCycles(); err != nil {
			return nil, err
		}
	}
	n.buckets = int32(n.Budget)/n.unit + 1
	for _, arcs := range slices.Concat(n.in, n.out) {
		for k := range arcs {
			arcs[k].buckets = arcs[k].use / n.unit
		}
	}
	return n, n.tabulate(leastFinish)
}

// paidUnit is for a budget whose use is paid for. Each edge loses part of a unit to rounding, and
// that must be small beside the edges that good paths take.
func (n *network) paidUnit() int32 {
	const fewest, most, perEdge = 256, 1024, 8
	var shortest []int32
	for _, arcs := range n.in {
		if len(arcs) > 0 {
			shortest = append(shortest, slices.MinFunc(arcs, func(a, b arc) int { return int(a.use - b.use) }).use)
		}
	}
	slices.Sort(shortest)
	unit := int32(n.Budget/fewest + 1)
	if len(shortest) > 0 {
		unit = min(unit, shortest[len(shortest)/2]/perEdge)
	}
	return max(unit, int32(n.Budget/most+1))
}

// tabulate gives each bucket the least finish of any use that is as great as its own least.
func (n *network) tabulate(leastFinish func(use int) float64) error {
	const mostPaidBudget = 1 << 24
	if n.finishes = make([]float64, n.buckets); leastFinish == nil {
		return nil
	}
	if n.budget == 0 || n.budget > mostPaidBudget {
		return fmt.Errorf("LeastFinish needs a budget from 1 to %d", mostPaidBudget)
	}
	least := math.Inf(1)
	for left := range n.budget + 1 {
		if least = min(least, leastFinish(n.budget-left)); math.IsNaN(least) {
			return fmt.Errorf("LeastFinish is not a number at %d", n.budget-left)
		}
		n.finishes[left/int(n.unit)] = max(least, 0)
	}
	return nil
}

// layer sorts the vertices, and reports whether it could.
func (n *network) layer() bool {
	waiting, placed := make([]int, len(n.in)), 0
	var layer []int32
	for v, arcs := range n.in {
		if waiting[v] = len(arcs); len(arcs) == 0 {
			layer = append(layer, int32(v))
		}
	}
	for len(layer) > 0 {
		var next []int32
		for _, v := range layer {
			for _, a := range n.out[v] {
				if waiting[a.other]--; waiting[a.other] == 0 {
					next = append(next, a.other)
				}
			}
		}
		n.layers, placed, layer = append(n.layers, layer), placed+len(layer), next
	}
	return placed == len(n.in)
}

// meterCycles makes each inner edge use a bucket or more, so that every walk ends. With no budget,
// a path's number of edges stands in.
func (n *network) meterCycles() error {
	const mostCells = 1 << 28
	n.cyclic, n.layers = true, [][]int32{nil}
	for v := range int32(len(n.in)) {
		n.layers[0] = append(n.layers[0], v)
	}
	if n.Budget == 0 {
		n.Budget = len(n.in) - 1
		for _, arcs := range slices.Concat(n.in, n.out) {
			for k := range arcs {
				arcs[k].use = 1
			}
		}
	}
	n.unit = int32(n.Budget/mostBuckets + 1)
	for v, arcs := range n.out {
		for _, a := range arcs {
			if v == n.Source || int(a.other) == n.Sink {
				continue
			}
			if n.unit = min(n.unit, a.use); a.use == 0 {
				return fmt.Errorf("edge %d: in a graph with cycles it must use some of the budget", a.edge)
			}
		}
	}
	if n.Budget/int(n.unit)*len(n.in) > mostCells {
		return errors.New("the budget is too many times the least use of an edge; state both in larger units")
	}
	return nil
}
