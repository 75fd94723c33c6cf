package integral

import (
	"context"
	"errors"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/coarse"
	"github.com/partita-solver/partita/integral/internal/dive"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/pricing"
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
	if err != nil || g.ledger.Solved() || g.relaxer.Free(columns) > tuning.Search.LargeTasks {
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
	var partition *aggregation.Partition
	if p, has := oracle.(interface{ Partition() *aggregation.Partition }); has {
		if partition = p.Partition(); partition == nil {
			return errors.New("the likely oracle has no partition")
		}
	}
	at, err := g.relaxer.SolveRestricted(ctx, g.guard.Restricted(oracle), duals, partition)
	if err != nil {
		return err
	}
	return g.dive(ctx, at, ledger.StepDive)
}

func (g *generator) diveFromRoot(ctx context.Context) error {
	err := g.dive(ctx, g.relaxer.Root, ledger.StepDive)
	g.lns.Failures = 0 // any so far had no relaxation to go by
	return err
}

// dive offers the solution of a dive, or repairs one that fell short of what its node promised.
func (g *generator) dive(ctx context.Context, at *relaxation.Node, step ledger.Step) error {
	r, before := g.relaxer, g.ledger.Cost()
	columns, err := g.lns.Dive(ctx, at, dive.Style{Rough: true, Perturbed: r.Model.Tasks > tuning.Search.InteriorTasks})
	if err == nil {
		err = g.ledger.Offer(ctx, columns, step)
	}
	if err != nil || r.Free(columns) == 0 || r.RoundedUp(at, r.Counts.Columns) >= before-r.Counts.ColumnCost/2 {
		return err
	}
	return g.lns.Repair(ctx, columns)
}

// aggregating serves a model whose columns are so long that its relaxation is slow. It dives with the tasks
// in a first partition, and then in new ones around the best solution, for as long as that gains.
func (g *generator) aggregating() search.Operator {
	const patience, worthwhile = 3, 0.001
	rounds, failures := 0, 0
	return search.Operator{
		Opening: true,
		Ready: func() bool {
			columns := len(g.ledger.Best().Columns)
			return failures < patience && columns > 0 && g.model.Tasks > max(tuning.Search.InteriorTasks, tuning.Search.LongColumn*columns)
		},
		Attempt: func(ctx context.Context) error {
			before := g.ledger.Cost()
			partition, err := g.partition(rounds == 0)
			if err == nil {
				err = g.diveAggregated(ctx, partition)
			}
			if rounds, failures = rounds+1, failures+1; g.ledger.Cost() < before-worthwhile*g.ledger.Size() {
				failures = 0
			}
			return err
		},
	}
}

func (g *generator) partition(first bool) (*aggregation.Partition, error) {
	best := g.ledger.Best().Columns
	length := max(g.model.Tasks/len(best)/tuning.Search.ClassesPerColumn, 1)
	if given := g.model.Partition; first && given != nil && 2*given.Len() <= g.model.Tasks && given.Len() > 2*len(best) {
		return given, nil
	}
	if linker, able := g.model.Oracle.(pricing.Linker); able && first {
		if links := linker.Links(); len(links) > 0 {
			return coarse.Linked(g.model.Tasks, links, length)
		}
	}
	return coarse.Around(g.model.Tasks, best, length, g.random)
}

// diveAggregated also leaves the duals as the guess, if they come from a problem with a solution.
func (g *generator) diveAggregated(ctx context.Context, partition *aggregation.Partition) error {
	r := g.relaxer
	from := r.Aggregate(r.Origin().With(g.ledger.Best().Columns), partition)
	at, err := r.Estimate(ctx, from, nil, colgen.Effort{Error: r.Accuracy(from), Cutoff: new(g.ledger.Enough())})
	if err != nil || at.Value > g.ledger.Cost() {
		return err
	}
	r.Model.Guess = spp.Duals{Tasks: at.Duals.Tasks, Side: at.Duals.Side[:len(r.Model.Side.Rows)]}
	return g.dive(ctx, at, ledger.StepNeighbourhood)
}
