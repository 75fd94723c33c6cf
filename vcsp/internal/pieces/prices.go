package pieces

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/minplus"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/sites"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// pricedNetwork is the network in both directions under one request's duals.
type pricedNetwork struct {
	*network.Network
	forward, backward *direction
	// stretchOf is by node: the first of the longest run of its trip's nodes whose tasks are all free, or -1.
	stretchOf []int32
	// links are by trip: those that the request allows, at their reduced costs.
	links [][]network.Link
	// openings index the events at which a piece can begin.
	openings *sites.Index
	// longestLead is the most minutes from signing on to a first piece.
	firstSignOn, lastSignOff, longestLead int32
}

func newPricedNetwork(n *network.Network, openings *sites.Index) *pricedNetwork {
	p := &pricedNetwork{forward: &direction{step: 1}, backward: &direction{step: -1}, openings: openings}
	p.forward.opposite, p.backward.opposite = p.backward, p.forward
	p.moveTo(n)
	return p
}

// moveTo turns to another part of the same day, and keeps the memory.
func (p *pricedNetwork) moveTo(n *network.Network) {
	p.Network, p.stretchOf, p.links = n, scratch.Sized(p.stretchOf, len(n.Nodes)), scratch.Sized(p.links, len(n.Trips))
	p.firstSignOn, p.lastSignOff, p.longestLead = timetable.Never, -timetable.Never, 0
	for _, v := range n.Nodes {
		if n.Day.Places[v.Place].Relief {
			p.firstSignOn, p.lastSignOff = min(p.firstSignOn, v.SignOn), max(p.lastSignOff, v.SignOff)
			p.longestLead = max(p.longestLead, v.Time-v.SignOn)
		}
	}
	p.forward.moveTo(n)
	p.backward.moveTo(n)
}

func (p *pricedNetwork) directions() [2]*direction { return [...]*direction{p.forward, p.backward} }

// reprice builds the events and the graphs of the sweeps.
func (p *pricedNetwork) reprice(ctx context.Context, request *pricing.Request, workers int) error {
	links := make([][]network.Link, workers)
	err := parallel.CountedBatches(ctx, workers, len(p.Trips), func(worker, trip int) int {
		p.priceChain(&p.Trips[trip], request)
		links[worker] = p.priceLinks(int32(trip), request, links[worker][:0])
		return 100 + 12*len(links[worker])
	})
	if err != nil {
		return err
	}
	err = parallel.Counted(ctx, workers, 2, func(_, k int) int {
		d := p.directions()[k]
		d.listEvents()
		p.buildGraph(d)
		return 20*len(d.stopping) + 5*len(d.arcs)
	})
	if err != nil {
		return err
	}
	p.indexOpenings()
	return parallel.Counted(ctx, workers, 2, func(_, k int) int {
		p.listSources(p.directions()[k])
		return 50 * len(p.directions()[k].stopping)
	})
}

// priceChain finds a trip's stretches, potentials and costs of stopping.
func (p *pricedNetwork) priceChain(chain *network.Chain, request *pricing.Request) {
	potential, endCost, beginCost := p.forward.potential, p.forward.stopCost, p.backward.stopCost
	for v := chain.DepotOut; v <= chain.DepotIn; v++ {
		potential[v], endCost[v], beginCost[v], p.stretchOf[v] = 0, infinity, infinity, -1
	}
	for v := chain.DepotOut; v < chain.DepotIn; v++ {
		dual := request.Duals.Tasks[p.TaskAfter(v)]
		if dual == -infinity {
			continue
		}
		if p.stretchOf[v] < 0 {
			p.stretchOf[v] = v
		}
		p.stretchOf[v+1], potential[v+1] = p.stretchOf[v], potential[v]+p.ArcCost[v]-dual
		if p.Day.Places[p.Nodes[v].Place].Relief {
			beginCost[v] = p.BeginCharge(v, request)
		}
		if p.Day.Places[p.Nodes[v+1].Place].Relief {
			endCost[v+1] = p.EndCharge(v+1, request)
		}
	}
	for v := chain.DepotOut; v <= chain.DepotIn; v++ {
		p.backward.potential[v] = -potential[v]
	}
}

// priceLinks keeps those of a trip's links that have a finite reduced cost. It appends all that it looked at to a list.
func (p *pricedNetwork) priceLinks(trip int32, request *pricing.Request, all []network.Link) []network.Link {
	end, kept := p.Trips[trip].EndTask(), p.links[trip][:0]
	all, isForced := p.ForcedLinks(all, trip, request)
	if !isForced && request.Duals.Tasks[end] > -infinity {
		all = p.AppendLinks(all, trip)
	}
	for _, l := range all {
		l.Cost += network.LinkCharge(end, p.Trips[l.To].StartTask, request)
		if l.Cost < infinity {
			kept = append(kept, l)
		}
	}
	p.links[trip] = kept
	return all
}

// follows reports whether a piece that comes by a link can reach a node of the link's trip.
func (p *pricedNetwork) follows(d *direction, v int32) bool {
	before := d.entry[p.Nodes[v].Trip] - d.step
	return p.stretchOf[before] >= 0 && p.stretchOf[before] == p.stretchOf[v]
}

// leaves reports whether a piece at a node can go on by a link.
func (p *pricedNetwork) leaves(d *direction, v int32) bool {
	return p.stretchOf[v] == p.stretchOf[d.exit[p.Nodes[v].Trip]+d.step]
}

// eachArc yields the arcs of a direction's graph, each with the vertex that it enters.
func (p *pricedNetwork) eachArc(d *direction, yield func(to int32, arc minplus.Arc)) {
	for _, trip := range d.live {
		for _, l := range p.links[trip] {
			from, to := trip, l.To
			if d.step < 0 {
				from, to = to, from
			}
			yield(d.entryVertex(to), minplus.Arc{From: d.exitVertex(from), Cost: l.Cost})
		}
		if p.follows(d, d.exit[trip]) {
			through := d.potential[d.exit[trip]] - d.potential[d.entry[trip]]
			yield(d.exitVertex(trip), minplus.Arc{From: d.entryVertex(trip), Cost: through})
		}
	}
	for _, v := range d.stopping {
		if trip := p.Nodes[v].Trip; p.follows(d, v) {
			cost := d.potential[v] - d.potential[d.entry[trip]] + d.stopCost[v]
			yield(d.eventVertex(d.eventOf[v]), minplus.Arc{From: d.entryVertex(trip), Cost: cost})
		}
	}
}

// buildGraph sorts the arcs by the vertex that they enter.
func (p *pricedNetwork) buildGraph(d *direction) {
	d.live = d.live[:0]
	for _, trip := range d.order {
		if chain := &p.Trips[trip]; p.stretchOf[chain.DepotOut] >= 0 || p.stretchOf[chain.DepotIn] >= 0 {
			d.rank[trip], d.live = int32(len(d.live)), append(d.live, trip)
		}
	}
	vertices := int(d.eventVertex(int32(len(d.events))))
	d.starts = scratch.Filled(d.starts, vertices+2, 0)
	p.eachArc(d, func(to int32, _ minplus.Arc) { d.starts[to+2]++ })
	for v := range vertices {
		d.starts[v+2] += d.starts[v+1]
	}
	d.arcs = scratch.Sized(d.arcs, int(d.starts[vertices+1]))
	p.eachArc(d, func(to int32, arc minplus.Arc) {
		d.arcs[d.starts[to+1]] = arc
		d.starts[to+1]++
	})
}

func (p *pricedNetwork) indexOpenings() {
	openings := make([]sites.Opening, 0, len(p.backward.events))
	for k, e := range slices.Backward(p.backward.events) {
		openings = append(openings, sites.Opening{ID: int32(k), Place: e.place, Time: -e.time})
	}
	p.openings.Reset(openings)
	for _, e := range p.forward.events {
		p.openings.Connect(e.place)
	}
}
