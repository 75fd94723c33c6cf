package integral

import (
	"context"
	"errors"
	"math"

	"github.com/partita-solver/partita/integral/internal/exact"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/integral/internal/weighting"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/columns/siderow"
)

// coverGreedily gives a covering problem a solution at once.
func (s *solver) coverGreedily(ctx context.Context) error {
	if problem := s.presolved.Problem; weighting.IsCovering(problem) {
		if cover := weighting.NewCover(problem, subset.Range(problem.Len()), 0); cover != nil {
			return s.adopt(ctx, cover.Greedy(), ledger.StepHeuristic)
		}
	}
	return nil
}

// takeLeadingColumns offers the first columns of the list if they partition the tasks. Lists that come from column
// generation often begin with a solution.
func (s *solver) takeLeadingColumns(ctx context.Context) error {
	covered, left, count := make(cover.Set, s.original.Tasks()), s.original.Tasks(), 0
	for ; count < s.original.Len() && left > 0 && covered.Claim(s.original.Covers(count)); count++ {
		left -= len(s.original.Covers(count))
	}
	leading := subset.Convert[int](subset.Range(count))
	if _, err := s.original.Evaluate(leading); err != nil || count == 0 {
		return nil //nolint:nilerr // they need not be a solution
	}
	if err := s.ledger.Offer(ctx, leading, ledger.StepHeuristic); !errors.Is(err, siderow.ErrUnmet) {
		return err
	}
	return nil
}

// findByBacktracking often finds the best partition where the relaxation is whole. Where
// that is flat, as in a puzzle, nothing else does better, and it gets about a fifth of a second.
func (s *solver) findByBacktracking(ctx context.Context) error {
	problem, columns, effort := s.presolved.Problem, s.promising(), 5_000_000
	if len(problem.Side().Rows) > 0 {
		return nil
	}
	rank := min(3*problem.Tasks(), len(columns)-1)
	if rank < 0 || s.proof.Reduced[columns[rank]] <= 1e-6*math.Abs(s.proof.Bound) {
		effort *= 20
	}
	if solution := exact.Cover(ctx, problem, columns, effort); solution != nil {
		return s.offerFound(ctx, solution, ledger.StepHeuristic)
	}
	return nil
}
