package spp

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/partita-solver/partita/internal/textfile"
)

// Rows that are not tasks have these numbers.
const (
	objectiveRow = -1
	ignoredRow   = -2 // a later row of type N
)

const (
	longestMPSLine = 1 << 16
	// maxMPSColumns is below maxColumns, since their names are kept.
	maxMPSColumns = 2_000_000
)

// mpsParser reads fixed or free MPS whose names have no spaces.
type mpsParser struct {
	problem   Problem
	section   string
	rows      map[string]int32
	rowNames  []string
	hasRHS    []bool
	objective bool

	columns     map[string]int
	columnNames []string
	integer     []bool
	inMarker    bool
	column      Column
	hasCost     bool
}

func readMPS(text io.Reader) (*Problem, error) {
	m := &mpsParser{rows: make(map[string]int32), columns: make(map[string]int)}
	lines, number := bufio.NewScanner(text), 0
	lines.Buffer(nil, longestMPSLine)
	for m.section != "ENDATA" && lines.Scan() {
		number++
		if err := m.readLine(lines.Text()); err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return nil, fmt.Errorf("line %d: it is longer than the limit of %d bytes", number+1, longestMPSLine)
	} else if err != nil {
		return nil, err
	}
	if m.section != "ENDATA" {
		return nil, fmt.Errorf("line %d: the file ends with no ENDATA; is it cut short?", number)
	}
	if task := slices.Index(m.hasRHS, false); task >= 0 {
		return nil, notPartitioning("row %s has the right-hand side 0", m.rowNames[task])
	}
	if j := slices.Index(m.integer, false); j >= 0 {
		return nil, notPartitioning("column %s is continuous", m.columnNames[j])
	}
	problem, names := m.problem, m.rowNames
	problem.rowName = func(task int) string { return names[task] }
	return &problem, nil
}

func notPartitioning(format string, args ...any) error {
	return fmt.Errorf("this is not a set-partitioning model: %s", fmt.Sprintf(format, args...))
}

var mpsSections = []string{"NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}

func (m *mpsParser) readLine(line string) error {
	fields := strings.Fields(line)
	if len(fields) == 0 || fields[0][0] == '*' {
		return nil
	}
	// A heading stands alone, so that a set of values may be called RHS.
	word := strings.ToUpper(fields[0])
	if slices.Contains(mpsSections, word) && (len(fields) == 1 || slices.Index(mpsSections, word) < 2 && m.problem.tasks == 0) {
		err := m.endColumn()
		if m.section = word; word != "OBJSENSE" || len(fields) == 1 || err != nil {
			return err
		}
		fields = fields[1:]
	}
	switch m.section {
	case "":
		return nil // a title
	case "OBJSENSE":
		if !strings.HasPrefix(strings.ToUpper(fields[0]), "MIN") {
			return notPartitioning("its objective is to %s; negate the costs and minimise", fields[0])
		}
		return nil
	case "ROWS":
		return m.readRow(fields)
	case "COLUMNS":
		return m.readEntries(fields)
	case "RHS", "RANGES":
		return m.eachPair(fields[len(fields)%2:], m.setRHS)
	case "BOUNDS":
		return m.readBound(fields)
	}
	return fmt.Errorf("%s is not the heading of a section%s", textfile.Quote(fields[0]), textfile.Suggest(fields[0], mpsSections))
}

func (m *mpsParser) readRow(fields []string) error {
	if len(fields) != 2 || len(m.columnNames) > 0 {
		return errors.New("a row needs a type and a name with no spaces, and comes before the columns")
	}
	kind, name := strings.ToUpper(fields[0]), fields[1]
	if _, repeated := m.rows[name]; repeated {
		return fmt.Errorf("the row %s is repeated", name)
	}
	switch {
	case len(m.rows) > maxRows:
		return fmt.Errorf("there are more rows than the limit of %d", maxRows)
	case kind == "N" && !m.objective:
		m.rows[name], m.objective = objectiveRow, true
	case kind == "N":
		m.rows[name] = ignoredRow
	case kind == "E":
		m.rows[name], m.rowNames, m.hasRHS = int32(m.problem.tasks), append(m.rowNames, name), append(m.hasRHS, false)
		m.problem.tasks++
	default:
		return notPartitioning("row %s is of type %s, and not an equation", name, kind)
	}
	return nil
}

func (m *mpsParser) readEntries(fields []string) error {
	if len(fields) == 3 && strings.EqualFold(strings.Trim(fields[1], `'"`), "MARKER") {
		m.inMarker = strings.EqualFold(strings.Trim(fields[2], `'"`), "INTORG")
		return nil
	}
	name := fields[0]
	if open := len(m.columnNames) > m.problem.Len(); !open || name != m.columnNames[m.problem.Len()] {
		if err := m.endColumn(); err != nil {
			return err
		}
		if _, repeated := m.columns[name]; repeated {
			return fmt.Errorf("the entries of column %s are not together", name)
		}
		if len(m.columns) == maxMPSColumns {
			return fmt.Errorf("there are more columns than the limit of %d for MPS; use the OR-Library format", maxMPSColumns)
		}
		name = strings.Clone(name)
		m.columns[name], m.columnNames, m.integer = len(m.columnNames), append(m.columnNames, name), append(m.integer, m.inMarker)
	}
	return m.eachPair(fields[1:], func(row int32, rowName string, value float64) error {
		switch {
		case row == objectiveRow && m.hasCost || len(m.column.Tasks) > m.problem.tasks:
			return fmt.Errorf("column %s repeats a row", name)
		case row == objectiveRow:
			m.column.Cost, m.hasCost = value, true
		case value == 1:
			m.column.Tasks = append(m.column.Tasks, row)
		case value != 0:
			return notPartitioning("column %s has the coefficient %v in row %s", name, value, rowName)
		}
		return nil
	})
}

func (m *mpsParser) endColumn() error {
	if len(m.columnNames) == m.problem.Len() {
		return nil
	}
	name, column := m.columnNames[m.problem.Len()], m.column
	m.column, m.hasCost = Column{Tasks: column.Tasks[:0]}, false
	if task, repeated := sortTasks(column.Tasks); repeated {
		return fmt.Errorf("column %s has two entries in row %s", name, m.rowNames[task])
	}
	if err := m.problem.Add(column); err != nil {
		return fmt.Errorf("column %s: %w", name, err)
	}
	return nil
}

func (m *mpsParser) eachPair(fields []string, use func(row int32, name string, value float64) error) error {
	if len(fields) == 0 || len(fields)%2 != 0 {
		return fmt.Errorf("in %s, expected a name and then pairs of a row and a value", m.section)
	}
	for pair := range slices.Chunk(fields, 2) {
		row, known := m.rows[pair[0]]
		if !known {
			return fmt.Errorf("unknown row %s", textfile.Quote(pair[0]))
		}
		value, err := textfile.ParseNumber(pair[1])
		if err == nil && row != ignoredRow {
			err = use(row, pair[0], value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (m *mpsParser) setRHS(row int32, name string, value float64) error {
	switch {
	case value == 0 && (m.section == "RANGES" || row == objectiveRow):
	case m.section == "RANGES":
		return notPartitioning("row %s has a range", name)
	case row == objectiveRow:
		return notPartitioning("the objective row %s has a constant", name)
	case value != 1:
		return notPartitioning("row %s has the right-hand side %v", name, value)
	default:
		m.hasRHS[row] = true
	}
	return nil
}

// readBound takes a type, an optional name for the set, a column, and a value if the type has one.
func (m *mpsParser) readBound(fields []string) error {
	kind, rest, value := strings.ToUpper(fields[0]), fields[1:], 1.0
	if valued := slices.Contains([]string{"UP", "UI", "LO", "LI", "FX"}, kind); len(rest) == 3 || valued && len(rest) == 2 {
		var err error
		if value, err = textfile.ParseNumber(rest[len(rest)-1]); err != nil {
			return err
		}
		rest = rest[:len(rest)-1]
	} else if valued || len(rest) == 0 || len(rest) > 2 {
		return errors.New("a bound needs a type, a name, a column and a value")
	}
	name := rest[len(rest)-1]
	j, known := m.columns[name]
	if !known {
		return fmt.Errorf("unknown column %s", textfile.Quote(name))
	}
	// Only its rows keep a column at 1 when its bound is higher.
	hasRows := len(m.problem.Covers(j)) > 0 || m.problem.costs[j] >= 0
	switch {
	case kind == "BV", (kind == "LO" || kind == "LI") && value == 0, kind == "PL" && hasRows,
		(kind == "UP" || kind == "UI") && (value == 1 || value > 1 && hasRows):
		m.integer[j] = m.integer[j] || kind == "BV" || kind[1] == 'I'
		return nil
	}
	return notPartitioning("column %s has the bound %s", name, strings.Join(fields, " "))
}

// WriteMPS writes the problem as MPS, with rows R1, R2… and columns C1, C2…
func (p *Problem) WriteMPS(w io.Writer) error {
	if len(p.side.Rows) > 0 {
		return errSideRows
	}
	out := bufio.NewWriter(w)
	line := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format+"\n", args...) } // Flush reports any failure
	line("NAME          SPP\nROWS\n N  COST")
	for task := range p.tasks {
		line(" E  R%d", task+1)
	}
	line("COLUMNS\n    MARKER    'MARKER'                 'INTORG'")
	for j, cost := range p.costs {
		line("    C%-8d COST      %s", j+1, strconv.FormatFloat(cost, 'g', -1, 64))
		for _, task := range p.Covers(j) {
			line("    C%-8d R%-8d 1", j+1, task+1)
		}
	}
	line("    MARKER    'MARKER'                 'INTEND'\nRHS")
	for task := range p.tasks {
		line("    RHS       R%-8d 1", task+1)
	}
	line("BOUNDS")
	for j := range p.costs {
		line(" UP BOUND     C%-8d 1", j+1)
	}
	line("ENDATA")
	return out.Flush()
}
