package pricing

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/columns/entries"
	"github.com/partita-solver/partita/internal/kbest"
	"github.com/partita-solver/partita/spp"
)

// Labelling is an exact oracle for the resource-constrained shortest paths of a
// network. Its time grows with the number of undominated partial paths.
type Labelling struct {
	network Network
	leaving [][]int32
	order   []int
	// safe is, by node and resource, the level from which no later minimum can be missed.
	safe [][]float64
}

// label is a path from the source.
type label struct {
	cost   float64
	levels []float64
	// sizes add up the sizes of the uses in each level, which bounds its rounding.
	sizes    []float64
	covers   bool // whether it has a task yet
	arc      int32
	previous *label
}

// NewLabelling checks a network, which must then not change.
func NewLabelling(network Network) (*Labelling, error) {
	if err := network.check(); err != nil {
		return nil, err
	}
	l := &Labelling{network: network, leaving: make([][]int32, len(network.Nodes)), safe: make([][]float64, len(network.Nodes))}
	for k, arc := range network.Arcs {
		l.leaving[arc.From] = append(l.leaving[arc.From], int32(k))
	}
	var err error
	if l.order, err = network.topologicalOrder(l.leaving); err != nil {
		return nil, err
	}
	for _, v := range slices.Backward(l.order) {
		l.safe[v] = l.safeLevels(v)
	}
	return l, nil
}

func (l *Labelling) safeLevels(v int) []float64 {
	safe := slices.Repeat([]float64{math.Inf(-1)}, l.network.Resources)
	for _, w := range l.network.Nodes[v].Windows {
		if !w.Wait {
			safe[w.Resource] = max(safe[w.Resource], w.Min)
		}
	}
	for _, a := range l.leaving[v] {
		arc := &l.network.Arcs[a]
		for r, level := range l.safe[arc.To] {
			if len(arc.Use) > 0 {
				level -= arc.Use[r]
			}
			if !slices.Contains(arc.Resets, r) {
				safe[r] = max(safe[r], level)
			}
		}
	}
	return safe
}

// Price returns the cheapest of the paths that survive dominance. It ignores
// the penalty, and so is always exhaustive.
func (l *Labelling) Price(ctx context.Context, request Request) (Result, error) {
	costs, err := l.arcCosts(request.Duals)
	if err != nil {
		return Result{}, err
	}
	rest := l.completionBounds(costs)
	labels := make([][]*label, len(l.network.Nodes))
	if first := (&label{levels: make([]float64, l.network.Resources), sizes: make([]float64, l.network.Resources)}); l.arrive(first, l.network.Source) {
		labels[l.network.Source] = []*label{first}
	}
	for _, v := range l.order {
		if v == l.network.Sink {
			break
		}
		survivors, err := l.undominated(ctx, labels[v], l.safe[v])
		if err != nil {
			return Result{}, err
		}
		for _, from := range survivors {
			for _, a := range l.leaving[v] {
				if to := l.network.Arcs[a].To; from.cost+costs[a]+rest[to] < request.Threshold {
					if next := l.extend(from, a, costs[a]); l.arrive(next, to) {
						labels[to] = append(labels[to], next)
					}
				}
			}
		}
		labels[v] = nil
	}
	found := kbest.List[*label]{Threshold: math.Inf(1), Limit: request.Limit}
	for _, path := range labels[l.network.Sink] {
		if path.covers {
			found.Add(path.cost, path)
		}
	}
	result := Result{Exhaustive: true}
	for _, path := range found.Sorted() {
		result.Columns = append(result.Columns, l.column(path))
	}
	return result, nil
}

func (l *Labelling) arcCosts(duals spp.Duals) ([]float64, error) {
	costs := make([]float64, len(l.network.Arcs))
	for k, arc := range l.network.Arcs {
		if slices.ContainsFunc(arc.Tasks, func(task int32) bool { return task < 0 || int(task) >= len(duals.Tasks) }) ||
			slices.ContainsFunc(arc.Side, func(e spp.Entry) bool { return e.Row < 0 || int(e.Row) >= len(duals.Side) }) {
			return nil, fmt.Errorf("arc %d has a task or side row that the model lacks", k)
		}
		costs[k] = duals.ReducedCost(spp.Column{Cost: arc.Cost, Tasks: arc.Tasks, Side: arc.Side})
	}
	return costs, nil
}

// completionBounds returns each node's distance to the sink, resources aside.
func (l *Labelling) completionBounds(costs []float64) []float64 {
	rest := slices.Repeat([]float64{math.Inf(1)}, len(l.network.Nodes))
	rest[l.network.Sink] = 0
	for _, v := range slices.Backward(l.order) {
		for _, a := range l.leaving[v] {
			rest[v] = min(rest[v], costs[a]+rest[l.network.Arcs[a].To])
		}
	}
	return rest
}

func (l *Labelling) extend(from *label, a int32, cost float64) *label {
	arc := &l.network.Arcs[a]
	both, resources := slices.Concat(from.levels, from.sizes), len(from.levels)
	next := &label{cost: from.cost + cost, levels: both[:resources], sizes: both[resources:], covers: from.covers || len(arc.Tasks) > 0, arc: a, previous: from}
	for _, r := range arc.Resets {
		next.levels[r], next.sizes[r] = 0, 0
	}
	for r, use := range arc.Use {
		next.levels[r] += use
		next.sizes[r] += math.Abs(use)
	}
	return next
}

// levelTolerance lets 1.1 + 2.2 meet a limit of 3.3, and keeps whole uses exact up to 10¹³.
const levelTolerance = 1e-13

// arrive applies a node's windows, and reports whether the path meets them.
func (l *Labelling) arrive(path *label, v int) bool {
	for _, w := range l.network.Nodes[v].Windows {
		level, size := &path.levels[w.Resource], &path.sizes[w.Resource]
		if w.Wait && *level < w.Min {
			*level, *size = w.Min, math.Abs(w.Min)
		}
		if slack := levelTolerance * *size; *level < w.Min-slack || *level > w.Max+slack {
			return false
		}
	}
	return true
}

func (l *Labelling) undominated(ctx context.Context, labels []*label, safe []float64) ([]*label, error) {
	slices.SortStableFunc(labels, func(a, b *label) int {
		return cmp.Or(cmp.Compare(a.cost, b.cost), slices.Compare(a.levels, b.levels))
	})
	kept := labels[:0]
	for _, path := range labels {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(kept, func(cheaper *label) bool { return cheaper.dominates(path, safe) }) {
			kept = append(kept, path)
		}
	}
	return kept, nil
}

// dominates reports whether every way on that suits other suits p. Less of a
// resource is only better once no minimum can be missed for it.
func (p *label) dominates(other *label, safe []float64) bool {
	for r, level := range p.levels {
		if level > other.levels[r] || level < other.levels[r] && level < safe[r] {
			return false
		}
	}
	return p.covers || !other.covers
}

func (l *Labelling) column(path *label) spp.Column {
	var column spp.Column
	var side []spp.Entry
	for ; path.previous != nil; path = path.previous {
		arc := &l.network.Arcs[path.arc]
		column.Cost += arc.Cost
		column.Tasks, column.Path, side = append(column.Tasks, arc.Tasks...), append(column.Path, path.arc), append(side, arc.Side...)
	}
	slices.Reverse(column.Path)
	slices.Sort(column.Tasks)
	column.Side = entries.Sum(side)
	return column
}
