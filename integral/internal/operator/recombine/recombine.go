// Package recombine searches the columns that many dives have used, as a listed problem. A dive often meets the columns
// of a better solution and fixes others, so this is the likeliest way to close a narrow gap.
package recombine

import (
	"context"
	"math"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/spp"
)

// Solver searches a listed problem within so much work, from a start that may be nil. It calls a function with each
// better solution, and stops at that function's error.
type Solver func(
	ctx context.Context, problem *spp.Problem, start []int, mostWork float64, found func([]int, ledger.Step) error,
) error

// Operator waits for the dives to bring new columns.
type Operator struct {
	solve Solver
	// last is the cost after its last attempt. It is NaN at first, so that there is one try even with no solution.
	last float64
}

// New returns an operator that has made no attempt.
func New(solve Solver) *Operator { return &Operator{solve, math.NaN()} }

// Claim implements [state.Operator].
func (o *Operator) Claim(s *state.State) search.Claim {
	const newCalls = 200
	if s.Root == nil {
		return search.Claim{}
	}
	isNew, weight := s.Ledger().Cost() != o.last, s.PrimalWeight()
	if s.Ledger().Solved() && !isNarrow(s) {
		weight /= 3
	}
	return search.Claim{
		Ready: s.Pool.Calls > newCalls || s.IsStuck() && isNew, Weight: weight, Optional: s.IsStuck() && !isNew,
	}
}

// Attempt searches the whole pool.
func (o *Operator) Attempt(ctx context.Context, s *state.Snapshot) error {
	err := o.solve.all(ctx, s)
	o.last = s.Ledger().Cost()
	return err
}

// IfEasy searches the pool before any dive, if that may well find a good solution.
func (solve Solver) IfEasy(ctx context.Context, s *state.Snapshot) error {
	if !fitsEasily(&s.State) {
		return nil
	}
	return solve.all(ctx, s)
}

// Beside searches only the columns that share no task with some fixed ones.
func (solve Solver) Beside(ctx context.Context, s *state.Snapshot, fixed []spp.Column, mostWork float64) error {
	return solve.search(ctx, s, s.Pool.Beside(cover.By(s.Problem.Model.Tasks, fixed)), mostWork)
}

func (solve Solver) all(ctx context.Context, s *state.Snapshot) error {
	columns, err := candidates(ctx, s)
	if err != nil {
		return err
	}
	return solve.search(ctx, s, columns, math.Inf(1))
}

// search takes some columns and the best solution's as a listed problem, for a few seconds at most.
func (solve Solver) search(ctx context.Context, s *state.Snapshot, columns []spp.Column, mostWork float64) error {
	const workPerEntry = 3e4
	p, best := &s.Problem, s.Ledger().Best().Columns
	problem, _, err := p.List(p.Model.Side, best, columns)
	if err != nil {
		return err
	}
	var start []int
	if best != nil {
		start = subset.Convert[int](subset.Range(len(best)))
	}
	mostWork = min(mostWork, p.Plan.BriefWork, workPerEntry*float64(subset.Size(problem)))
	return solve(ctx, problem, start, mostWork, func(chosen []int, step ledger.Step) error {
		return s.Ledger().Offer(ctx, subset.Columns(problem, subset.Convert[int32](chosen)), step)
	})
}
