package colgen

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen/internal/steering"
	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/pricing"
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
	// MaxIterations, if positive, limits the last phase.
	MaxIterations int
	// MaxRows, if positive, is the most free tasks, or classes, for the interior-point method. With
	// more, the master is solved by coordinate descent, starting at From.
	// That is far faster, and less sure of its error.
	MaxRows int
	From    spp.Fractional
	// Stiffness, if positive, has descent take short steps, as it always does if the oracle gives floors.
	// The steps are the shorter the greater it is. Pass that of a like problem's estimation.
	Stiffness float64
	// Aggregated keeps the master and pricing to the model's partition, and so proves nothing.
	Aggregated bool
	// Prove spends some pricing on the bound, if the oracle is a heuristic unless asked.
	Prove bool
	// OnBound, if set, is told each better bound as soon as it is proved. Its error ends the estimate.
	OnBound func(float64) error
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
	// Stiffness is for that problem's effort, and zero unless this one took short steps.
	Stiffness float64
	// Statistics leave out the degenerate variables, since there is no basis.
	Statistics Statistics
}

// Estimate runs the proximal loop only as far as a heuristic needs, with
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
	if s.confined = effort.Aggregated && s.aggregated(); s.confined {
		s.penalty = math.Inf(1)
	}
	if effort.Prove {
		s.proof, s.rigour = pricing.Bounded, pricing.Careful
	}
	s.ledger.onBound = effort.OnBound
	if effort.Cutoff != nil {
		s.cutoff = *effort.Cutoff
	}
	// Where side rows far outnumber the tasks, a like share of them is in play.
	rows := min(s.size(), s.freeTasks()) * max(len(model.Side.Rows)/max(model.Tasks, 1), 1)
	err = s.estimate(ctx, effort, effort.MaxRows > 0 && rows > effort.MaxRows)
	e := &Estimation{
		Value: math.Inf(1), Error: math.Inf(1), LowerBound: s.ledger.bound, BoundDuals: s.ledger.duals,
		Duals: s.anchor, Columns: s.master.Columns(), Partition: s.master.Partition(), Statistics: s.result.Statistics,
	}
	e.Statistics.Total = time.Since(s.began)
	if last := s.central; last != nil {
		e.Point, e.Error = last.Fractional, s.steering.Distance()
		e.Value = max(s.fixedCost+last.Objective-last.Gap/2, e.LowerBound)
	}
	if stiff, used := s.steering.(*steering.Stiff); used {
		e.Stiffness = stiff.Stiffness()
	}
	if errors.Is(err, master.ErrUnstable) {
		err = nil
	}
	return e, foreign.Open(err)
}

func (s *solver) estimate(ctx context.Context, effort Effort, rough bool) error {
	if err := s.seed(ctx); err != nil {
		return err
	}
	switch {
	case !rough:
		s.steering = steering.NewInterior(s.anchor, s.master.Scale(), s.size())
	case s.floored || effort.Stiffness > 0:
		stiffness := cmp.Or(max(effort.Stiffness, 0), tuning.Relaxation.Stiffness)
		s.steering = steering.NewStiff(s.anchor, s.master.Scale(), s.size(), stiffness)
	default:
		s.steering = steering.NewDescent(s.anchor, s.master.Scale(), s.size())
	}
	if rough {
		s.master.Resume(effort.From)
	}
	if effort.GuessError > 0 {
		s.steering.Aim(effort.GuessError)
	}
	if !s.confined {
		if err := s.runPhases(ctx); err != nil {
			return err
		}
	}
	allowed := func(value float64) float64 { return max(effort.Error, s.tolerance(value)) }
	_, err := s.converge(ctx, allowed, cmp.Or(effort.MaxIterations, math.MaxInt))
	return err
}
