package integral

import (
	"context"
	"math"

	"github.com/partita-solver/partita/integral/internal/exact"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/integral/internal/weighting"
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
