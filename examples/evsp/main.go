// Evsp schedules battery buses from several depots, on the instances of Parmentier, Martinelli and Vidal (2023).
// A column is one bus's day. Its resource is what the battery lacks, which a station on the way makes up.
package main

import (
	"fmt"
	"io"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/examples/internal/program"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

type bus struct {
	Depot int   `json:"depot"`
	Trips []int `json:"trips"`
	// Charges has the station, if any, on the way to each trip and on the way home.
	Charges []*int `json:"charges"`
}

func main() { program.Main(parse) }

// network has a vertex for each trip, then a source and a sink for each depot, and an edge for each way.
type network struct {
	*instance
	paths.Graph
	byEdge []way
}

func parse(r io.Reader) (problem program.Problem[bus], err error) {
	in, err := read(r)
	if err != nil {
		return problem, err
	}
	n, err := newNetwork(in)
	if err != nil {
		return problem, err
	}
	oracle, err := paths.New(n.Graph, paths.Resources[float64]{
		Extend:    func(lack *float64, edge int) (float64, bool) { return 0, n.byEdge[edge].take(lack, in.Battery) },
		Dominates: func(a, b *float64, _ float64) bool { return *a <= *b },
		Class:     func(lack *float64) int { return int(classes * *lack / in.Battery) },
	}, 0)
	dearest := 0.0
	for _, e := range n.Edges {
		dearest = max(dearest, e.Cost)
	}
	// One variable counts the buses, so that the bound can round their number.
	count := spp.Side{
		Rows:      []spp.SideRow{{}},
		Variables: []spp.SideVariable{{Limit: float64(len(in.Trips)), Entries: []spp.Entry{{Row: 0, Value: -1}}}},
	}
	m := colgen.Model{
		Tasks: len(in.Trips), Side: count, Oracle: oracle, MinCost: in.BusCost,
		CostLimit: 2*float64(len(in.Trips))*dearest + 1, Guess: spp.Duals{Tasks: n.guess(), Side: []float64{0}},
	}
	// By default the search would end soon after it had the fewest buses, and here the empty distance counts too.
	const patience = 600
	model := integral.Model{Model: m, Counts: [][]int{{0}}, ColumnCount: []int{0}}
	return program.Problem[bus]{Model: model, Describe: n.describe, Patience: patience}, err
}

// classes part the battery, so that a quick search keeps the buses that have paid to charge.
const classes = 6

func newNetwork(in *instance) (*network, error) {
	const mostEdges = 10_000_000
	n := &network{instance: in}
	n.Vertices = make([]paths.Vertex, len(in.Trips)+2*len(in.Depots))
	for k, first := range in.Trips {
		n.Vertices[k].Tasks = []int32{int32(k)}
		for j, next := range in.Trips {
			n.join(k, j, 0, in.ways(first, next))
		}
		if len(n.Edges) > mostEdges {
			return nil, fmt.Errorf("it has more than %d ways between its trips", mostEdges)
		}
	}
	for depot, place := range in.Depots {
		source := len(in.Trips) + 2*depot
		n.Vertices[source].Side = []spp.Entry{{Row: 0, Value: 1}}
		n.Terminals = append(n.Terminals, paths.Terminals{Source: source, Sink: source + 1})
		for k, t := range in.Trips {
			n.join(source, k, in.BusCost, in.ways(trip{To: place, End: in.Day[0]}, t))
			n.join(k, source+1, 0, in.ways(t, trip{From: place, Start: in.Day[1]}))
		}
	}
	return n, nil
}

func (n *network) join(from, to int, cost float64, ways []way) {
	for _, w := range ways {
		n.Edges, n.byEdge = append(n.Edges, paths.Edge{From: from, To: to, Cost: cost + w.empty}), append(n.byEdge, w)
	}
}

func (n *network) describe(column spp.Column) bus {
	b := bus{Depot: (n.Edges[column.Path[0]].From - len(n.Trips)) / 2, Charges: make([]*int, len(column.Path))}
	for k, edge := range column.Path {
		if k > 0 {
			b.Trips = append(b.Trips, n.Edges[edge].From)
		}
		if w := n.byEdge[edge]; w.station != straight {
			b.Charges[k] = &w.station
		}
	}
	return b
}
