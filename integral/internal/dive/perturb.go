package dive

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/spp"
)

// perturb returns a point nearly as cheap as a node's, with more columns at one.
// A central point blends many optimal solutions, and its values say little about
// which columns go together. So those in use get a small discount that grows with
// their value, as in the rapid branching of Borndörfer, Löbel and Weider. The
// discounts are a little random, so that no two dives are the same.
func (d Diver) perturb(ctx context.Context, at *relaxation.Node) (spp.Fractional, error) {
	const rounds, leastValue, rateInErrors = 2, 0.1, 4
	point, from, rate := at.Point, at, rateInErrors*d.Problem.Accuracy(at)
	discounts := make(map[uint64]float64)
	for range rounds {
		var cheapened []spp.Column
		originals := make(map[uint64]spp.Column)
		for k, column := range point.Columns {
			value, key := point.Values[k], column.Fingerprint()
			if value > leastValue {
				discounts[key] += rate * value * value * (0.5 + d.Random.Float64())
				cheaper := column
				cheaper.Cost -= discounts[key]
				cheapened, originals[cheaper.Fingerprint()] = append(cheapened, cheaper), column
			}
		}
		from = from.With(cheapened)
		from.Discounted = true
		next, err := d.update(ctx, from, at.Fixed, d.Threshold(at.Box))
		if err != nil || next.Point.Columns == nil {
			return at.Point, err
		}
		next.Columns = slices.DeleteFunc(next.Columns, func(c spp.Column) bool { return originals[c.Fingerprint()].Tasks != nil })
		point, from = restored(next.Point, originals), next
	}
	return point, nil
}

// restored adds the value of each cheapened column to its original's.
func restored(point spp.Fractional, originals map[uint64]spp.Column) spp.Fractional {
	var merged spp.Fractional
	place := make(map[uint64]int)
	for k, column := range point.Columns {
		if original, cheapened := originals[column.Fingerprint()]; cheapened {
			column = original
		}
		if at, seen := place[column.Fingerprint()]; seen {
			merged.Values[at] += point.Values[k]
			continue
		}
		place[column.Fingerprint()] = len(merged.Columns)
		merged.Columns, merged.Values = append(merged.Columns, column), append(merged.Values, point.Values[k])
	}
	return merged
}
