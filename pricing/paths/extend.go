package paths

import (
	"errors"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/columns/entries"
	"github.com/partita-solver/partita/spp"
)

var (
	errNegativeExtra = errors.New("the resources returned an extra cost that is negative or not a number")
	errFalseLeast    = errors.New("the resources' Finish asked for less than their LeastFinish")
	errFalseExtras   = errors.New("the resources' Extend and Finish asked for less than one of their LeastExtras")
	errNoSuchSide    = errors.New("the resources' ChooseSide returned a place that Sides lacks")
)

// tally is what the library itself counts along a path.
type tally struct {
	use   int32
	stint uint8
	// owed is by how much each of the least extras is above its extras so far.
	owed extras
}

// add takes a tally along an arc, and reports whether the budgets allow it.
func (p *prices) add(t *tally, a *arc) bool {
	t.use, t.stint = t.use+a.use, t.stint+a.stint
	if a.renews {
		t.stint = 0
	}
	for k := range p.sums {
		t.owed[k] += p.leastExtras[a.edge][k]
	}
	return int(t.use) <= p.Budget && int(t.stint) <= p.Stint
}

// trail is what a path has gathered.
type trail[R any] struct {
	tally
	// side is its place in Sides, once it has ended.
	side  int32
	state R
}

// extend takes a trail along an edge, which its tally already has. It returns the extra cost, or +Inf.
func (o *pricer[R]) extend(t *trail[R], edge int32, ends bool) (extra float64, err error) {
	p, allowed, last := &o.prices, true, 0.0
	if o.resources.Extend != nil {
		extra, allowed = o.resources.Extend(&t.state, int(edge))
	}
	if allowed && ends && o.resources.Finish != nil {
		last, allowed = o.resources.Finish(&t.state)
	}
	if !allowed {
		return math.Inf(1), nil
	}
	if !(extra >= 0 && last >= 0) {
		return math.Inf(1), errNegativeExtra
	}
	for k := range p.sums {
		t.owed[k] -= extra + last
	}
	if ends {
		if err := o.end(t, last); err != nil {
			return math.Inf(1), err
		}
	}
	return extra + last, nil
}

// end checks the promises about a whole path, given what Finish asked, and chooses its side.
func (o *pricer[R]) end(t *trail[R], finish float64) error {
	const rounding = 1e-9
	p := &o.prices
	if finish < p.finishes[(int32(p.Budget)-t.use)/p.unit] {
		return errFalseLeast
	}
	if slices.Max(t.owed[:]) > rounding*p.greatestExtra {
		return errFalseExtras
	}
	if o.resources.ChooseSide != nil {
		side := o.resources.ChooseSide(&t.state)
		t.side = int32(side)
		if side < 0 || side >= len(o.resources.Sides) {
			return errNoSuchSide
		}
	}
	return nil
}

// advance makes a label of another and an arc into a vertex, whose cost so far is given. It reports whether that
// is allowed, and has a lower bound below a ceiling.
func (o *pricer[R]) advance(next, from *label[R], a *arc, v int32, cost, ceiling float64) (bool, error) {
	p := &o.prices
	next.tally = from.tally
	// An extra can only raise the bound.
	cost += from.cost
	if !p.add(&next.tally, a) || !(cost+p.after(v, &next.tally) < ceiling) {
		return false, nil
	}
	next.state = from.state
	extra, err := o.extend(&next.trail, a.edge, v == p.sink)
	next.cost = cost + extra
	if v == p.sink && len(p.sideCost) > 0 && err == nil && extra < math.Inf(1) {
		next.cost += p.sideCost[next.side]
	}
	next.lowerBound, next.edge = next.cost+p.after(v, &next.tally), a.edge
	next.covers = from.covers || len(p.tasksOf(v)) > 0
	return next.lowerBound < ceiling, err
}

// start is the label at the present source.
func (o *pricer[R]) start() label[R] {
	p := &o.prices
	l := label[R]{cost: p.vertexCost[p.source], covers: len(p.tasksOf(p.source)) > 0}
	l.state = o.resources.Start
	return l
}

// columnOf returns that of a path between the present terminals, given by its edges, and whether the path is allowed.
func (o *pricer[R]) columnOf(edges []int32) (column spp.Column, allowed bool) {
	p, t, use := &o.prices, &o.spare, 0
	at, end, own := int(p.origin[p.source]), int(p.origin[p.sink]), p.sides[p.terminals]
	var side []spp.Entry
	visit := func() {
		column.Tasks, side = append(column.Tasks, p.Vertices[at].Tasks...), append(side, p.Vertices[at].Side...)
		if own != nil {
			side = append(side, own[at]...)
		}
	}
	*t, column.Path, column.Tasks = trail[R]{state: o.resources.Start}, slices.Clone(edges), make([]int32, 0, 8)
	visit()
	for _, k := range edges {
		at, use = p.Edges[k].To, use+p.Edges[k].Use
		p.add(&t.tally, &arc{edge: k})
		t.use = int32(min(use, p.Budget))
		extra, _ := o.extend(t, k, at == end) // an error comes with +Inf
		column.Cost += p.Edges[k].Cost + extra
		if math.IsInf(extra, 1) {
			return spp.Column{}, false
		}
		visit()
	}
	if len(o.resources.Sides) > 0 {
		side = append(side, o.resources.Sides[t.side]...)
	}
	slices.Sort(column.Tasks)
	column.Side = entries.Sum(side)
	return column, at == end && len(column.Tasks) > 0 && (p.Budget == 0 || use <= p.Budget)
}
