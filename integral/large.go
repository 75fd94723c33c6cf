package integral

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/technique"
	"github.com/partita-solver/partita/pricing"
)

// Numbers of tasks at which the search changes its ways.
const (
	// descentRows is the most for the interior-point master in a dive. Past it,
	// coordinate descent is faster.
	descentRows = 300
	// surveyFrom is the same for the whole relaxation, which must be more accurate.
	// Descent needs the model's survey to start from.
	surveyFrom = 500
	// largeFrom is where even that relaxation is too slow to wait for before a first dive.
	largeFrom = 2000
)

// roughError is what a first estimate of a large problem aims at, as a share of the cost.
const roughError = 0.01

func (g *generator) large() bool { return g.model.Tasks > largeFrom }

// roughEffort is for a first estimate of a large problem, to a share of the cost.
func (g *generator) roughEffort(share float64, iterations int) colgen.Effort {
	size := min(floats.Norm(g.model.Guess.Tasks, 1), math.Abs(g.cost))
	return colgen.Effort{Error: share * size, GuessError: 3 * roughError * size, Cutoff: new(g.enough()), MaxIterations: iterations, MaxRows: largeFrom}
}

// survey takes the model's own duals, and on a large problem a first bound from them.
func (g *generator) survey(ctx context.Context) (err error) {
	if g.model.Tasks <= surveyFrom || g.model.Survey == nil {
		return nil
	}
	if g.model.Guess, err = g.model.Survey(ctx); err != nil {
		return err
	}
	if err := g.model.validate(nil); err != nil || !g.large() {
		return err
	}
	first, err := g.estimate(ctx, g.origin(), nil, g.counts.free(), g.roughEffort(roughError, 1))
	if first == nil {
		return err
	}
	return cmp.Or(g.raise(first.LowerBound), err)
}

// diveAmongLikely gets a good solution of a large problem from the model's likely columns.
func (g *generator) diveAmongLikely(ctx context.Context) error {
	const iterations = 25
	if !g.large() || g.model.Likely == nil || g.opts.Start != nil || !technique.Likely.On() {
		return nil
	}
	oracle, duals, err := g.model.Likely(ctx)
	if err != nil || oracle == nil {
		return err
	}
	at, err := g.estimate(ctx, g.originAt(duals, unproved{oracle}), nil, g.counts.free(), g.roughEffort(roughError, iterations))
	if err != nil {
		return err
	}
	g.model.Columns, g.likely = slices.Concat(g.model.Columns, at.Columns), at.Point
	columns, err := g.dive(ctx, at, plungeFrom, true)
	switch {
	case err != nil:
		return err
	case entriesOf(columns) < g.model.Tasks:
		return g.repair(ctx, columns)
	}
	return g.offer(ctx, columns, StepDive)
}

// unproved keeps an oracle that knows only some columns from moving a bound.
type unproved struct{ pricing.Oracle }

func (u unproved) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	result, err := u.Oracle.Price(ctx, request)
	result.Exhaustive = false
	return result, err
}
