package spp

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/partita-solver/partita/internal/files/linear"
	"github.com/partita-solver/partita/internal/files/textfile"
)

const maxFileSize = 2 << 30

// Read reads a problem in the OR-Library, CSPLib, MPS or CPLEX LP format, gzipped or not.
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
	var model *linear.Model
	switch {
	case linear.IsMPS(head):
		model, err = linear.ReadMPS(buffered)
	case linear.IsLP(head):
		model, err = linear.ReadLP(buffered)
	default:
		return readList(textfile.NewWords(buffered))
	}
	if err != nil {
		return nil, err
	}
	return fromModel(model)
}

// WriteORLibrary writes the problem as OR-Library text, with rows from 1.
func (p *Problem) WriteORLibrary(w io.Writer) error {
	return p.writeList(w, fmt.Sprintf("%d %d\n", p.tasks, p.Len()), 1)
}

var errSideRows = errors.New("this file format cannot hold side rows")

func (p *Problem) writeList(w io.Writer, header string, firstRow int64) error {
	if len(p.side.Rows) > 0 {
		return errSideRows
	}
	if p.Maximises() || p.Constant() != 0 || len(p.source.fixed) > 0 {
		return errors.New("only MPS can hold a maximisation, a constant or fixed columns")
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
