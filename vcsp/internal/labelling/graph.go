package labelling

import (
	"math"
	"slices"
	"sort"

	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/vcsp/internal/dutycost"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// graph is the part of the network that one request leaves free, in order of time and with its
// reduced costs. It is contracted: a node has a vertex only if a piece can begin or end there, or
// if paths can merge there. So a class of an aggregated request takes one arc or two.
type graph struct {
	net    *network.Network
	order  []int32          // the network's nodes, so that every arc leads forwards
	links  [][]network.Link // by trip, once they are needed
	forced []network.Link
	// shortestPause is the least that any rule notices. An arc can have one such pause, at its end.
	shortestPause int32

	vertices []vertex
	arcs     []arc
	vertexOf []int32 // by node
	// through is by trip: the next one, if arcs pass on to it with no vertex between, or -1.
	through []int32
	breakSites
	// rate is the mean dual of a minute in service.
	rate float64
	// largestPath is at least the size of the costs along any path or part of one.
	largestPath float64
	// scanned counts the links that the request had to look at.
	scanned int
}

// vertex is a node with the costs of beginning and of ending a piece there, which may be infinite.
type vertex struct {
	network.Node
	node, opening int32
	arcs, lastArc int32
	begin, end    float64
}

// arc is a run of moves. It ends with a wait, which counts as work unless it is a rest.
type arc struct {
	cost              float64
	to                int32
	drive, work, wait int32
	lineChanges       int32
	pause, rest       bool
}

// These stand in vertexOf until a node has its vertex.
const unreached, reached = -1, -2

// lay makes this the graph of a network.
func (g *graph) lay(n *network.Network) {
	g.net, g.vertexOf, g.through = n, scratch.Sized(g.vertexOf, len(n.Nodes)), scratch.Sized(g.through, len(n.Trips))
	g.links, g.shortestPause = make([][]network.Link, len(n.Trips)), timetable.Never
	for _, resources := range n.Resources {
		g.shortestPause = min(g.shortestPause, resources.ShortestPause)
	}
	// Within a minute, a bus may arrive, go in or come out, and leave.
	keys := make([]int64, len(n.Nodes))
	for v, node := range n.Nodes {
		stage := int64(0)
		switch chain := &n.Trips[node.Trip]; int32(v) {
		case chain.FirstStop():
			stage = 2
		case chain.DepotOut, chain.DepotIn:
			stage = 1
		}
		keys[v] = (int64(node.Time)<<2|stage)<<32 | int64(v)
	}
	slices.Sort(keys)
	g.order = scratch.Sized(g.order, len(keys))
	for k, key := range keys {
		g.order[k] = int32(key)
	}
}

func (g *graph) reprice(request *pricing.Request) {
	g.vertices, g.arcs, g.scanned = g.vertices[:0], g.arcs[:0], 0
	scratch.Fill(g.vertexOf, unreached)
	scratch.Fill(g.through, -1)
	for _, v := range g.order {
		begin := g.beginCharge(v, request)
		if begin == infinity && g.vertexOf[v] == unreached {
			continue
		}
		at := vertex{Node: g.net.Nodes[v], node: v, begin: begin, end: g.endCharge(v, request), arcs: int32(len(g.arcs))}
		g.addArcs(v, request)
		at.lastArc, g.vertexOf[v] = int32(len(g.arcs)), int32(len(g.vertices))
		g.vertices = append(g.vertices, at)
	}
	for k := range g.arcs {
		g.arcs[k].to = g.vertexOf[g.arcs[k].to]
	}
	g.listSites()
	g.measurePaths()
	g.rate = dutycost.MeanRate(g.net, request.Duals.Tasks)
}

// measurePaths sets largestPath, as if a break could lead anywhere later.
func (g *graph) measurePaths() {
	onwards, charge := make([]float64, len(g.vertices)+1), 0.0
	for v, at := range slices.Backward(g.vertices) {
		largest := onwards[v+1]
		for k := at.arcs; k < at.lastArc; k++ {
			if size := math.Abs(g.arcs[k].cost) + onwards[g.arcs[k].to]; size > largest {
				largest = size
			}
		}
		onwards[v] = largest
		for _, cost := range [...]float64{at.begin, at.end} {
			if size := math.Abs(cost); size > charge && cost < infinity {
				charge = size
			}
		}
	}
	g.largestPath = onwards[0] + 2*timetable.MaxPieces*charge
}

// leaves reports whether the task after a node is free.
func (g *graph) leaves(v int32, request *pricing.Request) bool {
	return v < g.net.Trips[g.net.Nodes[v].Trip].DepotIn && request.Duals.Tasks[g.net.TaskAfter(v)] > -infinity
}

func (g *graph) beginCharge(v int32, request *pricing.Request) float64 {
	if !g.leaves(v, request) || !g.net.Day.Places[g.net.Nodes[v].Place].Relief {
		return infinity
	}
	return g.net.BeginCharge(v, request)
}

func (g *graph) endCharge(v int32, request *pricing.Request) float64 {
	at := &g.net.Nodes[v]
	if v == g.net.Trips[at.Trip].DepotOut || request.Duals.Tasks[at.Task-1] == -infinity || !g.net.Day.Places[at.Place].Relief {
		return infinity
	}
	return g.net.EndCharge(v, request)
}

func (g *graph) isRelief(v int32, request *pricing.Request) bool {
	return g.endCharge(v, request) < infinity || g.beginCharge(v, request) < infinity
}

// addArcs follows the network from a node, until each way reaches one that needs a vertex.
func (g *graph) addArcs(v int32, request *pricing.Request) {
	n := g.net
	for sofar := (arc{}); g.leaves(v, request); {
		from, minutes := &n.Nodes[v], n.Nodes[v+1].Time-n.Nodes[v].Time
		next := arc{
			cost: sofar.cost + n.ArcCost[v] - request.Duals.Tasks[from.Task], to: v + 1,
			drive: sofar.drive + n.DrivingAfter(v), work: sofar.work + minutes, lineChanges: sofar.lineChanges,
		}
		chain := &n.Trips[from.Trip]
		if g.isRelief(next.to, request) || next.to == chain.FirstStop() {
			g.addArc(next)
			if v != chain.LastStop() {
				return
			}
		}
		if v == chain.LastStop() {
			var passes bool
			if next, passes = g.addLinks(from, sofar, request); !passes {
				return
			}
		}
		sofar, v = next, next.to
	}
}

func (g *graph) addArc(a arc) { g.arcs, g.vertexOf[a.to] = append(g.arcs, a), reached }

// addLinks adds an arc for each link from a last stop. If the bus has no choice, and nothing
// can happen where it goes, it returns that arc instead.
func (g *graph) addLinks(from *network.Node, sofar arc, request *pricing.Request) (a arc, passes bool) {
	n := g.net
	links, forced := g.linksFrom(from.Trip, request)
	g.scanned += len(links)
	for _, l := range links {
		next := &n.Trips[l.To]
		cost := sofar.cost + l.Cost + network.LinkCharge(from.Task, next.StartTask, request)
		if cost == infinity {
			continue
		}
		drive := n.Departs(l) - from.Time - l.Wait
		a = arc{
			cost: cost, to: next.FirstStop(), drive: sofar.drive + drive, work: sofar.work + drive, lineChanges: sofar.lineChanges,
			wait: l.Wait, pause: n.IsPause(l), rest: n.IsRest(l),
		}
		if n.ChangesLine(from.Trip, l.To) {
			a.lineChanges++
		}
		if !a.rest {
			a.work += l.Wait
		}
		if forced && !a.rest && (!a.pause || a.wait < g.shortestPause) && !g.isRelief(a.to, request) {
			g.through[from.Trip] = l.To
			return a, true
		}
		g.addArc(a)
	}
	return a, false
}

// linksFrom returns the links that a request may allow from a trip, and whether its bus has no choice.
func (g *graph) linksFrom(trip int32, request *pricing.Request) (links []network.Link, forced bool) {
	n, chain := g.net, &g.net.Trips[trip]
	g.forced, forced = n.ForcedLinks(g.forced[:0], trip, request)
	if forced {
		return g.forced, true
	}
	if g.links[trip] == nil {
		g.links[trip] = n.AppendLinks([]network.Link{}, trip)
	}
	return g.links[trip], chain.Successor >= 0
}

// appendTrips appends those after one trip, up to another that one arc reaches from it.
func (g *graph) appendTrips(trips []int32, from, to int32) []int32 {
	for from != to {
		if from = g.through[from]; from < 0 {
			from = to
		}
		trips = append(trips, from)
	}
	return trips
}

// firstAfter returns the first vertex past a time.
func (g *graph) firstAfter(time int32) int32 {
	return int32(sort.Search(len(g.vertices), func(k int) bool { return g.vertices[k].Time > time }))
}
