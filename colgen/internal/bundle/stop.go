package bundle

import (
	"cmp"
	"context"
	"math"

	"github.com/partita-solver/partita/colgen/internal/rmp"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// stoppingRule is step 4. Under a heuristic oracle the bounds of step 2 are only estimates, so the rule keeps the
// duals with the best estimate, and proves a bound there.
type stoppingRule struct {
	*Method
	duals    spp.Duals
	estimate float64
	// nextCheck is the error at which the next proof is due.
	nextCheck float64
	// violation is what the previous pricing found.
	violation float64
}

// judge takes an iteration, with the error to allow and the number of iterations left.
func (r *stoppingRule) judge(
	ctx context.Context, x *master.Solution, priced rmp.Priced, allowed float64, left int,
) (converged, stop bool, err error) {
	if priced.HasFloor && r.Proof != pricing.Exact {
		return r.judgeByViolations(ctx, x, priced.Columns, allowed, left)
	}
	if priced.IsHeuristic && r.Proof != pricing.Quick {
		r.note(x.Duals, priced.Bound)
		err = r.checkHeuristic(ctx, priced.HasFloor, allowed, left)
	}
	converged = err == nil && r.Steering.Distance() <= allowed
	return converged, converged || r.Problem.Concluded() || r.Steering.Stalled() || r.Problem.Bound() > r.Cutoff, err
}

func (r *stoppingRule) note(duals spp.Duals, estimate float64) {
	if r.duals.Tasks == nil || estimate > r.estimate {
		r.duals, r.estimate = duals, estimate
	}
}

// checkHeuristic prices rigorously if the method is about to stop, and proves a bound if the error has fallen by much.
// If the estimate was too high, the method goes on from the truth.
func (r *stoppingRule) checkHeuristic(ctx context.Context, hasFloor bool, allowed float64, left int) (err error) {
	const firstShare, nearer = 1e-2, 0.01
	p, distance := r.Problem, r.Steering.Distance()
	var checked rmp.Priced
	switch {
	case distance <= allowed || r.Steering.Stalled() || left == 0 || r.estimate > r.Cutoff:
		checked, err = p.Price(ctx, pricing.Request{Duals: r.duals, Rigour: r.Proof})
		if err == nil {
			_, err = p.Admit(checked.Columns)
		}
	case hasFloor && distance <= cmp.Or(r.nextCheck, firstShare*math.Abs(r.estimate)):
		err = p.Certify(ctx, r.duals, distance/10, r.Cutoff)
		checked.Bound = p.Bound()
	default:
		return nil
	}
	missed := r.estimate - checked.Bound
	if missed > 0 {
		p.Rigour = pricing.Careful
	}
	if missed > allowed/2 {
		r.Steering.Correct(checked.Bound, missed)
	}
	r.nextCheck, r.duals = nearer*max(distance, missed), spp.Duals{}
	return err
}

// judgeByViolations is for an estimate under an oracle that searches only as hard as it is asked. Its Lagrangian
// bounds are too noisy to go by. If a proof is wanted, one is made at the end.
func (r *stoppingRule) judgeByViolations(
	ctx context.Context, x *master.Solution, columns []spp.Column, allowed float64, left int,
) (converged, stop bool, err error) {
	p, proves := r.Problem, r.Proof == pricing.Bounded
	value, latest := p.Value(x.Duals), violationOf(columns, x.Duals)
	violation := max(latest, r.violation) // one search may look at only some of the columns
	r.violation = latest
	if r.estimate > value {
		r.duals = spp.Duals{} // later columns have shown that the heuristic missed much there
	}
	r.note(x.Duals, value-violation)
	toGain := r.Steering.ProximalTerm()
	if proves {
		toGain = min(toGain, float64(left+1)*x.ProximalTerm) // each step would gain about as much as the last
	}
	converged = violation+x.Gap+toGain <= allowed
	if p.Concluded() || p.Bound() > r.Cutoff {
		return converged, true, nil
	}
	stalled := left > math.MaxInt32 && r.Steering.Stalled() // with a limit on iterations, that limit decides
	cutOff := value-violation > r.Cutoff && (!proves || violation <= 10*allowed)
	stop = converged || stalled || left == 0 || cutOff
	if stop && proves {
		err = p.Certify(ctx, r.duals, allowed, r.Cutoff)
	}
	return converged, stop, err
}

// violationOf estimates how far duals are from proving their value, by what disjoint columns are violated by.
func violationOf(columns []spp.Column, duals spp.Duals) (sum float64) {
	const unseen = 3 // for what the heuristic missed
	covered := make(cover.Set, len(duals.Tasks))
	for _, column := range columns {
		if covered.Claim(column.Tasks) {
			sum -= min(duals.ReducedCost(column), 0)
		}
	}
	return unseen * sum
}
