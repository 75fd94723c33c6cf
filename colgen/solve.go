package colgen

import (
	"context"
	"errors"

	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// optimalityTolerance is the share of its cost by which a fractional solution may
// exceed the bound and be called optimal: about what the simplex method supports.
const optimalityTolerance = 2e-8

// ErrUnproved says that a model seems to have no solution, but that its oracle
// or its lack of a CostLimit allows no proof.
var ErrUnproved = errors.New("no solution was found, and none was ruled out")

// ErrFalseBound says that a solution costs less than a bound. Either a promise of the model or its
// oracle is untrue, or there is a fault in Partita. The error that wraps it names the promises.
var ErrFalseBound = errors.New("a lower bound is false, so a promise of the model or the solver is broken")

// Solve optimises the linear relaxation of model. If ctx ends first, it returns
// the best solution and bound so far, and Result.Status says why it stopped.
func Solve(ctx context.Context, model Model, opts Options) (*Result, error) {
	if err := errors.Join(model.validate(), opts.Validate()); err != nil {
		return nil, err
	}
	s, err := newSolver(model, opts.WithDefaults())
	if err != nil {
		return nil, err
	}
	s.proof = pricing.Exact
	err = s.run(ctx)
	if status, stopped := spp.StatusOf(err); stopped && ctx.Err() != nil {
		s.settle(ctx)
		s.result.Status = status
	} else if err != nil {
		return nil, foreign.Open(err)
	}
	return s.finish()
}

func (s *solver) run(ctx context.Context) error {
	if err := s.seed(ctx); err != nil {
		return err
	}
	if s.opts.Master == Interior && s.opts.Method != DCA {
		err := s.runProximal(ctx)
		if err != nil && !errors.Is(err, master.ErrUnstable) {
			return err
		}
		s.steering = nil
	}
	for !s.concluded() {
		if err := s.iterate(ctx); err != nil {
			return err
		}
	}
	return nil
}
