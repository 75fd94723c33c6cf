package pricing

import (
	"context"
	"fmt"

	"github.com/partita-solver/partita/internal/kbest"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// Explicit is an oracle over a list of columns.
type Explicit []spp.Column

// Price returns the cheapest columns below the threshold, and honours the penalty.
func (e Explicit) Price(ctx context.Context, request Request) (Result, error) {
	const columnsPerCheck = 1 << 14
	penalised := request.Penalty > 0 && request.Partition != nil
	found := kbest.List[int]{Threshold: request.Threshold, Limit: request.Limit}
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
		found.Add(reduced, j)
	}
	work.Spend(ctx, 40*len(e))
	result := Result{Exhaustive: !penalised}
	for _, j := range found.Sorted() {
		result.Columns = append(result.Columns, e[j])
	}
	return result, nil
}

// Enumerate implements [Enumerator].
func (e Explicit) Enumerate(ctx context.Context, request Request) ([]spp.Column, error) {
	request.Penalty = 0
	result, err := e.Price(ctx, request)
	return result.Columns, err
}
