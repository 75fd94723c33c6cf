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
func (o *pricer[R]) disjoint(ctx context.Context, request pricing.Request) (columns []found) {
	p, first := &o.prices, o.start()
	bound := func(a arc) float64 {
		var t tally
		p.add(&t, &a)
		return a.cost + p.vertexCost[a.other] + p.after(a.other, &t)
	}
	starts := slices.DeleteFunc(slices.Clone(p.out[p.source]), func(a arc) bool { return !(first.cost+bound(a) < request.Threshold) })
	slices.SortStableFunc(starts, func(a, b arc) int { return cmp.Compare(bound(a), bound(b)) })
	patience := 30 + len(starts)/40
	w := walker[R]{pricer: o, threshold: request.Threshold, taken: make([]bool, len(request.Duals.Tasks))}
	for failures := 0; len(starts) > 0 && failures < patience && !p.meets(p.source, w.taken); starts = starts[1:] {
		if p.meets(starts[0].other, w.taken) {
			continue
		}
		failures++
		if !w.walk(first, starts[:1]) {
			continue
		}
		if column, allowed := o.columnOf(w.edges); allowed {
			for _, task := range column.Tasks {
				w.taken[task] = true
			}
			columns, failures, starts = append(columns, found{column, w.here.cost}), 0, append(starts, starts[0])
		}
	}
	work.Spend(ctx, 10*w.steps)
	return columns
}

// walker takes the most promising edge each time.
type walker[R any] struct {
	*pricer[R]
	threshold float64
	taken     []bool
	// edges and here are the path so far.
	edges             []int32
	here, trial, best label[R]
	steps             int
}

// walk begins with one of some arcs, and reports whether it came to the sink below the threshold.
func (w *walker[R]) walk(first label[R], arcs []arc) bool {
	p := &w.prices
	w.here, w.edges = first, w.edges[:0]
	for at := p.source; at != p.sink; arcs = p.out[at] {
		next, ceiling := at, w.threshold
		for k := range arcs {
			a := &arcs[k]
			if !(w.here.cost+p.lowerBound(*a) < ceiling) || p.meets(a.other, w.taken) {
				continue
			}
			// The search reports any error.
			ok, _ := w.advance(&w.trial, &w.here, a, a.other, a.cost+p.vertexCost[a.other]+p.charge(at, a.other), ceiling)
			if ok && (a.other != p.sink || w.trial.covers) {
				next, ceiling, w.best = a.other, w.trial.lowerBound, w.trial
			}
		}
		w.steps += len(arcs)
		if next == at {
			return false
		}
		w.edges, w.here, at = append(w.edges, w.best.edge), w.best, next
	}
	return true
}

func (p *prices) meets(v int32, taken []bool) bool {
	return slices.ContainsFunc(p.tasksOf(v), func(task int32) bool { return taken[task] })
}
