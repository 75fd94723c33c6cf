package paths

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/minplus"
)

// restOf returns a vertex's table of completion bounds. That of each of the least extras follows.
func (p *prices) restOf(v int32) []float64 {
	width := (1 + p.sums) * int(p.cells)
	return p.rest[int(v)*width:][:width]
}

// after is the least that a path can add once it has reached a vertex, and has paid its extras there.
func (p *prices) after(v int32, t *tally) float64 {
	if v == p.sink {
		return 0
	}
	rest, cell := p.restOf(v), (int32(p.Stint)-int32(t.stint))*p.buckets+(int32(p.Budget)-t.use)/p.unit
	least := rest[cell]
	for k := range p.sums {
		cell += p.cells
		if own := t.owed[k] + rest[cell]; own > least {
			least = own
		}
	}
	return least
}

// bestCell is the best that a path can be in after an arc.
func (p *prices) bestCell(a *arc) int32 { return p.cells - 1 - a.buckets - int32(a.stint)*p.buckets }

// lowerBound is the least that a path can add from an arc's start, by way of it, whatever it owes.
func (p *prices) lowerBound(a arc) float64 {
	return a.cost + p.vertexCost[a.other] + p.restOf(a.other)[p.bestCell(&a)]
}

// complete works out the completion bounds, which leave out the user's resources.
func (p *prices) complete(ctx context.Context) error {
	size := len(p.vertexCost) * (1 + p.sums) * int(p.cells)
	p.rest = slices.Grow(p.rest[:0], size)[:size]
	for v, cost := range p.vertexCost {
		if math.IsInf(cost, 1) {
			copy(p.restOf(int32(v)), p.unreached)
		}
	}
	clear(p.restOf(p.sink))
	for row := range int32(p.Stint + 1) {
		copy(p.restOf(p.sink)[row*p.buckets:], p.finishes)
	}
	for _, layer := range slices.Backward(p.open) {
		if err := p.each(ctx, layer, func(_ int, v int32) { p.completeVertex(v) }); err != nil {
			return err
		}
	}
	return nil
}

func (p *prices) completeVertex(v int32) {
	if v == p.sink {
		return
	}
	own, isRenewed := p.restOf(v), false
	copy(own, p.unreached)
	for k := range p.out[v] {
		a := &p.out[v][k]
		cost := a.cost + p.vertexCost[a.other]
		if math.IsInf(cost, 1) {
			continue
		}
		cost, isRenewed = cost+p.charge(v, a.other), isRenewed || a.renews
		next := p.restOf(a.other)
		p.lower(own[:p.cells], next, a, cost)
		for sum := range int32(p.sums) {
			first := (sum + 1) * p.cells
			p.lower(own[first:first+p.cells], next[first:], a, cost+p.leastExtras[a.edge][sum])
		}
	}
	for table := own; isRenewed && len(table) > 0; table = table[p.cells:] {
		for row := p.buckets; row < p.cells; row += p.buckets {
			minplus.Relax(table[row:row+p.buckets], table, 0)
		}
	}
}

// lower takes one table down to what an arc allows. For one that renews the stint, it does only the first row.
func (p *prices) lower(own, next []float64, a *arc, cost float64) {
	first := a.buckets + int32(a.stint)*p.buckets
	switch {
	case !(cost+next[p.bestCell(a)] < own[first]): // a bound only falls as more is left, so one look shows whether any would
	case a.renews:
		minplus.Relax(own[first:p.buckets], next[p.cells-p.buckets:], cost)
	case a.buckets == 0:
		minplus.Relax(own[first:], next, cost)
	default:
		for row := int32(0); first+row < p.cells; row += p.buckets {
			minplus.Relax(own[first+row:first+row+p.buckets-a.buckets], next[row:], cost)
		}
	}
}
