package colgen

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

// Effort says when [Estimate] may stop. Errors are in units of cost.
type Effort struct {
	// Error is the distance from the optimum to aim at.
	Error float64
	// GuessError, if positive, says that the model's guess and columns come from a
	// like problem, and are about this far off.
	GuessError float64
	// Cutoff, if set, is a bound that is high enough.
	Cutoff *float64
	// MaxIterations and MaxRows limit the last phase and the master, if positive.
	// Tasks past MaxRows stay aggregated, and the bound is then weak.
	MaxIterations, MaxRows int
}

// Estimation is a point near the optimum of a relaxation.
type Estimation struct {
	// Point leaves out the fixed columns, and may miss its rows a little.
	Point spp.Fractional
	// Value is about the optimum, and Error about how far off it may be.
	Value, Error float64
	// LowerBound is proved by BoundDuals, or is -Inf.
	LowerBound float64
	BoundDuals spp.Duals
	// Duals, Columns and Partition are where a like problem should start.
	Duals     spp.Duals
	Columns   []spp.Column
	Partition *aggregation.Partition
}

// Estimate runs the interior-point loop only as far as a heuristic needs, with
// no step to a vertex. If ctx ends first, it returns the bound so far beside the
// context's error.
func Estimate(ctx context.Context, model Model, opts Options, effort Effort) (*Estimation, error) {
	if err := errors.Join(model.validate(), opts.Validate()); err != nil {
		return nil, err
	}
	s, err := newSolver(model, opts.WithDefaults())
	if err != nil {
		return nil, err
	}
	if effort.Cutoff != nil {
		s.cutoff = *effort.Cutoff
	}
	err = s.estimate(ctx, effort)
	e := &Estimation{
		Value: math.Inf(1), Error: math.Inf(1), LowerBound: s.result.LowerBound, BoundDuals: s.result.Duals,
		Duals: s.anchor, Columns: s.master.Columns(), Partition: s.master.Partition(),
	}
	if last := s.central; last != nil {
		e.Point, e.Error = last.Fractional, s.stabiliser.err
		e.Value = max(s.fixedCost+last.Objective-last.Gap/2, e.LowerBound)
	}
	if errors.Is(err, master.ErrUnstable) {
		err = nil
	}
	return e, err
}

func (s *solver) estimate(ctx context.Context, effort Effort) error {
	if err := s.seed(ctx); err != nil {
		return err
	}
	s.stabiliser = newStabiliser(s.anchor, s.master.Scale(), s.freeTasks())
	if effort.GuessError > 0 {
		s.stabiliser.gap = effort.GuessError
	}
	maxRows := cmp.Or(effort.MaxRows, math.MaxInt)
	for s.aggregated() && !s.refined && (s.freeTasks() <= maxRows || 3*s.master.Rows() <= 2*maxRows) {
		if err := s.interiorPhase(ctx, maxRows); err != nil {
			return err
		}
	}
	if s.penalty = 0; s.aggregated() {
		s.penalty = math.Inf(1)
	}
	allowed := func(value float64) float64 { return max(effort.Error, s.tolerance(value)) }
	if _, err := s.converge(ctx, allowed, cmp.Or(effort.MaxIterations, math.MaxInt)); err != nil || !s.aggregated() {
		return err
	}
	columns, _, err := s.price(ctx, s.anchor, 0, 0)
	if err == nil {
		_, err = s.admit(columns[:min(len(columns), s.master.Rows())])
	}
	return err
}
