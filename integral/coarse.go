package integral

import (
	"cmp"
	"context"
	"errors"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/integral/internal/coarse"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// coarsen serves a plain model whose columns are so long that its relaxation is slow. It solves the
// problem with the tasks in a first partition, and then in new ones around the best solution, for as
// long as that gains.
func (g *generator) coarsen(ctx context.Context) error {
	const patience, worthwhile = 3, 0.001
	for round, failures := 0, 0; failures < patience && g.hasLongColumns(); round, failures = round+1, failures+1 {
		before := g.ledger.Cost()
		partition, err := g.coarsePartition(round == 0)
		if err == nil {
			err = g.solveCoarsely(ctx, partition)
		}
		if err != nil {
			return err
		}
		if g.ledger.Cost() < before-worthwhile*g.ledger.Size() {
			failures = -1
		}
	}
	return nil
}

func (g *generator) coarsePartition(first bool) (*aggregation.Partition, error) {
	best := g.ledger.Best().Columns
	length := g.model.Tasks / len(best) / strategy.ClassesPerColumn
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

func (g *generator) hasLongColumns() bool {
	return g.ledger.Solved() && g.model.Tasks > strategy.DiveInteriorTasks && g.model.Tasks > strategy.LongColumn*len(g.ledger.Best().Columns)
}

// solveCoarsely dives in the problem of a partition's classes, and leaves its duals as the guess.
func (g *generator) solveCoarsely(ctx context.Context, partition *aggregation.Partition) error {
	const parts = 10
	problem := coarse.Problem{Fine: g.relaxer.Model(), Partition: partition}
	opts := GenerateOptions{Seed: g.random.Int64(), Threads: g.opts.Threads}
	var refusal error
	inner := newGenerator(Model{Model: problem.Model(), CostStep: g.model.CostStep}, opts, func(columns []spp.Column, _ ledger.Step) error {
		refusal = g.ledger.Offer(ctx, problem.Expand(columns), ledger.StepNeighbourhood)
		return refusal
	})
	inner.relaxer.MarkPlain()
	err := inner.runStages(ctx, []stage{
		{"", func(ctx context.Context) error {
			return inner.ledger.Offer(ctx, problem.Contract(g.ledger.Best().Columns), ledger.StepStart)
		}},
		{"", inner.relax},
		{"", inner.heuristics.DiveFromRoot},
		{"", func(ctx context.Context) error { return inner.heuristics.Wander(ctx, parts) }},
	})
	if refusal != nil || err != nil && !errors.Is(err, ledger.ErrConcluded) {
		return cmp.Or(refusal, err)
	}
	if !inner.ledger.Solved() || inner.relaxer.Root() == nil {
		return nil // the duals of a problem with no solution say nothing
	}
	return g.relaxer.StartFrom(ctx, problem.Spread(inner.relaxer.Root().Duals))
}
