package icg

import (
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/spp"
)

// openPart is the tasks that some fixed columns leave, as a problem with listed columns.
type openPart struct {
	problem *spp.Problem
	fixed   []spp.Column
	taken   cover.Set
	row     []int32      // by task, or -1
	columns []spp.Column // over the model's tasks
	known   map[uint64]bool
}

// add lists the columns that are new and lie in the part, and returns how many.
func (p *openPart) add(columns []spp.Column) (added int, err error) {
	for _, column := range columns {
		rows, key := subset.Pick(p.row, column.Tasks), column.Fingerprint()
		if !slices.Contains(rows, -1) && !p.known[key] {
			if err := p.problem.Add(spp.Column{Cost: column.Cost, Tasks: rows, Side: column.Side}); err != nil {
				return 0, err
			}
			p.known[key], p.columns, added = true, append(p.columns, column), added+1
		}
	}
	return added, nil
}

// classes returns how many of a partition's classes lie in the part.
func (p *openPart) classes(partition *aggregation.Partition) (count int) {
	for class := range partition.Len() {
		if p.row[partition.Class(class)[0]] >= 0 {
			count++
		}
	}
	return count
}

// project returns a partition's classes over the part's rows.
func (p *openPart) project(partition *aggregation.Partition) (*aggregation.Partition, error) {
	classes := make([][]int32, partition.Len())
	for task, row := range p.row {
		if row >= 0 {
			class, _ := partition.Locate(int32(task))
			classes[class] = append(classes[class], row)
		}
	}
	inOrder, err := aggregation.New(p.problem.Tasks(), nil)
	if err != nil {
		return nil, err
	}
	return inOrder.Reaggregate(classes), nil
}

func newPart(model colgen.Model, fixed []spp.Column) (_ *openPart, err error) {
	part := &openPart{fixed: fixed, taken: cover.By(model.Tasks, fixed), known: make(map[uint64]bool)}
	part.row = slices.Repeat([]int32{-1}, model.Tasks)
	free := part.taken.Missing()
	for row, task := range free {
		part.row[task] = int32(row)
	}
	part.problem, err = spp.NewProblem(len(free), siderow.Given(model.Side, fixed))
	return part, err
}

// pick returns some of the part's columns, over the model's tasks.
func (p *openPart) pick(indexes []int32) (picked []spp.Column) {
	for _, k := range indexes {
		picked = append(picked, p.columns[k])
	}
	return picked
}
