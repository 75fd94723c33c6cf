package colgen

import (
	"context"
	"math"
	"time"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/master"
)

// runInterior generates columns at central duals until the run is concluded, or
// stalls and leaves the rest to the simplex loop.
func (s *solver) runInterior(ctx context.Context) error {
	s.stabiliser = newStabiliser(s.anchor, s.master.Scale(), s.freeTasks())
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

// runPhases refines the partition until no task is aggregated.
func (s *solver) runPhases(ctx context.Context) error {
	for s.aggregated() {
		if err := s.interiorPhase(ctx); err != nil {
			return err
		}
	}
	s.penalty = 0
	return nil
}

// interiorPhase roughly solves the master over compatible columns, and then
// admits the best incompatible ones until it has twice the rows. From half of
// all tasks aggregation saves too little, and it ends.
func (s *solver) interiorPhase(ctx context.Context) error {
	const accuracy, iterations, penaltyShare = 0.003, 15, 0.01
	s.penalty = math.Inf(1)
	if _, err := s.converge(ctx, s.within(accuracy), iterations); err != nil {
		return err
	}
	s.phase++
	s.stabiliser.restart()
	partition, rows := s.master.Partition(), 2*s.master.Rows()
	if 2*rows > s.freeTasks() {
		return s.changePartition(partition.Singletons)
	}
	columns, _, err := s.price(ctx, s.anchor, 0, penaltyShare*s.master.Scale())
	if err != nil {
		return err
	}
	return s.changePartition(func() *aggregation.Partition {
		return admitUntil(partition, taskSets(columns), partition.Len()+rows-s.master.Rows())
	})
}

// admitUntil cuts a partition by the first sets until it has about that many
// classes. If they cut too little, no class is worth keeping.
func admitUntil(partition *aggregation.Partition, sets [][]int32, classes int) *aggregation.Partition {
	const batches = 32
	refined := partition
	for batch := 1; batch <= batches && refined.Len() < classes; batch++ {
		refined = refined.Cut(sets[(batch-1)*len(sets)/batches : batch*len(sets)/batches])
	}
	if cut := refined.Len() - partition.Len(); cut == 0 || 4*cut < classes-partition.Len() {
		return partition.Singletons()
	}
	return refined
}

// within allows an error of a share of the objective.
func (s *solver) within(share float64) func(value float64) float64 {
	return func(value float64) float64 { return share / optimalityTolerance * s.tolerance(value) }
}

// converge alternates interior-point steps and pricing until the error is as
// small as allowed, and reports whether it got there.
func (s *solver) converge(ctx context.Context, allowed func(value float64) float64, maxIterations int) (bool, error) {
	for range maxIterations {
		solution, err := s.approach(ctx, s.stabiliser.target(s.anchor))
		if err != nil {
			return false, err
		}
		// Columns just above zero would soon be wanted, and keep the duals central.
		columns, bound, err := s.price(ctx, solution.Duals, solution.Gap/float64(max(len(solution.Columns), 1)), s.penalty)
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
		s.stabiliser.overshot = value-s.cutoff > s.cutoff-s.result.LowerBound
		s.anchor = s.stabiliser.update(s.anchor, solution, value, bound, s.aggregated())
		if s.stabiliser.err <= allowed(value) {
			return true, nil
		}
		if s.concluded() || s.stabiliser.stalled() || s.result.LowerBound > s.cutoff {
			break
		}
	}
	return false, nil
}

func (s *solver) approach(ctx context.Context, target master.Target) (*master.Solution, error) {
	defer timed(&s.result.Statistics.Master)()
	if s.rough {
		return s.master.Descend(ctx, target)
	}
	return s.master.Approach(ctx, target)
}

func (s *solver) crossover(ctx context.Context) error {
	defer timed(&s.result.Statistics.Master)()
	solution, err := s.master.Crossover(ctx, s.artificialCost(), s.anchor)
	if err == nil {
		s.recordVertex(solution)
	}
	return err
}

// settle spends a moment, after ctx has ended, on turning the interior point
// into a solution: it lets go of the anchor, so that the rows must be met.
func (s *solver) settle(ctx context.Context) {
	const grace, slackness, rowError = 500 * time.Millisecond, 1e-9, 1e-8
	if s.stabiliser == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	target := s.stabiliser.target(s.anchor)
	target.Stiffness, target.RowError = slackness/s.master.Scale(), rowError
	if solution, err := s.approach(ctx, target); err == nil {
		s.offer(solution)
	}
}
