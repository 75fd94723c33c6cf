package paths

import (
	"cmp"
	"context"
	"slices"

	"github.com/partita-solver/partita/internal/kbest"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Enumerate searches depth first, with no dominance. Its time grows with the paths that the
// completion bounds cannot rule out.
func (o *Oracle[R]) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	request.Penalty = 0
	if err := o.prices.set(ctx, request); err != nil {
		return nil, err
	}
	p := &o.prices
	e := enumeration[R]{Oracle: o, found: kbest.List[[]int32]{Threshold: request.Threshold, Limit: request.Limit}, visited: make([]bool, len(p.vertexCost)), order: make([][]arc, len(p.vertexCost))}
	if err := e.visit(ctx, int32(p.Source), label[R]{cost: p.vertexCost[p.Source], covers: len(p.Vertices[p.Source].Tasks) > 0, state: o.resources.Start}); err != nil {
		return nil, err
	}
	var columns []spp.Column
	for _, edges := range e.found.Sorted() {
		if column, allowed := o.columnOf(edges); allowed {
			columns = append(columns, column)
		}
	}
	return columns, nil
}

type enumeration[R any] struct {
	*Oracle[R]
	found   kbest.List[[]int32]
	edges   []int32
	visited []bool
	// order has each vertex's arcs, once needed, with the best first.
	order [][]arc
	trial R
	steps int
}

func (e *enumeration[R]) visit(ctx context.Context, v int32, at label[R]) error {
	const stepsPerCheck = 10_000
	p := &e.prices
	if int(v) == p.Sink && at.covers {
		e.found.Add(at.cost, slices.Clone(e.edges))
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
	e.visited[v] = true
	defer func() { e.visited[v] = false }()
	for _, a := range e.order[v] {
		e.steps++
		if !(at.cost+p.lowerBound(a) < e.found.Threshold) {
			break
		}
		next := label[R]{cost: at.cost + a.cost + p.vertexCost[a.other], use: at.use + a.use, covers: at.covers || len(p.Vertices[a.other].Tasks) > 0}
		if e.visited[a.other] || int(next.use) > p.Budget {
			continue
		}
		rest := p.after(a.other, next.use)
		if !(next.cost+rest < e.found.Threshold) {
			continue
		}
		e.trial = at.state
		extra, err := e.extend(&e.trial, a.edge, a.other, next.use)
		if next.cost, next.state = next.cost+extra, e.trial; err == nil && next.cost+rest < e.found.Threshold {
			e.edges = append(e.edges, a.edge)
			err = e.visit(ctx, a.other, next)
			e.edges = e.edges[:len(e.edges)-1]
		}
		if err != nil {
			return err
		}
	}
	return nil
}
