package relaxation

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Fits reports whether a column can be used whole within the rows' upper bounds, or variables might make up for it.
func Fits(left spp.Side, column spp.Column) bool {
	exceeds := func(e spp.Entry) bool { return e.Value > 0 && e.Value > left.Rows[e.Row].Upper+1e-9 }
	return len(left.Variables) > 0 || !slices.ContainsFunc(column.Side, exceeds)
}

// withFittingColumns leaves out of a model the columns that no longer fit beside its fixed ones. The relaxation could take a
// fraction of such a column, as of a pattern with more pieces than are still demanded, and no dive could round that.
func withFittingColumns(model colgen.Model) colgen.Model {
	oracle := fittingOracle{model.Oracle, model.Side.Given(model.Fixed)}
	model.Oracle, model.Columns = oracle, oracle.filter(model.Columns)
	return model
}

type fittingOracle struct {
	pricing.Oracle
	left spp.Side
}

func (o fittingOracle) filter(columns []spp.Column) []spp.Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c spp.Column) bool { return !Fits(o.left, c) })
}

// Price is not exhaustive if it has left a column out, but the least reduced cost of them all is then a floor.
func (o fittingOracle) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	all, err := o.Oracle.Price(ctx, request)
	fitting := all
	fitting.Columns = o.filter(all.Columns)
	if all.Exhaustive && len(fitting.Columns) < len(all.Columns) {
		least := request.Threshold
		for _, column := range all.Columns {
			least = min(least, request.Duals.ReducedCost(column))
		}
		fitting.Exhaustive, fitting.Floor = false, &least
	}
	return fitting, err
}
