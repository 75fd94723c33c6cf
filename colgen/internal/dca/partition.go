package dca

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen/internal/rmp"
	"github.com/partita-solver/partita/internal/refine"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

// attractive returns the pool's incompatible columns of negative reduced cost, the best first. It looks only if the
// oracle has just given an incompatible column.
func (a *algorithm) attractive(duals spp.Duals, admitted rmp.Admitted) []spp.Column {
	if admitted.Incompatible == 0 {
		return nil
	}
	defer rmp.Timed(&a.p.Statistics.Partition)()
	type ranked struct {
		column spp.Column
		rank   float64
	}
	var found []ranked
	for _, column := range a.p.Master.Incompatible() {
		if a.p.PricesOut(duals, column) {
			rank := a.settings.Variant.Rank(a.p.Master.Partition(), column, duals.ReducedCost(column))
			found = append(found, ranked{column, rank})
		}
	}
	slices.SortStableFunc(found, func(a, b ranked) int { return cmp.Compare(a.rank, b.rank) })
	columns := make([]spp.Column, len(found))
	for k, c := range found {
		columns[k] = c.column
	}
	return columns
}

// modify is the predicate of section 4.2.1: whether r < λ, where r is the least reduced cost of a compatible column
// over that of an incompatible column.
func (a *algorithm) modify(duals spp.Duals, generated, incompatible []spp.Column) bool {
	leastCompatible, leastIncompatible := 0.0, 0.0
	for _, column := range generated {
		if a.p.Master.Partition().Incompatibility(column.Tasks) == 0 {
			leastCompatible = min(leastCompatible, duals.ReducedCost(column))
		}
	}
	for _, column := range incompatible {
		leastIncompatible = min(leastIncompatible, duals.ReducedCost(column))
	}
	return leastIncompatible < 0 && leastCompatible/leastIncompatible < a.settings.Lambda
}

// repartition ends a major iteration, given the objective at the end of the one before.
func (a *algorithm) repartition(x *master.Solution, old float64, incompatible []spp.Column) error {
	const leastFall = 1e-3
	disjoint := refine.SpreadOut(incompatible, a.p.Tasks(), 0)
	entering := refine.TaskSets(disjoint[:min(len(disjoint), a.settings.Gamma)]) // step 14: I
	hasFallen := math.IsInf(old, 1) || x.Objective < old-leastFall*math.Abs(old)
	usesArtificials := len(x.UnmetTasks)+len(x.UnmetRows) > 0
	isCoarse := float64(a.p.Master.Rows()) <= a.settings.Delta*float64(a.p.FreeTasks())
	partition := a.p.Master.Partition()
	return a.p.Repartition(func() *aggregation.Partition { // step 20
		if !hasFallen || usesArtificials || isCoarse { // step 15
			return a.settings.Variant.Refine(partition, entering) // step 16: C ∪ I
		}
		return partition.Reaggregate(append(refine.TaskSets(x.Columns), entering...)) // step 18: B ∪ I
	})
}
