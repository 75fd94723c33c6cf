package integral

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/residual"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// runTaskless is [Generate] where some columns cover no task, so that a solution is no partition.
// It rounds the relaxation, searches the columns that this met, and then ever more of the best.
func (g *generator) runTaskless(ctx context.Context) error {
	const growth = 4
	if err := g.ledger.Offer(ctx, g.opts.Start, ledger.StepStart); err != nil {
		return err
	}
	r, err := residual.New(ctx, g.model.Model, g.relaxer.Options(), g.ledger)
	if err == nil && !slices.Contains(g.opts.Skip, StepDive) {
		err = r.Round(ctx)
	}
	if err == nil && !slices.Contains(g.opts.Skip, StepNeighbourhood) {
		_, err = g.searchList(ctx, r.List(r.Pool()), strategy.PoolWork)
	}
	_, able := g.model.Oracle.(pricing.Enumerator)
	able = able && !slices.Contains(g.opts.Skip, StepExact)
	for limit := 10*(g.model.Tasks+len(g.model.Side.Rows)) + 100; able && err == nil && limit < strategy.MostEnumerated; limit *= growth {
		err = g.searchBest(ctx, r, limit)
	}
	if err == nil && !g.ledger.Solved() {
		return errNoneFound
	}
	return err
}

// searchBest searches the columns of least reduced cost, and to the end if they are all that count.
func (g *generator) searchBest(ctx context.Context, r *residual.Rounding, limit int) error {
	columns, outside, err := r.Enumerate(ctx, limit)
	if err != nil {
		return err
	}
	list, work := r.List(columns), strategy.PoolWork
	if math.IsInf(outside, 1) {
		work = math.Inf(1)
	}
	inside, err := g.searchList(ctx, list, work)
	if !list.Complete || err != nil && !errors.Is(err, ctx.Err()) {
		return err
	}
	return errors.Join(g.ledger.RaiseWanted(min(inside, outside)), err)
}

// searchList offers the solutions that [Solve] finds within some work, and returns its bound.
func (g *generator) searchList(ctx context.Context, list residual.List, work float64) (bound float64, err error) {
	problem, err := subset.ProblemOf(g.model.Tasks, g.model.Side, list.Columns)
	if err != nil {
		return math.Inf(-1), err
	}
	inner, stop := context.WithCancel(ctx)
	defer stop()
	var refusal error
	result, err := solveWithin(inner, problem, Options{Start: list.Start, Seed: g.opts.Seed, Threads: g.opts.Threads, OnIncumbent: func(in Incumbent, chosen []int) {
		if refusal == nil {
			if refusal = g.ledger.Offer(ctx, list.At(chosen), ledger.Step(in.Step)); refusal != nil {
				stop()
			}
		}
	}}, work)
	switch {
	case err != nil || refusal != nil:
		return math.Inf(-1), errors.Join(refusal, err)
	case result.Status == spp.Infeasible || result.Status == spp.Optimal:
		return math.Inf(1), nil // its best has been offered, so none is left that is wanted
	}
	return result.LowerBound, ctx.Err()
}
