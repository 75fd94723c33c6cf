package integral

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/internal/taskless"
	"github.com/partita-solver/partita/internal/work"
)

// NoneFound is the error of a search that ends with neither a solution nor a proof that there is none.
// It wraps [colgen.ErrUnproved].
type NoneFound struct {
	// LowerBound is proved for any solution that there may be, or is -Inf.
	LowerBound float64
}

func (NoneFound) Error() string { return colgen.ErrUnproved.Error() + " in whole columns" }
func (NoneFound) Unwrap() error { return colgen.ErrUnproved }

// Generate finds ever better integer solutions of a problem whose columns come
// from an oracle, with no branch-and-price tree. If ctx ends first, it returns
// the best solution and bound so far. If it ends by itself with neither a solution
// nor a proof that there is none, the error wraps [colgen.ErrUnproved]. Any solution
// found before an error is returned beside it.
func Generate(ctx context.Context, model Model, opts GenerateOptions) (*Generated, error) {
	if err := errors.Join(model.validate(opts.Start), opts.Validate()); err != nil {
		return nil, err
	}
	g := newGenerator(model, opts, nil)
	_, timed := ctx.Deadline()
	return g.explain(ctx, g.run(ctx, timed && opts.Patience == 0))
}

// run searches until every operator has ended or is optional. If it persists, it goes on with
// the optional ones, for as long as the bound leaves room to save a column.
func (g *generator) run(ctx context.Context, persists bool) error {
	ctx, g.spent = work.Pausing(ctx, nil)
	if err := g.limitColumns(ctx); err != nil {
		return err
	}
	err := search.Run(ctx, g.ledger, g.operators(), func(allOptional bool) bool {
		return allOptional && (!persists || !g.lns.CanSaveColumn())
	})
	if err == nil && !g.ledger.Solved() {
		return NoneFound{g.ledger.Bound()}
	}
	return err
}

// limitColumns finds out whether some columns cover no task, and what then limits their number.
func (g *generator) limitColumns(ctx context.Context) (err error) {
	m := &g.relaxer.Model
	g.relaxer.Taskless, err = taskless.Exist(ctx, m.Oracle, m.Tasks, len(m.Side.Rows))
	if !g.relaxer.Taskless {
		m.MaxColumns = min(cmp.Or(max(m.MaxColumns, 0), math.Inf(1)), float64(m.Tasks))
	} else if err == nil && m.MaxColumns <= 0 && m.MinCost <= 0 {
		m.MinCost, err = taskless.MinCost(ctx, m.Oracle, m.Tasks, len(m.Side.Rows))
	}
	return err
}
