package paths

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/windows"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/pricing/paths/internal/buckets"
	"github.com/partita-solver/partita/spp"
)

// budgets returns the budget and the stint as resources with windows. With no budget, a path's edges are counted.
func (n *network) budgets(usable []int32) []windows.Resource {
	w := Windows{Resources: 1 + min(n.Stint, 1)}
	w.At = func(_, resource int) (low, high float64) {
		return 0, float64([]int{cmp.Or(n.Budget, len(n.Vertices)), n.Stint}[resource])
	}
	w.Along = func(edge, resource int) (use float64, resets bool) {
		switch e := n.Edges[edge]; {
		case resource == 1 && e.Renews:
			return 0, true
		case resource == 1:
			return float64(e.StintUse), false
		case n.Budget == 0:
			return 1, false
		default:
			return float64(e.Use), false
		}
	}
	return w.tabulate(n.Graph, usable)
}

// bucketGraph lays out the network for paths that may take no item of a vertex twice.
func (n *network) bucketGraph(
	usable []int32, resources []windows.Resource, items func(v int) []int32,
) *buckets.Network {
	g := buckets.Graph{Resources: resources}
	for v, vertex := range n.Vertices {
		own := buckets.Vertex{Items: slices.Sorted(slices.Values(items(v))), HasTask: len(vertex.Tasks) > 0}
		own.Mark = markOf(vertex.Side)
		for _, sides := range n.sides {
			if sides != nil {
				own.Mark = own.Mark*3 + markOf(sides[v])
			}
		}
		g.Vertices, g.IsTerminal = append(g.Vertices, own), append(g.IsTerminal, n.roles[v] != inner)
	}
	for _, e := range n.Edges {
		g.Edges, g.Costs = append(g.Edges, windows.Edge{From: int32(e.From), To: int32(e.To)}), append(g.Costs, e.Cost)
	}
	g.Usable = slices.DeleteFunc(slices.Clone(usable), func(k int32) bool {
		return !windows.Allow(resources, k, g.Edges[k])
	})
	return buckets.NewNetwork(g)
}

func markOf(side []spp.Entry) uint64 {
	if len(side) == 0 {
		return 0
	}
	return spp.Column{Side: side}.Fingerprint()
}

// cycleRules are a pricer's resources as a bucket graph takes them.
type cycleRules[R any] struct {
	pricer *pricer[R]
	trails []endingTrail[R]
	err    error
}

type endingTrail[R any] struct {
	trail[R]
	hasEnded bool
}

func (r *cycleRules[R]) at(id int32) *endingTrail[R] {
	for int(id) >= len(r.trails) {
		r.trails = append(r.trails, endingTrail[R]{})
	}
	return &r.trails[id]
}

func (r *cycleRules[R]) Begin(id int32) {
	*r.at(id) = endingTrail[R]{trail: trail[R]{state: r.pricer.resources.Start}}
}

func (r *cycleRules[R]) Extend(id, parent, edge int32) float64 {
	p, t := &r.pricer.prices, r.at(id)
	*t = endingTrail[R]{r.trails[parent].trail, p.Edges[edge].To == int(p.sink)}
	if !p.add(&t.tally, &arc{edge: edge, use: int32(min(p.Edges[edge].Use, p.Budget))}) {
		return math.Inf(1)
	}
	extra, err := r.pricer.extend(&t.trail, edge, t.hasEnded)
	r.err = cmp.Or(r.err, err)
	if t.hasEnded && len(p.sideCost) > 0 && extra < math.Inf(1) {
		extra += p.sideCost[t.side]
	}
	return extra
}

func (r *cycleRules[R]) Dominates(id, other int32, lead float64) bool {
	a, b, dominates := &r.trails[id], &r.trails[other], r.pricer.resources.Dominates
	if a.hasEnded {
		return a.side == b.side
	}
	return dominates == nil || dominates(&a.state, &b.state, lead)
}

// cycleRequest puts a request between the present terminals.
func (o *pricer[R]) cycleRequest(request pricing.Request) buckets.Request {
	p := &o.prices
	if o.sweeper == nil {
		o.sweeper = buckets.NewPricer(p.cycles)
	}
	own := buckets.Request{
		Source: p.source, Sink: p.sink, VertexCosts: p.vertexCost, Threshold: request.Threshold,
		Limit: cmp.Or(max(request.Limit, 0), math.MaxInt32), Rigour: request.Rigour, Threads: p.workers, History: &o.cycles,
	}
	if p.penalty > 0 {
		own.Charge = p.charge
	}
	o.rules = cycleRules[R]{pricer: o}
	if r := &o.resources; r.Extend != nil || r.Finish != nil || r.ChooseSide != nil || r.LeastFinish != nil {
		own.Rules = &o.rules
	}
	return own
}

func (o *pricer[R]) columnsOf(paths []buckets.Path) (columns []found) {
	for _, path := range paths {
		column, allowed := o.columnOf(path.Edges)
		if allowed {
			columns = append(columns, found{column, path.Cost})
		}
	}
	return columns
}

func (o *pricer[R]) priceCycles(ctx context.Context, request pricing.Request) (answer, error) {
	o.searches++
	question := o.cycleRequest(request)
	got, err := o.sweeper.Price(ctx, question)
	if err == nil {
		err = cmp.Or(o.checkLabels(), o.rules.err) // the first names the path
	}
	own := answer{best: o.columnsOf(got.Paths), least: request.Threshold, floor: got.Floor}
	if own.best != nil {
		own.least = own.best[0].value
	}
	return own, err
}

func (o *pricer[R]) enumerateCycles(ctx context.Context, request pricing.Request) (columns []spp.Column, err error) {
	var all []found
	for terminals := range o.prices.ends {
		if err := o.aim(ctx, terminals); err != nil {
			return nil, err
		}
		question := o.cycleRequest(request)
		paths, isComplete, fault := o.sweeper.Enumerate(ctx, question)
		if fault = cmp.Or(fault, o.rules.err); fault != nil {
			return nil, fault
		}
		all = append(all, o.columnsOf(paths)...)
		if !isComplete && paths == nil {
			return nil, pricing.ErrTooMany
		} else if !isComplete {
			request.Threshold, err = paths[len(paths)-1].Cost, pricing.ErrTooMany
		}
	}
	all = slices.DeleteFunc(all, func(f found) bool { return f.value > request.Threshold })
	return answer{best: all}.columns(request), err
}
