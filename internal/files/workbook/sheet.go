package workbook

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// position counts rows and columns from 0.
type position struct{ row, column int }

// parsePosition reads a reference such as B12.
func parsePosition(reference string) (position, error) {
	const mostLetters = 3
	plain := strings.ToUpper(strings.ReplaceAll(reference, "$", ""))
	digits := strings.TrimLeft(plain, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	letters := plain[:len(plain)-len(digits)]
	row, err := strconv.ParseUint(digits, 10, 31)
	if err != nil || row == 0 || letters == "" || len(letters) > mostLetters {
		return position{}, fmt.Errorf("the workbook is damaged: %s is not a cell", textfile.Quote(reference))
	}
	column := 0
	for _, letter := range letters {
		column = 26*column + int(letter-'A') + 1
	}
	return position{int(row) - 1, column - 1}, nil
}

// storedCell is a cell as the file has it.
type storedCell struct {
	kind, style, value, formula string
	hasFormula, hasValue        bool
}

// sheetReader follows the tags of one sheet.
type sheetReader struct {
	*book
	sheet  *Sheet
	at     position
	hidden bool // the present row, until it has been counted
	cell   storedCell
	inline richText
}

func (b *book) readSheet(sheet *Sheet, part string) error {
	r := &sheetReader{book: b, sheet: sheet, at: position{row: -1}}
	return b.walk(part, r.visit)
}

func (r *sheetReader) visit(e element) (err error) {
	switch r.inline.add(e); {
	case e.opens("row"):
		r.at, r.hidden = position{r.at.row + 1, -1}, e.flag("hidden")
		if number := e.attribute("r"); number != "" {
			r.at, err = parsePosition("A" + number)
			r.at.column = -1
		}
	case e.opens("c"):
		r.at.column, r.cell = r.at.column+1, storedCell{kind: e.attribute("t"), style: e.attribute("s")}
		if reference := e.attribute("r"); reference != "" {
			r.at, err = parsePosition(reference)
		}
	case e.closes("v"):
		r.cell.value, r.cell.hasValue = string(e.text), true
	case e.closes("is"):
		r.cell.value, r.cell.hasValue = r.inline.take(), true
	case e.closes("f"):
		r.cell.formula, r.cell.hasFormula = string(e.text), true
	case e.closes("c"):
		return r.endCell()
	case e.opens("mergeCell"):
		return r.merge(e.attribute("ref"))
	}
	return err
}

func (r *sheetReader) endCell() error {
	cell, err := r.interpret(r.cell)
	if err != nil || cell.Text == "" {
		return err
	}
	if r.hidden {
		r.sheet.HiddenRows, r.hidden = r.sheet.HiddenRows+1, false
	}
	return r.set(r.at, cell)
}

func (b *book) interpret(c storedCell) (Cell, error) {
	// Programs that write formulas and cannot compute them store nothing, or 0.
	lacksValue := !c.hasValue || c.value == "" && c.kind != "str" || c.value == "0" && b.stale
	switch {
	case c.hasFormula && lacksValue:
		return Cell{"=" + c.formula, true}, nil
	case c.value == "":
		return Cell{}, nil
	case c.kind == "s":
		k, err := strconv.Atoi(strings.TrimSpace(c.value))
		if err != nil || k < 0 || k >= len(b.strings) {
			return Cell{}, fmt.Errorf("the workbook is damaged: it has no string number %s", textfile.Quote(c.value))
		}
		return Cell{Text: b.strings[k]}, nil
	case c.kind == "d":
		return Cell{Text: strings.TrimSpace(strings.NewReplacer("T", " ", "Z", "").Replace(c.value))}, nil
	case c.kind != "" && c.kind != "n":
		return Cell{Text: c.value}, nil
	}
	if k, err := strconv.Atoi(cmp.Or(c.style, "0")); err == nil && k >= 0 && k < len(b.formats) {
		return Cell{Text: b.formats[k].show(c.value, b.from1904)}, nil
	}
	return Cell{Text: format{}.show(c.value, b.from1904)}, nil
}

// set grows the grid to hold a cell. The blanks that it adds count as cells.
func (r *sheetReader) set(at position, cell Cell) error {
	if at.row < 0 || at.column < 0 {
		return errors.New("the workbook is damaged: a cell is in no row")
	}
	rows := r.sheet.Rows
	newRows := max(at.row+1-len(rows), 0)
	if err := r.spend(newRows, len(cell.Text)); err != nil {
		return err
	}
	rows = append(rows, make([][]Cell, newRows)...)
	newCells := max(at.column+1-len(rows[at.row]), 0)
	if err := r.spend(max(newCells, 1), 0); err != nil {
		return err
	}
	rows[at.row] = append(rows[at.row], make([]Cell, newCells)...)
	rows[at.row][at.column], r.sheet.Rows = cell, rows
	return nil
}

// merge copies a range's first cell to its others. Ranges follow the cells in the file.
func (r *sheetReader) merge(reference string) error {
	from, to, _ := strings.Cut(reference, ":")
	first, firstErr := parsePosition(from)
	last, err := parsePosition(cmp.Or(to, from))
	rows := r.sheet.Rows
	if err = cmp.Or(firstErr, err); err != nil || first.row >= len(rows) || first.column >= len(rows[first.row]) {
		return err
	}
	cell := rows[first.row][first.column]
	// A value that is alone in its row is a title or a footnote, however wide.
	leading := slices.IndexFunc(rows[first.row], func(c Cell) bool { return c.Text != "" })
	if cell.Text == "" || leading == len(rows[first.row])-1 {
		return r.spend(leading, 0)
	}
	for row := first.row; row <= min(last.row, len(rows)-1); row++ {
		for column := first.column; column <= last.column && len(rows[row]) > 0 && err == nil; column++ {
			err = r.set(position{row, column}, cell)
		}
		if err = cmp.Or(err, r.spend(1, 0)); err != nil {
			return err
		}
	}
	return nil
}
