package isud

import (
	"context"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/spp"
)

// IVD is ISU2D's incremental vertical decomposition, its Algorithm 4. It improves
// the solution over ever more of the columns that reduced-cost fixing leaves,
// which promising lists by rising reduced cost. Only the last increment has every phase.
func (s *Search) IVD(ctx context.Context, promising func() []int32) error {
	const increments = 3 // the paper's q'
	for k := 1; k <= increments; k++ {
		columns, mostAdmitted := promising(), plan.ComplementaryColumns*len(s.owner)
		if k == increments {
			mostAdmitted = 0
		}
		if err := s.improveAmong(ctx, columns[:k*len(columns)/increments], mostAdmitted); err != nil {
			return err
		}
	}
	return nil
}

// improveAmong improves the solution with only the given further columns.
func (s *Search) improveAmong(ctx context.Context, columns []int32, mostAdmitted int) error {
	sub, err := s.Restrict(ctx, s.solution, columns, s.opts.Tally)
	if err != nil {
		return err
	}
	defer sub.Close()
	sub.opts.OnMove = func(ledger.Step) error {
		_, err := s.Move(ctx, sub.Lift(sub.solution), ledger.StepIncremental)
		return err
	}
	return sub.runPhases(ctx, mostAdmitted, sub.branch)
}

// IVDByWaste is IVD for a gap too wide for reduced costs to fix anything. It fixes the solution's
// least wasteful columns in their place, and admits the others' columns of a low degree. The
// increments double up to so many columns a task, and shrink again after a gain.
func (s *Search) IVDByWaste(ctx context.Context, mostPerTask, threads int) error {
	duals, phases := s.feasibleDuals(), []int32{2, 3, 4, 6}
	tried := make([]int, len(phases)) // the columns of the last increment, if it is not outdated
	for size := len(s.owner) / 2; size <= mostPerTask*len(s.owner) && len(s.solution) > 1; {
		var wasteful []subset.Scored
		for _, l := range s.solution {
			// Its cost counts too, since such rough duals flatter a long column.
			wasteful = append(wasteful, subset.Scored{Column: l, Score: -duals.ReducedCost(s.problem.Column(int(l))) - s.problem.Cost(int(l))})
		}
		var parts, inside [][]int32
		order, before := subset.Lowest(wasteful, len(wasteful)), s.value.Cost
		for k, phase := range phases {
			if part, columns := s.partWithin(order, size, phase); len(columns) > tried[k] {
				parts, inside, tried[k] = append(parts, part), append(inside, columns), len(columns)
			}
		}
		if err := s.improveParts(ctx, parts, inside, ledger.StepIncremental, 0, threads); err != nil {
			return err
		}
		if s.value.Cost == before {
			size = 2*size + 1
		} else {
			size = max(size/4, len(s.owner)/2)
			clear(tried)
		}
	}
	return nil
}

// feasibleDuals give each task the least share of a column's cost that any has for it.
func (s *Search) feasibleDuals() spp.Duals {
	duals := s.averageDuals()
	for j := range int32(len(s.degree)) {
		share := s.problem.Cost(int(j)) / float64(len(s.covers(j)))
		for _, task := range s.covers(j) {
			if share < duals.Tasks[task] {
				duals.Tasks[task] = share
			}
		}
	}
	return duals
}
