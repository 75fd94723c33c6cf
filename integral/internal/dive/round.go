package dive

import (
	"context"
	"math"

	"github.com/partita-solver/partita/integral/internal/relaxation"
)

// roundCounts holds each of the model's own counts that is fractional to its better side.
func (d *diver) roundCounts(ctx context.Context, at *relaxation.Node) (_ *relaxation.Node, err error) {
	for count := range d.relaxer.Counts().Own {
		value := d.relaxer.Count(at, count)
		if !at.Box.Cuttable(count, value, relaxation.CountTolerance) || math.IsInf(at.Value, 1) || !d.relaxer.Matters(count) {
			continue
		}
		below, above := *at, *at
		below.Box, above.Box = at.Box.Cut(count, value)
		if at, err = d.betterSide(ctx, at, &below, &above); err != nil {
			return nil, err
		}
	}
	return d.roundNumber(ctx, at)
}

// roundNumber does the same for the number of columns, in a model that does not count them. A dive
// that carries half a column to its last few tasks pays dearly for it there. But where columns cost
// about the same, their number is the objective, and to hold it would leave nothing to steer by.
func (d *diver) roundNumber(ctx context.Context, at *relaxation.Node) (*relaxation.Node, error) {
	const leastSpread = 0.25
	if !d.relaxer.Plain() || math.IsInf(at.Value, 1) {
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
	return d.betterSide(ctx, at, below, above)
}

func (d *diver) betterSide(ctx context.Context, at, below, above *relaxation.Node) (*relaxation.Node, error) {
	up, err := d.refit(ctx, above, at.Fixed, above.Box, d.diveCeiling(at.Box))
	if err != nil {
		return nil, err
	}
	down, err := d.refit(ctx, below, at.Fixed, below.Box, up.Value)
	if err != nil || down.Value+down.Error < up.Value+up.Error {
		return down, err
	}
	return up, nil
}

// reconsider frees the number of columns if a step has shown that it was held too tightly.
func (d *diver) reconsider(ctx context.Context, before, after *relaxation.Node) (*relaxation.Node, error) {
	const tolerated = 0.25 // of a column
	free := before.Released()
	if free == nil || after.Value <= before.Value+tolerated*d.relaxer.ColumnScale(before) {
		return after, nil
	}
	return d.refit(ctx, free, after.Fixed, after.Box, d.diveCeiling(after.Box))
}
