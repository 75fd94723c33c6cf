package spp

import (
	"fmt"
	"math"
	"slices"
)

// feasibilityTolerance is the error allowed in a row, for each unit of its largest entry: ten times
// the LP solver's own.
const feasibilityTolerance = 1e-6

// Fractional is a solution of the linear relaxation.
type Fractional struct {
	Cost float64
	// Columns are those in use, and Values how much of each.
	Columns []Column
	Values  []float64
	// Variables are the values of the side variables.
	Variables []float64
}

// Check reports the first row that the solution breaks.
func (f Fractional) Check(tasks int, side Side) error {
	if len(f.Values) != len(f.Columns) || len(f.Variables) != len(side.Variables) {
		return fmt.Errorf("it has %d values for %d columns, and %d for %d side variables",
			len(f.Values), len(f.Columns), len(f.Variables), len(side.Variables))
	}
	if slices.ContainsFunc(slices.Concat(f.Values, f.Variables), func(v float64) bool { return !(v >= -feasibilityTolerance) }) {
		return fmt.Errorf("it has a negative value")
	}
	covered, sums := make([]float64, tasks), make([]rowSum, len(side.Rows))
	for j, column := range f.Columns {
		if err := column.Check(tasks, len(side.Rows)); err != nil {
			return fmt.Errorf("column %d: %w", j, err)
		}
		for _, task := range column.Tasks {
			covered[task] += f.Values[j]
		}
		accumulate(sums, column.Side, f.Values[j])
	}
	for j, v := range side.Variables {
		accumulate(sums, v.Entries, f.Variables[j])
	}
	for task, times := range covered {
		if math.Abs(times-1) > feasibilityTolerance {
			return fmt.Errorf("task %d is covered %.7g times", task, times)
		}
	}
	for i, row := range side.Rows {
		sum, allowed := sums[i].value, feasibilityTolerance*max(sums[i].largestEntry, 1)
		if sum < row.Lower-allowed || sum > row.Upper+allowed {
			return fmt.Errorf("side row %d is %.7g, outside %v to %v", i, sum, row.Lower, row.Upper)
		}
	}
	return nil
}

type rowSum struct{ value, largestEntry float64 }

func accumulate(sums []rowSum, entries []Entry, scale float64) {
	for _, e := range entries {
		sum := &sums[e.Row]
		sum.value, sum.largestEntry = sum.value+scale*e.Value, max(sum.largestEntry, math.Abs(e.Value))
	}
}
