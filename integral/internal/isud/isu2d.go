package isud

import (
	"context"
	"errors"
	"slices"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/plan"
)

// DVD is ISU2D's disjoint vertical decomposition, its Algorithm 3. It cuts the
// solution into parts, improves them in parallel, and tries fewer when that fails.
func (s *Search) DVD(ctx context.Context, stages []Weights, mostParts, threads int) error {
	for _, weights := range stages {
		for parts := mostParts; parts >= 2 && len(s.solution) > 2 && len(s.solution) <= plan.ConflictVertices; {
			before := s.value.Cost
			places := divide(s.conflictGraph(weights), subset.Range(len(s.solution)), parts)
			inside := s.columnsWithin(places)
			for k := range places {
				places[k] = subset.Pick(s.solution, places[k])
			}
			err := s.improveParts(ctx, places, inside, ledger.StepDisjoint, plan.ComplementaryColumns/5, threads)
			if err != nil {
				return err
			}
			if s.value.Cost == before {
				parts /= 2
			}
		}
	}
	return nil
}

// improveParts solves a subproblem for each part of the solution, with the columns inside it.
// Where parts overlap, each direction is taken that the earlier ones leave possible.
// If mostPerTask is positive, a phase with more columns ends a subproblem.
func (s *Search) improveParts(ctx context.Context, parts, inside [][]int32, step ledger.Step, mostPerTask, threads int) error {
	type outcome struct {
		directions [][]int32
		stats      Tally
		err        error
	}
	outcomes := make([]outcome, len(parts))
	err := parallel.For(ctx, parallel.Workers(threads), len(parts), func(_, k int) {
		o := &outcomes[k]
		var sub *Part
		if sub, o.err = s.Restrict(ctx, parts[k], inside[k], &o.stats); o.err == nil {
			defer sub.Close()
			o.err = sub.runPhases(ctx, mostPerTask*len(sub.owner), sub.branch)
			entered := subset.Without(sub.Lift(sub.solution), s.solution)
			if o.directions = s.components(entered); len(s.problem.Side().Rows) > 0 {
				o.directions = [][]int32{entered} // side rows may tie them together
			}
		}
	})
	for _, o := range outcomes {
		s.opts.Tally.add(o.stats)
		err = errors.Join(err, o.err)
		for _, direction := range o.directions {
			if _, moveErr := s.Move(ctx, direction, step); moveErr != nil {
				return errors.Join(err, moveErr)
			}
		}
	}
	return err
}

// columnsWithin returns for each part the columns that cover only its tasks.
func (s *Search) columnsWithin(parts [][]int32) [][]int32 {
	partOf, inside := make([]int, len(s.owner)), make([][]int32, len(parts))
	for k, part := range parts {
		for _, v := range part {
			for _, task := range s.covers(s.solution[v]) {
				partOf[task] = k
			}
		}
	}
	for j := range int32(len(s.degree)) {
		tasks := s.covers(j)
		if k := partOf[tasks[0]]; !slices.ContainsFunc(tasks, func(task int32) bool { return partOf[task] != k }) {
			inside[k] = append(inside[k], j)
		}
	}
	return inside
}
