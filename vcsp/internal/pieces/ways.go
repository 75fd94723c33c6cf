package pieces

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// way is how a piece can have come to a node: along the node's trip from its own beginning, or by a link.
type way struct {
	// cost is the least of a piece that comes so.
	cost float64
	// The piece begins at the node begin or, if that is -1, comes from the trip before.
	node, begin, from int32
}

// waysTo appends the ways of a piece from an event to a node, which it may begin at only if it goes on.
func (p *pricedNetwork) waysTo(ways []way, begin, v int32, goesOn bool) []way {
	d := p.forward
	for _, u := range p.backward.events[begin].nodes {
		if p.stretchOf[u] == p.stretchOf[v] && (u < v || u == v && goesOn) {
			ways = append(ways, way{p.backward.stopCost[u] + d.potential[v] - d.potential[u], v, u, -1})
		}
	}
	if !p.follows(d, v) {
		return ways
	}
	trip, fans := p.Nodes[v].Trip, d.fans[begin][1:]
	along := d.potential[v] - d.potential[d.entry[trip]]
	for _, link := range d.arcsInto(d.entryVertex(trip)) {
		least, rank := infinity, link.From>>1
		for _, f := range fans {
			if k := uint(rank - f.firstExit); k < uint(len(f.exits)) && f.offset+f.exits[k] < least {
				least = f.offset + f.exits[k]
			}
		}
		if least < infinity {
			ways = append(ways, way{least + link.Cost + along, v, -1, d.live[rank]})
		}
	}
	return ways
}

// lastWays appends the ways to each node of a piece's last event, with the cost of ending there.
func (p *pricedNetwork) lastWays(ways []way, piece ends) []way {
	for _, v := range p.forward.events[piece.end].nodes {
		known := len(ways)
		ways = p.waysTo(ways, piece.begin, v, false)
		for k := known; k < len(ways); k++ {
			ways[k].cost += p.forward.stopCost[v]
		}
	}
	return ways
}

func leastCost(ways []way) float64 {
	least := infinity
	for k := range ways {
		if ways[k].cost < least {
			least = ways[k].cost
		}
	}
	return least
}

// router gives priced duties their trips. Where trips are short, nearly all the cheapest pieces run through the same
// few overpriced ones, and the master can use few of them. So each duty in turn puts a toll on its trips, about as the
// master will lower their duals, and later duties avoid the tolls as far as their reduced costs allow.
type router struct {
	*pricedNetwork
	tolls []float64 // by trip
	ways  []way
	spent int
}

// route returns a candidate's duty, which may cost up to some slack more, and what it does cost more.
func (r *router) route(c *candidate, slack float64) (d network.Duty, dearer float64) {
	d = network.Duty{Kind: c.shape.Kind, Pieces: make([]network.Piece, c.count)}
	for k := range d.Pieces {
		r.ways = r.lastWays(r.ways[:0], c.pieces[k])
		piece := network.Piece{To: -1, Trips: make([]int32, 0, 16)}
		for piece.From = -1; piece.From < 0; {
			chosen, regret := r.choose(slack - dearer)
			if piece.To < 0 {
				piece.To = chosen.node
			}
			dearer, piece.From = dearer+regret, chosen.begin
			piece.Trips = append(piece.Trips, r.Nodes[chosen.node].Trip)
			if chosen.begin < 0 {
				r.ways = r.waysTo(r.ways[:0], c.pieces[k].begin, r.forward.exit[chosen.from], true)
			}
		}
		slices.Reverse(piece.Trips)
		d.Pieces[k] = piece
	}
	return d, dearer
}

// choose returns the way that is cheapest with its tolls, of those within some slack of the cheapest without.
func (r *router) choose(slack float64) (chosen way, regret float64) {
	least, best := leastCost(r.ways), infinity
	for _, w := range r.ways {
		tolled := w.cost + r.tolls[r.Nodes[w.node].Trip]
		if w.from >= 0 {
			tolled += r.tolls[w.from]
		}
		if tolled < best && (w.cost == least || w.cost-least < slack) {
			chosen, best = w, tolled
		}
	}
	r.spent += 40 + 10*len(r.ways)
	return chosen, chosen.cost - least
}

// charge raises the tolls on a duty's trips until it loses twice what it gained.
func charge(tolls []float64, d network.Duty, reducedCost float64) {
	gain, trips := -reducedCost, 0.0
	for _, p := range d.Pieces {
		for _, trip := range p.Trips {
			gain, trips = gain-tolls[trip], trips+1
		}
	}
	for k := 0; k < len(d.Pieces) && gain > 0; k++ {
		for _, trip := range d.Pieces[k].Trips {
			tolls[trip] += 2 * gain / trips
		}
	}
}

// columns routes the candidates. The first is the cheapest, and keeps its cheapest ways, since bounds rest on it.
func (o *engine) columns(ctx context.Context, found []candidate, request *pricing.Request) ([]spp.Column, error) {
	// The duties of a batch see the same tolls, and so can be routed side by side.
	const batchSize, partSize = 128, 8
	if len(found) > 1 {
		rest := found[1:]
		rand.New(rand.NewPCG(1, 0)).Shuffle(len(rest), func(a, b int) { rest[a], rest[b] = rest[b], rest[a] })
	}
	columns, tolls := make([]spp.Column, 0, len(found)), make([]float64, len(o.Trips))
	var duties [batchSize]network.Duty
	for batch := range slices.Chunk(found, batchSize) {
		done := len(columns)
		columns = columns[:done+len(batch)]
		err := parallel.Counted(ctx, len(o.workers), (len(batch)+partSize-1)/partSize, func(worker, part int) int {
			r := &o.workers[worker].router
			r.tolls, r.spent = tolls, 0
			for k := part * partSize; k < min((part+1)*partSize, len(batch)); k++ {
				var dearer float64
				duties[k], dearer = r.route(&batch[k], request.Threshold-batch[k].reducedCost)
				columns[done+k], batch[k].reducedCost = o.Column(duties[k]), batch[k].reducedCost+dearer
			}
			return r.spent + 800*partSize
		})
		if err != nil {
			return nil, err
		}
		for k := 0; k < len(batch) && request.Penalty == 0; k++ {
			charge(tolls, duties[k], batch[k].reducedCost)
		}
	}
	return columns, nil
}
