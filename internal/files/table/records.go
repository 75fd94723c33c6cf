package table

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
)

// records splits text into cells. Real files have quotes that RFC 4180 forbids. The lenient mode
// of encoding/csv takes them, but may then swallow the next row into a cell and say nothing.
type records struct {
	text *bufio.Reader
	// ahead are the lines that have been read and not yet passed.
	ahead  []string
	passed int
	// examined counts the bytes that have been split.
	examined int
}

// record is a row's cells. Its slice is used again for the next.
type record struct {
	cells []string
	lines int
	// doubtful says that a cell has stray quotes and a separator, which may or may not end it.
	doubtful bool
}

var (
	errLongRow  = fmt.Errorf("a row is longer than the limit of %d MB; a closing quote may be missing", maxRowSize>>20)
	errUnclosed = errors.New("a cell runs on over several lines; a closing quote may be missing")
)

// line returns the k-th line that has not been passed, with no line end.
func (r *records) line(k int) (string, error) {
	for k >= len(r.ahead) {
		var start []byte
		part, err := r.text.ReadSlice('\n')
		for errors.Is(err, bufio.ErrBufferFull) {
			if start = append(start, part...); len(start) > maxRowSize {
				return "", errLongRow
			}
			part, err = r.text.ReadSlice('\n')
		}
		if start != nil {
			part = append(start, part...)
		}
		if err != nil && (len(part) == 0 || !errors.Is(err, io.EOF)) {
			return "", err
		}
		r.ahead = append(r.ahead, strings.TrimSuffix(string(part), "\n"))
	}
	return r.ahead[k], nil
}

func (r *records) pass(lines int) {
	r.passed += lines
	if lines == len(r.ahead) {
		r.ahead = r.ahead[:0]
	} else {
		r.ahead = r.ahead[lines:]
	}
}

// peek splits the next record, and leaves it unpassed.
func (r *records) peek(into *record, separator byte) error {
	rest, err := r.line(0)
	if err != nil {
		return err
	}
	*into = record{cells: into.cells[:0], lines: 1}
	limit := r.examined + maxRowSize
	r.examined += len(rest) + 1
	for more := true; more; {
		var cell string
		if quoted, isQuoted := strings.CutPrefix(strings.TrimLeft(rest, padding(separator)), `"`); !isQuoted {
			cell, rest, more = cutByte(rest, separator)
		} else if cell, rest, more, err = r.quotedCell(into, quoted, separator, limit); err != nil {
			return err
		}
		into.cells = append(into.cells, cell)
	}
	return nil
}

// padding is what may stand between a separator and a quote.
func padding(separator byte) string {
	if separator == '\t' {
		return " "
	}
	return " \t"
}

func cutByte(text string, separator byte) (before, after string, found bool) {
	if at := strings.IndexByte(text, separator); at >= 0 {
		return text[:at], text[at+1:], true
	}
	return text, "", false
}

// quotedCell reads from just after an opening quote. Only a cell with no stray quotes may hold a line break.
func (r *records) quotedCell(into *record, text string, separator byte, limit int) (cell, rest string, more bool, err error) {
	var whole strings.Builder
	for first := true; ; first = false {
		part, rest, strays, closed := scanQuoted(text, separator)
		switch {
		case strays && !first:
			return "", "", false, errUnclosed
		case strays && !closed: // it only begins with a quotation, as in "Old Mill" Road
			cell, rest, more = cutByte(`"`+text, separator)
			r.examined += len(text)
			if r.examined > limit {
				err = errLongRow
			}
			return cell, rest, more, err
		case closed:
			into.doubtful = into.doubtful || strays && strings.IndexByte(part, separator) >= 0
			_, rest, more = cutByte(rest, separator)
			return whole.String() + part, rest, more, nil
		}
		whole.WriteString(part + "\n")
		if text, err = r.line(into.lines); errors.Is(err, io.EOF) {
			err = errUnclosed
		}
		into.lines, r.examined = into.lines+1, r.examined+len(text)+1
		if r.examined > limit {
			err = errLongRow
		}
		if err != nil {
			return "", "", false, err
		}
	}
}

// scanQuoted reads a line up to the quote that ends a cell, which is one before a separator or
// the line's end. Stray quotes are those inside that are not doubled.
func scanQuoted(text string, separator byte) (cell, rest string, strays, closed bool) {
	endsCell := func(after string) bool {
		after = strings.TrimLeft(after, padding(separator))
		return after == "" || after[0] == separator
	}
	var built strings.Builder
	for inQuotation := false; ; built.WriteByte('"') {
		before, after, found := cutByte(text, '"')
		if !found || endsCell(after) {
			return built.String() + before, after, strays, found
		}
		built.WriteString(before)
		// In "Cedar "Old Mill"" the last two quotes are not one doubled.
		if after[0] == '"' && (!inQuotation || !endsCell(after[1:])) {
			text = after[1:]
		} else {
			text, strays, inQuotation = after, true, !inQuotation
		}
	}
}
