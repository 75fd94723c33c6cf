package integral

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/partita-solver/partita/integral/internal/exact"
	"github.com/partita-solver/partita/integral/internal/isud"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/presolve"
	"github.com/partita-solver/partita/integral/internal/proof"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// solver works on the presolved problem, and answers for the original.
type solver struct {
	ledger    *ledger.Listed
	original  *spp.Problem
	presolved *presolve.Result
	opts      Options
	plan      plan.List
	mostWork  float64
	spent     func() float64
	tally     isud.Tally
	// taskless says that some column has no task, which leaves the integral simplex no partition.
	taskless bool
	search   *isud.Search       // nil until there is a solution, or if taskless
	proof    *proof.Certificate // from the relaxation
}

// settleForced ends a problem that presolve has left no choice in.
func (s *solver) settleForced(ctx context.Context) error {
	if err := s.ledger.Offer(ctx, s.presolved.Forced, ledger.StepExact); err != nil && !errors.Is(err, siderow.ErrUnmet) {
		return err
	}
	return s.ledger.RaiseWanted(math.Inf(1))
}

// alongsideRelaxation does some work while the relaxation is solved. The
// bound is looked at only afterwards, so that timing cannot change the result.
func (s *solver) alongsideRelaxation(ctx context.Context, beside func() error) error {
	if s.proof != nil {
		return beside()
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var relaxErr error
	solve := sync.OnceFunc(func() { s.proof, relaxErr = proof.Relax(work.Apart(ctx), s.presolved.Problem, s.opts.Threads) })
	if parallel.Workers(s.opts.Threads) > 1 {
		go solve()
	}
	err := beside()
	if _, stopped := spp.StatusOf(err); err != nil && !stopped {
		cancel()
		solve()
		return err
	}
	if solve(); relaxErr != nil {
		return relaxErr
	}
	return errors.Join(err, s.ledger.Raise(s.presolved.Bound(s.proof.Bound)), ctx.Err())
}

// promising returns the columns that a better solution could use, by rising reduced cost.
func (s *solver) promising() []int32 {
	return s.proof.Promising(func(bound float64) bool { return s.presolved.Bound(bound) > s.ledger.Cutoff() })
}

// offer gives the ledger a partition of the presolved problem.
func (s *solver) offer(ctx context.Context, solution []int32, step ledger.Step) error {
	if err := s.ledger.Offer(ctx, s.presolved.Expand(subset.Convert[int](solution)), step); err != nil {
		return fmt.Errorf("the step %s gave no solution: %w", step, err)
	}
	return s.ledger.Check()
}

// consider offers a partition that may break a side row.
func (s *solver) consider(ctx context.Context, solution []int32, step ledger.Step) error {
	if err := s.offer(ctx, solution, step); !errors.Is(err, siderow.ErrUnmet) {
		return err
	}
	return nil
}

func (s *solver) searchExactly(ctx context.Context, onBatch func(work float64)) error {
	return exact.Search{
		Problem: s.presolved.Problem, Columns: s.promising(), Threads: s.opts.Threads, OnBatch: onBatch, Duals: s.proof.Duals.Tasks,
		Offset: s.presolved.Cost.Lower(), Cutoff: s.ledger.Cutoff, Round: s.ledger.RoundUp, OnBound: s.ledger.RaiseWanted,
		OnSolution: func(solution []int32) error { return s.adopt(ctx, solution, ledger.StepExact) },
	}.Run(ctx)
}

// adopt takes a solution of the presolved problem, if it is the first or a better one.
func (s *solver) adopt(ctx context.Context, solution []int32, step ledger.Step) (err error) {
	// The ledger judges first, so that a solution is kept even if the search does not move to it.
	if err := s.offer(ctx, solution, step); errors.Is(err, siderow.ErrUnmet) {
		return nil
	} else if err != nil || s.taskless {
		return err
	}
	if s.search != nil {
		_, err = s.search.Move(ctx, solution, step)
		return err
	}
	s.search, err = isud.New(ctx, s.presolved.Problem, solution, isud.Options{
		MaxPhase: s.opts.MaxPhase, Tally: &s.tally,
		OnMove: func(step ledger.Step) error { return s.consider(ctx, s.search.Solution(), step) },
		OnDuals: func(duals spp.Duals) error {
			return s.ledger.Raise(s.presolved.Bound(proof.Certify(s.presolved.Problem, duals, s.search.Cost()).Bound))
		},
	})
	return err
}

func (s *solver) result(err error) (*Result, error) {
	status, err := s.ledger.Outcome(err)
	if err != nil {
		return nil, err
	}
	l := s.ledger
	r := &Result{
		Status: status, Columns: l.Columns(), LowerBound: l.Bound(), Incumbents: incumbentsOf(&l.Ledger),
		Uncoverable: -1, Statistics: statisticsOf(s.tally, l.Elapsed(), s.spent()),
	}
	if l.Solved() {
		r.Cost = l.Cost()
	} else if s.presolved != nil && s.presolved.Problem == nil {
		r.Uncoverable = s.presolved.Uncoverable
	}
	return r, nil
}
