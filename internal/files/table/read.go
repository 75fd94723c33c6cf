// Package table reads CSV files and workbooks as people save them, and writes CSV files
// that spreadsheets open as text.
package table

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
)

const (
	maxFileSize = 2 << 30
	maxRowSize  = 1 << 20
	// headerSearch is how far down a title may push the header.
	headerSearch = 64 << 10
)

// Read calls visit with each row that is not blank. The header is the first line
// that has the required columns, and shows whether commas, semicolons or tabs part them.
func Read(r io.Reader, required []string, visit func(Row) error) error {
	return ReadAny(r, Columns(required...), visit)
}

// Header judges the keys of a line, and may change them. It returns how many columns
// the line lacks to be the header, and why it is not; or else nil, or 0 and a fault.
type Header func(keys []string) (lacking int, err error)

// Columns is a header with the required columns, and none twice.
func Columns(required ...string) Header {
	return func(keys []string) (int, error) {
		// A matrix needs only its first column, whose title is often left blank.
		if len(required) == 1 && len(keys) > 2 && keys[0] == "" && keys[1] != "" && keys[2] != "" && !slices.Contains(keys, required[0]) {
			keys[0] = required[0]
		}
		switch missing := slices.DeleteFunc(slices.Clone(required), func(key string) bool { return slices.Contains(keys, key) }); len(missing) {
		case 0:
		case len(required):
			return len(missing), fmt.Errorf("there is no header with the columns %s", strings.Join(required, ", "))
		default:
			return len(missing), fmt.Errorf("the header lacks the column %q; it has %s", missing[0], textfile.Quote(strings.Join(keys, ", ")))
		}
		seen := make(map[string]bool)
		for _, key := range keys {
			if seen[key] && key != "" {
				return 0, fmt.Errorf("the header has the column %q twice", key)
			}
			seen[key] = true
		}
		return 0, nil
	}
}

// ReadAny is Read for a header of any kind.
func ReadAny(r io.Reader, header Header, visit func(Row) error) error {
	decoded, err := textfile.Decode(r, maxFileSize)
	if err != nil {
		return err
	}
	text := newRecords(decoded)
	head, err := findHeader(text, header)
	if err != nil {
		return err
	}
	var next record
	for ; ; text.pass(next.lines) {
		next, err = text.peek(head.separator)
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, errLongRow), errors.Is(err, errUnclosed):
		case err != nil:
			return err
		case isBlank(next.cells):
			continue
		default:
			if err = head.check(next); err == nil {
				err = visit(Row{head, next.cells, text.passed + 1})
			}
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", text.passed+1, err)
		}
	}
}

func (h *heading) check(r record) error {
	switch columns := len(h.header); {
	case r.doubtful && len(r.cells) != columns:
		return errors.New("its quotes leave it unclear where a cell ends; a quote inside a cell must be doubled")
	case len(r.cells) > columns && !isBlank(r.cells[columns:]):
		return fmt.Errorf("it has %d cells, and the header %d; a cell that holds the separator needs quotes", len(r.cells), columns)
	case r.lines > 1 && h.holdsRows(r):
		return errUnclosed
	}
	return nil
}

// holdsRows reports whether a record has the separators of two rows, as when two lone quotes pair up.
func (h *heading) holdsRows(r record) bool {
	separators := len(r.cells) - 1
	for _, cell := range r.cells {
		if strings.Contains(cell, "\n") {
			separators += strings.Count(cell, string(h.separator))
		}
	}
	return len(h.header) > 1 && separators == r.lines*(len(h.header)-1)
}

func isBlank(cells []string) bool { return !slices.ContainsFunc(cells, isFilled) }

func isFilled(cell string) bool { return strings.TrimSpace(cell) != "" }

// ErrEmpty says that a file has no text at all.
var ErrEmpty = errors.New("the file is empty")

// separatorLine is how a file tells Excel its separator.
var separatorLine = regexp.MustCompile(`^"?sep=([\t!#-/:-@|~^])"?[\s,;]*$`)

// findHeader passes the lines up to the header and with it. Failing that, it explains the nearest miss.
func findHeader(text *records, header Header) (*heading, error) {
	separators, fewest, nearest := ",;\t", math.MaxInt, ErrEmpty
	var above []string
	for size := 0; size < headerSearch; text.pass(1) {
		line, err := text.line(0)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		named := separatorLine.FindStringSubmatch(line)
		if named != nil {
			separators = named[1] + ",;\t"
		}
		for _, separator := range []byte(separators) {
			titles, err := text.peek(separator)
			if errors.Is(err, errUnclosed) || errors.Is(err, errLongRow) {
				titles = record{cells: strings.Split(line, string(separator)), lines: 1} // a title need not be CSV
			} else if err != nil {
				return nil, err
			}
			head := newHeading(titles.cells, separator)
			lacking, err := header(head.header)
			if lacking == 0 {
				head.finish(above)
				text.pass(titles.lines)
				return head, err
			}
			if lacking < fewest && isFilled(line) {
				fewest, nearest = lacking, err
			}
		}
		above, size = append(above, line), size+len(line)+1
	}
	return nil, nearest
}

func newHeading(titles []string, separator byte) *heading {
	head := &heading{separator: separator}
	for _, title := range titles {
		head.header, head.titles = append(head.header, Key(title)), append(head.titles, oneLine(title))
	}
	return head
}

// finish indexes the columns, and notes the lines above them that are too full for a title.
func (h *heading) finish(above []string) {
	const mostTitleCells = 2
	h.place = make(map[string]int, len(h.header))
	for k, key := range h.header {
		h.place[key] = k
	}
	for k, line := range above {
		filled := slices.DeleteFunc(strings.Split(line, string(h.separator)), func(cell string) bool { return !isFilled(cell) })
		if len(filled) > mostTitleCells {
			h.above = append(h.above, k+1)
		}
	}
}
