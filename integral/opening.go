package integral

import (
	"context"
	"errors"
	"slices"

	"github.com/partita-solver/partita/aggregation"

	"github.com/partita-solver/partita/integral/internal/dive"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/spp"
)

// begin gets a solution quickly, and keeps what it can of the start.
func (g *generator) begin(ctx context.Context) (err error) {
	start, r := g.opts.Start, g.relaxer
	if err := g.ledger.Offer(ctx, start, ledger.StepStart); err != nil || r.Taskless {
		return err
	}
	if !g.ledger.Solved() {
		err = g.complete(ctx, start)
	}
	if best := g.ledger.Best(); err == nil && g.model.Guess.Tasks == nil && len(best.Columns) > 0 {
		const discount = 0.8 // a first solution is dear
		share := slices.Repeat([]float64{discount * best.Cost / float64(r.Model.Tasks)}, r.Model.Tasks)
		err = r.StartFrom(ctx, spp.Duals{Tasks: share, Side: make([]float64, len(r.Model.Side.Rows))})
	}
	return err
}

// complete tries the model's own heuristic, a dive over what the start leaves, greedy columns, and repairs.
func (g *generator) complete(ctx context.Context, start []spp.Column) (err error) {
	columns := slices.Clone(start)
	if g.model.Complete != nil {
		columns, err = g.model.Complete(ctx, columns)
		if err = g.guard.Seal(ctx, err); err == nil {
			err = g.ledger.Offer(ctx, columns, ledger.StepHeuristic)
		}
	}
	if err == nil && len(start) > 0 {
		err = g.lns.Fill(ctx, start)
	}
	// Greedy columns ignore the side variables, so where those count they only stand in for a heuristic.
	if err == nil && !g.ledger.Solved() && (g.model.Complete == nil || len(g.model.Side.Variables) == 0) {
		if columns, err = dive.Greedy(ctx, g.relaxer.Model, slices.Clone(start)); err == nil {
			err = g.ledger.Offer(ctx, columns, ledger.StepHeuristic)
		}
	}
	if err != nil || g.ledger.Solved() || g.relaxer.Large() || g.relaxer.Free(columns) > tuning.Search.InteriorTasks {
		return err
	}
	return g.lns.Repair(ctx, columns)
}

func (g *generator) survey(ctx context.Context) error {
	duals, err := g.model.Survey(ctx)
	if err != nil {
		return g.guard.Seal(ctx, err)
	}
	return g.relaxer.StartFrom(ctx, duals)
}

// diveInLikely gets a good solution of a large problem from the model's easier one.
func (g *generator) diveInLikely(ctx context.Context) error {
	oracle, duals, err := g.model.Likely(ctx)
	if err != nil || oracle == nil {
		return g.guard.Seal(ctx, err)
	}
	// The dive has a relaxer of its own, since other operators may have turns before it ends.
	r := *g.relaxer
	r.Aggregation = relaxation.Aggregation{}
	if p, has := oracle.(interface{ Partition() *aggregation.Partition }); has && g.mayAggregate() {
		if r.Aggregation.Kept = p.Partition(); r.Aggregation.Kept == nil {
			return errors.New("the likely oracle has no partition")
		}
	}
	at, err := r.SolveRestricted(ctx, g.guard.Restricted(oracle), duals)
	if err != nil {
		return err
	}
	g.relaxer.Remember(at)
	return g.dive(ctx, &r, at, false)
}

func (g *generator) diveFromRoot(ctx context.Context) error {
	err := g.dive(ctx, g.relaxer, g.relaxer.Root, g.relaxer.IsHasty())
	g.hasDived = true
	g.lns.Failures = 0 // any so far had no relaxation to go by
	return err
}

// dive offers the solution of a dive, or repairs one that fell short of what its node promised.
func (g *generator) dive(ctx context.Context, r *relaxation.Relaxer, at *relaxation.Node, hasty bool) error {
	before, diver := g.ledger.Cost(), dive.Diver{Relaxer: r, Random: g.random}
	columns, err := diver.Dive(ctx, at, dive.Style{Rough: true, Hasty: hasty, Perturbed: r.Model.Tasks > tuning.Search.InteriorTasks})
	if err == nil {
		err = g.ledger.Offer(ctx, columns, ledger.StepDive)
	}
	if err != nil || r.Free(columns) == 0 || r.RoundedUp(at, r.Counts.Columns) >= before-r.Counts.ColumnCost/2 {
		return err
	}
	return g.lns.Repair(ctx, columns)
}
