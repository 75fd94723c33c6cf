package spp

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/numeric/accurate"
)

const maxSolutionSize = 64 << 20

// ReadSolution reads column numbers, from 1, and returns them counted from 0.
func ReadSolution(r io.Reader) ([]int, error) {
	text, err := textfile.Decode(r, maxSolutionSize)
	if err != nil {
		return nil, err
	}
	words, columns := textfile.NewWords(text), []int{}
	for words.SkipTitle(); words.More(); {
		if columns = append(columns, words.Integer("a column number", 1, maxColumns)-1); len(columns) > maxColumns/10 {
			words.Failf("the solution passes the limit of %d columns", maxColumns/10)
		}
	}
	return columns, words.Err()
}

// WriteSolution writes columns, counted from 0, as their numbers from 1.
func WriteSolution(w io.Writer, columns []int) error {
	var text []byte
	for _, j := range columns {
		text = append(strconv.AppendInt(text, int64(j)+1, 10), '\n')
	}
	_, err := w.Write(text)
	return err
}

// ReadSolution reads a solution of the problem, and checks it. The file lists column
// numbers, or has a name and a value on each line, as MIPLIB's .sol files do. The layouts
// of CBC, Gurobi, HiGHS and SCIP are read too.
func (p *Problem) ReadSolution(r io.Reader) ([]int, error) {
	text, err := textfile.DecodeDocument(r, maxSolutionSize)
	if err != nil {
		return nil, err
	}
	if noSolution.Match(text) {
		return nil, errors.New("the solver that wrote it found no solution")
	}
	columns, err := ReadSolution(bytes.NewReader(text))
	if named := asNamed(string(text)); objectiveLine.MatchString(named) || err != nil && !numberLine.Match(text) {
		columns, err = p.readNamed(named)
	}
	if err == nil {
		_, err = p.Evaluate(columns)
	}
	return columns, err
}

var (
	// objectiveLine is as MIPLIB, SCIP and Gurobi write it.
	objectiveLine = regexp.MustCompile(`(?im)^\s*(=obj=|objective value:|#\s*objective value)`)
	numberLine    = regexp.MustCompile(`(?m)^[\d. \t]*\d[\d. \t]*$`)
	valueLine     = regexp.MustCompile(`^(.*?)\s+(\S+)(\s+\(obj:.*)?$`)
)

var (
	cbcStatus    = regexp.MustCompile(`(?im)\A\s*.*-\s*objective value\s+\S+[ \t]*$`)
	cbcValue     = regexp.MustCompile(`(?m)^[ \t*]*\d+[ \t]+(\S+[ \t]+\S+)[ \t]+\S+[ \t]*$`)
	noSolution   = regexp.MustCompile(`\A\s*(Model status\s[^#]*# Primal solution values\s+None|.*no integer solution)`)
	highsColumns = regexp.MustCompile(`(?s)\A(\s*Model status.*?)# Columns \d+(.*?)(# Rows|\z)`)
)

// asNamed turns the layouts of CBC and HiGHS into MIPLIB's, and keeps each value on its line.
func asNamed(text string) string {
	const objective = "=obj="
	if status := cbcStatus.FindString(text); status != "" {
		return strings.Repeat("\n", strings.Count(status, "\n")) + objective + cbcValue.ReplaceAllString(text[len(status):], "$1")
	}
	if parts := highsColumns.FindStringSubmatch(text); parts != nil {
		return strings.Repeat("\n", strings.Count(parts[1], "\n")) + objective + parts[2]
	}
	return text
}

func (p *Problem) readNamed(text string) ([]int, error) {
	const wholeTolerance = 1e-5 // as other solvers leave it
	numbers, columns, lineNumber := make(map[string]int, p.Len()), []int{}, 0
	for j := range p.Len() {
		numbers[p.ColumnName(j)] = j
	}
	for _, v := range p.source.variables {
		numbers[v.name] = -1 // its value follows from the columns
	}
	// What comes before the objective is a title.
	begun := !strings.Contains(text, "=obj=")
	for line := range strings.Lines(text) {
		line, lineNumber = strings.TrimSpace(strings.ReplaceAll(line, "\u00a0", " ")), lineNumber+1
		parts := append(valueLine.FindStringSubmatch(line), "", "", "")
		j, known := numbers[parts[1]]
		value, err := textfile.ParseNumber(parts[2])
		switch {
		case !known && (!begun || line == "" || line[0] == '#' || objectiveLine.MatchString(line) || strings.HasPrefix(line, "solution status")):
			begun = begun || strings.HasPrefix(line, "=obj=")
		case !known || err != nil:
			return nil, fmt.Errorf("line %d: %s is not a column's name and its value", lineNumber, textfile.Quote(line))
		case j < 0:
		case math.Abs(value-1) <= wholeTolerance:
			columns = append(columns, j)
		case math.Abs(value) > wholeTolerance:
			return nil, fmt.Errorf("line %d: column %s is %v, and must be 0 or 1", lineNumber, parts[1], value)
		}
	}
	return columns, nil
}

// WriteSol writes a solution in MIPLIB's .sol format, with the names and the sense of
// the problem's file. The values of the side variables must follow, if the file has any.
func (p *Problem) WriteSol(w io.Writer, columns []int, variables ...float64) error {
	cost, err := p.Evaluate(columns)
	if err != nil {
		return err
	}
	if len(variables) < len(p.source.variables) || len(variables) > len(p.side.Variables) {
		return fmt.Errorf("there are %d values for %d side variables", len(variables), len(p.side.Variables))
	}
	for k, value := range variables {
		cost += p.side.Variables[k].Cost * value
	}
	text := fmt.Appendf(nil, "=obj= %s\n", strconv.FormatFloat(p.inFile(cost), 'f', -1, 64))
	for _, j := range columns {
		text = fmt.Appendf(text, "%s 1\n", p.ColumnName(j))
	}
	for k, v := range p.source.variables {
		if value := accurate.AddDecimal(v.origin, v.sign, variables[k]); value != 0 {
			text = fmt.Appendf(text, "%s %v\n", v.name, value)
		}
	}
	_, err = w.Write(text)
	return err
}
