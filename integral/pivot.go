package integral

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// PivotOptions tune [Pivot].
type PivotOptions struct {
	// Iterations (10,000) is the most pivots to make.
	Iterations int
	Seed       int64
	// OnIncumbent is called with each better solution, once it has been checked.
	OnIncumbent func(incumbent Incumbent, columns []spp.Column)
	// Progress is called after each pivot, with the cost of the basic solution,
	// which may leave tasks to artificial columns.
	Progress func(Progress)
}

// Pivot is the pure experiment of Rönnberg and Larsson: all-integer pivots on
// generated columns and nothing else, from artificial columns at no cost. So real
// columns should have negative costs. It is a local search and proves nothing, and
// may end with no solution. The model's oracle must be a [PivotOracle].
func Pivot(ctx context.Context, model Model, opts PivotOptions) (*Generated, error) {
	if err := model.validate(nil); err != nil {
		return nil, err
	}
	g := newGenerator(model, GenerateOptions{Seed: opts.Seed, OnIncumbent: opts.OnIncumbent})
	if !g.startPivots(0) {
		return nil, errors.New("all-integer pivots need a PivotOracle, and a model with no side rows")
	}
	return g.result(g.pivotFor(ctx, cmp.Or(opts.Iterations, 10_000), opts.Progress))
}

func (g *generator) startPivots(artificialCost float64) bool {
	if oracle, able := g.model.Oracle.(PivotOracle); able && g.pivots == nil && len(g.model.Side.Rows) == 0 {
		g.pivots = newPivoter(oracle, g.model.Tasks, int64(artificialCost), g.random)
	}
	return g.pivots != nil
}

func (g *generator) pivotFor(ctx context.Context, iterations int, progress func(Progress)) error {
	cost := int64(math.MaxInt64)
	for iteration := 1; iteration <= iterations; iteration++ {
		if moved, err := g.pivots.iterate(ctx); err != nil || !moved {
			return err
		}
		g.stats.Pivots++
		if now := g.pivots.basis.Objective(); now < cost {
			cost = now
			if err := g.offer(ctx, g.pivots.solution(), StepPivot); err != nil {
				return err
			}
		}
		if progress != nil {
			progress(Progress{Iteration: iteration, Elapsed: g.elapsed(), Cost: float64(cost), LowerBound: g.bound, Rows: g.model.Tasks})
		}
	}
	return nil
}

// pivot brings the best solution into the basis, pivots on from it, and then
// over-generates at the basis's own duals.
func (g *generator) pivot(ctx context.Context) error {
	const pivotsPerTask, attemptsPerTask, columnsPerTask, nodes = 2, 30, 10, 20
	// Artificial columns are dear here, so that pivots keep a solution whole.
	if !g.startPivots(min(g.model.CostLimit+floats.Norm(g.model.Guess.Tasks, 1)+1, 1e12)) {
		return nil
	}
	g.pivots.attempts = attemptsPerTask * g.model.Tasks
	if err := g.pivots.adopt(g.best.columns); err != nil {
		return err
	}
	if err := g.pivotFor(ctx, pivotsPerTask*g.model.Tasks, nil); err != nil {
		return err
	}
	if _, able := g.model.Oracle.(pricing.Enumerator); !able || g.root == nil {
		return nil
	}
	duals := spp.Duals{Side: make([]float64, len(g.counts.sets))}
	for _, dual := range g.pivots.basis.Duals {
		duals.Tasks = append(duals.Tasks, float64(dual))
	}
	_, err := g.overGenerate(ctx, g.regions[0], duals, columnsPerTask*g.model.Tasks, nodes)
	return cmp.Or(g.gather(), err)
}
