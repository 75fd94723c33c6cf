package linear

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// misfit is the error of fields that do not make a line of their section. A reader
// that returns it has changed nothing, so that the line can be split another way.
type misfit struct{ error }

func misfitf(format string, args ...any) error { return misfit{fmt.Errorf(format, args...)} }

func isMisfit(err error) bool {
	_, found := errors.AsType[misfit](err)
	return found
}

// readFields splits a line in the first way that makes sense: at white space, then
// without a comment from "$" on, then in fixed columns, where names may have spaces.
func (m *mpsParser) readFields(line string, free []string, read func(fields []string) error) error {
	if m.fixedFormat {
		if err := read(uncommented(fixedFields(line))); !isMisfit(err) {
			return err
		}
	}
	first := read(free)
	if !isMisfit(first) {
		return first
	}
	if bare := uncommented(free); len(bare) == 0 {
		return nil
	} else if err := read(bare); !isMisfit(err) {
		return err
	}
	if err := read(uncommented(fixedFields(line))); !isMisfit(err) {
		m.fixedFormat = true
		return err
	}
	return first
}

func uncommented(fields []string) []string {
	if k := slices.IndexFunc(fields, func(field string) bool { return field[0] == '$' }); k >= 0 {
		return fields[:k]
	}
	return fields
}

// fixedFields returns the fields that are not blank, or nil if one runs across a border.
func fixedFields(line string) (fields []string) {
	line, _, _ = strings.Cut(line, " $")
	borders, chars := []int{0, 3, 13, 23, 38, 48, math.MaxInt}, []rune(line)
	for k := 1; k < len(borders) && borders[k-1] < len(chars); k++ {
		if chars[borders[k-1]] != ' ' {
			return nil
		}
		if field := strings.TrimSpace(string(chars[borders[k-1]:min(borders[k], len(chars))])); field != "" {
			fields = append(fields, field)
		}
	}
	return fields
}

func (m *mpsParser) readRow(fields []string) (err error) {
	if len(fields) != 2 || !slices.Contains([]string{"N", "E", "L", "G"}, strings.ToUpper(fields[0])) || len(m.Columns) > 0 {
		return misfitf("a row needs a type, of N, E, L and G, and a name, and comes before the columns")
	}
	kind, name, number := strings.ToUpper(fields[0])[0], fields[1], int32(len(m.Rows))
	if kind == 'N' {
		if number = ignoredRow; m.objectiveName == "" || m.objectiveName == name {
			number, m.objectiveName = objectiveRow, name
		} else {
			m.notef("the row %s has the type N, and is passed over; the objective is %s", name, m.objectiveName)
		}
	}
	if name, err = claim(m.rows, "row", name, number, maxRows); kind != 'N' {
		m.Rows, m.rowTypes, m.lastColumnWithEntry = append(m.Rows, Row{Name: name}), append(m.rowTypes, kind), append(m.lastColumnWithEntry, 0)
		m.rightSides, m.ranges = append(m.rightSides, 0), append(m.ranges, math.NaN())
	}
	return err
}

// pair is a value in a row.
type pair struct {
	row   int32
	value float64
}

func (m *mpsParser) parsePairs(fields []string) ([]pair, error) {
	if len(fields) == 0 || len(fields)%2 != 0 {
		return nil, misfitf("in %s, expected a name and then pairs of a row and a value", m.section)
	}
	m.pairs = m.pairs[:0]
	for k := 0; k < len(fields); k += 2 {
		row, known := m.rows[fields[k]]
		if !known {
			return nil, misfitf("unknown row %s", textfile.Quote(fields[k]))
		}
		value, err := parseNumber(fields[k+1])
		if err != nil {
			return nil, misfit{err}
		}
		if row != ignoredRow {
			m.pairs = append(m.pairs, pair{row, value})
		}
	}
	return m.pairs, nil
}

func (m *mpsParser) readEntries(fields []string) error {
	if n := len(fields); n >= 3 && strings.EqualFold(strings.Trim(fields[n-2], `'"`), "MARKER") {
		if marker := strings.ToUpper(strings.Trim(fields[n-1], `'"`)); marker == "INTORG" || marker == "INTEND" {
			m.inMarker = marker == "INTORG"
			return nil
		}
	}
	pairs, err := m.parsePairs(fields[min(len(fields), 1):])
	if err == nil && (len(m.Columns) == 0 || fields[0] != m.Columns[len(m.Columns)-1].Name) {
		err = m.beginColumn(fields[0])
	}
	if err != nil {
		return err
	}
	column, number := &m.Columns[len(m.Columns)-1], int32(len(m.Columns))
	for _, p := range pairs {
		switch {
		case p.row == objectiveRow && m.hasCost:
			return fmt.Errorf("column %s has two entries in row %s", column.Name, m.objectiveName)
		case p.row == objectiveRow:
			column.Cost, m.hasCost = p.value, true
		case p.value == 0:
		case m.lastColumnWithEntry[p.row] == number:
			return fmt.Errorf("column %s has two entries in row %s", column.Name, m.Rows[p.row].Name)
		case len(m.Entries.Indices) == maxEntries:
			return errTooManyEntries
		default:
			m.Entries.Put(p.row, p.value)
			m.lastColumnWithEntry[p.row] = number
		}
	}
	return nil
}

func (m *mpsParser) beginColumn(name string) error {
	if _, repeated := m.columns[name]; repeated {
		return fmt.Errorf("the entries of column %s are not together", name)
	}
	if len(m.Columns) > 0 {
		m.Entries.Finish()
	}
	err := m.addColumn(name)
	if column := &m.Columns[len(m.Columns)-1]; m.inMarker {
		column.Integer, column.Upper = true, 1
	}
	m.hasCost, m.defaultUpper = false, append(m.defaultUpper, m.inMarker)
	return err
}

// readSides reads right-hand sides or ranges, whose set may have no name.
func (m *mpsParser) readSides(fields []string) error {
	pairs, err := m.parsePairs(fields[len(fields)%2:])
	if err == nil && len(fields)%2 == 1 {
		err = m.checkSet(fields[0])
	}
	for _, p := range pairs {
		switch {
		case p.row == objectiveRow && m.section == "RHS":
			m.Constant = -p.value + 0 // never -0
		case p.row == objectiveRow:
		case m.section == "RHS":
			m.rightSides[p.row] = p.value
		default:
			m.ranges[p.row] = p.value
		}
	}
	return err
}

// checkSet refuses a second set of values in a section. Solvers differ in what they make of one.
func (m *mpsParser) checkSet(name string) error {
	first, begun := m.sets[m.section]
	if !begun {
		m.sets[m.section] = strings.Clone(name)
	} else if name != first {
		return fmt.Errorf("%s has a second set, %s, after %s; keep one, or give both one name", m.section, textfile.Quote(name), textfile.Quote(first))
	}
	return nil
}

// readBound takes a type, an optional name for the set, a column, and a value if the type has one.
func (m *mpsParser) readBound(fields []string) (err error) {
	if len(fields) < 2 || len(fields) > 4 {
		return misfitf("a bound needs a type, a name, a column and a value")
	}
	kind, rest, value := strings.ToUpper(fields[0]), fields[1:], 0.0
	valued := slices.Contains([]string{"UP", "UI", "LO", "LI", "FX", "SC"}, kind)
	if _, named := m.columns[rest[len(rest)-1]]; valued || len(rest) == 3 || len(rest) == 2 && !named {
		if value, err = parseBound(rest[len(rest)-1]); err != nil && !valued && len(rest) == 2 {
			return misfitf("unknown column %s", textfile.Quote(rest[1]))
		} else if err != nil || len(rest) == 1 {
			return misfitf("a bound needs a type, a name, a column and a value")
		}
		rest = rest[:len(rest)-1]
	}
	j, known := m.columns[rest[len(rest)-1]]
	if !known {
		return misfitf("unknown column %s", textfile.Quote(rest[len(rest)-1]))
	}
	if len(rest) == 2 {
		if err := m.checkSet(rest[0]); err != nil {
			return err
		}
	}
	if m.defaultUpper[j] {
		m.Columns[j].Upper, m.defaultUpper[j] = math.Inf(1), false
	}
	return setBound(&m.Columns[j], kind, value)
}

func setBound(c *Column, kind string, value float64) error {
	switch kind {
	case "UP", "UI":
		c.Upper = value
		if value < 0 && c.Lower == 0 { // as CBC and CPLEX read it
			c.Lower = math.Inf(-1)
		}
	case "LO", "LI":
		c.Lower = value
	case "FX":
		c.Lower, c.Upper = value, value
	case "BV":
		c.Lower, c.Upper = max(c.Lower, 0), min(c.Upper, 1)
	case "PL":
		c.Upper = math.Inf(1)
	case "MI":
		c.Lower = math.Inf(-1)
	case "FR":
		c.Lower, c.Upper = math.Inf(-1), math.Inf(1)
	default:
		return fmt.Errorf("column %s has a bound of the type %s, which is not read", c.Name, textfile.Quote(kind))
	}
	c.Integer = c.Integer || kind == "BV" || kind == "UI" || kind == "LI"
	return nil
}
