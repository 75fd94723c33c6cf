package integral

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/cover"
	"github.com/partita-solver/partita/spp"
)

// plunge is the first part of a large dive. While most tasks are free almost any
// column of the relaxation will do, so it fixes them with no second thoughts, on
// rough estimates. It returns an accurate estimate of the tasks that are left.
func (g *generator) plunge(ctx context.Context, at *node) (_ *node, err error) {
	const tasksLeft, share, errorShare, roughIterations, fineIterations = 700, 0.05, 0.002, 12, 40
	for g.model.Tasks-entriesOf(at.fixed) > tasksLeft && !g.hopeless(at) {
		batch, err := g.keepable(ctx, at)
		if err != nil {
			return nil, err
		}
		if batch == nil {
			batch = g.safeBatch(at, 1+int(share*floats.Sum(at.Point.Values)))
		}
		if batch == nil {
			break
		}
		tolerated := errorShare * math.Abs(at.Value)
		effort := colgen.Effort{Error: tolerated, GuessError: tolerated / 5, MaxIterations: roughIterations, MaxRows: descentRows}
		if g.model.Tasks-entriesOf(at.fixed) > largeFrom {
			effort.MaxIterations /= 2
		}
		if at, err = g.refitWith(ctx, at, slices.Concat(at.fixed, batch), at.box, effort); err != nil {
			return nil, err
		}
	}
	accuracy, cutoff := g.accuracy(at), g.diveCeiling(at.box)
	return g.refitWith(ctx, at, at.fixed, at.box, colgen.Effort{
		Error: accuracy, GuessError: 100 * accuracy, Cutoff: &cutoff, MaxIterations: fineIterations, MaxRows: descentRows,
	})
}

// safeBatch takes up to size disjoint columns of the highest values. It passes over
// one that would leave a task with no column in the pool, since a rough estimate
// would not notice if none existed.
func (g *generator) safeBatch(at *node, size int) (batch []spp.Column) {
	stock, first := cover.NewStock(g.model.Tasks, at.Columns), 0.0
	for _, k := range byValue(at.Point) {
		if len(batch) == size || at.Point.Values[k] < first/2 {
			break
		}
		if stock.Take(at.Point.Columns[k].Tasks) {
			batch, first = append(batch, at.Point.Columns[k]), max(first, at.Point.Values[k])
		}
	}
	return batch
}

// keepable returns the favoured columns that a plunge begins with: those that the
// relaxation mostly takes for a small discount.
func (g *generator) keepable(ctx context.Context, at *node) (kept []spp.Column, err error) {
	if at.fixed != nil || len(g.favoured) == 0 {
		return nil, nil
	}
	const most = 0.6
	point, err := g.sharpen(ctx, at)
	covered := make(cover.Set, g.model.Tasks)
	for k, column := range point.Columns {
		if point.Values[k] > most && slices.ContainsFunc(g.favoured, column.Equal) && covered.Claim(column.Tasks) {
			kept = append(kept, column)
		}
	}
	return kept, err
}
