package integral

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/partita-solver/partita/integral/internal/dive"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/spp"
)

// plain reports whether a model has none of the structure that [generator.run] builds on.
func (m Model) plain() bool {
	_, pivots := m.Oracle.(PivotOracle)
	return m.Counts == nil && m.ColumnCount == nil && m.Likely == nil && !pivots
}

// runPlain is [Generate] with little but an oracle.
func (g *generator) runPlain(ctx context.Context) error {
	g.relaxer.MarkPlain()
	return g.finishWith(ctx, []stage{
		{StepStart, g.heuristics.Begin},
		{StepStart, g.beginGreedily},
		{"", g.improveGuess},
		{StepNeighbourhood, g.coarsen},
		{"", g.relax},
		{"", g.briefly(g.shrink(earlyLoss))},
		{StepNeighbourhood, g.searchFirstPool},
		{StepDive, g.heuristics.DiveFromRoot},
		{"", g.alternate},
	})
}

// beginGreedily finds a first solution, and from its costs the first duals.
func (g *generator) beginGreedily(ctx context.Context) error {
	columns := g.ledger.Best().Columns
	if columns == nil {
		var err error
		if columns, err = dive.Greedy(ctx, g.model.Model, slices.Clone(g.opts.Start)); err == nil {
			err = g.ledger.Offer(ctx, columns, ledger.StepHeuristic)
		}
		if err != nil {
			return err
		}
	}
	if g.model.Guess.Tasks != nil || len(columns) == 0 {
		return nil
	}
	const discount = 0.8 // a greedy solution is dear
	cost := 0.0
	for _, column := range columns {
		cost += column.Cost
	}
	share := slices.Repeat([]float64{discount * cost / float64(subset.Entries(columns))}, g.model.Tasks)
	return g.relaxer.StartFrom(ctx, spp.Duals{Tasks: share, Side: make([]float64, len(g.model.Side.Rows))})
}

// alternate works on the cost and on the bound in turn. It ends at the time limit, or with none
// once the neighbourhoods have failed for long enough.
func (g *generator) alternate(ctx context.Context) error {
	const partsPerTurn, firstProof, proofInterval = 10, 6, 256
	_, timed := ctx.Deadline()
	endless := timed && g.opts.Patience == 0 && !slices.Contains(g.opts.Skip, StepNeighbourhood)
	pool := poolSchedule{generator: g, interval: poolInterval}
	wander := func(ctx context.Context) error { return g.heuristics.Wander(ctx, partsPerTurn) }
	for turn, failures := 1, 0; endless || failures*partsPerTurn < g.heuristics.Patience(); turn, failures = turn+1, failures+1 {
		before := g.ledger.Cost()
		stages := []stage{{StepNeighbourhood, wander}, {StepNeighbourhood, pool.takeTurn}}
		if turn == firstProof || turn%proofInterval == 0 || turn == 1 && g.model.Tasks <= strategy.EarlyProofTasks {
			stages = append(stages, stage{"", g.briefly(g.tighten)})
		}
		if err := g.runStages(ctx, stages); err != nil || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), err)
		}
		if g.ledger.Cost() < before {
			failures = -1
		}
	}
	return g.runStages(ctx, []stage{{StepNeighbourhood, g.searchPool}, {StepComplementary, g.followDirections}, {"", g.tighten}})
}

// tighten raises the bound by ever dearer means.
func (g *generator) tighten(ctx context.Context) error {
	return g.runStages(ctx, []stage{{"", g.shrink(lastLoss)}, {"", g.prover.BoundExactly}, {"", g.boundAtVertex}, {StepExact, g.prove}})
}

// briefly gives a step that may never end a part of the time that is left, if that is limited.
func (g *generator) briefly(step func(context.Context) error) func(context.Context) error {
	return func(ctx context.Context) error {
		const parts = 8
		deadline, timed := ctx.Deadline()
		if !timed {
			return step(ctx)
		}
		brief, cancel := context.WithTimeout(ctx, time.Until(deadline)/parts)
		defer cancel()
		if err := step(brief); !errors.Is(err, context.DeadlineExceeded) {
			return err
		}
		return cmp.Or(ctx.Err(), g.ledger.Check())
	}
}

// The shares of the relaxation's value that an early bound and a later one give up, to be quick.
const earlyLoss, lastLoss = 0.02, 0.005

func (g *generator) shrink(leastLoss float64) func(context.Context) error {
	return func(ctx context.Context) error { return g.prover.Shrink(ctx, leastLoss) }
}
