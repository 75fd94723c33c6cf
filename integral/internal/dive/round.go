package dive

import (
	"context"
	"math"

	"github.com/partita-solver/partita/integral/internal/relaxation"
)

// roundCounts holds each of the model's own counts that is fractional to its better side.
func (d Diver) roundCounts(ctx context.Context, at *relaxation.Node) (_ *relaxation.Node, err error) {
	for count := range d.Counts.Own {
		value := d.Count(at, count)
		if !at.Box.Cuttable(count, value, relaxation.CountTolerance) || math.IsInf(at.Value, 1) || !d.Matters(count) {
			continue
		}
		below, above := at.Box.Cut(count, value)
		if at, err = d.betterSide(ctx, at.In(below), at.In(above)); err != nil {
			return nil, err
		}
	}
	return d.roundNumber(ctx, at)
}

// roundNumber does the same for the number of columns, in a model with no counts. A dive that carries
// half a column to its last few tasks pays dearly for it there. But where columns cost about the
// same, their number is the objective, and to hold it would leave nothing to steer by.
func (d Diver) roundNumber(ctx context.Context, at *relaxation.Node) (*relaxation.Node, error) {
	const leastSpread = 0.25
	if d.Counts.Sets != nil || d.Taskless || math.IsInf(at.Value, 1) {
		return at, nil
	}
	cheapest, dearest := math.Inf(1), math.Inf(-1)
	for k, column := range at.Point.Columns {
		if at.Point.Values[k] > relaxation.CountTolerance {
			cheapest, dearest = min(cheapest, column.Cost), max(dearest, column.Cost)
		}
	}
	below, above := at.CutNumber()
	if below == nil || dearest-cheapest <= leastSpread*math.Abs(dearest) {
		return at, nil
	}
	return d.betterSide(ctx, below, above)
}

func (d Diver) betterSide(ctx context.Context, below, above *relaxation.Node) (*relaxation.Node, error) {
	up, err := d.update(ctx, above, above.Fixed, d.Threshold(above.Box))
	if err != nil {
		return nil, err
	}
	down, err := d.update(ctx, below, below.Fixed, up.Value)
	if err != nil || down.Value+down.Error < up.Value+up.Error {
		return down, err
	}
	return up, nil
}

// releaseNumber frees the number of columns if a step has cost a quarter of one, which shows that it was held too tightly.
func (d Diver) releaseNumber(ctx context.Context, before, after *relaxation.Node) (*relaxation.Node, error) {
	free := before.Released()
	if free == nil || after.Value <= before.Value+d.ColumnScale(before)/4 {
		return after, nil
	}
	return d.update(ctx, free, after.Fixed, d.Threshold(after.Box))
}
