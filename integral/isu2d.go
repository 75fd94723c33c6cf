package integral

import (
	"context"
	"errors"
	"slices"

	"github.com/partita-solver/partita/internal/parallel"
)

// maxVertices keeps the dense conflict graph and its cubic cuts affordable.
const maxVertices = 1500

// dvd is ISU2D's disjoint vertical decomposition, its Algorithm 3. It cuts the
// solution into parts, improves them in parallel, and tries fewer when that fails.
func (s *search) dvd(ctx context.Context, opts Options) error {
	stages := []Weights{opts.Weights}
	if opts.Weights == Multistage {
		stages = []Weights{Depth, Count}
	}
	for _, weights := range stages {
		for parts := opts.Parts; parts >= 2 && len(s.solution) > 2 && len(s.solution) <= maxVertices; {
			before := s.cost
			if err := s.improveParts(ctx, divide(s.conflictGraph(weights), count(len(s.solution)), parts), opts.Threads); err != nil {
				return err
			}
			if s.cost == before {
				parts /= 2
			}
		}
	}
	return nil
}

// improveParts solves a subproblem for each set of places in the solution.
func (s *search) improveParts(ctx context.Context, parts [][]int32, threads int) error {
	inside := s.columnsWithin(parts)
	type outcome struct {
		solution []int32
		stats    Statistics
		err      error
	}
	outcomes := make([]outcome, len(parts))
	err := parallel.For(ctx, parallel.Workers(threads), len(parts), func(_, k int) {
		o := &outcomes[k]
		var sub *subsearch
		if sub, o.err = s.restrict(ctx, pick(s.solution, parts[k]), inside[k], &o.stats); o.err == nil {
			defer sub.close()
			sub.mostAdmitted = briskColumnsPerTask * len(sub.owner)
			o.err = isud(ctx, sub.search)
			o.solution = sub.lift()
		}
	})
	for _, o := range outcomes {
		s.stats.add(o.stats)
		_, moveErr := s.move(ctx, o.solution, StepDisjoint)
		if err = errors.Join(err, o.err, moveErr); moveErr != nil {
			break
		}
	}
	return err
}

// columnsWithin returns for each part the columns that cover only its tasks.
func (s *search) columnsWithin(parts [][]int32) [][]int32 {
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

// ivd is ISU2D's incremental vertical decomposition, its Algorithm 4. It improves
// the solution over ever more of the columns that reduced-cost fixing leaves,
// which promising lists by rising reduced cost.
func (s *search) ivd(ctx context.Context, promising func() []int32) error {
	const increments = 3 // the paper's q'
	for k := 1; k <= increments; k++ {
		columns := promising()
		if err := s.improveAmong(ctx, columns[:k*len(columns)/increments]); err != nil {
			return err
		}
	}
	return nil
}

// improveAmong improves the solution with only the given further columns.
func (s *search) improveAmong(ctx context.Context, columns []int32) error {
	sub, err := s.restrict(ctx, s.solution, columns, s.stats)
	if err != nil {
		return err
	}
	defer sub.close()
	sub.onMove = func(Step) error {
		_, err := s.move(ctx, sub.lift(), StepIncremental)
		return err
	}
	return isud(ctx, sub.search)
}
