// Package improve gives turns to a local search of the model's own, with ever more effort while that gains nothing.
package improve

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/spp"
)

// Operator runs integral.Model.Improve.
type Operator struct {
	Search func(context.Context, []spp.Column, float64, *rand.Rand) ([]spp.Column, error)
	// failures counts the attempts in a row that found nothing better.
	attempts, failures int
}

// Claim implements [state.Operator].
func (o *Operator) Claim(*state.State) search.Claim {
	const patience = 3
	return search.Claim{Ready: true, Weight: 3 / float64(1+o.failures/patience), Optional: o.failures >= patience}
}

// Attempt implements [state.Operator].
func (o *Operator) Attempt(ctx context.Context, s *state.Snapshot) error {
	const mostDoublings = 4
	book, before := s.Ledger(), s.Ledger().Cost()
	effort := s.Problem.Plan.LocalSearchWork * float64(int(1)<<min(o.attempts, mostDoublings))
	columns, err := o.Search(ctx, slices.Clone(book.Best().Columns), effort, s.Random)
	err = s.Guard.Seal(ctx, err)
	offered := book.Offer(context.WithoutCancel(ctx), columns, ledger.StepHeuristic)
	s.Propose(func(s *state.State) { s.Pool = s.Pool.With(columns) })
	o.attempts, o.failures = o.attempts+1, o.failures+1
	if book.Cost() < before {
		o.failures = 0
	}
	return cmp.Or(err, offered)
}
