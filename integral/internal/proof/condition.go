package proof

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/columns/program"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/spp"
)

// condition is Theorem 4 of Rönnberg and Larsson. At any duals, if no column
// outside the restricted master has a negative reduced cost, a solution that uses
// such a column costs at least its reduced cost plus a floor.
type condition struct {
	duals spp.Duals
	// value is the price of the right-hand sides, the paper's sum of u, less what
	// the oracle's rounding could hide.
	value float64
	// gaining are the master's columns of negative reduced cost, the lowest first,
	// with that as their cost.
	gaining []spp.Column
}

// newCondition takes the master's columns by rising reduced cost, and the allowance for the oracle's rounding.
func newCondition(side spp.Side, duals spp.Duals, columns []spp.Column, allowance float64) condition {
	c := condition{duals: duals, value: accurate.AddDown(dual.Value(side, duals).Lower(), -allowance)}
	for _, column := range columns {
		if reduced := dual.ReducedCost(duals, column); reduced < 0 {
			c.gaining = append(c.gaining, spp.Column{Cost: reduced, Tasks: column.Tasks})
		}
	}
	return c
}

// cardinalityFloor is the paper's Example 1, for solutions of at most so many columns. The outside one
// takes a place, which is the theorem's delta. A column with no task may take all that are left.
func (c condition) cardinalityFloor(mostColumns float64) float64 {
	floor, places := c.value, math.Floor(mostColumns)-1
	for k := 0; k < len(c.gaining) && places > 0; k++ {
		uses := 1.0
		if len(c.gaining[k].Tasks) == 0 {
			uses = places * (1 + accurate.Epsilon)
		}
		if floor, places = accurate.AddDown(floor, uses*c.gaining[k].Cost), places-uses; math.IsInf(uses, 1) {
			return math.Inf(-1)
		}
	}
	return floor
}

// packingFloor is the paper's Example 2: the most that a fractional packing of the
// other tasks can gain. It holds for outside columns that cover the taken tasks,
// and so for all of them only when none is taken.
func (c condition) packingFloor(ctx context.Context, taken []int32) (float64, error) {
	tasks := len(c.duals.Tasks)
	columns := cover.By(tasks, []spp.Column{{Tasks: taken}}).Disjoint(c.gaining)
	if len(columns) == 0 {
		return c.value, nil
	}
	if slices.ContainsFunc(columns, func(column spp.Column) bool { return len(column.Tasks) == 0 }) {
		return math.Inf(-1), nil // no task limits its use
	}
	scale := coin.CostScale(-columns[0].Cost)
	lp, err := program.New(tasks, spp.Side{}, columns, scale)
	if err != nil {
		return 0, err
	}
	defer lp.Close()
	for task := range tasks {
		lp.SetRowBounds(task, math.Inf(-1), 1)
	}
	if _, err := lp.Solve(ctx, coin.Primal); err != nil {
		return 0, err
	}
	// The floor is read from the duals, so that it holds whatever their accuracy.
	prices, floor := spp.Duals{Tasks: lp.Duals()}, c.value
	for task, price := range prices.Tasks {
		prices.Tasks[task] = min(price/scale, 0)
		floor = accurate.AddDown(floor, prices.Tasks[task])
	}
	for _, column := range columns {
		floor = accurate.AddDown(floor, min(dual.ReducedCost(prices, column), 0))
	}
	return floor, nil
}
