package paths

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// Graph has a column for each path from Source to Sink that the resources allow, and that has a
// task. Under [Resources] it may have cycles, and a path then visits each vertex at most once. Two vertices may
// have the same task only if no path visits both. [Windows] need neither restriction.
type Graph struct {
	Vertices     []Vertex
	Edges        []Edge
	Source, Sink int
	// Terminals, if there are any, take the place of Source and Sink. All share the one network.
	Terminals []Terminals
	// Budget, if positive, is the most that a path's edges may use. Completion bounds allow for it,
	// so it should be the resource that binds most. In a graph with cycles, the search is quickest if each edge uses some.
	Budget int
	// Stint, if positive, is a second budget, which some edges renew, as a rest does the legs of a duty.
	// Completion bounds have a row for each unit of it, so it is at most 32.
	Stint int
}

// Terminals are the ends of one class of paths, such as those of a base or a depot. A path visits no
// other terminal. Several classes may share a source, or a sink.
type Terminals struct {
	Source, Sink int
	// Side, if set, gives the entries that a vertex adds to these paths alone. It is called once for each.
	Side func(vertex int) []spp.Entry
	// Avoid are vertices that these paths may not visit.
	Avoid []int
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
	// StintUse is what it uses of the stint, unless it Renews that.
	StintUse uint8
	Renews   bool
}

const mostBudget, mostStint = 1 << 30, 32

func (g Graph) terminals() []Terminals {
	if len(g.Terminals) == 0 {
		return []Terminals{{Source: g.Source, Sink: g.Sink}}
	}
	return g.Terminals
}

func (g Graph) check() error {
	isVertex := func(v int) bool { return v >= 0 && v < len(g.Vertices) }
	for _, t := range g.terminals() {
		isSink := func(other Terminals) bool { return other.Sink == t.Source }
		if slices.ContainsFunc(t.Avoid, func(v int) bool { return !isVertex(v) || v == t.Source || v == t.Sink }) {
			return errors.New("the vertices that some terminals avoid must be others of the graph")
		}
		if !isVertex(t.Source) || !isVertex(t.Sink) || slices.ContainsFunc(g.terminals(), isSink) {
			return fmt.Errorf("the graph needs a source and a different sink among its %d vertices", len(g.Vertices))
		}
	}
	if g.Budget < 0 || g.Budget > mostBudget || len(g.Edges) > math.MaxInt32 {
		return fmt.Errorf("the budget must be from 0 to %d, and the edges at most %d", mostBudget, math.MaxInt32)
	}
	if g.Stint < 0 || g.Stint > mostStint {
		return fmt.Errorf("the stint must be from 0 to %d", mostStint)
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

// usable lists the edges that neither enter a source nor leave a sink, and that pass a test.
func (g Graph) usable(passes func(edge int, e Edge) bool) (edges []int32) {
	roles := g.rolesByVertex()
	for k, e := range g.Edges {
		if roles[e.To] != source && roles[e.From] != sink && passes(k, e) {
			edges = append(edges, int32(k))
		}
	}
	return edges
}

func (g Graph) rolesByVertex() []role {
	roles := make([]role, len(g.Vertices))
	for _, t := range g.terminals() {
		roles[t.Source], roles[t.Sink] = source, sink
	}
	return roles
}

// fits reports whether an edge is no loop, and is within the budget and the stint.
func (g Graph) fits(_ int, e Edge) bool {
	return e.From != e.To && (g.Budget == 0 || e.Use <= g.Budget) &&
		(g.Stint == 0 || e.Renews || int(e.StintUse) <= g.Stint)
}
