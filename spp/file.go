package spp

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"

	"github.com/partita-solver/partita/internal/textfile"
)

const (
	maxFileSize     = 2 << 30
	maxSolutionSize = 64 << 20
)

// Read reads a problem in the OR-Library, CSPLib or MPS format, gzipped or not.
// The text tells the format.
func Read(r io.Reader) (*Problem, error) {
	text, err := textfile.Decode(r, maxFileSize)
	if err != nil {
		return nil, err
	}
	buffered := bufio.NewReaderSize(text, 1<<14)
	head, err := buffered.Peek(1 << 12)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if mpsHead.Match(head) {
		return readMPS(buffered)
	}
	return readList(textfile.NewWords(buffered))
}

// mpsHead is a first comment or heading, or the heading of the rows after a title.
var mpsHead = regexp.MustCompile(`(?i)\A\s*(\*|(?-i:NAME|OBJSENSE)\s)|(?m:^\s*ROWS\s*$)`)

// WriteORLibrary writes the problem as OR-Library text, with rows from 1.
func (p *Problem) WriteORLibrary(w io.Writer) error {
	return p.writeList(w, fmt.Sprintf("%d %d\n", p.tasks, p.Len()), 1)
}

// WriteCSPLib writes the problem as CSPLib 022 text, with rows from 0. The header
// has the number of columns in the best known solution.
func (p *Problem) WriteCSPLib(w io.Writer, bestKnown int) error {
	return p.writeList(w, fmt.Sprintf("%d %d %d\n", p.tasks, p.Len(), bestKnown), 0)
}

var errSideRows = errors.New("the file formats cannot hold side rows")

func (p *Problem) writeList(w io.Writer, header string, firstRow int64) error {
	if len(p.side.Rows) > 0 {
		return errSideRows
	}
	out := bufio.NewWriter(w)
	_, _ = out.WriteString(header) // Flush reports any failure
	for j, cost := range p.costs {
		line := strconv.AppendFloat(out.AvailableBuffer(), cost, 'f', -1, 64)
		line = strconv.AppendInt(append(line, ' '), int64(len(p.Covers(j))), 10)
		for _, task := range p.Covers(j) {
			line = strconv.AppendInt(append(line, ' '), int64(task)+firstRow, 10)
		}
		_, _ = out.Write(append(line, '\n'))
	}
	return out.Flush()
}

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
