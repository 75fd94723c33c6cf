// Package exact settles a set-partitioning problem over listed columns by branch
// and bound on CLP, with Ryan and Foster's branching where columns have tasks. It is the last step of a
// proof, on the few columns that reduced-cost fixing leaves. Unlike CBC's, its
// search uses several threads with the same result, and proves each node's bound
// from the duals with safe rounding, so that an error of CLP's can only cost time.
package exact

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// Search describes a search. Its callbacks are called one at a time, and an error
// from one ends it.
type Search struct {
	Problem *spp.Problem
	// Columns are those that may be used.
	Columns []int32
	// Duals, if set, are the tasks' in the relaxation, which shortens its solve.
	Duals []float64
	// Offset is added to the cost of every solution.
	Offset float64
	// Cutoff returns the cost that a solution must not exceed to be wanted.
	Cutoff func() float64
	// Round lifts a bound to a cost that a solution could have.
	Round func(bound float64) float64
	// OnSolution is given partitions, every wanted one among them until the cutoff
	// passes it. It must check their cost and side rows.
	OnSolution func(columns []int32) error
	// OnBound, if set, is given bounds on the solutions that are still wanted.
	// The last is +Inf if the search is complete.
	OnBound func(bound float64) error
	// OnBatch, if set, is told the work of each batch of nodes, and at first a guess at the root's.
	OnBatch func(work float64)
	// MaxNodes ends the search early; zero means no limit.
	MaxNodes int
	Threads  int
}

const (
	// width is the number of nodes solved together. It does not depend on the
	// threads, and so neither does the result.
	width = 4
	// rootPivots, for each row, is about what the first node takes.
	rootPivots = 2
	// maxOpenEntries turns the search depth-first, to bound its memory.
	maxOpenEntries = 40_000_000
)

// Run searches until no wanted solution is left, or the nodes are spent.
func (s Search) Run(ctx context.Context) error {
	largest := subset.LargestCost(s.Problem, s.Columns)
	open := []*node{{columns: slices.Sorted(slices.Values(s.Columns)), bound: math.Inf(-1), offset: s.Offset}}
	if s.Duals != nil {
		(&relaxation{Search: s, node: open[0]}).refine(spp.Duals{Tasks: s.Duals})
	}
	past := make(history)
	spent := []float64{rootPivots * float64(s.Problem.Tasks()+len(s.Problem.Side().Rows)) * pivotWork(s.Problem, s.Columns)}
	for nodes := 0; ; {
		if work.Spend(ctx, int(floats.Sum(spent))); s.OnBatch != nil {
			s.OnBatch(floats.Sum(spent))
		}
		if len(open) > 0 {
			work.Checkpoint(ctx)
		}
		cutoff := s.Cutoff()
		open = slices.DeleteFunc(open, func(n *node) bool { return s.Round(n.bound) > cutoff })
		if err := s.report(open); err != nil || len(open) == 0 || s.MaxNodes > 0 && nodes >= s.MaxNodes {
			return err
		}
		var batch []*node
		batch, open = s.choose(open)
		outcomes, learnt := make([]outcome, len(batch)), make([]history, len(batch))
		spent = make([]float64, len(batch))
		err := parallel.For(ctx, parallel.Workers(s.Threads), len(batch), func(_, k int) {
			learnt[k] = make(history)
			r := &relaxation{Search: s, largest: largest, cutoff: cutoff, history: past, learnt: learnt[k]}
			outcomes[k] = r.expand(ctx, batch[k])
			spent[k] = r.work
		})
		nodes += len(batch)
		for k, o := range outcomes {
			for tasks, rate := range learnt[k] {
				past[tasks] = (rate + cmp.Or(past[tasks], rate)) / 2
			}
			if o.solution != nil && s.isPartition(o.solution) {
				err = cmp.Or(s.OnSolution(o.solution), err)
			}
			slices.Reverse(o.children)
			open, err = append(open, o.children...), cmp.Or(err, o.err)
		}
		if err != nil {
			return err
		}
	}
}

func (s Search) report(open []*node) error {
	if s.OnBound == nil {
		return nil
	}
	bound := math.Inf(1)
	for _, n := range open {
		bound = min(bound, n.bound)
	}
	return s.OnBound(bound)
}

// choose takes the nodes of least bound, and among equals the deepest. With no solution yet, it takes the deepest.
func (s Search) choose(open []*node) (batch, rest []*node) {
	entries, unsolved := 0, math.IsInf(s.Cutoff(), 1)
	for _, n := range open {
		entries += len(n.columns)
	}
	slices.SortStableFunc(open, func(a, b *node) int {
		if unsolved || entries > maxOpenEntries {
			return cmp.Compare(a.depth, b.depth)
		}
		return cmp.Or(cmp.Compare(s.Round(b.bound), s.Round(a.bound)), cmp.Compare(a.depth, b.depth))
	})
	first := max(len(open)-width, 0)
	batch = slices.Clone(open[first:])
	slices.Reverse(batch)
	return batch, open[:first]
}

// pivotWork is about the time of one pivot over some columns, in entries read.
func pivotWork(problem *spp.Problem, columns []int32) float64 {
	const perRow = 150
	entries := perRow * (problem.Tasks() + len(problem.Side().Rows))
	for _, j := range columns {
		column := problem.Column(int(j))
		entries += 4 + len(column.Tasks) + len(column.Side)
	}
	return float64(entries)
}

// isPartition checks a point that CLP called whole, which on a badly scaled program may miss a task.
func (s Search) isPartition(solution []int32) bool {
	times := make([]int, s.Problem.Tasks())
	for _, j := range solution {
		for _, task := range s.Problem.Covers(int(j)) {
			times[task]++
		}
	}
	return !slices.ContainsFunc(times, func(count int) bool { return count != 1 })
}
