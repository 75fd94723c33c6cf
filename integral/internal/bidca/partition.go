package bidca

import (
	"cmp"
	"context"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/refine"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// repartition returns a node with a new partition, with which any columns given are compatible.
func (m Method) repartition(
	ctx context.Context, from *relaxation.Node, fixed, compatible []spp.Column,
) (*relaxation.Node, error) {
	const usesOfATask = 3
	tasks := m.Problem.Model.Tasks
	taken := cover.By(tasks, fixed)
	n := from.Beside(taken)
	var asking []spp.Column
	if from.Aggregated {
		if err := m.priceWhole(ctx, n, taken); err != nil {
			return nil, err
		}
		binding := dual.Lower(n.Duals.Clone(), n.Incompatible)
		asking = slices.Concat(binding, refine.SpreadOut(n.Incompatible, tasks, usesOfATask))
	}
	partition, classes, err := m.coarsen(n, taken, compatible)
	if err != nil {
		return nil, err
	}
	n.Partition = refine.Until(partition, asking, partition.Len()+int(m.Settings.Growth*float64(classes))) // step 4
	n.Aggregated, n.Age, n.ProximalWeight = true, 0, cmp.Or(n.ProximalWeight, plan.ProximalWeight)
	return n, nil
}

// priceWhole is steps 1 and 2. It puts the columns in the node.
func (m Method) priceWhole(ctx context.Context, n *relaxation.Node, taken cover.Set) error {
	p, known := m.Problem, slices.Concat(n.Columns, n.Incompatible)
	shared, err := dualdisagg.Disaggregate(ctx, n.Partition, n.Duals, known, p.Options.Disaggregation)
	if err != nil {
		return err
	}
	work.Checkpoint(ctx)
	request := pricing.Request{Duals: taken.Hide(p.Own(shared.Duals)), Limit: plan.Columns(len(taken.Missing()))}
	priced, err := p.Model.Oracle.Price(ctx, request)
	n.Incompatible, n.Columns = dual.Best(priced.Columns, n.Duals, 0), append(n.Columns, priced.Columns...)
	return err
}

// coarsen is step 3. It also returns the number of classes that it aimed at, for the tasks that are not taken.
func (m Method) coarsen(
	n *relaxation.Node, taken cover.Set, compatible []spp.Column,
) (_ *aggregation.Partition, classes int, _ error) {
	// Each old class counts as a column of this value, so that those which the point covers too little stay.
	const inertia = 0.3
	flow, columns, entries := newFlow(len(taken)), 0.0, 0.0
	values := slices.Concat(make([]float64, len(compatible)), n.Point.Values)
	for k, column := range slices.Concat(compatible, n.Point.Columns) {
		if taken.Meets(column.Tasks) {
			continue
		}
		runs, err := m.Settings.Runs(column)
		if err != nil {
			return nil, 0, err
		}
		flow.add(runs, values[k], compatible == nil || k < len(compatible))
		columns, entries = columns+values[k], entries+values[k]*float64(len(column.Tasks))
	}
	for class := 0; n.Aggregated && class < n.Partition.Len(); class++ {
		run := n.Partition.Class(class)
		if !taken.Meets(run) {
			flow.add([][]int32{run}, inertia, compatible == nil)
		}
	}
	free := len(taken.Missing())
	classes = int(float64(m.Settings.ClassesPerColumn*free) * columns / max(entries, 1e-9))
	partition, err := join(len(taken), flow.ranked(m.Random), free-classes)
	return partition, classes, err
}
