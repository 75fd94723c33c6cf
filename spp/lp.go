package spp

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

// WriteLP writes the problem in the CPLEX LP format, with the names of [Problem.WriteMPS]. A side row with two
// bounds becomes two rows, since few readers take a range.
func (p *Problem) WriteLP(w io.Writer) error {
	names := p.writtenNames()
	out := lpWriter{bufio.NewWriter(w), slices.Concat(names.Columns, names.Variables)}
	if len(out.names) == 0 {
		return errors.New("an LP file needs a column")
	}
	objective, tasks, side := p.byRow()
	out.text("%s\n", map[bool]string{false: "Minimize", true: "Maximize"}[p.Maximises()])
	out.sum(objectiveName, objective)
	if p.Constant() != 0 {
		out.text(" %+g", p.inFile(p.Constant()))
	}
	out.text("\nSubject To\n")
	for task, terms := range tasks {
		out.row(names.Tasks[task], terms, SideRow{1, 1})
	}
	for i, terms := range side {
		out.row(names.SideRows[i], terms, p.side.Rows[i])
	}
	for j, name := range names.Columns {
		if chosen, fixed := p.Fixed(j); fixed {
			out.text(" %s.fixed: %s = %d\n", name, name, map[bool]int{true: 1}[chosen])
		}
	}
	out.text("Binaries\n")
	for _, name := range names.Columns {
		out.text(" %s\n", name)
	}
	out.text("End\n")
	return out.Flush()
}

// term is a coefficient of a column or, counted after those, of a side variable.
type term struct {
	column int
	value  float64
}

func (p *Problem) byRow() (objective []term, tasks, side [][]term) {
	tasks, side = make([][]term, p.tasks), make([][]term, len(p.side.Rows))
	add := func(c Column) {
		j := len(objective)
		objective = append(objective, term{j, p.inFile(c.Cost)})
		for _, task := range c.Tasks {
			tasks[task] = append(tasks[task], term{j, 1})
		}
		for _, e := range c.Side {
			side[e.Row] = append(side[e.Row], term{j, e.Value})
		}
	}
	for j := range p.Len() {
		add(p.Column(j))
	}
	for _, v := range p.side.Variables {
		add(Column{Cost: v.Cost, Side: v.Entries})
	}
	return objective, tasks, side
}

type lpWriter struct {
	*bufio.Writer
	names []string
}

// text leaves any failure for Flush to report.
func (w lpWriter) text(format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }

func (w lpWriter) sum(name string, terms []term) {
	const perLine = 3 // which keeps the longest names within the format's 510 characters
	if terms == nil {
		terms = []term{{}}
	}
	w.text(" %s:", name)
	for k, t := range terms {
		if k > 0 && k%perLine == 0 {
			w.text("\n ")
		}
		if t.value == 1 {
			w.text(" + %s", w.names[t.column])
		} else {
			w.text(" %c %v %s", map[bool]rune{false: '+', true: '-'}[t.value < 0], math.Abs(t.value), w.names[t.column])
		}
	}
}

func (w lpWriter) row(name string, terms []term, bounds SideRow) {
	write := func(relation string, bound float64) {
		if !math.IsInf(bound, 0) {
			w.sum(name, terms)
			w.text(" %s %v\n", relation, bound)
			name += ".upper"
		}
	}
	if bounds.Lower == bounds.Upper {
		write("=", bounds.Lower)
		return
	}
	write(">=", bounds.Lower)
	write("<=", bounds.Upper)
}
