// Package opening is the steps that a search takes once and in order: a first solution, better duals, the choice of
// aggregation, the root and its dive. [RefineRoot] and [DiveAgain] follow them where the root was hasty.
package opening

import (
	"context"
	"errors"
	"slices"

	"github.com/partita-solver/partita/integral/internal/dive"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/operator/lns"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/spp"
)

// Step is an operator that is always ready.
type Step func(context.Context, *state.Snapshot) error

// Claim implements [state.Operator].
func (Step) Claim(*state.State) search.Claim { return search.Claim{Ready: true, Weight: 1} }

// Attempt implements [state.Operator].
func (step Step) Attempt(ctx context.Context, s *state.Snapshot) error { return step(ctx, s) }

// Heuristic is integral.Model.Complete.
type Heuristic func(context.Context, []spp.Column) ([]spp.Column, error)

// Begin gets a solution quickly, and keeps what it can of a start. The heuristic may be nil.
func Begin(start []spp.Column, heuristic Heuristic) Step {
	return func(ctx context.Context, s *state.Snapshot) error {
		book := s.Ledger()
		if err := book.Offer(ctx, start, ledger.StepStart); err != nil || s.Problem.Taskless || book.Solved() {
			return err
		}
		return complete(ctx, s, start, heuristic)
	}
}

// GuessFromSolution shares the best solution's cost among the tasks, if the model has no guess at the duals.
func GuessFromSolution(ctx context.Context, s *state.Snapshot) error {
	const discount = 0.8 // a first solution is dear
	p, book := &s.Problem, s.Ledger()
	if p.Taskless || p.Model.Guess.Tasks != nil || len(book.Best().Columns) == 0 {
		return nil
	}
	shares := slices.Repeat([]float64{discount * book.Cost() / float64(p.Model.Tasks)}, p.Model.Tasks)
	return startFrom(ctx, s, spp.Duals{Tasks: shares, Side: make([]float64, len(p.Model.Side.Rows))})
}

// complete tries the model's own heuristic, a dive over what the start leaves, greedy columns, and repairs.
func complete(ctx context.Context, s *state.Snapshot, start []spp.Column, heuristic Heuristic) (err error) {
	p, book, columns := &s.Problem, s.Ledger(), slices.Clone(start)
	if heuristic != nil {
		columns, err = heuristic(ctx, columns)
		if err = s.Guard.Seal(ctx, err); err == nil {
			err = book.Offer(ctx, columns, ledger.StepHeuristic)
		}
	}
	if err == nil && len(start) > 0 {
		err = lns.Fill(ctx, s, start, 0)
	}
	// Greedy columns ignore the side variables, so where those count they only stand in for a heuristic.
	if err == nil && !book.Solved() && (heuristic == nil || len(p.Model.Side.Variables) == 0) {
		if columns, err = dive.Greedy(ctx, p, slices.Clone(start)); err == nil {
			err = book.Offer(ctx, columns, ledger.StepHeuristic)
		}
	}
	if err != nil || book.Solved() || p.Free(columns) > p.Plan.Opening.RepairTasks {
		return err
	}
	return lns.Repair(ctx, s, columns)
}

// Survey takes better duals from integral.Model.Survey.
func Survey(survey func(context.Context) (spp.Duals, error)) Step {
	return func(ctx context.Context, s *state.Snapshot) error {
		duals, err := survey(ctx)
		if err != nil {
			return s.Guard.Seal(ctx, err)
		}
		return startFrom(ctx, s, duals)
	}
}

// startFrom replaces the guessed duals, and may take a first bound from them.
func startFrom(ctx context.Context, s *state.Snapshot, duals spp.Duals) error {
	if len(duals.Tasks) != s.Problem.Model.Tasks || len(duals.Side) != len(s.Problem.Model.Side.Rows) {
		return errors.New("the guessed duals do not match the tasks and side rows")
	}
	s.Propose(func(s *state.State) { s.Problem.Model.Guess = duals })
	if !s.Problem.Plan.Opening.BoundAtGuess {
		return nil
	}
	return s.Problem.BoundAtGuess(ctx)
}
