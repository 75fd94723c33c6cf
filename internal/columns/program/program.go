// Package program loads columns into CLP.
package program

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/spp"
)

// New returns a linear program with its costs scaled: the tasks' rows and
// then the side rows; the columns, at most 1, and then the side variables.
func New(tasks int, side spp.Side, columns []spp.Column, scale float64) (*coin.LP, error) {
	lower, upper := make([]float64, tasks), make([]float64, tasks)
	for task := range tasks {
		lower[task], upper[task] = 1, 1
	}
	for _, row := range side.Rows {
		lower, upper = append(lower, row.Lower), append(upper, row.Upper)
	}
	var batch coin.Columns
	for _, column := range columns {
		Put(&batch, tasks, column, scale)
	}
	for _, v := range side.Variables {
		Put(&batch, tasks, spp.Column{Cost: v.Cost, Side: v.Entries}, scale)
	}
	batch.Upper = append(slices.Repeat([]float64{1}, len(columns)), slices.Repeat([]float64{math.Inf(1)}, len(side.Variables))...)
	lp, err := coin.NewLP(lower, upper)
	if err == nil {
		if err = lp.AddColumns(&batch); err != nil {
			lp.Close()
		}
	}
	return lp, err
}

// Put adds a column to a batch for such a program.
func Put(batch *coin.Columns, tasks int, column spp.Column, scale float64) {
	for _, task := range column.Tasks {
		batch.Put(task, 1)
	}
	for _, e := range column.Side {
		batch.Put(int32(tasks)+e.Row, e.Value)
		batch.Uneven = batch.Uneven || Uneven(e.Value)
	}
	batch.Finish(scale * column.Cost)
}

// Duals takes the scale off such a program's, in place, and zeroes those that are huge.
func Duals(y []float64, tasks int, scale float64) spp.Duals {
	const huge = 1e100
	for i := range y {
		if y[i] /= scale; !(math.Abs(y[i]) < huge) {
			y[i] = 0
		}
	}
	return spp.Duals{Tasks: y[:tasks], Side: y[tasks:]}
}

// Uneven reports whether an entry is too far from one for CLP's absolute tolerances.
func Uneven(entry float64) bool {
	const reach = 16
	size := math.Abs(entry)
	return size > reach || size > 0 && size < 1.0/reach
}

// Artificials returns two columns for each row of a problem, one for each way in which it can be
// missed. They are as large as the row's largest entry, so that one cost suits rows in any unit.
func Artificials(problem *spp.Problem, cost float64) *coin.Columns {
	sizes := make([]float64, problem.Tasks()+len(problem.Side().Rows))
	for j := range problem.Len() {
		for _, e := range problem.Column(j).Side {
			size := &sizes[problem.Tasks()+int(e.Row)]
			*size = max(*size, math.Abs(e.Value))
		}
	}
	batch := &coin.Columns{}
	for row, size := range sizes {
		for _, sign := range []float64{1, -1} {
			batch.Put(int32(row), sign*cmp.Or(size, 1))
			batch.Finish(cost)
		}
	}
	return batch
}
