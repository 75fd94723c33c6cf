package prove

import (
	"cmp"
	"context"
	"errors"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/internal/numeric/coin"
)

// Solve solves the least region's relaxation to the end.
type Solve struct{}

// Claim implements [state.Operator].
func (Solve) Claim(s *state.State) search.Claim {
	return search.Claim{Ready: reading(s).canSolve(), Weight: 1}
}

// canSolve reports whether the exact relaxation of the least region could close a fair part of the gap.
func (p prover) canSolve() bool {
	book := p.problem.Ledger
	r, ok := p.regions.Least()
	if !ok || r.Solved || p.isLoose() || !p.problem.Plan.Proofs.Exact || !book.Solved() {
		return false
	}
	return book.RoundUp(r.Node.Value+r.Node.Error+r.Node.Aim)-book.Bound() > (book.Cost()-book.Bound())/4
}

// Attempt implements [state.Operator]. A tiny gap, as costs with no common step leave, needs the duals of a vertex.
func (Solve) Attempt(ctx context.Context, s *state.Snapshot) error {
	const tiny = 1e-6
	p, book := on(s), s.Ledger()
	r, _ := s.Regions.Least()
	if err := p.change(&r, func(r *state.Region) { r.Solved = true }); err != nil {
		return err
	}
	if err := p.solve(ctx, &r, colgen.Options{}); err != nil || book.Cost()-r.Bound > tiny*max(book.Size(), 1) {
		return err
	}
	return p.solve(ctx, &r, colgen.Options{Master: colgen.Simplex, Smoothing: -1})
}

// solve counts each bound as soon as it is proved, since the last iterations can take most of the time.
func (p prover) solve(ctx context.Context, r *state.Region, opts colgen.Options) error {
	inner, stop := context.WithCancel(ctx)
	defer stop()
	var ended error
	opts.Method, opts.Threads = colgen.Standard, p.problem.Options.Threads
	opts.Progress = func(progress colgen.Progress) {
		ended = cmp.Or(ended, p.raise(r, progress.LowerBound))
		if ended != nil {
			stop()
		}
	}
	before := r.Bound
	result, err := colgen.Solve(inner, p.problem.ModelAt(r.Node, nil), opts)
	if errors.Is(err, colgen.ErrUnproved) {
		err = nil
	} else if err == nil && ended == nil && result.LowerBound > before {
		node := r.Node.With(nil)
		node.Duals, node.BoundDuals, node.Columns = result.Duals, result.Duals, result.Columns
		err = p.change(r, func(r *state.Region) { r.Bound, r.Node = max(r.Bound, result.LowerBound), node })
	}
	return cmp.Or(ended, coin.UnlessGaveUp(err), ctx.Err())
}
