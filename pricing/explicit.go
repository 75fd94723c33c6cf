package pricing

import (
	"context"
	"fmt"

	"github.com/partita-solver/partita/spp"
)

// Explicit is an oracle over a list of columns.
type Explicit []spp.Column

// Price returns the cheapest columns below the threshold, and honours the penalty.
func (e Explicit) Price(ctx context.Context, request Request) (Result, error) {
	const columnsPerCheck = 1 << 14
	penalised := request.Penalty > 0 && request.Partition != nil
	var found []ranked[int]
	for j, column := range e {
		if j%columnsPerCheck == 0 && ctx.Err() != nil {
			return Result{}, ctx.Err()
		}
		if err := column.Check(len(request.Duals.Tasks), len(request.Duals.Side)); err != nil {
			return Result{}, fmt.Errorf("column %d: %w", j, err)
		}
		reduced := request.Duals.ReducedCost(column)
		if penalised && reduced < request.Threshold {
			if count := request.Partition.Incompatibility(column.Tasks); count > 0 {
				reduced += float64(count) * request.Penalty
			}
		}
		if reduced < request.Threshold {
			found = append(found, ranked[int]{reduced, j})
		}
	}
	result := Result{Exhaustive: !penalised}
	for _, candidate := range cheapest(found, request.Limit) {
		result.Columns = append(result.Columns, e[candidate.item])
	}
	return result, nil
}
