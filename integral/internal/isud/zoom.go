package isud

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/subset"
)

// ZOOM is the zooming algorithm of Zaghrouti, El Hallaoui and Soumis. Where ISUD
// would branch on a fractional direction, it refines the partition around it and
// solves that neighbourhood as a MIP. The refinements add up until one improves.
// Each phase tries up to rounds directions. If mostAdmitted is positive, a phase
// with more columns ends the search.
func (s *Search) ZOOM(ctx context.Context, rounds, mostAdmitted int) error {
	var refined, base *aggregation.Partition
	return s.runPhases(ctx, mostAdmitted, func(ctx context.Context, phase int32) (bool, error) {
		if base != s.partition {
			refined, base = s.partition, s.partition
		}
		for round := range rounds {
			d, err := s.direction(ctx, phase, round == 0)
			if err != nil || len(d.columns) == 0 {
				return false, err
			}
			if improved, err := s.followDisjoint(ctx, d, phase); err != nil || improved {
				return improved, err
			}
			last := refined.Len()
			if refined = refined.Refine(s.taskSets(d.columns)); refined.Len() > last {
				if improved, err := s.SolveNeighbourhood(ctx, refined); err != nil || improved {
					return improved, err
				}
			}
			s.cp.ban(d.columns[:(len(d.columns)+3)/4])
		}
		return false, nil
	})
}

// followDisjoint follows a direction, and then each next one that is integer and
// away from those taken. Such directions need no new complementary problem.
func (s *Search) followDisjoint(ctx context.Context, d direction, phase int32) (improved bool, err error) {
	for len(d.columns) > 0 {
		entered, err := s.follow(ctx, d)
		if improved = improved || len(entered) > 0; err != nil || len(entered) == 0 {
			return improved, err
		}
		for _, task := range slices.Concat(s.taskSets(entered)...) {
			s.cp.ban(s.covering[task])
		}
		if d, err = s.direction(ctx, phase, false); err != nil {
			return true, err
		}
	}
	return improved, nil
}

// SolveNeighbourhood solves the reduced problem of a refined partition.
func (s *Search) SolveNeighbourhood(ctx context.Context, partition *aggregation.Partition) (improved bool, err error) {
	row := slices.Repeat([]int32{-1}, len(s.owner))
	for class := range partition.Len() {
		row[partition.Class(class)[0]] = int32(class)
	}
	var compatible []int32
	for j := range int32(len(s.degree)) {
		// The tests at the two ends turn most columns away cheaply.
		if tasks := s.covers(j); row[tasks[0]] >= 0 && partition.Next(tasks[len(tasks)-1]) < 0 && partition.Incompatibility(tasks) == 0 {
			compatible = append(compatible, j)
		}
	}
	reduced, err := subset.Project(ctx, s.problem, compatible, row, partition.Len(), s.problem.Side())
	if err != nil {
		return false, err
	}
	err = s.solveMIP(ctx, reduced, func(columns []int) error {
		moved, err := s.Move(ctx, subset.Pick(compatible, columns), ledger.StepZoom)
		improved = improved || moved
		return err
	})
	return improved, err
}
