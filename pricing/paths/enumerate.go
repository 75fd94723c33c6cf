package paths

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/kbest"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Enumerate searches a graph with no cycles depth first. It gives up a path that the completion bounds rule out, or
// that a label of a search for the best still dominates when the path has the whole way from that best to the threshold
// in hand.
func (o *Oracle[R]) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	if err := o.check(request.Duals); err != nil {
		return nil, err
	}
	request.Penalty = 0
	return o.pricers[0].enumerate(ctx, request, o.threads)
}

func (o *pricer[R]) enumerate(ctx context.Context, request pricing.Request, threads int) ([]spp.Column, error) {
	p := &o.prices
	p.set(request, &p.network.layout, o.resources.Sides, threads)
	defer o.borrow()()
	if p.cycles != nil {
		return o.enumerateCycles(ctx, request)
	}
	e := enumeration[R]{pricer: o, found: kbest.List[path]{Threshold: request.Threshold, Limit: request.Limit}}
	for terminals := range p.ends {
		if err := o.aim(ctx, terminals); err != nil {
			return nil, err
		}
		s := search[R]{pricer: o, tier: tiersOf(pricing.Bounded)[0]}
		if err := s.run(ctx); err != nil {
			return nil, err
		}
		best := s.result(1)
		e.floor, e.order = min(best.least, best.floor), make([][]arc, len(p.origin))
		if err := e.visit(ctx, p.source, o.start()); err != nil {
			return nil, err
		}
	}
	var columns []spp.Column
	for _, own := range e.found.Sorted() {
		p.choose(own.terminals)
		if column, allowed := o.columnOf(own.edges); allowed {
			columns = append(columns, column)
		}
	}
	return columns, nil
}

type path struct {
	terminals int
	edges     []int32
}

type enumeration[R any] struct {
	*pricer[R]
	found kbest.List[path]
	edges []int32
	// floor is below every path between the present terminals.
	floor float64
	// order has each vertex's arcs, once needed, with the best first.
	order [][]arc
	// from and trial are here so that the user's functions move no label to the heap.
	from, trial label[R]
	steps       int
}

func (e *enumeration[R]) visit(ctx context.Context, v int32, at label[R]) error {
	const stepsPerCheck = 10_000
	p := &e.prices
	if v == p.sink && at.covers {
		e.found.Add(at.cost, path{p.terminals, slices.Clone(e.edges)})
	}
	if e.steps > stepsPerCheck {
		work.Spend(ctx, 25*e.steps)
		e.steps = 0
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	if e.order[v] == nil {
		e.order[v] = slices.SortedStableFunc(slices.Values(p.out[v]), func(a, b arc) int { return cmp.Compare(p.lowerBound(a), p.lowerBound(b)) })
	}
	if v != p.sink && e.isDominated(v, at) {
		return nil
	}
	for _, a := range e.order[v] {
		e.steps++
		if !(at.cost+p.lowerBound(a) < e.found.Threshold) {
			break
		}
		e.from = at
		ok, err := e.advance(&e.trial, &e.from, &a, a.other, a.cost+p.vertexCost[a.other], e.found.Threshold)
		if ok {
			e.edges = append(e.edges, a.edge)
			err = e.visit(ctx, a.other, e.trial)
			e.edges = e.edges[:len(e.edges)-1]
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// isDominated reports whether a path must end at the threshold or above, since a label that does no worse than
// the floor is so far ahead of it.
func (e *enumeration[R]) isDominated(v int32, at label[R]) bool {
	const rounding = 1e-9
	margin := e.found.Threshold - e.floor
	e.from = at
	e.from.cost = at.cost - margin - rounding*(math.Abs(margin)+math.Abs(at.cost))
	for k := range e.labels[v] {
		e.steps += k % 2
		if e.labels[v][k].cost <= e.from.cost && e.workers[0].dominates(&e.labels[v][k], &e.from) {
			return true
		}
	}
	return false
}
