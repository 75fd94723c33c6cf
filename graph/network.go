package graph

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

// network is a model as [paths] takes it. Each kind has a source and a sink of its own, which are copies of its two
// vertices, so that a path may also pass through those. An arc with side entries is two edges, with a vertex between.
type network struct {
	*index
	graph paths.Graph
	// copied has, by vertex, the model's vertex or -1. origins are by edge.
	copied  []int
	origins []origin
}

// origin is the arc that an edge begins, and the kind whose paths it begins. Each may be -1.
type origin struct{ arc, kind int }

func newNetwork(x *index) (*network, error) {
	n := &network{index: x}
	leaving, entering := make([][]int, len(x.Vertices)), make([][]int, len(x.Vertices))
	for v := range x.Vertices {
		n.addVertex(v, true)
	}
	for k := range x.Arcs {
		from, to := n.ends(k)
		leaving[from], entering[to] = append(leaving[from], k), append(entering[to], k)
		n.join(from, to, origin{k, -1})
	}
	for k, kind := range x.Paths {
		from, to := x.vertices.places[kind.From], x.vertices.places[kind.To]
		if len(n.origins)+2*(len(leaving[from])+len(entering[to])) > mostEdges {
			return nil, fmt.Errorf("the arcs, with each kind's first and last ones, are past the limit of %d", mostEdges)
		}
		// A path that ends where it began would cover that vertex's tasks twice, unless it has no arc.
		isStuck := from == to && len(x.Vertices[from].Tasks) > 0
		source, sink := n.addVertex(from, true), n.addVertex(to, !isStuck)
		n.graph.Terminals = append(n.graph.Terminals, paths.Terminals{Source: source, Sink: sink})
		if from == to {
			n.join(source, sink, origin{-1, k})
		}
		if !isStuck {
			n.joinTerminals(k, leaving[from], entering[to])
		}
	}
	return n, nil
}

func (n *network) ends(arc int) (from, to int) {
	return n.vertices.places[n.Arcs[arc].From], n.vertices.places[n.Arcs[arc].To]
}

func (n *network) joinTerminals(kind int, first, last []int) {
	t := n.graph.Terminals[kind]
	for _, k := range first {
		_, next := n.ends(k)
		n.join(t.Source, next, origin{k, kind})
		if next == n.copied[t.Sink] {
			n.join(t.Source, t.Sink, origin{k, kind})
		}
	}
	for _, k := range last {
		before, _ := n.ends(k)
		n.join(before, t.Sink, origin{k, -1})
	}
}

func (n *network) addVertex(copied int, hasTasks bool) int {
	var own paths.Vertex
	if hasTasks {
		own = paths.Vertex{Tasks: n.numbersOf(n.Vertices[copied].Tasks), Side: n.entriesOf(n.Vertices[copied].Side)}
	}
	n.graph.Vertices, n.copied = append(n.graph.Vertices, own), append(n.copied, copied)
	return len(n.copied) - 1
}

func (x *index) numbersOf(tasks []string) (numbers []int32) {
	for _, id := range tasks {
		numbers = append(numbers, int32(x.tasks.places[id]))
	}
	return numbers
}

// entriesOf returns them by increasing row. The model's rows come before those that count paths.
func (x *index) entriesOf(side map[string]float64) (entries []spp.Entry) {
	for row, value := range side {
		if value != 0 {
			entries = append(entries, spp.Entry{Row: int32(x.rows.places[row]), Value: value})
		}
	}
	slices.SortFunc(entries, func(a, b spp.Entry) int { return int(a.Row - b.Row) })
	return entries
}

func (n *network) join(from, to int, o origin) {
	e := paths.Edge{From: from, To: to}
	if o.kind >= 0 {
		e.Cost = n.Paths[o.kind].Cost
	}
	if o.arc >= 0 {
		e.Cost += n.Arcs[o.arc].Cost
	}
	if o.arc >= 0 && len(n.Arcs[o.arc].Side) > 0 {
		e.To = n.addVertex(-1, false)
		n.graph.Vertices[e.To].Side = n.entriesOf(n.Arcs[o.arc].Side)
		n.join(e.To, to, origin{-1, -1})
	}
	n.graph.Edges, n.origins = append(n.graph.Edges, e), append(n.origins, o)
}

// oracle is for the network's own graph, or one that differs in its tasks and its terminals.
func (n *network) oracle(g paths.Graph, threads int) (paths.Windowed, error) {
	w := paths.Windows{Resources: len(n.Resources), At: n.windowAt, Along: n.useAlong, Charges: n.chargesAt}
	oracle, err := paths.NewWindowed(g, w, threads)
	if cycle, isEndless := errors.AsType[paths.EndlessCycle](err); isEndless {
		return nil, fmt.Errorf("arcs[%d]: it is on a cycle of negative cost with no task; "+
			"give that cycle a resource with a window, which the cycle does not reset", n.origins[cycle.Edge].arc)
	}
	return oracle, err
}

func (n *network) windowAt(vertex, resource int) (low, high float64) {
	if v := n.copied[vertex]; v >= 0 {
		if w, hasWindow := n.Vertices[v].Windows[n.Resources[resource]]; hasWindow && w.High <= 1e3*largestNumber {
			return w.Low, w.High
		} else if hasWindow {
			return w.Low, math.Inf(1)
		}
	}
	return 0, math.Inf(1)
}

func (n *network) useAlong(edge, resource int) (use float64, resets bool) {
	k, name := n.origins[edge].arc, n.Resources[resource]
	if k < 0 {
		return 0, false
	}
	return n.Arcs[k].Use[name], slices.Contains(n.Arcs[k].Reset, name)
}

func (n *network) chargesAt(sink int) (charges []paths.Charge) {
	kind := n.Paths[slices.IndexFunc(n.graph.Terminals, func(t paths.Terminals) bool { return t.Sink == sink })]
	for _, name := range slices.Sorted(maps.Keys(kind.Charges)) {
		c := kind.Charges[name]
		charges = append(charges, paths.Charge{Resource: n.resources.places[name], Rate: c.Rate, Least: c.Least})
	}
	return charges
}

// speller returns a function that gives the edges of a legal path.
func (n *network) speller() func(Path) []int32 {
	halves := make(map[[3]int][]int32) // by their ends and their arc
	for k, e := range n.graph.Edges {
		own := []int32{int32(k)}
		if n.copied[e.To] < 0 {
			own, e.To = append(own, int32(k-1)), n.graph.Edges[k-1].To
		}
		halves[[3]int{e.From, e.To, n.origins[k].arc}] = own
	}
	return func(path Path) (edges []int32) {
		t := n.graph.Terminals[path.Kind]
		if len(path.Arcs) == 0 {
			return halves[[3]int{t.Source, t.Sink, -1}]
		}
		for k, arc := range path.Arcs {
			from, to := n.ends(arc)
			if k == 0 {
				from = t.Source
			}
			if k == len(path.Arcs)-1 {
				to = t.Sink
			}
			edges = append(edges, halves[[3]int{from, to, arc}]...)
		}
		return edges
	}
}

// pathOf takes the edges of a column.
func (n *network) pathOf(edges []int32) (walk, error) {
	path := Path{Kind: n.origins[edges[0]].kind, Arcs: []int{}}
	for _, edge := range edges {
		if k := n.origins[edge].arc; k >= 0 {
			path.Arcs = append(path.Arcs, k)
		}
	}
	return n.follow(path)
}
