package integral

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/spp"
)

// recombines reports whether columns can be judged by themselves. The heuristics for listed columns, and
// runs of tasks, take no account of side variables that pass a stock from row to row. On several thousand
// tasks the relaxation of a list alone takes a minute.
func (g *generator) recombines() bool {
	return g.model.Tasks <= 2*tuning.Search.LargeTasks &&
		!slices.ContainsFunc(g.model.Side.Variables, func(v spp.SideVariable) bool { return len(v.Entries) > 1 })
}

// recombining waits for the dives to bring new columns. It is the likeliest way to close a narrow gap.
func (g *generator) recombining() search.Operator {
	const newCalls = 200
	last := math.NaN() // so that it has one try even with no solution
	return search.Operator{
		Attempt: func(ctx context.Context) error {
			defer func() { last = g.ledger.Cost() }()
			return g.recombine(ctx)
		},
		Ready: func() bool {
			return g.relaxer.Root != nil && (g.pool.Calls > newCalls || g.isStuck() && g.ledger.Cost() != last)
		},
		Optional: func() bool { return g.isStuck() && g.ledger.Cost() == last },
		Weight: func() float64 {
			if g.pool.IsNarrow() || !g.ledger.Solved() {
				return g.primalWeight()
			}
			return g.primalWeight() / 3
		},
	}
}

func (g *generator) recombineIfEasy(ctx context.Context) error {
	if !g.pool.FitsEasily() || g.relaxer.Large() {
		return nil
	}
	return g.recombine(ctx)
}

// recombine searches all the columns that the dives have used.
func (g *generator) recombine(ctx context.Context) error {
	columns, err := g.pool.Columns(ctx, g.random)
	if err != nil {
		return err
	}
	return g.searchListed(ctx, columns, math.Inf(1))
}

// recombineBeside searches only those of one neighbourhood.
func (g *generator) recombineBeside(ctx context.Context, fixed []spp.Column, mostWork float64) error {
	return g.searchListed(ctx, g.pool.Beside(fixed), mostWork)
}

// searchListed takes some columns and the best solution's as a listed problem, for a few seconds at most.
func (g *generator) searchListed(ctx context.Context, columns []spp.Column, mostWork float64) error {
	best := g.ledger.Best().Columns
	problem, _, err := g.relaxer.List(g.model.Side, best, columns)
	if err != nil {
		return err
	}
	opts := Options{Seed: g.opts.Seed, Threads: g.opts.Threads}
	if best != nil {
		opts.Start = subset.Convert[int](subset.Range(len(best)))
	}
	inner, stop := context.WithCancel(ctx)
	defer stop()
	var refusal error
	opts.OnIncumbent = func(in Incumbent, chosen []int) {
		if refusal = cmp.Or(refusal, g.ledger.Offer(ctx, subset.Columns(problem, subset.Convert[int32](chosen)), ledger.Step(in.Step))); refusal != nil {
			stop()
		}
	}
	_, err = solveWithin(inner, problem, opts, min(mostWork, tuning.Search.BriefWork, 3e4*float64(subset.Size(problem))))
	return cmp.Or(refusal, err, ctx.Err())
}
