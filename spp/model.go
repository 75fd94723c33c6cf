package spp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/files/linear"
)

// source is what a model's file says besides its rows and costs.
type source struct {
	names     []string
	sideRows  []string
	maximises bool
	constant  float64
	fixed     map[int]bool // the value of each fixed column
	variables []variable
	notes     []string
}

// ColumnName returns what a column is called in the problem's file, or else C1, C2…
func (p *Problem) ColumnName(j int) string {
	if j < len(p.source.names) {
		return p.source.names[j]
	}
	return fmt.Sprint("C", j+1)
}

// Maximises reports whether the problem's file maximises. Its costs and constant are
// then negated here, so that a problem is always one of least cost.
func (p *Problem) Maximises() bool { return p.source.maximises }

// Constant returns what every solution costs besides its columns.
func (p *Problem) Constant() float64 { return p.source.constant }

// Fixed reports whether the problem's file fixes a column, and if so whether it is chosen.
func (p *Problem) Fixed(j int) (chosen, fixed bool) {
	chosen, fixed = p.source.fixed[j]
	return chosen, fixed
}

// Notes name what the problem's file has and the problem leaves out, such as a second objective.
func (p *Problem) Notes() []string { return p.source.notes }

func unsupported(format string, args ...any) error {
	return fmt.Errorf("this is not a model of partitioning, covering or packing: %s", fmt.Sprintf(format, args...))
}

// fromModel makes a task of each equation that any one of its columns meets, and side rows of the rest.
func fromModel(model *linear.Model) (*Problem, error) {
	if !(math.Abs(model.Constant) <= maxCost) {
		return nil, fmt.Errorf("the objective's constant, %v, is past the limit of %g", model.Constant, maxCost)
	}
	m, err := classify(model)
	if err != nil {
		return nil, err
	}
	p := &Problem{source: source{maximises: model.Maximize, constant: m.sense*model.Constant + 0, fixed: make(map[int]bool), notes: model.Notes}}
	m.implyBounds()
	number, names := make([]int32, len(model.Rows)), []string{}
	for i, row := range model.Rows {
		if m.isTask[i] {
			number[i], names, p.tasks = int32(p.tasks), append(names, row.Name), p.tasks+1
		} else {
			number[i], p.side.Rows = int32(len(p.side.Rows)), append(p.side.Rows, SideRow{row.Lower, row.Upper})
			p.source.sideRows = append(p.source.sideRows, row.Name)
		}
	}
	p.rowName = func(task int) string { return names[task] }
	for j, c := range model.Columns {
		column := Column{Cost: m.sense*c.Cost + 0}
		rows, values := model.Entries.Vector(j)
		for k, row := range rows {
			if m.isTask[row] {
				column.Tasks = append(column.Tasks, number[row])
			} else {
				column.Side = append(column.Side, Entry{number[row], values[k]})
			}
		}
		slices.Sort(column.Tasks)
		slices.SortFunc(column.Side, func(a, b Entry) int { return cmp.Compare(a.Row, b.Row) })
		if m.binary[j] {
			err = p.addBinary(c, column)
		} else {
			err = p.addVariable(c, column)
		}
		if err != nil {
			return nil, fmt.Errorf("column %s: %w", c.Name, err)
		}
	}
	if err := p.limitVariables(); err != nil {
		return nil, err
	}
	return p, p.side.Check()
}

func (p *Problem) addBinary(c linear.Column, column Column) error {
	if c.Lower > 0 || c.Upper < 1 {
		p.source.fixed[p.Len()] = c.Lower > 0
	}
	p.source.names = append(p.source.names, c.Name)
	return p.Add(column)
}

// inFile turns a cost into the file's sense.
func (p *Problem) inFile(cost float64) float64 {
	if p.Maximises() {
		return 0 - cost
	}
	return cost
}
