package colgen

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/refine"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

// realImprovement is the share by which the objective must fall before the
// partition is coarsened. On any fall, as in the paper, runs can circle for
// thousands of iterations.
const realImprovement = 1e-3

// attractive returns the pool's incompatible columns that price out, the best first.
func (s *solver) attractive(duals spp.Duals) []spp.Column {
	defer timed(&s.result.Statistics.Partition)()
	type scored struct {
		spp.Column
		score float64
	}
	var found []scored
	for _, column := range s.master.Incompatible() {
		if !s.pricesOut(duals, column) {
			continue
		}
		score := duals.ReducedCost(column)
		if s.opts.Method == Multiphase {
			score /= float64(s.master.Partition().Incompatibility(column.Tasks))
		}
		found = append(found, scored{column, score})
	}
	slices.SortStableFunc(found, func(a, b scored) int { return cmp.Compare(a.score, b.score) })
	columns := make([]spp.Column, len(found))
	for k, c := range found {
		columns[k] = c.Column
	}
	return columns
}

// modify is the paper's predicate: whether the best compatible column gains
// less than lambda times what the best incompatible one does.
func (s *solver) modify(duals spp.Duals, priced, incompatible []spp.Column) bool {
	bestCompatible, bestIncompatible := 0.0, 0.0
	for _, column := range priced {
		if s.master.Partition().Incompatibility(column.Tasks) == 0 {
			bestCompatible = min(bestCompatible, duals.ReducedCost(column))
		}
	}
	for _, column := range incompatible {
		bestIncompatible = min(bestIncompatible, duals.ReducedCost(column))
	}
	return bestIncompatible < 0 && bestCompatible/bestIncompatible < s.opts.Lambda
}

// repartition is steps 14 to 21 of Algorithm 1.
func (s *solver) repartition(solution *master.Solution, incompatible []spp.Column) error {
	disjoint := refine.SpreadOut(incompatible, s.model.Tasks, 0)
	admitted := refine.TaskSets(disjoint[:min(len(disjoint), s.opts.Gamma)])
	partition, previous := s.master.Partition(), s.history.atLastPartition
	s.history.atLastPartition = solution.Objective
	coarsen := len(solution.UnmetTasks)+len(solution.UnmetRows) == 0 &&
		solution.Objective < previous-realImprovement*math.Abs(previous) &&
		float64(s.master.Rows()) > s.opts.Delta*float64(s.freeTasks())
	if coarsen {
		return s.changePartition(func() *aggregation.Partition {
			return partition.Reaggregate(append(refine.TaskSets(solution.Columns), admitted...))
		})
	}
	if s.opts.Method == Multiphase {
		return s.changePartition(func() *aggregation.Partition { return partition.Cut(admitted) })
	}
	return s.changePartition(func() *aggregation.Partition { return partition.Refine(admitted) })
}

func (s *solver) changePartition(next func() *aggregation.Partition) error {
	defer timed(&s.result.Statistics.Partition)()
	s.result.Statistics.PartitionChanges++
	return s.master.Repartition(next())
}

// nextPhase lowers the charge for an incompatibility: from infinite, through
// falling shares of a column's cost, to nothing.
func (s *solver) nextPhase() {
	shares := []float64{0.2, 0.04, 0.008, 0}
	s.penalty = shares[min(s.phase, len(shares))-1] * s.master.Scale()
	s.phase++
	s.history.recent = nil
}

// history remembers the simplex master's objective.
type history struct {
	recent          []float64
	atLastPartition float64
}

// stalled records an objective, and reports whether it has stopped falling.
func (h *history) stalled(objective float64) bool {
	const window = 10
	h.recent = append(h.recent[max(len(h.recent)-window, 0):], objective)
	return len(h.recent) > window && h.recent[0]-objective < realImprovement*math.Abs(objective)
}

func (h *history) improved() bool {
	n := len(h.recent)
	return n > 1 && h.recent[n-1] < h.recent[n-2]-1e-12*math.Abs(h.recent[n-2])
}
