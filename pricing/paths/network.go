package paths

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/pricing/paths/internal/buckets"
	"github.com/partita-solver/partita/spp"
)

// arc is an edge as one of its ends sees it.
type arc struct {
	other, edge int32
	// use is exact, and buckets is that rounded down to the completion bounds' unit.
	use     int32
	buckets int32
	stint   uint8
	renews  bool
	cost    float64
}

// layout is the graph, or a part of it, arranged for passes over it.
type layout struct {
	// origin has the graph's number for each vertex.
	origin  []int32
	in, out [][]arc
	// arcs counts those out of all vertices.
	arcs int
	// layers has the vertices so that edges lead to later layers, or all in one if there is a cycle.
	layers [][]int32
	// ends has the source and the sink of each of the graph's terminals.
	ends [][2]int32
	// isShortlist says that each of its edges was lately of use.
	isShortlist bool
	// isContracted says that it has only the paths that keep to a partition.
	isContracted bool
}

type role uint8

const (
	inner role = iota
	source
	sink
)

// network is what is worked out once of a graph.
type network struct {
	Graph
	layout
	roles []role
	// sides are the terminals' own entries, by vertex. They are nil for those that have none.
	sides [][][]spp.Entry
	// avoided is by terminals and by vertex.
	avoided [][]bool
	// cycles is set if the layers cannot serve, and a bucket graph does.
	cycles    *buckets.Network
	isAcyclic bool
	// unit is the use in each bucket of a completion bound.
	unit, buckets int32
	// cells is the size of a vertex's table: a row of buckets for each unit of the stint that is left.
	cells int32
	// unreached is the tables of a vertex that leads nowhere.
	unreached []float64
	// finishes is, by buckets left, the least that Finish asks.
	finishes []float64
	// leastExtras are by edge, and sums is how many of each are in use.
	leastExtras   []extras
	sums          int
	greatestExtra float64
}

// extras has a value for each of Resources.LeastExtras.
type extras [3]float64

const mostBuckets = 64

// newNetwork takes a graph that has been checked, and those of its edges that a path may take.
func newNetwork(
	g Graph, usable []int32, leastFinish func(int) float64, leastExtras []func(int) float64,
) (*network, error) {
	n := &network{Graph: g}
	n.addTerminals()
	links := make([]link, 0, len(usable))
	for _, k := range usable {
		e := g.Edges[k]
		a := arc{other: int32(e.To), edge: k, use: int32(min(e.Use, g.Budget)), cost: e.Cost}
		if g.Stint > 0 {
			a.renews = e.Renews
			if !e.Renews {
				a.stint = e.StintUse
			}
		}
		links = append(links, link{int32(e.From), a})
	}
	n.join(links)
	n.unit = int32(g.Budget/mostBuckets + 1)
	if leastFinish != nil {
		n.unit = n.paidUnit()
	}
	n.isAcyclic = n.layer()
	if !n.isAcyclic {
		n.layers = [][]int32{n.origin}
	}
	n.buckets = int32(n.Budget)/n.unit + 1
	n.cells = n.buckets * int32(n.Stint+1)
	for _, arcs := range slices.Concat(n.in, n.out) {
		for k := range arcs {
			arcs[k].buckets = arcs[k].use / n.unit
		}
	}
	n.unreached = slices.Repeat([]float64{math.Inf(1)}, (1+len(leastExtras))*int(n.cells))
	return n, errors.Join(n.tabulate(leastFinish), n.addExtras(leastExtras))
}

func (n *network) addTerminals() {
	n.roles = n.rolesByVertex()
	for v := range int32(len(n.Vertices)) {
		n.origin = append(n.origin, v)
	}
	for _, t := range n.terminals() {
		var own [][]spp.Entry
		for v := 0; v < len(n.Vertices) && t.Side != nil; v++ {
			own = append(own, t.Side(v))
		}
		avoided := make([]bool, len(n.Vertices))
		for _, other := range n.terminals() {
			avoided[other.Source], avoided[other.Sink] = true, true
		}
		for _, v := range t.Avoid {
			avoided[v] = true
		}
		avoided[t.Source], avoided[t.Sink], n.avoided = false, false, append(n.avoided, avoided)
		n.ends, n.sides = append(n.ends, [2]int32{int32(t.Source), int32(t.Sink)}), append(n.sides, own)
	}
}

func (n *network) addExtras(sums []func(edge int) float64) error {
	n.sums = len(sums)
	if n.sums > len(extras{}) {
		return fmt.Errorf("there are %d LeastExtras, and the limit is %d", n.sums, len(extras{}))
	} else if n.sums == 0 {
		return nil
	}
	n.leastExtras = make([]extras, len(n.Edges))
	for k, sum := range sums {
		for edge := range n.Edges {
			value := math.NaN()
			if sum != nil {
				value = sum(edge)
			}
			n.leastExtras[edge][k] = value
			if math.IsNaN(value) || math.IsInf(value, 0) {
				return fmt.Errorf("LeastExtras[%d] gives no finite number for edge %d", k, edge)
			}
			n.greatestExtra = max(n.greatestExtra, math.Abs(value))
		}
	}
	return nil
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
	n.finishes = make([]float64, n.buckets)
	if leastFinish == nil {
		return nil
	}
	if n.Budget == 0 || n.Budget > mostPaidBudget {
		return fmt.Errorf("LeastFinish needs a budget from 1 to %d", mostPaidBudget)
	}
	least := math.Inf(1)
	for left := range n.Budget + 1 {
		least = min(least, leastFinish(n.Budget-left))
		if math.IsNaN(least) {
			return fmt.Errorf("LeastFinish is not a number at %d", n.Budget-left)
		}
		n.finishes[left/int(n.unit)] = max(least, 0)
	}
	return nil
}

// layer sorts the vertices, and reports whether it could.
func (n *layout) layer() bool {
	waiting, placed := make([]int, len(n.in)), 0
	var layer []int32
	for v, arcs := range n.in {
		waiting[v] = len(arcs)
		if len(arcs) == 0 {
			layer = append(layer, int32(v))
		}
	}
	for len(layer) > 0 {
		var next []int32
		for _, v := range layer {
			for _, a := range n.out[v] {
				waiting[a.other]--
				if waiting[a.other] == 0 {
					next = append(next, a.other)
				}
			}
		}
		n.layers, placed, layer = append(n.layers, layer), placed+len(layer), next
	}
	return placed == len(n.in)
}
