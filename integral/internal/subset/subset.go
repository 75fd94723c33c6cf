// Package subset picks, renumbers and ranks columns.
package subset

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// Project copies columns with their tasks renumbered as rows, in the same order.
// A task whose row is negative is left out.
func Project(ctx context.Context, from *spp.Problem, columns, row []int32, rows int, side spp.Side) (*spp.Problem, error) {
	problem, err := spp.NewProblem(rows, side)
	var tasks []int32
	for k := 0; k < len(columns) && err == nil; k++ {
		if k%CheckInterval == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		column := from.Column(int(columns[k]))
		tasks = tasks[:0]
		for _, task := range column.Tasks {
			if row[task] >= 0 {
				tasks = append(tasks, row[task])
			}
		}
		err = problem.Add(spp.Column{Cost: column.Cost, Tasks: tasks, Side: column.Side})
	}
	return problem, err
}

// Range returns the numbers from 0 to n-1.
func Range(n int) []int32 {
	numbers := make([]int32, n)
	for k := range numbers {
		numbers[k] = int32(k)
	}
	return numbers
}

// Pick returns the elements at some indexes.
func Pick[Index int | int32](from []int32, indexes []Index) []int32 {
	picked := make([]int32, len(indexes))
	for k, index := range indexes {
		picked[k] = from[index]
	}
	return picked
}

// Convert changes the type of numbers.
func Convert[To, From int | int32](numbers []From) []To {
	converted := make([]To, len(numbers))
	for k, number := range numbers {
		converted[k] = To(number)
	}
	return converted
}

// Columns returns the columns at some indexes.
func Columns(problem *spp.Problem, indexes []int32) []spp.Column {
	columns := make([]spp.Column, len(indexes))
	for k, j := range indexes {
		columns[k] = problem.Column(int(j))
	}
	return columns
}

// Without returns a copy of a list less the members of a sorted one.
func Without(list, sorted []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(list), func(j int32) bool {
		_, found := slices.BinarySearch(sorted, j)
		return found
	})
}

// CheckInterval is the number of columns between looks at a context.
const CheckInterval = 1 << 12

// Scored is a column with what it is ranked by.
type Scored struct {
	Column int32
	Score  float64
}

// Lowest returns up to limit columns, by rising score.
func Lowest(columns []Scored, limit int) []int32 {
	slices.SortFunc(columns, func(a, b Scored) int { return cmp.Or(cmp.Compare(a.Score, b.Score), cmp.Compare(a.Column, b.Column)) })
	best := make([]int32, min(limit, len(columns)))
	for k := range best {
		best[k] = columns[k].Column
	}
	return best
}

// Entries counts the tasks of columns.
func Entries(columns []spp.Column) (entries int) {
	for _, column := range columns {
		entries += len(column.Tasks)
	}
	return entries
}

// HasTaskless reports whether some column touches side rows only, as all do in set covering.
func HasTaskless(problem *spp.Problem) bool {
	for j := range problem.Len() {
		if len(problem.Covers(j)) == 0 && len(problem.Column(j).Side) > 0 {
			return true
		}
	}
	return false
}

// Size counts a problem's columns and their entries.
func Size(problem *spp.Problem) (size int) {
	for j := range problem.Len() {
		column := problem.Column(j)
		size += 1 + len(column.Tasks) + len(column.Side)
	}
	return size
}

// LargestCost returns the size of the largest among some columns' and the side variables'.
func LargestCost(problem *spp.Problem, columns []int32) (largest float64) {
	for _, j := range columns {
		largest = max(largest, math.Abs(problem.Cost(int(j))))
	}
	for _, v := range problem.Side().Variables {
		largest = max(largest, v.Cost)
	}
	return largest
}
