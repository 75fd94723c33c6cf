package dive

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/spp"
)

// fixCoarsely is the first part of a large dive. While most tasks are free almost any
// column of the relaxation will do, so it fixes them with no second thoughts, on
// rough estimates. It returns an accurate estimate of the tasks that are left.
func (d *diver) fixCoarsely(ctx context.Context, at *relaxation.Node) (_ *relaxation.Node, err error) {
	const share, roughIterations, fineIterations = 0.05, 12, 40
	left, errorShare := strategy.CarefulTasks/min(d.relaxer.Width(), 2), 0.002
	if d.relaxer.Plain() {
		left, errorShare = strategy.PlainCarefulTasks, 0.0001
	}
	for d.relaxer.Model().Tasks-subset.Entries(at.Fixed) > left && !d.hopeless(at) {
		if d.relaxer.Model().Tasks-subset.Entries(at.Fixed) <= strategy.NumberedTasks {
			if at, err = d.roundNumber(ctx, at); err != nil {
				return nil, err
			}
		}
		batch, err := d.keepable(ctx, at)
		if err != nil {
			return nil, err
		}
		if batch == nil {
			batch = d.safeBatch(at, 1+int(share*floats.Sum(at.Point.Values)))
		}
		if batch == nil {
			break
		}
		tolerated := errorShare * math.Abs(at.Value)
		effort := colgen.Effort{Error: tolerated, GuessError: tolerated / 5, MaxIterations: roughIterations, MaxRows: strategy.DiveInteriorTasks}
		if d.relaxer.Model().Tasks-subset.Entries(at.Fixed) > strategy.LargeTasks {
			effort.MaxIterations /= 2
		}
		next, err := d.refitWith(ctx, at, slices.Concat(at.Fixed, batch), at.Box, effort)
		if err == nil {
			at, err = d.reconsider(ctx, at, next)
		}
		if err != nil {
			return nil, err
		}
	}
	accuracy, cutoff := d.relaxer.Accuracy(at), d.diveCeiling(at.Box)
	return d.refitWith(ctx, at, at.Fixed, at.Box, colgen.Effort{
		Error: accuracy, GuessError: 100 * accuracy, Cutoff: &cutoff, MaxIterations: fineIterations, MaxRows: strategy.DiveInteriorTasks,
	})
}

// safeBatch takes up to size disjoint columns of the highest values. It passes over
// one that would leave a task with no column in the pool, since a rough estimate
// would not notice if none existed.
func (d *diver) safeBatch(at *relaxation.Node, size int) (batch []spp.Column) {
	stock, first := cover.NewStock(d.relaxer.Model().Tasks, at.Columns), 0.0
	apart := d.newSpacing(at)
	for _, k := range byValue(at.Point) {
		if len(batch) == size || at.Point.Values[k] < first/2 {
			break
		}
		if tasks := at.Point.Columns[k].Tasks; apart.allows(tasks) && stock.Take(tasks) {
			apart.take(tasks)
			batch, first = append(batch, at.Point.Columns[k]), max(first, at.Point.Values[k])
		}
	}
	return batch
}

// keepable returns the favoured columns that coarse fixing begins with: those that the
// relaxation mostly takes for a small discount.
func (d *diver) keepable(ctx context.Context, at *relaxation.Node) (kept []spp.Column, err error) {
	if at.Fixed != nil || len(d.favoured) == 0 {
		return nil, nil
	}
	const most = 0.6
	point, err := d.perturb(ctx, at)
	covered := make(cover.Set, d.relaxer.Model().Tasks)
	for k, column := range point.Columns {
		if point.Values[k] > most && slices.ContainsFunc(d.favoured, column.Equal) && covered.Claim(column.Tasks) {
			kept = append(kept, column)
		}
	}
	return kept, err
}
