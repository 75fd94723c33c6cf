package integral

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/search"
)

// tighteningRelaxed asks for the relaxed model once the root is solved, and then tightens its bound as that of the model itself.
func (g *generator) tighteningRelaxed() search.Operator {
	tightening := g.tightening(g.relaxed)
	return search.Operator{
		Ready: func() bool {
			return g.relaxer.Root != nil && (g.relaxed.Relaxer == nil || tightening.Ready() && !g.relaxed.IsOvertaken())
		},
		Attempt: func(ctx context.Context) error {
			if g.relaxed.Relaxer == nil {
				return g.relax(ctx)
			}
			return tightening.Attempt(ctx)
		},
		Weight:   tightening.Weight,
		Optional: func() bool { return g.relaxed.Relaxer != nil && tightening.Optional() },
	}
}

// relax takes a first bound from the relaxed model's guess. Its estimates begin from the model's own, and not from the
// root, whose duals on a limit that aggregation cannot meet may be far out.
func (g *generator) relax(ctx context.Context) error {
	model, err := g.model.Relaxed(ctx)
	if err != nil {
		return g.guard.Seal(ctx, err)
	}
	own := g.model.Side
	if model.Tasks != g.model.Tasks || len(model.Side.Rows) < len(own.Rows) || len(model.Side.Variables) < len(own.Variables) {
		return errors.New("the relaxed model lacks some of the model's tasks, side rows or variables")
	}
	if err := (Model{Model: model}).validate(nil); err != nil {
		return fmt.Errorf("the relaxed model: %w", err)
	}
	model.Oracle = g.guard.Relaxed(model.Oracle, len(model.Side.Rows))
	r := &relaxation.Relaxer{Model: model, Counts: g.relaxer.Counts, Ledger: g.ledger}
	r.Options = colgen.Options{Method: colgen.Standard, Threads: g.opts.Threads, Progress: g.relaxer.Options.Progress}
	if err := r.BoundAtGuess(ctx); err != nil {
		return err
	}
	r.Root = r.Origin()
	r.Root.Value, r.Root.LowerBound = g.relaxer.Root.Value, math.Inf(-1)
	copy(r.Root.Duals.Tasks, g.relaxer.Model.Guess.Tasks)
	copy(r.Root.Duals.Side, g.relaxer.Model.Guess.Side)
	g.relaxed.Relaxer = r
	return nil
}

// awaitsRelaxed reports whether the relaxed model has yet to come near its own bound.
func (g *generator) awaitsRelaxed() bool {
	return g.relaxer.HasRelaxed && (g.relaxed.Relaxer == nil || !g.relaxed.HasSettled)
}
