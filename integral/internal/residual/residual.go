// Package residual rounds a relaxation whose columns need cover no task, and may be used many
// times. It takes what is whole and solves the rest again, as is usual in cutting stock.
package residual

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/internal/taskless"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Rounding has the relaxation, and the columns met so far.
type Rounding struct {
	model  colgen.Model
	opts   colgen.Options
	ledger *ledger.Generated
	root   *colgen.Result
	pool   []spp.Column
}

// New solves the relaxation, and gives the ledger its bound.
func New(ctx context.Context, model colgen.Model, opts colgen.Options, book *ledger.Generated) (r *Rounding, err error) {
	if model.MaxColumns <= 0 && model.MinCost <= 0 {
		if model.MinCost, err = taskless.MinCost(ctx, model.Oracle, model.Tasks, len(model.Side.Rows)); err != nil {
			return nil, err
		}
	}
	r = &Rounding{model: model, opts: opts, ledger: book}
	r.opts.Gap = 0
	if r.root, err = colgen.Solve(ctx, model, r.opts); err != nil {
		return nil, err
	}
	if r.pool = r.root.Columns; r.root.Status == spp.Infeasible {
		return nil, book.Raise(math.Inf(1))
	}
	return r, errors.Join(book.Raise(r.root.LowerBound), ctx.Err())
}

// Pool returns the columns that the relaxations have used or priced.
func (r *Rounding) Pool() []spp.Column { return r.pool }

// Round dives to a solution, unless a choice leaves none.
func (r *Rounding) Round(ctx context.Context) error {
	model := r.model
	for at := r.root; at.Solution != nil; {
		taken := roundDown(*at.Solution, len(model.Fixed), model.Tasks)
		model.Fixed, model.Columns, model.Guess = slices.Concat(model.Fixed, taken), at.Columns, at.Duals
		if err := r.ledger.Offer(ctx, model.Fixed, ledger.StepDive); err != nil || taken == nil {
			return err
		}
		// Fixed columns may leave no solution, which this spares the search for.
		if model.CostLimit = 2*math.Abs(at.Solution.Cost) + 100*math.Abs(taken[0].Cost) + 1; r.model.CostLimit > 0 {
			model.CostLimit = r.model.CostLimit
		}
		next, err := colgen.Solve(ctx, model, r.opts)
		if errors.Is(err, colgen.ErrUnproved) {
			return nil
		} else if err != nil || ctx.Err() != nil {
			return errors.Join(err, ctx.Err())
		}
		if at = next; at.Solution != nil {
			r.pool = append(r.pool, at.Solution.Columns...)
		}
	}
	return nil
}

// roundDown returns the whole part of a point, less its last few columns, which are fixed already.
// If that is nothing, it returns the column of greatest value, if any.
func roundDown(point spp.Fractional, fixed, tasks int) (taken []spp.Column) {
	const tolerance = 1e-5
	values, covered := point.Values[:len(point.Values)-fixed], make(cover.Set, tasks)
	for k, value := range values {
		for ; value > 1-tolerance && covered.Claim(point.Columns[k].Tasks); value-- {
			taken = append(taken, point.Columns[k])
		}
	}
	if taken == nil && len(values) > 0 && slices.Max(values) > tolerance {
		return []spp.Column{point.Columns[slices.Index(values, slices.Max(values))]}
	}
	return taken
}

// Enumerate returns up to limit columns that a wanted solution could use, and a bound on those
// solutions that use any other. The oracle must be an enumerator.
func (r *Rounding) Enumerate(ctx context.Context, limit int) (columns []spp.Column, outside float64, err error) {
	if r.root.Duals.Side == nil {
		return r.pool, math.Inf(-1), nil
	}
	duals, enumerator := r.root.Duals, r.model.Oracle.(pricing.Enumerator)
	request := pricing.Request{Duals: duals, Limit: 1}
	if columns, err = enumerator.Enumerate(ctx, request); err != nil {
		return nil, 0, err
	}
	margin := dual.ExtentOf(r.pool, columns).Allowance(duals).Total(r.mostColumns()) + math.SmallestNonzeroFloat64
	floor := accurate.AddDown(dual.Value(r.model.Side, duals).Lower(), -2*margin)
	if len(columns) > 0 {
		floor = accurate.AddDown(floor, (1+1e-9)*min(dual.ReducedCost(duals, columns[0]), -margin)*r.mostColumns())
	}
	request.Threshold, request.Limit = min(max(r.ledger.Ceiling()-floor, 0)*(1+1e-9)+2*margin, math.MaxFloat64), limit
	if columns, err = enumerator.Enumerate(ctx, request); err != nil || len(columns) < limit {
		return columns, math.Inf(1), err
	}
	return columns, accurate.AddDown(floor, dual.ReducedCost(duals, columns[limit-1])), nil
}

// mostColumns limits those of a wanted solution. It may be +Inf.
func (r *Rounding) mostColumns() float64 {
	most := math.Inf(1)
	if r.model.MinCost > 0 {
		most = max(r.ledger.Ceiling(), 0)/r.model.MinCost + 1e-9
	}
	if r.model.MaxColumns > 0 {
		most = min(most, r.model.MaxColumns)
	}
	return most
}
