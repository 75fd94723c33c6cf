package colgen

import (
	"context"
	"math"
	"time"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen/internal/steering"
	"github.com/partita-solver/partita/internal/refine"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/pricing"
)

// runProximal generates columns at duals held near an anchor until the run is
// concluded, or stalls and leaves the rest to the simplex loop.
func (s *solver) runProximal(ctx context.Context) error {
	interior := steering.NewInterior(s.anchor, s.master.Scale(), s.freeTasks())
	if s.freeTasks() > tuning.Relaxation.DescentTasks {
		if err := s.runDescent(ctx); err != nil || s.concluded() {
			return err
		}
		interior = steering.NewInterior(s.anchor, s.master.Scale(), s.freeTasks())
		interior.TakeOver(s.steering)
	}
	s.steering = interior
	if err := s.runPhases(ctx); err != nil {
		return err
	}
	const attempts, tightening = 4, 4
	accuracy := max(s.opts.Gap, optimalityTolerance)
	for range attempts {
		converged, err := s.converge(ctx, s.within(accuracy), math.MaxInt)
		if err != nil || s.concluded() {
			return err
		}
		if err := s.crossover(ctx); err != nil || !converged || s.concluded() {
			return err
		}
		accuracy /= tightening
	}
	return nil
}

// runDescent goes as far as coordinate descent will, which is often all the way.
func (s *solver) runDescent(ctx context.Context) error {
	const mostIterations = 500
	s.steering = steering.NewDescent(s.anchor, s.master.Scale(), s.freeTasks())
	if err := s.runPhases(ctx); err != nil {
		return err
	}
	converged, err := s.converge(ctx, s.within(max(s.opts.Gap, optimalityTolerance)/2), mostIterations)
	if err != nil || !converged || s.concluded() {
		return err
	}
	return s.crossover(ctx)
}

// runPhases refines the partition until no task is aggregated.
func (s *solver) runPhases(ctx context.Context) error {
	for s.aggregated() {
		if err := s.runPhase(ctx); err != nil {
			return err
		}
	}
	s.penalty = 0
	return nil
}

// runPhase roughly solves the master over compatible columns, and then
// admits the best incompatible ones until it has twice the rows. From half of
// all tasks aggregation saves too little, and it ends.
func (s *solver) runPhase(ctx context.Context) error {
	const accuracy, penaltyShare = 0.003, 0.01
	s.penalty = math.Inf(1)
	if _, err := s.converge(ctx, s.within(accuracy), s.steering.PhaseLength()); err != nil {
		return err
	}
	s.phase++
	s.steering.Restart()
	partition, rows := s.master.Partition(), 2*s.master.Rows()
	if 2*rows > s.freeTasks() {
		return s.changePartition(partition.Singletons)
	}
	columns, _, err := s.price(ctx, s.anchor, 0, penaltyShare*s.master.Scale(), pricing.Quick)
	if err != nil {
		return err
	}
	return s.changePartition(func() *aggregation.Partition {
		more := rows - s.master.Rows()
		refined := refine.Until(partition, columns, partition.Len()+more)
		if cut := refined.Len() - partition.Len(); cut == 0 || 4*cut < more {
			return partition.Singletons() // they cut so little that no class is worth keeping
		}
		return refined
	})
}

// within allows an error of a share of the objective.
func (s *solver) within(share float64) func(value float64) float64 {
	return func(value float64) float64 { return share / optimalityTolerance * s.tolerance(value) }
}

// converge alternates the master and pricing until the error is as
// small as allowed, and reports whether it got there.
func (s *solver) converge(ctx context.Context, allowed func(value float64) float64, maxIterations int) (bool, error) {
	var checker checker
	for iteration := range maxIterations {
		solution, err := s.approach(ctx)
		if err != nil {
			return false, err
		}
		columns, bound, err := s.price(ctx, solution.Duals, s.steering.Margin(solution), s.penalty, s.rigour)
		if err != nil {
			return false, err
		}
		s.purge(solution.Duals)
		admitted, err := s.admit(columns)
		if err != nil {
			return false, err
		}
		s.central = solution
		s.record(solution, admitted.playable)
		value := s.fixedCost + s.side.DualValue(solution.Duals)
		s.anchor = s.steering.Update(steering.Iteration{
			Solution: solution, Anchor: s.anchor, Value: value, Bound: bound,
			Aggregated: s.aggregated(), Overshot: (!s.aggregated() || s.confined) && value-s.cutoff > s.cutoff-s.ledger.bound,
		})
		if left := maxIterations - iteration - 1; s.floored && s.proof != pricing.Exact {
			if near, ended, err := s.judgeEstimate(ctx, &checker, solution, columns, allowed(value), left); ended {
				return near, err
			}
			continue
		} else if err := s.check(ctx, &checker, solution.Duals, bound, allowed(value), left); err != nil {
			return false, err
		}
		if s.steering.Distance() <= allowed(value) {
			return true, nil
		}
		if s.concluded() || s.steering.Stalled() || s.ledger.bound > s.cutoff {
			break
		}
	}
	return false, nil
}

func (s *solver) approach(ctx context.Context) (*master.Solution, error) {
	defer timed(&s.result.Statistics.Master)()
	return s.steering.Solve(ctx, s.master, s.anchor)
}

func (s *solver) crossover(ctx context.Context) error {
	defer timed(&s.result.Statistics.Master)()
	solution, err := s.master.Crossover(ctx, s.artificialCost(), s.anchor)
	if err == nil {
		s.recordVertex(solution)
	}
	return err
}

// settle spends a moment, after ctx has ended, on turning the last point
// into a solution: it all but drops the proximal term, so that the rows must be met. A large master takes too long.
func (s *solver) settle(ctx context.Context) {
	const grace, tinyWeight, rowError = 500 * time.Millisecond, 1e-9, 1e-8
	if s.steering == nil || s.master.Rows() > tuning.Search.LargeTasks {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	defer timed(&s.result.Statistics.Master)()
	target := master.Target{Anchor: s.anchor, Stiffness: tinyWeight / s.master.Scale(), Gap: s.steering.Gap(), RowError: rowError}
	if solution, err := s.master.Approach(ctx, target); err == nil {
		s.ledger.offer(solution, s.fixedCost)
	}
}
