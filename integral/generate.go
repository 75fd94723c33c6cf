package integral

import (
	"context"
	"errors"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/search"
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
	if err := g.prepare(ctx); err != nil {
		return err
	}
	book := g.state.Ledger()
	g.state.Problem.Plan.Report(ctx, g.opts.OnChoice)
	err := search.Search{
		Operators: g.operators(), Standing: book, Width: g.state.Problem.Plan.Width, Threads: g.opts.Threads,
		Stop: func(allOptional bool) bool { return allOptional && (!persists || !g.state.CanSaveColumn()) },
	}.Run(ctx)
	g.longestPath = float64(work.LongestPath(ctx))
	if err == nil && !book.Solved() {
		return NoneFound{book.Bound()}
	}
	return err
}
