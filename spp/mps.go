package spp

import (
	"bufio"
	"fmt"
	"io"
	"math"
)

// WriteMPS writes the problem as MPS. Unless [Problem.SetNames] has named them, it has tasks R1, R2…,
// side rows S1, S2…, columns C1, C2… and side variables V1, V2…
func (p *Problem) WriteMPS(w io.Writer) error {
	out := mpsWriter{bufio.NewWriter(w), p, p.writtenNames()}
	out.line("NAME          SPP")
	if p.Maximises() {
		out.line("OBJSENSE\n    MAX")
	}
	out.rows()
	out.line("COLUMNS\n    MARKER    'MARKER'                 'INTORG'")
	for j := range p.costs {
		out.column(out.names.Columns[j], p.Column(j))
	}
	out.line("    MARKER    'MARKER'                 'INTEND'")
	for k, v := range p.side.Variables {
		out.column(out.names.Variables[k], Column{Cost: v.Cost, Side: v.Entries})
	}
	out.rightHandSides()
	out.bounds()
	out.line("ENDATA")
	return out.Flush()
}

type mpsWriter struct {
	*bufio.Writer
	problem *Problem
	names   Names
}

// line leaves any failure for Flush to report.
func (w mpsWriter) line(format string, args ...any) { _, _ = fmt.Fprintf(w, format+"\n", args...) }

// sense returns a row's letter and its right-hand side.
func sense(row SideRow) (letter string, bound float64) {
	switch {
	case row.Lower == row.Upper:
		return "E", row.Lower
	case !math.IsInf(row.Lower, -1):
		return "G", row.Lower
	case !math.IsInf(row.Upper, 1):
		return "L", row.Upper
	}
	return "N", 0
}

func (w mpsWriter) rows() {
	w.line("ROWS\n N  %s", objectiveName)
	for _, name := range w.names.Tasks {
		w.line(" E  %s", name)
	}
	for i, row := range w.problem.side.Rows {
		letter, _ := sense(row)
		w.line(" %s  %s", letter, w.names.SideRows[i])
	}
}

// entry keeps to the fields of fixed MPS, as far as the names allow.
func (w mpsWriter) entry(column, row string, value float64) {
	w.line("    %-9s %-9s %v", column, row, value)
}

func (w mpsWriter) column(name string, column Column) {
	w.entry(name, objectiveName, w.problem.inFile(column.Cost))
	for _, task := range column.Tasks {
		w.entry(name, w.names.Tasks[task], 1)
	}
	for _, e := range column.Side {
		w.entry(name, w.names.SideRows[e.Row], e.Value)
	}
}

func (w mpsWriter) rightHandSides() {
	p, heading := w.problem, "RANGES\n"
	w.line("RHS")
	for _, name := range w.names.Tasks {
		w.entry("RHS", name, 1)
	}
	for i, row := range p.side.Rows {
		if _, bound := sense(row); bound != 0 {
			w.entry("RHS", w.names.SideRows[i], bound)
		}
	}
	if p.Constant() != 0 {
		w.entry("RHS", objectiveName, -p.inFile(p.Constant()))
	}
	for i, row := range p.side.Rows {
		if width := row.Upper - row.Lower; width > 0 && !math.IsInf(width, 1) {
			w.line("%s    RANGE     %-9s %v", heading, w.names.SideRows[i], width)
			heading = ""
		}
	}
}

func (w mpsWriter) bounds() {
	w.line("BOUNDS")
	for j, name := range w.names.Columns {
		switch chosen, fixed := w.problem.Fixed(j); {
		case !fixed:
			w.line(" UP BOUND     %-9s 1", name)
		case chosen:
			w.line(" FX BOUND     %-9s 1", name)
		default:
			w.line(" FX BOUND     %-9s 0", name)
		}
	}
}
