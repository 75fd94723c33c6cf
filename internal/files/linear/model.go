// Package linear reads mixed-integer models in the MPS and CPLEX LP formats, as
// modelling tools write them. It knows nothing of set partitioning.
package linear

import (
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/internal/numeric/sparse"
)

// The limits keep a model, with its names, to about a gigabyte.
const (
	maxRows    = 1_000_000
	maxColumns = 2_000_000
	maxEntries = 50_000_000
	maxName    = 1 << 10
)

// Model is a linear objective under linear rows.
type Model struct {
	Maximize bool
	// Constant is added to the objective.
	Constant float64
	Rows     []Row
	Columns  []Column
	// Entries are by column. None is zero, and their rows are in any order.
	Entries sparse.Matrix
	// Notes name what the file has and the model leaves out.
	Notes []string
}

// Row keeps a sum between two bounds, which may be infinite.
type Row struct {
	Name         string
	Lower, Upper float64
}

// Column is a variable.
type Column struct {
	Name               string
	Cost, Lower, Upper float64
	Integer            bool
}

var (
	// mpsHead is a first comment or heading, or the heading of the rows after a title.
	mpsHead = regexp.MustCompile(`(?i)\A\s*(\*|(?-i:NAME|OBJSENSE)\s)|(?m:^\s*ROWS\s*$)`)
	lpSense = regexp.MustCompile(`(?im)^\s*(max|min)(imi[sz]e|imum)?\b`)
	lpName  = regexp.MustCompile(`[-+][\s\d.]*[^-+\s\d.]`)
	// lpHead is a first comment, or a sense with a sum or the constraints after it.
	lpHead = regexp.MustCompile(`(?im)\A\s*\\|^\s*(max|min)(imi[sz]e|imum)?\b[\s\S]*(\s[-+]\s|[a-df-z_]\w*[-+]|^\s*(subject to|such that|st|s\.t\.)\s)`)
)

// IsMPS reports whether the first few thousand bytes of a text are those of an MPS file.
func IsMPS(head []byte) bool { return mpsHead.Match(head) }

// IsLP is IsMPS for the CPLEX LP format.
func IsLP(head []byte) bool {
	// An objective may fill the head. A title can look like one, but only numbers come after a title.
	const titleSize = 1 << 11
	return lpHead.Match(head) || len(head) > titleSize && lpSense.Match(head) && lpName.Match(head[titleSize:])
}

// builder holds a model while it is read.
type builder struct {
	Model
	rows, columns map[string]int32
}

func newBuilder() builder {
	return builder{rows: make(map[string]int32), columns: make(map[string]int32)}
}

// claim enters a new name, and returns a copy that does not keep its line in memory.
func claim(names map[string]int32, kind, name string, number int32, limit int) (string, error) {
	switch _, repeated := names[name]; {
	case repeated:
		return "", fmt.Errorf("the %s %s is repeated", kind, name)
	case len(names) >= limit:
		return "", fmt.Errorf("there are more %ss than the limit of %d", kind, limit)
	case len(name) > maxName:
		return "", fmt.Errorf("the name %s is longer than the limit of %d bytes", textfile.Quote(name), maxName)
	}
	name = strings.Clone(name)
	names[name] = number
	return name, nil
}

func (b *builder) addColumn(name string) (err error) {
	name, err = claim(b.columns, "column", name, int32(len(b.Columns)), maxColumns)
	b.Columns = append(b.Columns, Column{Name: name, Upper: math.Inf(1)})
	return err
}

var errTooManyEntries = fmt.Errorf("there are more entries than the limit of %d; use the OR-Library format", maxEntries)

// parseBound reads a number that may be infinite, as a word or as 1e20 and more.
func parseBound(text string) (float64, error) {
	if word := strings.ToLower(strings.TrimLeft(text, "+-")); word == "inf" || word == "infinity" {
		text = text[:len(text)-len(word)] + "1e30"
	}
	value, err := parseNumber(text)
	return orInfinite(value), err
}

// orInfinite follows the solvers that write these formats, for which 1e20 is infinity.
func orInfinite(bound float64) float64 {
	if math.Abs(bound) >= 1e20 {
		return math.Copysign(math.Inf(1), bound)
	}
	return bound
}

// parseNumber also reads Fortran's exponents, as in 0.3D1.
func parseNumber(text string) (float64, error) {
	value, err := textfile.ParseNumber(text)
	if k := strings.IndexAny(text, "Dd"); err != nil && k > 0 {
		if value, fortranErr := textfile.ParseNumber(text[:k] + "e" + text[k+1:]); fortranErr == nil {
			return value, nil
		}
	}
	return value, err
}

// add is a sum as on paper, so that a row that is tight in the file is tight in the model.
func add(a, b float64) float64 {
	if a == 0 {
		return b + 0 // never -0
	}
	return accurate.AddDecimal(a, b, 1)
}

func (b *builder) notef(format string, args ...any) {
	const mostNotes = 20
	if len(b.Notes) < mostNotes {
		b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
	}
}
