package proof

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/columns/program"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/spp"
)

// Condition is Theorem 4 of Rönnberg and Larsson. At any duals, if no column
// outside the restricted master has a negative reduced cost, a solution that uses
// such a column costs at least its reduced cost plus a floor.
type Condition struct {
	duals spp.Duals
	// value is the price of the right-hand sides, the paper's sum of u, less what
	// the oracle's rounding could hide.
	value float64
	// gaining are the master's columns of negative reduced cost, the lowest first,
	// with that as their cost.
	gaining []spp.Column
}

// NewCondition takes the master's columns by rising reduced cost, and the allowance for the oracle's rounding.
func NewCondition(side spp.Side, duals spp.Duals, columns []spp.Column, allowance float64) Condition {
	c := Condition{duals: duals, value: accurate.AddDown(dual.Value(side, duals).Lower(), -allowance)}
	for _, column := range columns {
		if reduced := dual.ReducedCost(duals, column); reduced < 0 {
			c.gaining = append(c.gaining, spp.Column{Cost: reduced, Tasks: column.Tasks})
		}
	}
	return c
}

// CardinalityFloor is the paper's Example 1, for solutions of at most so many columns. The outside one
// takes a place, which is the theorem's delta. A column with no task may take all that are left.
func (c Condition) CardinalityFloor(mostColumns float64) float64 {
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

// PackingFloor is the paper's Example 2: the most that a fractional packing of the
// other tasks can gain. It holds for outside columns that cover the taken tasks,
// and so for all of them only when none is taken.
func (c Condition) PackingFloor(ctx context.Context, taken []int32) (float64, error) {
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

// Unusable returns a function that applies Example 2 to a column, and reports whether every solution that uses the
// column costs more than a ceiling. It returns nil unless the gains are large and few enough to pay on so many columns.
func (c Condition) Unusable(ctx context.Context, columns int, floor, ceiling float64) func(spp.Column) bool {
	const mostEntries = 2e6
	if c.value-floor < (ceiling-floor)/4 || columns*(subset.Entries(c.gaining)+len(c.duals.Tasks)) > mostEntries {
		return nil
	}
	return func(column spp.Column) bool {
		own, err := c.PackingFloor(ctx, column.Tasks)
		return err == nil && accurate.AddDown(own, dual.ReducedCost(c.duals, column)) > ceiling
	}
}
