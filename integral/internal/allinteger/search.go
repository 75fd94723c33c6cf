package allinteger

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/partita-solver/partita/integral/internal/allinteger/unimodular"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/spp"
)

// Search makes all-integer pivots, and offers their solutions to the ledger.
type Search struct {
	ledger  *ledger.Generated
	pivoter *pivoter
	pivots  int
}

// Oracle prices the side-constrained subproblems, as integral.PivotOracle describes.
type Oracle struct {
	Tasks, Blocks int
	Price         func(ctx context.Context, block int, basis *unimodular.Basis, constraints []Constraint) (*spp.Column, error)
}

// Constraint bounds the entry of the updated column in one row.
type Constraint struct {
	Row          int
	Weights      []int64
	Lower, Upper int64
}

// New starts from a basis of artificial columns.
func New(book *ledger.Generated, oracle Oracle, artificialCost float64, random *rand.Rand) *Search {
	return &Search{ledger: book, pivoter: newPivoter(oracle, oracle.Tasks, int64(artificialCost), random)}
}

// Run makes up to that many pivots, and tells of the basic solution's least cost after each.
func (s *Search) Run(ctx context.Context, iterations int, tell func(iteration int, cost float64)) error {
	cost := int64(math.MaxInt64)
	for iteration := 1; iteration <= iterations; iteration++ {
		if moved, err := s.pivoter.iterate(ctx); err != nil || !moved {
			return err
		}
		s.pivots++
		if now := s.pivoter.basis.Objective(); now < cost {
			cost = now
			if err := s.ledger.Offer(ctx, s.pivoter.solution(), ledger.StepPivot); err != nil {
				return err
			}
		}
		tell(iteration, float64(cost))
	}
	return nil
}

// Improve brings the best solution into the basis, pivots on from it, and returns the basis's duals.
func (s *Search) Improve(ctx context.Context) (duals []float64, err error) {
	const pivotsPerTask, attemptsPerTask = 2, 30
	tasks := len(s.pivoter.members)
	s.pivoter.attempts = attemptsPerTask * tasks
	if err = s.pivoter.adopt(s.ledger.Best().Columns); err == nil {
		err = s.Run(ctx, pivotsPerTask*tasks, func(int, float64) {})
	}
	for _, dual := range s.pivoter.basis.Duals {
		duals = append(duals, float64(dual))
	}
	return duals, err
}

// Pivots counts those made. It may be called on nil.
func (s *Search) Pivots() int {
	if s == nil {
		return 0
	}
	return s.pivots
}
