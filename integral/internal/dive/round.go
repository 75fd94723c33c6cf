package dive

import (
	"context"
	"math"

	"github.com/partita-solver/partita/integral/internal/relaxation"
)

// roundCounts holds each of the model's own counts that is fractional to its better side.
func (d Diver) roundCounts(ctx context.Context, at *relaxation.Node) (_ *relaxation.Node, err error) {
	for count := range d.Problem.Counts.Own {
		value := d.Problem.Count(at, count)
		isFractional := at.Box.Cuttable(count, value, relaxation.CountTolerance)
		if !isFractional || math.IsInf(at.Value, 1) || !d.Problem.Matters(count) {
			continue
		}
		below, above := at.Box.Cut(count, value)
		if at, err = d.betterSide(ctx, at.In(below), at.In(above)); err != nil {
			return nil, err
		}
	}
	return at, nil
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
