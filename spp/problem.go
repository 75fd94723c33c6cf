package spp

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/accurate"
)

// The limits keep indexes in 32 bits, a problem in a few gigabytes, and sums of
// whole costs exact.
const (
	maxRows    = 1_000_000
	maxColumns = 20_000_000
	maxEntries = 400_000_000
	maxCost    = 1e12
)

// Problem is a set-partitioning problem with listed columns, stored compactly.
type Problem struct {
	tasks int
	side  Side

	costs  []float64
	starts []int32
	rows   []int32
	// extras hold side entries and paths, and stop at the last column that has any.
	extras []extra
	// rowName gives a task the name that its file has for it.
	rowName func(task int) string
	source  source
	// written are the names that SetNames gave.
	written Names
}

type extra struct {
	side []Entry
	path []int32
}

// NewProblem returns a problem with no columns.
func NewProblem(tasks int, side Side) (*Problem, error) {
	if tasks < 0 || tasks > maxRows {
		return nil, fmt.Errorf("%d rows are not between 0 and the limit of %d", tasks, maxRows)
	}
	return &Problem{tasks: tasks, side: side}, side.Check()
}

// Tasks returns the number of partitioning rows.
func (p *Problem) Tasks() int { return p.tasks }

// Side returns the side rows and variables.
func (p *Problem) Side() Side { return p.side }

// Len returns the number of columns.
func (p *Problem) Len() int { return len(p.costs) }

// Add appends a column. A solution uses it at most once. Unlike an oracle's, it may be in no row.
func (p *Problem) Add(c Column) error {
	err := checkEntries(c.Side, len(p.side.Rows))
	if len(c.Tasks) > 0 {
		err = c.Check(p.tasks, len(p.side.Rows))
	}
	if err != nil {
		return err
	}
	if !(math.Abs(c.Cost) <= maxCost) {
		return fmt.Errorf("its cost, %v, is past the limit of %g", c.Cost, maxCost)
	}
	if p.Len() >= maxColumns || len(p.rows)+len(c.Tasks) > maxEntries {
		return fmt.Errorf("the problem passes the limit of %d columns or %d entries", maxColumns, maxEntries)
	}
	if c.Side != nil || c.Path != nil {
		p.extras = append(append(p.extras, make([]extra, p.Len()-len(p.extras))...), extra{c.Side, c.Path})
	}
	if p.starts == nil {
		p.starts = []int32{0}
	}
	p.costs, p.rows = append(p.costs, c.Cost), append(p.rows, c.Tasks...)
	p.starts = append(p.starts, int32(len(p.rows)))
	return nil
}

// Column returns column j, whose slices the caller must not change.
func (p *Problem) Column(j int) Column {
	c := Column{Cost: p.costs[j], Tasks: p.Covers(j)}
	if j < len(p.extras) {
		c.Side, c.Path = p.extras[j].side, p.extras[j].path
	}
	return c
}

// Cost returns the cost of column j.
func (p *Problem) Cost(j int) float64 { return p.costs[j] }

// Covers returns the tasks of column j, which the caller must not change.
func (p *Problem) Covers(j int) []int32 { return p.rows[p.starts[j]:p.starts[j+1]:p.starts[j+1]] }

// RowName returns what a task is called in the problem's file, or its number from 1.
func (p *Problem) RowName(task int) string {
	if p.rowName != nil {
		return p.rowName(task)
	}
	return fmt.Sprint(task + 1)
}

// Evaluate checks that the columns cover each task once, and keep to the fixed
// ones, and returns their cost with the constant. It leaves side rows aside. Its messages number columns from 1.
func (p *Problem) Evaluate(columns []int) (float64, error) {
	if p == nil {
		return 0, errors.New("there is no problem")
	}
	var cost accurate.Sum
	coveredBy, chosen := make([]int, p.tasks), make(map[int]bool, len(columns))
	for _, j := range columns {
		if j < 0 || j >= p.Len() {
			return 0, fmt.Errorf("there is no column %d: they run from 1 to %d", j+1, p.Len())
		}
		for _, task := range p.Covers(j) {
			if other := coveredBy[task]; other > 0 {
				return 0, fmt.Errorf("row %s is covered twice, by columns %d and %d", p.RowName(int(task)), other, j+1)
			}
			coveredBy[task] = j + 1
		}
		if chosen[j] {
			return 0, fmt.Errorf("column %d is listed twice", j+1)
		}
		cost.Add(p.costs[j])
		chosen[j] = true
	}
	for task, column := range coveredBy {
		if column == 0 {
			return 0, fmt.Errorf("row %s is not covered", p.RowName(task))
		}
	}
	for _, j := range slices.Sorted(maps.Keys(p.source.fixed)) {
		if chosen[j] != p.source.fixed[j] {
			return 0, fmt.Errorf("column %d, %s, is fixed the other way", j+1, p.ColumnName(j))
		}
	}
	cost.Add(p.Constant())
	return cost.Value(), nil
}
