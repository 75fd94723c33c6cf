package paths

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
)

// EndlessCycle is the error for a cycle of negative cost that has no task, and that no window ends.
type EndlessCycle struct {
	// Edge is one of the cycle's.
	Edge int
}

func (e EndlessCycle) Error() string {
	return fmt.Sprintf("edge %d is on a cycle of negative cost with no task, which no window is sure to end", e.Edge)
}

// checkFreeCycles refuses a graph in which a path might gain for ever.
func (l *levels) checkFreeCycles() error {
	free := slices.DeleteFunc(slices.Clone(l.usable), func(k int32) bool {
		return len(l.Vertices[l.Edges[k].From].Tasks)+len(l.Vertices[l.Edges[k].To].Tasks) > 0
	})
	return l.checkCyclesOf(free)
}

// checkCyclesOf takes each strong component of some edges in turn. A path takes an edge only so often if that uses a
// resource which has a limit there, and which the component does not reset.
func (l *levels) checkCyclesOf(edges []int32) error {
	if !slices.ContainsFunc(edges, func(k int32) bool { return l.Edges[k].Cost < 0 }) {
		return nil
	}
	for _, component := range l.components(edges) {
		unlimited := slices.Clone(component)
		for _, r := range l.resources {
			if !slices.ContainsFunc(component, r.IsReset) {
				unlimited = slices.DeleteFunc(unlimited, func(k int32) bool {
					return r.Use[k] > 0 && r.High[l.Edges[k].To] < math.Inf(1)
				})
			}
		}
		check := l.checkCyclesOf
		if len(unlimited) == len(component) {
			check = l.checkCosts
		}
		if err := check(unlimited); err != nil {
			return err
		}
	}
	return nil
}

// components returns the edges inside each strong component that has any.
func (l *levels) components(edges []int32) [][]int32 {
	g := simple.NewDirectedGraph()
	for _, k := range edges {
		e := l.Edges[k]
		if node, isNew := g.NodeWithID(int64(e.From)); isNew {
			g.AddNode(node)
		}
		if e.From != e.To {
			g.SetEdge(simple.Edge{F: simple.Node(e.From), T: simple.Node(e.To)})
		}
	}
	owner := make(map[int]int)
	for number, nodes := range topo.TarjanSCC(g) {
		for _, node := range nodes {
			owner[int(node.ID())] = number
		}
	}
	var components [][]int32
	places := make(map[int]int)
	for _, k := range edges {
		number := owner[l.Edges[k].From]
		if number != owner[l.Edges[k].To] {
			continue
		}
		if _, isKnown := places[number]; !isKnown {
			places[number], components = len(components), append(components, nil)
		}
		components[places[number]] = append(components[places[number]], k)
	}
	return components
}

// checkCosts looks for a negative cycle by Bellman and Ford's method. One shows as a cycle of last edges.
func (l *levels) checkCosts(edges []int32) error {
	distance, last := make(map[int]float64), make(map[int]int32)
	for {
		lowered := -1
		for _, k := range edges {
			e := l.Edges[k]
			if own := distance[e.From] + e.Cost; own < distance[e.To]-1e-12*math.Abs(own) {
				distance[e.To], last[e.To], lowered = own, k, e.To
			}
		}
		if lowered < 0 {
			return nil
		}
		for v, steps := lowered, 0; ; steps++ {
			k, hasLast := last[v]
			if !hasLast {
				break
			} else if steps > len(last) {
				return EndlessCycle{int(k)}
			}
			v = l.Edges[k].From
		}
	}
}
