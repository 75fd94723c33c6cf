// Package table reads CSV files as people save them, and writes ones that
// spreadsheets open as text.
package table

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/textfile"
)

const (
	maxFileSize = 2 << 30
	maxRowSize  = 1 << 20
	// headerSearch is how far down a title may push the header.
	headerSearch = 64 << 10
)

// Row is one record. It is valid only until the next one is read.
type Row struct {
	header, titles []string
	place          map[string]int
	cells          []string
	decimalComma   bool
}

// Get returns a cell by its column's name, trimmed, or "" if there is none.
func (r Row) Get(name string) string {
	if k, known := r.place[name]; known && k < len(r.cells) {
		return strings.TrimSpace(r.cells[k])
	}
	return ""
}

// Name is Get for a cell that names something. A program that took whole numbers
// for decimals may have written 12 as 12.0.
func (r Row) Name(column string) string { return Whole(r.Get(column)) }

// Whole drops the ".0" from a whole number, and leaves other text as it is.
func Whole(text string) string {
	if digits, cut := strings.CutSuffix(text, ".0"); cut && digits != "" && strings.Trim(digits, "0123456789") == "" {
		return digits
	}
	return text
}

// Header returns the columns' names, in lower case with underscores.
func (r Row) Header() []string { return r.header }

// Title returns the name of a column as it is written.
func (r Row) Title(k int) string { return strings.TrimSpace(r.titles[k]) }

// Number reads a cell, with a decimal comma if commas do not part the cells.
func (r Row) Number(name string) (float64, error) {
	text := r.Get(name)
	if r.decimalComma {
		text = strings.Replace(text, ",", ".", 1)
	}
	value, err := textfile.ParseNumber(text)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", name, err)
	}
	return value, nil
}

// Read calls visit with each row that is not blank. The header is the first line
// that has the required columns, and shows whether commas, semicolons or tabs part them.
func Read(r io.Reader, required []string, visit func(Row) error) error {
	decoded, err := textfile.Decode(r, maxFileSize)
	if err != nil {
		return err
	}
	text := bufio.NewReaderSize(decoded, headerSearch)
	head, err := text.Peek(headerSearch)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	row, separator, lines, size, err := findHeader(string(head), required)
	if err != nil {
		return err
	}
	_, _ = text.Discard(size) // it was peeked
	allowance := &io.LimitedReader{R: text}
	records := newReader(allowance, separator)
	for {
		allowance.N = maxRowSize
		if row.cells, err = records.Read(); allowance.N == 0 {
			return fmt.Errorf("a row is longer than the limit of %d MB; a closing quote may be missing", maxRowSize>>20)
		} else if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if isBlank(row.cells) {
			continue
		}
		if err = row.check(); err == nil {
			err = visit(row)
		}
		if err != nil {
			line, _ := records.FieldPos(0)
			return fmt.Errorf("line %d: %w", lines+line, err)
		}
	}
}

func newReader(text io.Reader, separator rune) *csv.Reader {
	records := csv.NewReader(text)
	// Real feeds have bare quotes in names.
	records.Comma, records.FieldsPerRecord, records.LazyQuotes, records.ReuseRecord = separator, -1, true, true
	records.TrimLeadingSpace = separator != '\t'
	return records
}

func (r Row) check() error {
	if len(r.cells) > len(r.header) && !isBlank(r.cells[len(r.header):]) {
		return fmt.Errorf("it has %d cells, and the header %d; a cell that holds the separator needs quotes", len(r.cells), len(r.header))
	}
	if slices.ContainsFunc(r.cells, func(cell string) bool { return strings.Count(cell, "\n") > 1 }) {
		return errors.New("a cell runs on over several lines; a closing quote may be missing")
	}
	return nil
}

func isBlank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return strings.TrimSpace(cell) != "" })
}

// ErrEmpty says that a file has no text at all.
var ErrEmpty = errors.New("the file is empty")

func findHeader(head string, required []string) (row Row, separator rune, lines, size int, err error) {
	var nearest []string
	fewest := required
	for line := range strings.Lines(head) {
		lines, size = lines+1, size+len(line)
		for _, separator := range ",;\t" {
			names, _ := newReader(strings.NewReader(line), separator).Read() // a title need not be CSV
			titles := slices.Clone(names)
			for k, name := range names {
				names[k] = strings.Join(strings.Fields(strings.ToLower(strings.ReplaceAll(name, "-", " "))), "_")
			}
			// A matrix needs only its first column, whose title is often left blank.
			if len(required) == 1 && len(names) > 2 && names[0] == "" && names[1] != "" && names[2] != "" && !slices.Contains(names, required[0]) {
				names[0] = required[0]
			}
			missing := slices.DeleteFunc(slices.Clone(required), func(name string) bool { return slices.Contains(names, name) })
			if len(missing) == 0 {
				row, err = headerRow(names, separator)
				row.titles = titles
				return row, separator, lines, size, err
			}
			if len(missing) < len(fewest) {
				fewest, nearest = missing, names
			}
		}
	}
	if strings.TrimSpace(head) == "" {
		return row, 0, 0, 0, ErrEmpty
	}
	if nearest == nil {
		return row, 0, 0, 0, fmt.Errorf("there is no header with the columns %s", strings.Join(required, ", "))
	}
	return row, 0, 0, 0, fmt.Errorf("the header lacks the column %q; it has %s", fewest[0], textfile.Quote(strings.Join(nearest, ", ")))
}

func headerRow(names []string, separator rune) (Row, error) {
	row := Row{header: names, place: make(map[string]int), decimalComma: separator != ','}
	for k, name := range names {
		if _, repeated := row.place[name]; repeated && name != "" {
			return row, fmt.Errorf("the header has the column %q twice", name)
		}
		row.place[name] = k
	}
	return row, nil
}
