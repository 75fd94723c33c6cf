package table

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// records gives encoding/csv one record at a time. Real files have quotes that RFC 4180 forbids, and on a whole file
// the package's lenient mode may swallow the next row into a cell and say nothing.
type records struct {
	text *bufio.Scanner
	// ahead are the lines that have been read and not yet passed.
	ahead  []string
	passed int
	// The parser reads from the buffer, which reads from the record.
	parser *csv.Reader
	buffer *bufio.Reader
	record strings.Reader
}

// record is a row's cells. Its slice is used again for the next.
type record struct {
	cells []string
	lines int
	// doubtful is true if a cell has stray quotes and a separator, which may or may not end it.
	doubtful bool
}

var (
	errLongRow  = fmt.Errorf("a row is longer than the limit of %d MB; a closing quote may be missing", maxRowSize>>20)
	errUnclosed = errors.New("a cell runs on over several lines; a closing quote may be missing")
)

func newRecords(text io.Reader) *records {
	r := &records{text: bufio.NewScanner(text), buffer: bufio.NewReader(nil)}
	r.text.Buffer(nil, maxRowSize)
	r.parser = csv.NewReader(r.buffer)
	r.parser.FieldsPerRecord, r.parser.ReuseRecord = -1, true
	return r
}

// line returns the k-th line that has not been passed, with no line end.
func (r *records) line(k int) (string, error) {
	for k >= len(r.ahead) {
		more := r.text.Scan()
		if errors.Is(r.text.Err(), bufio.ErrTooLong) {
			return "", errLongRow
		} else if !more || r.text.Err() != nil {
			return "", cmp.Or(r.text.Err(), io.EOF)
		}
		r.ahead = append(r.ahead, r.text.Text())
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

// parse returns the cells of a text, if RFC 4180 allows it as one record.
func (r *records) parse(text string, separator byte) (cells []string, ok bool) {
	r.record.Reset(text)
	r.buffer.Reset(&r.record)
	r.parser.Comma = rune(separator)
	cells, err := r.parser.Read()
	return cells, err == nil || text == ""
}

// peek splits the next record, and leaves it unpassed. Only a record with no stray quotes may have several lines.
func (r *records) peek(separator byte) (record, error) {
	line, err := r.line(0)
	if err != nil {
		return record{}, err
	}
	if cells, ok := r.parse(line, separator); ok {
		return record{cells: cells, lines: 1}, nil
	}
	if _, ok := r.parse(line+`"`, separator); !ok {
		return splitWithStrayQuotes(line, string(separator)), nil
	}
	lines, size := 1, len(line)
	for quotes := 1; quotes%2 == 1; lines++ {
		next, err := r.line(lines)
		size += len(next) + 1
		switch {
		case errors.Is(err, io.EOF):
			return record{}, errUnclosed
		case err != nil || size > maxRowSize:
			return record{}, cmp.Or(err, errLongRow)
		}
		quotes += strings.Count(next, `"`)
	}
	if cells, ok := r.parse(strings.Join(r.ahead[:lines], "\n"), separator); ok {
		return record{cells: cells, lines: lines}, nil
	}
	return record{}, errUnclosed
}

// splitWithStrayQuotes reads a line whose writer did not double the quotes inside a cell, or put spaces around them.
// A cell that begins with a quote runs to the next quote before a separator, and with none it is taken as it is.
func splitWithStrayQuotes(line, separator string) record {
	r, parts := record{lines: 1}, strings.Split(line, separator)
	closes := func(part string) bool { return strings.HasSuffix(strings.TrimSpace(part), `"`) }
	for canClose := true; len(parts) > 0; parts = parts[1:] {
		cell := parts[0]
		inner, opens := strings.CutPrefix(strings.TrimLeft(cell, " \t"), `"`)
		last := -1
		if opens && canClose {
			parts[0] = inner
			last = slices.IndexFunc(parts, closes)
			canClose = last >= 0
		}
		if last >= 0 {
			cell = strings.TrimSuffix(strings.TrimRight(strings.Join(parts[:last+1], separator), " \t"), `"`)
			r.doubtful = r.doubtful || last > 0 && strings.Contains(cell, `"`)
			cell, parts = strings.ReplaceAll(cell, `""`, `"`), parts[last:]
		}
		r.cells = append(r.cells, cell)
	}
	return r
}
