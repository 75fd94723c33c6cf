package coin

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// NewPartitioning returns a linear program with its costs scaled: the tasks' rows and
// then the side rows; the columns, at most 1, and then the side variables.
func NewPartitioning(tasks int, side spp.Side, columns []spp.Column, scale float64) (*LP, error) {
	lower, upper := make([]float64, tasks), make([]float64, tasks)
	for task := range tasks {
		lower[task], upper[task] = 1, 1
	}
	for _, row := range side.Rows {
		lower, upper = append(lower, row.Lower), append(upper, row.Upper)
	}
	var batch Columns
	put := func(column spp.Column) {
		for _, task := range column.Tasks {
			batch.Put(task, 1)
		}
		for _, e := range column.Side {
			batch.Put(int32(tasks)+e.Row, e.Value)
		}
		batch.Finish(scale * column.Cost)
	}
	for _, column := range columns {
		put(column)
	}
	for _, v := range side.Variables {
		put(spp.Column{Cost: v.Cost, Side: v.Entries})
	}
	batch.Upper = append(slices.Repeat([]float64{1}, len(columns)), slices.Repeat([]float64{math.Inf(1)}, len(side.Variables))...)
	lp, err := NewLP(lower, upper)
	if err == nil {
		if err = lp.AddColumns(&batch); err != nil {
			lp.Close()
		}
	}
	return lp, err
}

// CostScale returns the power of two that brings a largest cost to where CLP's
// absolute tolerances suit it.
func CostScale(largest float64) float64 {
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, min(max(exponent, 7), 22)-exponent)
}
