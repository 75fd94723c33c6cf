package dive

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// sharpen is perturb for a rough step. It prices nothing, and solves a few masters on the point's own columns. That
// also mends the rows that a rough point misses, which would make some values far too high.
func (d Diver) sharpen(ctx context.Context, at *relaxation.Node) (spp.Fractional, error) {
	const rounds, iterations, rateInColumns = 2, 3, 0.015
	rate := rateInColumns * d.Problem.ColumnScale(at)
	model, point := d.Problem.ModelAt(at, at.Fixed), at.Point
	model.Oracle, model.MinCost = closedPool{}, 0
	opts := colgen.Options{Threads: 1}
	if !at.Aggregated {
		opts.Method = colgen.Standard
	}
	for range rounds {
		model.Columns = slices.Clone(point.Columns)
		place := make(map[uint64]int, len(point.Columns))
		for k, value := range point.Values {
			model.Columns[k].Cost -= rate * value * value
			place[model.Columns[k].Fingerprint()] = k
		}
		e, err := colgen.Estimate(ctx, model, opts, colgen.Effort{
			MaxIterations: iterations, Descend: true, Aggregated: at.Aggregated, GuessError: rate / 20,
			From:           spp.Fractional{Columns: model.Columns, Values: point.Values, Variables: point.Variables},
			ProximalWeight: cmp.Or(at.ProximalWeight, plan.ProximalWeight),
		})
		if err != nil || e.Point.Columns == nil {
			return point, err
		}
		point.Values, point.Variables, model.Guess = make([]float64, len(point.Values)), e.Point.Variables, e.Duals
		for k, column := range e.Point.Columns {
			point.Values[place[column.Fingerprint()]] = e.Point.Values[k]
		}
	}
	return point, nil
}

// closedPool is an oracle that finds nothing, and proves nothing.
type closedPool struct{}

func (closedPool) Price(context.Context, pricing.Request) (pricing.Result, error) {
	return pricing.Result{Floor: new(math.Inf(-1))}, nil
}
