package paths

import (
	"cmp"
	"context"
	"slices"

	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
)

// disjoint returns good paths that share no task, by following the completion bounds. The best
// paths nearly all run through the same few vertices, and a master needs columns for every row.
func (o *Oracle[R]) disjoint(ctx context.Context, request pricing.Request) (columns []found) {
	const mostDetours = 10
	p, first := &o.prices, o.start()
	bound := func(a arc) float64 {
		var t tally
		p.add(&t, &a)
		return a.cost + p.vertexCost[a.other] + p.after(a.other, &t)
	}
	starts := slices.DeleteFunc(slices.Clone(p.out[p.source]), func(a arc) bool { return !(first.cost+bound(a) < request.Threshold) })
	slices.SortStableFunc(starts, func(a, b arc) int { return cmp.Compare(bound(a), bound(b)) })
	patience := 30 + len(starts)/40
	w := walker[R]{Oracle: o, threshold: request.Threshold, taken: make([]bool, len(request.Duals.Tasks))}
	for failures := 0; len(starts) > 0 && failures < patience; starts = starts[1:] {
		if p.meets(starts[0].other, w.taken) {
			continue
		}
		w.stack, w.edges, w.detours = append(w.stack[:0], step[R]{first, p.source}), w.edges[:0], mostDetours
		if failures++; !w.walk(0, starts[:1]) {
			continue
		}
		if column, allowed := o.columnOf(w.edges); allowed {
			for _, task := range column.Tasks {
				w.taken[task] = true
			}
			columns, failures, starts = append(columns, found{column, w.value}), 0, append(starts, starts[0])
		}
	}
	work.Spend(ctx, 10*w.steps)
	return columns
}

// walker searches depth first, with the most promising edge first, and gives up after a few dead ends.
type walker[R any] struct {
	*Oracle[R]
	threshold float64
	taken     []bool
	// stack has the choices at each depth, and edges the path so far.
	stack          []step[R]
	edges          []int32
	trial          label[R]
	detours, steps int
	// value is that of the path which it found.
	value float64
}

type step[R any] struct {
	label[R]
	vertex int32
}

// walk goes on from a place in the stack, and reports whether it came to the sink.
func (w *walker[R]) walk(from int, arcs []arc) bool {
	const choices = 3
	p, at, first := &w.prices, w.stack[from].vertex, len(w.stack)
	ceiling := w.threshold
	for k := range arcs {
		a, here := &arcs[k], &w.stack[from].label
		if !(here.cost+p.lowerBound(*a) < ceiling) || p.meets(a.other, w.taken) ||
			p.cyclic && slices.ContainsFunc(w.edges, func(k int32) bool { return p.Edges[k].To == int(a.other) }) {
			continue
		}
		// The search reports any error.
		ok, _ := w.advance(&w.trial, here, a, a.other, a.cost+p.vertexCost[a.other]+p.charge(at, a.other), ceiling)
		if w.steps += 3; !ok || a.other == p.sink && !w.trial.covers {
			continue
		}
		place := first
		for place < len(w.stack) && w.stack[place].lowerBound <= w.trial.lowerBound {
			place++
		}
		if w.stack = slices.Insert(w.stack, place, step[R]{w.trial, a.other}); len(w.stack) >= first+choices {
			w.stack, ceiling = w.stack[:first+choices], w.stack[first+choices-1].lowerBound
		}
	}
	w.steps += len(arcs)
	for k, end := first, len(w.stack); k < end && w.detours >= 0; k++ {
		next := w.stack[k].vertex
		if w.edges, w.value = append(w.edges, w.stack[k].edge), w.stack[k].cost; next == p.sink || w.walk(k, p.out[next]) {
			return true
		}
		if w.edges, w.stack = w.edges[:len(w.edges)-1], w.stack[:end]; k+1 < end {
			w.detours--
		}
	}
	return false
}

func (p *prices) meets(v int32, taken []bool) bool {
	return slices.ContainsFunc(p.tasksOf(v), func(task int32) bool { return taken[task] })
}
