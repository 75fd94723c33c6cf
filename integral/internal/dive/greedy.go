package dive

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Greedy adds columns to disjoint ones with nothing but the oracle. It offers one price for each
// task that is left, takes the columns that gain most, and raises the price when none does.
func Greedy(ctx context.Context, p *relaxation.Problem, columns []spp.Column) ([]spp.Column, error) {
	model := p.Model
	const growth, mostRises, share = 1.3, 60, 0.7 // the last of the best gain, that another must have
	covered, price := cover.By(model.Tasks, columns), 0.0
	left := model.Side.Given(columns)
	for rises := 0; subset.Entries(columns) < model.Tasks && rises < mostRises; {
		duals := spp.Duals{Tasks: slices.Repeat([]float64{price}, model.Tasks), Side: make([]float64, len(left.Rows))}
		request := pricing.Request{Duals: covered.Hide(duals), Limit: plan.Columns(model.Tasks)}
		for i, row := range left.Rows {
			if row.Upper < 1e-9 && len(left.Variables) == 0 {
				request.Duals.Side[i] = -float64(model.Tasks) * price
			}
		}
		if price == 0 {
			request.Threshold = math.MaxFloat64
		}
		priced, err := model.Oracle.Price(ctx, request)
		if err != nil {
			return nil, err
		}
		var scored []subset.Scored
		for k, column := range priced.Columns {
			scored = append(scored, subset.Scored{Column: int32(k), Score: request.Duals.ReducedCost(column)})
		}
		order, before := subset.Lowest(scored, len(scored)), len(columns)
		if price == 0 && len(order) > 0 {
			price = math.Abs(priced.Columns[order[0]].Cost)/2 + 1e-6
			continue
		}
		// Each round is a whole pricing, so on a large problem it must cover a fair part of what is left.
		owed := (model.Tasks - subset.Entries(columns) - p.Plan.Opening.GreedyTasks) / 4
		for _, k := range order {
			column := priced.Columns[k]
			gain := -request.Duals.ReducedCost(column)
			if gain > 0 && (owed > 0 || gain > -share*scored[0].Score) && relaxation.Fits(left, column) && covered.Claim(column.Tasks) {
				columns, left, owed = append(columns, column), left.Given([]spp.Column{column}), owed-len(column.Tasks)
			}
		}
		if len(columns) == before {
			price, rises = price*growth+1e-6, rises+1
		}
	}
	return columns, nil
}
