package integral

import (
	"cmp"
	"context"
	"errors"

	"github.com/partita-solver/partita/integral/internal/allinteger"
	"github.com/partita-solver/partita/integral/internal/allinteger/unimodular"
	"github.com/partita-solver/partita/internal/foreign"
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
	g := newCallersGenerator(model, GenerateOptions{Seed: opts.Seed, OnIncumbent: opts.OnIncumbent})
	if g.pivots = g.newPivots(model.Oracle, 0); g.pivots == nil {
		return nil, errors.New("all-integer pivots need a PivotOracle, and a model with no side rows")
	}
	return g.result(g.pivots.Run(ctx, cmp.Or(opts.Iterations, 10_000), func(iteration int, cost float64) {
		if opts.Progress != nil {
			opts.Progress(Progress{Iteration: iteration, Elapsed: g.ledger.Elapsed(), Cost: cost, LowerBound: g.ledger.Bound(), Rows: model.Tasks})
		}
	}))
}

// newPivots returns nil unless the model has a PivotOracle and no side rows.
func (g *generator) newPivots(callers pricing.Oracle, artificialCost float64) *allinteger.Search {
	oracle, able := callers.(PivotOracle)
	if !able || len(g.model.Side.Rows) > 0 {
		return nil
	}
	price := func(ctx context.Context, block int, basis *unimodular.Basis, constraints []allinteger.Constraint) (*spp.Column, error) {
		p := Subproblem{Duals: basis.Duals, Basis: basis.Columns, Constraints: make([]PivotConstraint, len(constraints))}
		for k, c := range constraints {
			p.Constraints[k] = PivotConstraint(c)
		}
		column, err := oracle.PricePivot(ctx, block, p)
		return column, foreign.Seal(ctx, err)
	}
	return allinteger.New(g.ledger, allinteger.Oracle{Tasks: g.model.Tasks, Blocks: oracle.Blocks(), Price: price}, artificialCost, g.random)
}
