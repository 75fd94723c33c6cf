package integral

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/partita-solver/partita/integral/internal/allinteger"
	"github.com/partita-solver/partita/integral/internal/allinteger/unimodular"
	"github.com/partita-solver/partita/integral/internal/search"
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
	g := newGenerator(model, GenerateOptions{Seed: opts.Seed, OnIncumbent: opts.OnIncumbent}, nil)
	if g.pivots = g.newPivots(0); g.pivots == nil {
		return nil, errors.New("all-integer pivots need a PivotOracle, and a model with no side rows")
	}
	return g.result(g.pivots.Run(ctx, cmp.Or(opts.Iterations, 10_000), func(iteration int, cost float64) {
		if opts.Progress != nil {
			opts.Progress(Progress{Iteration: iteration, Elapsed: g.ledger.Elapsed(), Cost: cost, LowerBound: g.ledger.Bound(), Rows: model.Tasks})
		}
	}))
}

// newPivots returns nil unless the model has a PivotOracle and no side rows.
func (g *generator) newPivots(artificialCost float64) *allinteger.Search {
	oracle, able := g.model.Oracle.(PivotOracle)
	if !able || len(g.model.Side.Rows) > 0 {
		return nil
	}
	price := func(ctx context.Context, block int, basis *unimodular.Basis, constraints []allinteger.Constraint) (*spp.Column, error) {
		p := Subproblem{Duals: basis.Duals, Basis: basis.Columns, Constraints: make([]PivotConstraint, len(constraints))}
		for k, c := range constraints {
			p.Constraints[k] = PivotConstraint(c)
		}
		column, err := oracle.PricePivot(ctx, block, p)
		return column, g.guard.Seal(ctx, err)
	}
	return allinteger.New(g.ledger, allinteger.Oracle{Tasks: g.model.Tasks, Blocks: oracle.Blocks(), Price: price}, artificialCost, g.random)
}

// pivoting goes on from each better solution by all-integer pivots, and over-generates at their duals.
func (g *generator) pivoting() search.Operator {
	last := math.NaN()
	return search.Operator{
		Ready: func() bool { return g.ledger.Cost() != last },
		Attempt: func(ctx context.Context) error {
			duals, err := g.pivots.Improve(ctx)
			if last = g.ledger.Cost(); err != nil {
				return err
			}
			return g.prover.OverGenerateAt(ctx, duals)
		},
	}
}
