package colgen

import (
	"cmp"
	"context"
	"math"

	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// checker checks a heuristic oracle with exact pricing now and then, since the
// bounds that steer the proximal loop are otherwise only estimates.
type checker struct {
	duals    spp.Duals
	estimate float64
	// distance is that from the optimum at which the next check is due.
	distance float64
	// violation is what the last search found.
	violation float64
}

func (c *checker) note(duals spp.Duals, estimate float64) {
	if c.duals.Tasks == nil || estimate > c.estimate {
		c.duals, c.estimate = duals, estimate
	}
}

// check serves a loop that wants the exact optimum, or a bound from an oracle that gives no floors. It prices exactly if the loop is about
// to end, and proves a bound if it has come much nearer. If the estimate then falls, the
// loop goes on from the truth.
func (s *solver) check(ctx context.Context, c *checker, duals spp.Duals, estimate, allowed float64, left int) (err error) {
	const firstShare, nearer = 1e-2, 0.01
	if !s.heuristic || s.proof == pricing.Quick {
		return nil
	}
	c.note(duals, estimate)
	var bound float64
	distance := s.steering.Distance()
	switch {
	case distance <= allowed || s.steering.Stalled() || left == 0 || c.estimate > s.cutoff:
		var columns []spp.Column
		if columns, bound, err = s.price(ctx, c.duals, 0, 0, s.proof); err == nil {
			_, err = s.admit(columns)
		}
	case s.floored && distance <= cmp.Or(c.distance, firstShare*math.Abs(c.estimate)):
		err = s.certify(ctx, c.duals, distance/10)
		bound = s.ledger.bound
	default:
		return nil
	}
	missed := c.estimate - bound
	if missed > 0 {
		s.rigour = pricing.Careful
	}
	if c.distance = nearer * max(distance, missed); missed > allowed/2 {
		s.steering.Correct(bound, missed)
	}
	c.duals = spp.Duals{}
	return err
}

// judgeEstimate says whether a loop that wants only an estimate is near enough, and whether
// it has ended. If a proof is wanted, it then makes one at the last duals.
func (s *solver) judgeEstimate(ctx context.Context, c *checker, last *master.Solution, columns []spp.Column, allowed float64, left int) (near, ended bool, err error) {
	value, violation := s.fixedCost+s.side.DualValue(last.Duals), s.violation(columns, last.Duals)
	// One search may look at only some of the columns, so the one before counts too.
	violation, c.violation = max(violation, c.violation), violation
	if c.estimate > value {
		c.duals = spp.Duals{} // later columns have shown that the heuristic missed much there
	}
	c.note(last.Duals, value-violation)
	toGain := s.steering.ProximalTerm()
	if s.proof == pricing.Bounded {
		toGain = min(toGain, float64(left+1)*last.Strain) // each step that is left would gain about as much as the last
	}
	near = violation+last.Gap+toGain <= allowed
	// The bounds that show a stall are too noisy to go by, where there is a limit.
	stalled := left > math.MaxInt32 && s.steering.Stalled()
	if s.concluded() || s.ledger.bound > s.cutoff {
		return near, true, nil
	}
	if !near && !stalled && left > 0 && (value-violation <= s.cutoff || s.proof == pricing.Bounded && violation > 10*allowed) {
		return false, false, nil
	}
	if s.proof == pricing.Bounded {
		err = s.certify(ctx, c.duals, allowed)
	}
	return near, true, err
}

// certify proves a bound near some duals, by lowering them until no column is violated. It first takes
// the loss that is allowed off all of them, as a share. That gives each column slack in proportion to
// its cost, and so shortens the exact search. The violated columns' tasks then give up the rest. That
// costs about the violations of disjoint columns, where Farley's bound would charge the worst to all.
func (s *solver) certify(ctx context.Context, duals spp.Duals, allowed float64) error {
	const mostRounds, forRounding = 2000, 0.05
	origin := spp.Duals{Tasks: make([]float64, len(duals.Tasks)), Side: make([]float64, len(duals.Side))}
	if value := s.side.DualValue(duals); value > 2*allowed {
		duals = dual.Toward(duals, origin, (1-forRounding)*allowed/value)
	}
	duals = dual.Admissible(s.side, duals).Clone()
	threshold := forRounding * allowed / (s.lagrangianBound(duals, -1) - s.lagrangianBound(duals, 0))
	if !(threshold < 0) || math.IsInf(threshold, -1) {
		threshold = 0
	}
	for range mostRounds {
		columns, _, err := s.price(ctx, duals, threshold, 0, pricing.Bounded)
		if err != nil || len(columns) == 0 || s.ledger.bound > s.cutoff {
			return err
		}
		if _, err := s.admit(dual.Lower(duals, columns)); err != nil {
			return err
		}
	}
	return nil
}

// violation estimates how far duals are from proving their value: what disjoint columns,
// best first, are violated by.
func (s *solver) violation(columns []spp.Column, duals spp.Duals) (sum float64) {
	const unseen = 3 // for what the heuristic missed
	covered := make(cover.Set, s.model.Tasks)
	for _, column := range columns {
		if covered.Claim(column.Tasks) {
			sum -= min(duals.ReducedCost(column), 0)
		}
	}
	return unseen * sum
}
