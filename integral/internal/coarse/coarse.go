// Package coarse states the easier problem in which the tasks of each class of a partition stay together.
package coarse

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Problem has a task for each class. It is its own oracle, and proves nothing.
type Problem struct {
	Fine      colgen.Model
	Partition *aggregation.Partition
}

// Model returns it, with the fine model's guess and compatible columns.
func (p Problem) Model() colgen.Model {
	m := colgen.Model{Tasks: p.Partition.Len(), Side: p.Fine.Side, Oracle: p, MinCost: p.Fine.MinCost, Columns: p.Contract(p.Fine.Columns)}
	if p.Fine.Guess.Tasks != nil {
		m.Guess = spp.Duals{Tasks: make([]float64, m.Tasks), Side: p.Fine.Guess.Side}
	}
	for task, dual := range p.Fine.Guess.Tasks {
		class, _ := p.Partition.Locate(int32(task))
		m.Guess.Tasks[class] += dual
	}
	return m
}

// Price asks the fine oracle for compatible columns.
func (p Problem) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	request.Duals, request.Partition, request.Penalty = p.Spread(request.Duals), p.Partition, math.Inf(1)
	priced, err := p.Fine.Oracle.Price(ctx, request)
	// The fine relaxation will name any bad column.
	columns := slices.DeleteFunc(slices.Clone(priced.Columns), func(c spp.Column) bool { return c.Check(p.Fine.Tasks, len(p.Fine.Side.Rows)) != nil })
	return pricing.Result{Columns: p.Contract(columns), Floor: new(math.Inf(-1))}, err
}

// Spread shares each class's dual evenly among its tasks.
func (p Problem) Spread(duals spp.Duals) spp.Duals {
	fine := spp.Duals{Tasks: make([]float64, p.Fine.Tasks), Side: duals.Side}
	for class, dual := range duals.Tasks {
		for _, task := range p.Partition.Class(class) {
			fine.Tasks[task] = dual / float64(len(p.Partition.Class(class)))
		}
	}
	return fine
}

// Contract returns the compatible ones of some fine columns, with classes for tasks.
func (p Problem) Contract(columns []spp.Column) (contracted []spp.Column) {
	for _, column := range columns {
		if p.Partition.Incompatibility(column.Tasks) > 0 {
			continue
		}
		var classes []int32
		for _, task := range column.Tasks {
			if class, position := p.Partition.Locate(task); position == 0 {
				classes = append(classes, int32(class))
			}
		}
		slices.Sort(classes)
		column.Tasks = classes
		contracted = append(contracted, column)
	}
	return contracted
}

// Expand undoes Contract.
func (p Problem) Expand(columns []spp.Column) []spp.Column {
	columns = slices.Clone(columns)
	for k, column := range columns {
		var tasks []int32
		for _, class := range column.Tasks {
			tasks = append(tasks, p.Partition.Class(int(class))...)
		}
		slices.Sort(tasks)
		columns[k].Tasks = tasks
	}
	return columns
}
