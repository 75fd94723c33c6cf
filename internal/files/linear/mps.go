package linear

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// Rows of the type N have these numbers.
const (
	objectiveRow = -1
	ignoredRow   = -2
)

const longestLine = 1 << 16

type mpsParser struct {
	builder
	section string
	// objectiveName is the one that OBJNAME asks for, or else the first row of the type N.
	objectiveName string
	// fixedFormat is set once a line made sense only with its fields in fixed columns.
	fixedFormat         bool
	inMarker, hasCost   bool
	rowTypes            []byte
	rightSides, ranges  []float64 // a range is NaN if there is none
	lastColumnWithEntry []int32   // by row, from 1
	pairs               []pair    // scratch
	// defaultUpper marks, by column, the upper bound of 1 that markers give until any bound is stated.
	defaultUpper []bool
	// sets has the name of the values that each section has begun with.
	sets map[string]string
}

// ReadMPS reads free or fixed MPS from decoded text.
func ReadMPS(text io.Reader) (*Model, error) {
	m := &mpsParser{builder: newBuilder(), sets: make(map[string]string)}
	lines, number := bufio.NewScanner(text), 0
	lines.Buffer(nil, longestLine)
	for m.section != "ENDATA" && lines.Scan() {
		number++
		if err := m.readLine(lines.Text()); err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return nil, fmt.Errorf("line %d: it is longer than the limit of %d bytes", number+1, longestLine)
	} else if err != nil {
		return nil, err
	}
	if m.section != "ENDATA" {
		return nil, fmt.Errorf("line %d: the file ends with no ENDATA; is it cut short?", number)
	}
	if m.objectiveName != "" && m.rows[m.objectiveName] != objectiveRow {
		return nil, fmt.Errorf("OBJNAME asks for %s, which no later row of the type N is called", m.objectiveName)
	}
	for lines.Scan() {
		if number++; strings.TrimSpace(lines.Text()) != "" && !strings.HasPrefix(lines.Text(), "*") {
			m.notef("line %d: the text after ENDATA is passed over", number)
			break
		}
	}
	m.finish()
	return &m.Model, nil
}

func (m *mpsParser) finish() {
	for m.Entries.Len() < len(m.Columns) {
		m.Entries.Finish()
	}
	for i, kind := range m.rowTypes {
		row, side, width := &m.Rows[i], m.rightSides[i], m.ranges[i]
		if math.IsNaN(width) {
			if width = 0; kind != 'E' {
				width = math.Inf(1)
			}
		}
		if row.Lower, row.Upper = side, add(side, math.Abs(width)); kind == 'L' || kind == 'E' && width < 0 {
			row.Lower, row.Upper = add(side, -math.Abs(width)), side
		}
		row.Lower, row.Upper = orInfinite(row.Lower), orInfinite(row.Upper)
	}
}

var (
	// A heading of the first kind may have its value on the same line.
	valuedHeadings = []string{"NAME", "OBJSENSE", "OBJSENS", "OBJNAME"}
	plainHeadings  = []string{"ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
	otherHeadings  = []string{"SOS", "SETS", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "INDICATORS", "GENCONS", "PWLOBJ"}
)

func (m *mpsParser) readLine(line string) error {
	fields := strings.Fields(line)
	if len(fields) == 0 {
		return nil
	}
	if fields[0][0] == '*' {
		// This comment is all that PuLP writes of the sense.
		if sense, given := strings.CutPrefix(strings.ToUpper(strings.Join(fields, "")), "*SENSE:"); given && m.section == "" {
			m.Maximize = strings.HasPrefix(sense, "MAX")
		}
		// An indented line is data if it can be, since a name may begin with a star.
		if line[0] != '*' && slices.Contains(plainHeadings, m.section) {
			if err := m.readData(line, fields); !isMisfit(err) {
				return err
			}
		}
		return nil
	}
	// A heading stands alone, so that a set of values may be called RHS.
	switch word, alone := strings.ToUpper(fields[0]), len(fields) == 1 || fields[1] == "$"; {
	case alone && slices.Contains(plainHeadings, word):
		m.section = word
		return nil
	case slices.Contains(valuedHeadings, word) && (alone || len(m.rows) == 0):
		if m.section, line = word, strings.TrimSpace(line)[len(fields[0]):]; alone || word == "NAME" {
			return nil
		}
	case alone && slices.Contains(otherHeadings, word):
		return fmt.Errorf("the section %s is not read; only linear rows are", word)
	}
	return m.readData(line, fields)
}

func (m *mpsParser) readData(line string, fields []string) error {
	switch m.section {
	case "":
		return nil // a title
	case "ROWS", "LAZYCONS", "USERCUTS":
		return m.readFields(line, fields, m.readRow)
	case "COLUMNS":
		return m.readFields(line, fields, m.readEntries)
	case "RHS", "RANGES":
		return m.readFields(line, fields, m.readSides)
	case "BOUNDS":
		return m.readFields(line, fields, m.readBound)
	}
	switch value, _, _ := strings.Cut(strings.TrimSpace(line), " $"); {
	case strings.HasPrefix(value, "$"):
	case m.section == "OBJNAME":
		m.objectiveName = strings.TrimSpace(value)
	case m.section == "NAME":
		return fmt.Errorf("%s is not the heading of a section%s", textfile.Quote(fields[0]), textfile.Suggest(fields[0], slices.Concat(valuedHeadings, plainHeadings)))
	default:
		sense := strings.ToUpper(value)
		if m.Maximize = strings.HasPrefix(sense, "MAX"); !m.Maximize && !strings.HasPrefix(sense, "MIN") {
			return fmt.Errorf("the sense %s is neither MIN nor MAX", textfile.Quote(value))
		}
	}
	return nil
}
