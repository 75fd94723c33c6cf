package integral

import (
	"context"
	"errors"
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

// findFirst gets a first solution: by backtracking, which is all that Auto needs
// to try here, and for the other methods by any means.
func (s *solver) findFirst(ctx context.Context) error {
	if err := s.findByBacktracking(ctx); err != nil || s.opts.Method == Auto || s.search != nil {
		return err
	}
	if err := s.diveIfLarge(ctx); err != nil || s.search != nil {
		return err
	}
	errFound := errors.New("found")
	if err := s.searchExactly(ctx, errFound, nil); !errors.Is(err, errFound) {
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
	if rank := min(3*problem.Tasks(), len(columns)-1); rank < 0 || s.proof.Reduced[columns[rank]] <= 1e-6*math.Abs(s.proof.Bound) {
		effort *= 20
	}
	switch solution := exact.Cover(ctx, problem, columns, effort); {
	case solution == nil:
		return nil
	case s.search == nil:
		return s.adopt(ctx, solution, ledger.StepHeuristic)
	default:
		return s.consider(ctx, solution, ledger.StepHeuristic)
	}
}
