package isud

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/siderow"
)

// Part is a search over some of another's columns and tasks.
type Part struct {
	*Search
	original []int32 // by column
}

// Restrict returns the search over the tasks of some columns of the solution,
// with the others held still. The further columns must cover only those tasks.
func (s *Search) Restrict(ctx context.Context, part, further []int32, stats *Tally) (*Part, error) {
	part = slices.Sorted(slices.Values(part))
	row, rows := make([]int32, len(s.owner)), int32(0)
	for task, l := range s.owner {
		if _, inside := slices.BinarySearch(part, l); inside {
			row[task], rows = rows, rows+1
		}
	}
	sub := &Part{original: append(slices.Clone(part), subset.Without(further, part)...)}
	problem, err := subset.Project(ctx, s.problem, sub.original, row, int(rows), siderow.Given(s.problem.Side(), s.columns(subset.Without(s.solution, part))))
	if err != nil {
		return nil, err
	}
	sub.Search, err = New(ctx, problem, subset.Range(len(part)), Options{MaxPhase: s.opts.MaxPhase, Tally: stats})
	return sub, err
}

// Lift returns columns in the numbers of the larger search.
func (sub *Part) Lift(columns []int32) []int32 { return subset.Pick(sub.original, columns) }

// partWithin returns the first of the solution's columns in an order, as many as
// have at most size columns of a phase within their tasks, and those columns.
func (s *Search) partWithin(order []int32, size int, phase int32) (part, inside []int32) {
	rank := make([]int, len(s.owner))
	for k, l := range order {
		for _, task := range s.covers(l) {
			rank[task] = k
		}
	}
	byLastRank := make([][]int32, len(order))
	for j := range int32(len(s.degree)) {
		if s.degree[j] > phase {
			continue
		}
		last := 0
		for _, task := range s.covers(j) {
			last = max(last, rank[task])
		}
		byLastRank[last] = append(byLastRank[last], j)
	}
	for k, columns := range byLastRank {
		if len(inside)+len(columns) > size && k > 1 {
			return order[:k], inside
		}
		inside = append(inside, columns...)
	}
	return order, inside
}
