package buckets

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/windows"
)

// Vertex has the items that a path takes there, in increasing order. No path may take an item twice.
type Vertex struct {
	Items []int32
	// HasTask is true if a path that visits the vertex counts as a column.
	HasTask bool
	// Mark is a hash of all else that the vertex adds to a column. A column's marks are summed.
	Mark uint64
}

// Graph has no edge into a source or out of a sink, and its resources are tightened.
type Graph struct {
	Vertices []Vertex
	// Usable lists the edges that a path may take.
	Edges     []windows.Edge
	Usable    []int32
	Costs     []float64
	Resources []windows.Resource
	// IsTerminal is by vertex.
	IsTerminal []bool
}

// Network is what is worked out once of a graph. Nothing in it changes.
type Network struct {
	// Its Resources have the main one first, whose range the buckets cut up.
	Graph
	items int
	// width is that of a bucket.
	width   float64
	buckets int
	sides   [2]side
	// hasFreeCycle is true if a path can go round a cycle and take no item. Only the resources then end a search.
	hasFreeCycle bool
	// nearest has each vertex's first neighbourhood, the nearest item first.
	nearest [][]int32
}

type direction int

const forward, backward direction = 0, 1

// side is the graph as one direction sees it. Going backwards, a level is minus the greatest from which a path can
// reach its sink, so that a lower one is better in both directions.
type side struct {
	direction direction
	resources []windows.Resource
	// entering has each vertex's links, and origin is the level at which the first bucket begins.
	entering [][]link
	origin   float64
	// order has the vertices so that most links which stay within a bucket lead to a later one.
	order []int32
	// deadline is, by item, the main level past which no path can go on to take it.
	deadline []float64
}

type link struct{ from, edge int32 }

// step is that of the resource, in the side's direction.
func (s *side) step(resource int, level float64, edge, to int32) (next float64, isAllowed bool) {
	r := &s.resources[resource]
	if s.direction == backward && r.IsReset(edge) {
		return r.Low[to], level+r.Use[edge] <= 0
	}
	return r.Step(level, edge, to)
}

// NewNetwork takes a graph, which must then not change.
func NewNetwork(g Graph) *Network {
	n := &Network{Graph: g}
	for _, v := range g.Vertices {
		if len(v.Items) > 0 {
			n.items = max(n.items, int(slices.Max(v.Items))+1)
		}
	}
	for d := range n.sides {
		n.sides[d] = side{direction: direction(d), entering: make([][]link, len(g.Vertices))}
	}
	into, outOf := n.sides[forward].entering, n.sides[backward].entering
	for _, k := range g.Usable {
		e := g.Edges[k]
		into[e.To], outOf[e.From] = append(into[e.To], link{e.From, k}), append(outOf[e.From], link{e.To, k})
	}
	n.chooseMain()
	n.cutBuckets()
	n.sides[forward].resources = n.Resources
	for _, r := range n.Resources {
		n.sides[backward].resources = append(n.sides[backward].resources, mirrored(r))
	}
	for d := range n.sides {
		n.arrange(&n.sides[d])
	}
	_, isAcyclic := n.sorted(forward, func(l link) bool { return len(g.Vertices[l.from].Items) == 0 })
	n.hasFreeCycle = !isAcyclic
	n.findNearest()
	return n
}

func mirrored(r windows.Resource) windows.Resource {
	low, high, margin := make([]float64, len(r.Low)), make([]float64, len(r.Low)), r.Margin()
	for v := range low {
		low[v], high[v] = -r.High[v]-margin, -r.Low[v]
	}
	r.Low, r.High = low, high
	return r
}

// isInner reports whether a vertex has cells: whether it is no terminal, and a path may visit it.
func (n *Network) isInner(v int32) bool {
	return !n.IsTerminal[v] && len(n.sides[forward].entering[v]) > 0 && len(n.sides[backward].entering[v]) > 0
}

// leastUse is that of any link into a vertex from an inner one, or +Inf.
func (n *Network) leastUse(r *windows.Resource, links []link) float64 {
	least := math.Inf(1)
	for _, l := range links {
		if n.isInner(l.from) {
			least = min(least, r.Use[l.edge])
		}
	}
	return least
}

// chooseMain puts first the resource whose windows allow the fewest steps, of those that only grow and have a limit.
// If there is none, one that stays at zero stands in.
func (n *Network) chooseMain() {
	best, fewest := -1, math.Inf(1)
	for k := range n.Resources {
		r, room, use := &n.Resources[k], 0.0, 0.0
		for v, links := range n.sides[forward].entering {
			if least := n.leastUse(r, links); n.isInner(int32(v)) {
				room += r.High[v] - r.Low[v] + windows.Tolerance
				if least < math.Inf(1) {
					use += least + windows.Tolerance
				}
			}
		}
		if r.Resets == nil && room/use < fewest {
			best, fewest = k, room/use
		}
	}
	n.Resources = slices.Clone(n.Resources)
	if best < 0 {
		zeros := make([]float64, max(len(n.Edges), len(n.Vertices)))
		byVertex := zeros[:len(n.Vertices)]
		best, n.Resources = len(n.Resources), append(n.Resources, windows.Resource{Low: byVertex, High: byVertex, Use: zeros})
	}
	n.Resources[0], n.Resources[best] = n.Resources[best], n.Resources[0]
}

// cutBuckets makes them so narrow that every edge leads to a later one, unless that would take too many.
func (n *Network) cutBuckets() {
	const fewest, most, mostCells = 32, 256, 1 << 21
	// No round number lies on an edge of a bucket, so rounding never decides which bucket a level is in.
	const offset = 0.381966
	r, low, high, step := &n.Resources[0], math.Inf(1), math.Inf(-1), math.Inf(1)
	for v, links := range n.sides[forward].entering {
		if n.isInner(int32(v)) {
			low, high, step = min(low, r.Low[v]), max(high, r.High[v]), min(step, n.leastUse(r, links))
		}
	}
	if low > high {
		low, high = 0, 0
	}
	span := high - low + 4*r.Margin()
	n.width = max(min(step, span/fewest), span/float64(min(most, 4*len(n.Vertices), mostCells/len(n.Vertices)+1)),
		16*r.Margin())
	n.buckets = int(span/n.width+offset) + 1
	n.sides[forward].origin = low - offset*n.width
	n.sides[backward].origin = -n.sides[forward].origin - float64(n.buckets)*n.width
}

func (n *Network) bucketOf(s *side, level float64) int {
	return int(min(max((level-s.origin)/n.width, 0), float64(n.buckets-1)))
}

// shiftOf returns the whole buckets that an edge uses.
func (n *Network) shiftOf(edge int32) int {
	return int(min(n.Resources[0].Use[edge]/n.width, float64(n.buckets)))
}

func (n *Network) arrange(s *side) {
	s.order, _ = n.sorted(s.direction, func(l link) bool { return n.shiftOf(l.edge) == 0 })
	s.deadline = slices.Repeat([]float64{math.Inf(-1)}, n.items)
	main := &s.resources[0]
	for v, vertex := range n.Vertices {
		for _, item := range vertex.Items {
			if use := n.leastUse(main, s.entering[v]); use < math.Inf(1) {
				s.deadline[item] = max(s.deadline[item], main.High[v]-use+n.width/100)
			}
		}
	}
}

// sorted returns the vertices in reverse postorder over some links, and reports whether those have no cycle.
func (n *Network) sorted(d direction, counts func(link) bool) (order []int32, isAcyclic bool) {
	const unseen, open, done = 0, 1, 2
	states, isAcyclic := make([]uint8, len(n.Vertices)), true
	var visit func(v int32)
	visit = func(v int32) {
		states[v] = open
		for _, l := range n.sides[d].entering[v] {
			if !counts(l) {
				continue
			}
			isAcyclic = isAcyclic && states[l.from] != open
			if states[l.from] == unseen {
				visit(l.from)
			}
		}
		states[v], order = done, append(order, v)
	}
	for v := range int32(len(states)) {
		if states[v] == unseen {
			visit(v)
		}
	}
	return order, isAcyclic
}

// findNearest takes the items of each vertex and of its cheapest neighbours. A path that goes on to a neighbour
// could not come back unless it can also have come from there, so those that are joined both ways come first.
func (n *Network) findNearest() {
	n.nearest = make([][]int32, len(n.Vertices))
	follows := make([]int, len(n.Vertices))
	for v, vertex := range n.Vertices {
		for _, l := range n.sides[backward].entering[v] {
			follows[l.from] = v + 1
		}
		isOneWay := func(l link) int { return min((follows[l.from]-v-1)&math.MaxInt, 1) }
		links := slices.SortedStableFunc(slices.Values(n.sides[forward].entering[v]), func(a, b link) int {
			return cmp.Or(isOneWay(a)-isOneWay(b), cmp.Compare(n.Costs[a.edge], n.Costs[b.edge]))
		})
		own := slices.Clone(vertex.Items[:min(len(vertex.Items), 1)])
		for k := 0; k < len(links) && len(own) < firstNeighbours; k++ {
			items := n.Vertices[links[k].from].Items
			if len(items) > 0 && n.isInner(links[k].from) && !slices.Contains(own, items[0]) {
				own = append(own, items[0])
			}
		}
		n.nearest[v] = own
	}
}
