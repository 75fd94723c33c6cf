package colgen

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen/internal/bundle"
	"github.com/partita-solver/partita/colgen/internal/multiphase"
	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/internal/plan"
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
	// Descend solves the master by coordinate descent, starting at From. On more than a few hundred rows that is far
	// faster than the interior-point method, and less sure of its error.
	Descend bool
	From    spp.Fractional
	// ProximalWeight, if positive, has descent take short steps, as it always does if the oracle gives floors.
	// The steps are the shorter the greater it is. Pass that of a like problem's estimation.
	ProximalWeight float64
	// Aggregated keeps the master and pricing to the model's partition, and so proves nothing.
	Aggregated bool
	// Prove spends some pricing on the bound, if the oracle is a heuristic unless asked.
	Prove bool
	// Anneal shortens short steps steadily until MaxIterations. That proves the most where those are too few to converge.
	Anneal bool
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
	// ProximalWeight is for that problem's effort, and zero unless this one took short steps.
	ProximalWeight float64
	// Statistics leave out the degenerate variables, since there is no basis.
	Statistics Statistics
}

// Estimate runs the proximal loop only as far as a heuristic needs, with
// no step to a vertex. If ctx ends first, it returns the bound so far beside the
// context's error.
func Estimate(ctx context.Context, model Model, opts Options, effort Effort) (*Estimation, error) {
	began := time.Now()
	p, err := newProblem(ctx, model, opts, effort.OnBound, effort.Aggregated)
	if err != nil {
		return nil, err
	}
	method := &bundle.Method{Problem: p, Cutoff: math.Inf(1)}
	if effort.Prove {
		method.Proof, p.Rigour = pricing.Bounded, pricing.Careful
	}
	if effort.Cutoff != nil {
		method.Cutoff = *effort.Cutoff
	}
	err = estimate(ctx, method, effort)
	p.Statistics.Total = time.Since(began)
	e := &Estimation{
		Value: math.Inf(1), Error: math.Inf(1), LowerBound: p.Bound(), BoundDuals: p.BoundDuals(),
		Duals: p.Anchor, Columns: p.Master.Columns(), Partition: p.Master.Partition(),
		Statistics: Statistics(p.Statistics),
	}
	if p.Last != nil {
		e.Point, e.Error = p.Last.Fractional, method.Steering.Distance()
		e.Value = max(p.FixedCost()+p.Last.Objective-p.Last.Gap/2, e.LowerBound)
	}
	if short, ok := method.Steering.(*bundle.ShortSteps); ok {
		e.ProximalWeight = short.NextWeight()
	}
	if errors.Is(err, master.ErrUnstable) {
		err = nil
	}
	return e, foreign.Open(err)
}

func estimate(ctx context.Context, method *bundle.Method, effort Effort) error {
	p := method.Problem
	first, err := p.Seed(ctx)
	if err != nil {
		return err
	}
	descends := effort.Descend && p.Size() > 0
	isShort := first.HasFloor || effort.ProximalWeight > 0
	weight := cmp.Or(max(effort.ProximalWeight, 0), plan.ProximalWeight)
	switch {
	case !descends:
		method.Steering = bundle.NewInterior(p.Anchor, p.Master.Scale(), p.Size())
	case isShort && effort.Anneal && effort.MaxIterations > 0:
		method.Steering = bundle.NewAnnealed(p.Anchor, p.Master.Scale(), p.Size(), weight, effort.MaxIterations)
	case isShort:
		method.Steering = bundle.NewShortSteps(p.Anchor, p.Master.Scale(), p.Size(), weight)
	default:
		method.Steering = bundle.NewDescent(p.Anchor, p.Master.Scale(), p.Size())
	}
	if descends {
		p.Master.Resume(effort.From)
	}
	if effort.GuessError > 0 {
		method.Steering.Aim(effort.GuessError)
	}
	if !p.FixedPartition {
		if err := multiphase.Double(ctx, p, method.RunPhase); err != nil {
			return err
		}
	}
	allowed := func(value float64) float64 { return max(effort.Error, p.Tolerance(value)) }
	_, err = method.Run(ctx, bundle.Goal{Allowed: allowed, Iterations: cmp.Or(effort.MaxIterations, math.MaxInt)})
	return err
}
