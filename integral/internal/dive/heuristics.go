// Package dive finds solutions by diving, in the whole problem and in neighbourhoods.
package dive

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/spp"
)

const defaultPatience = 30

// Options are as in integral.GenerateOptions and integral.Model.
type Options struct {
	Start    []spp.Column
	Complete func(ctx context.Context, columns []spp.Column) ([]spp.Column, error)
	Patience int
}

// Heuristics finds solutions by dives, and offers them to the ledger.
type Heuristics struct {
	ledger  *ledger.Generated
	relaxer *relaxation.Relaxer
	random  *rand.Rand
	opts    Options
	diver   diver
	size    float64        // of the next part that Wander tries, in columns
	scouted spp.Fractional // the guide before there is a relaxation
}

// New draws its random choices from the source given.
func New(book *ledger.Generated, r *relaxation.Relaxer, random *rand.Rand, opts Options) *Heuristics {
	return &Heuristics{ledger: book, relaxer: r, random: random, opts: opts, diver: diver{book, r, random, opts.Start}}
}

// Patience is the number of tries in a row that may fail.
func (s *Heuristics) Patience() int { return cmp.Or(s.opts.Patience, defaultPatience) }

// Begin gets a solution quickly, and keeps what it can of the start.
func (s *Heuristics) Begin(ctx context.Context) (err error) {
	columns := s.opts.Start
	if err := s.ledger.Offer(ctx, columns, ledger.StepStart); err != nil || s.ledger.Solved() {
		return err
	}
	if s.opts.Complete != nil {
		if columns, err = s.opts.Complete(ctx, slices.Clone(columns)); err == nil {
			err = s.ledger.Offer(ctx, columns, ledger.StepHeuristic)
		}
	}
	smallGaps := s.relaxer.Model().Tasks-subset.Entries(s.opts.Start) <= strategy.GapTasks
	if err == nil && smallGaps {
		err = s.fillStart(ctx)
	}
	if err == nil && !s.ledger.Solved() && len(columns) > 0 && s.relaxer.Model().Tasks-subset.Entries(columns) <= strategy.LargeTasks {
		err = s.repair(ctx, columns)
	}
	if err == nil && !smallGaps {
		err = s.fillStart(ctx)
	}
	return err
}

func (s *Heuristics) fillStart(ctx context.Context) (err error) {
	if len(s.opts.Start) > 0 {
		_, err = s.resolve(ctx, s.relaxer.Reference(), s.opts.Start, s.relaxer.Counts().Free(), ledger.StepRepair)
	}
	return err
}

// DiveFrom gets a good solution of a large problem from a rough estimate.
func (s *Heuristics) DiveFrom(ctx context.Context, at *relaxation.Node) error {
	columns, err := s.diver.dive(ctx, at, strategy.CoarseTasks, true)
	switch {
	case err != nil:
		return err
	case subset.Entries(columns) < s.relaxer.Model().Tasks:
		return s.repair(ctx, columns)
	}
	return s.ledger.Offer(ctx, columns, ledger.StepDive)
}

// DiveFromRoot dives in the whole relaxation, and repairs a dive that fell short.
func (s *Heuristics) DiveFromRoot(ctx context.Context) error {
	// A start that is within a column or so of the bound is better mended than replaced.
	mendable := len(s.diver.favoured) > 0 && s.ledger.Cost()-s.relaxer.Outlook(s.relaxer.Root()) < 1.5*s.relaxer.Counts().ColumnCost
	if s.ledger.Solved() && mendable {
		return nil
	}
	columns, err := s.diver.dive(ctx, s.relaxer.Root(), strategy.CoarseTasks, s.relaxer.Model().Tasks > strategy.PerturbTasks || len(s.diver.favoured) > 0)
	if err == nil {
		err = s.offerCompleted(ctx, columns)
	}
	switch {
	case err != nil || s.relaxer.Outlook(s.relaxer.Root()) >= s.ledger.Cost()-s.relaxer.Counts().ColumnCost/2:
	case len(s.diver.favoured) > 0 && s.relaxer.Model().Tasks > strategy.CoarseTasks:
		s.diver.favoured = nil
		return s.DiveFromRoot(ctx)
	case columns != nil && subset.Entries(columns) < s.relaxer.Model().Tasks:
		return s.repair(ctx, columns)
	}
	return err
}

// offerCompleted offers a dive's columns. In a plain model, those that fall short are completed greedily,
// so that a dead end among the last tasks cannot lose the rest.
func (s *Heuristics) offerCompleted(ctx context.Context, columns []spp.Column) (err error) {
	if s.relaxer.Plain() && len(columns) > 0 {
		if columns, err = Greedy(ctx, s.relaxer.Model(), slices.Clone(columns)); err != nil {
			return err
		}
	}
	return s.ledger.Offer(ctx, columns, ledger.StepDive)
}
