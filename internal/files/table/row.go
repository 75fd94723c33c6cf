package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/files/workbook"
)

// Row is one record. It is valid only until the next one is read.
type Row struct {
	*heading
	cells []string
	line  int
}

// heading is what the rows of a table share.
type heading struct {
	header, titles []string
	place          map[string]int
	separator      byte
	// above are the lines before the header that are as full as rows.
	above []int
	// kept holds the cells of the latest clones.
	kept []string
}

// Get returns a cell by its column's name, trimmed, or "" if there is none.
func (r Row) Get(name string) string {
	if k, known := r.place[name]; known {
		return r.Cell(k)
	}
	return ""
}

// Has reports whether the table has a column.
func (r Row) Has(name string) bool {
	_, known := r.place[name]
	return known
}

// Name is Get for a cell that names something. A program that took whole numbers
// for decimals may have written 12 as 12.0.
func (r Row) Name(column string) string { return Whole(r.Get(column)) }

// Whole drops the ".0" or ".00" from a whole number, and leaves other text as it is.
func Whole(text string) string {
	digits, zeros, _ := strings.Cut(text, ".")
	if digits != "" && zeros != "" && strings.Trim(zeros, "0") == "" && strings.Trim(digits, "0123456789") == "" {
		return digits
	}
	return text
}

// Find follows a reference to another table. Either of the two may have 12.0 for 12.
func Find[T any](byID map[string]T, id string) T {
	if found, known := byID[id]; known {
		return found
	}
	if whole := Whole(id); whole != id {
		return byID[whole]
	}
	return byID[id+".0"]
}

// Key returns a column's title in lower case with underscores.
func Key(title string) string {
	return strings.Join(strings.Fields(strings.ToLower(strings.ReplaceAll(title, "-", " "))), "_")
}

// Cell returns the cell of the k-th column, trimmed.
func (r Row) Cell(k int) string {
	if k < 0 || k >= len(r.cells) {
		return ""
	}
	cell := strings.TrimSpace(r.cells[k])
	if len(cell) > 2 && cell[0] == '=' && cell[1] == '"' && strings.IndexByte(cell[2:], '"') == len(cell)-3 {
		return cell[2 : len(cell)-1] // programs write ="007" to keep its zeros in a spreadsheet
	}
	return cell
}

// Width is the number of the row's cells that are under the header. The rest are blank.
func (r Row) Width() int { return min(len(r.cells), len(r.header)) }

// Line returns the row's line in the file, or its number in a workbook's sheet.
func (r Row) Line() int { return r.line }

// Clone returns a row that stays valid.
func (r Row) Clone() Row {
	// Millions of small slices would keep the garbage collector busy.
	const cellsPerBlock = 1 << 12
	if cap(r.kept)-len(r.kept) < r.Width() {
		r.kept = make([]string, 0, max(cellsPerBlock, r.Width()))
	}
	from := len(r.kept)
	r.kept = append(r.kept, r.cells[:r.Width()]...)
	r.cells = slices.Clip(r.kept[from:])
	return r
}

// Header returns the columns' names, in lower case with underscores.
func (r Row) Header() []string { return r.header }

// Title returns the name of a column as it is written, on one line.
func (r Row) Title(k int) string { return r.titles[k] }

// Titles returns those of all the columns.
func (r Row) Titles() []string { return r.titles }

// Above returns the lines before the header that hold more than a title would.
func (r Row) Above() []int { return r.above }

// RepeatsHeader reports whether the row is the header again, as at the top of a printed page.
func (r Row) RepeatsHeader() bool {
	for k, title := range r.titles {
		if oneLine(r.Cell(k)) != title {
			return false
		}
	}
	return true
}

func oneLine(text string) string {
	if strings.Contains(text, "\n") {
		return strings.Join(strings.Fields(text), " ")
	}
	return strings.TrimSpace(text)
}

// Number reads a cell, with a decimal comma if commas do not part the cells.
func (r Row) Number(name string) (float64, error) {
	value, err := r.NumberIn(r.Get(name))
	if err != nil {
		return 0, fmt.Errorf("%s: %w", name, err)
	}
	return value, nil
}

// NumberIn reads one of the row's cells, which may have a decimal comma unless commas part them.
func (r Row) NumberIn(cell string) (float64, error) {
	if r.separator != ',' {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	return textfile.ParseNumber(cell)
}

var spreadsheetErrors = []string{"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"}

// Fault returns an error if the k-th cell holds a spreadsheet's complaint in place of a value.
func (r Row) Fault(k int) error {
	cell := r.Cell(k)
	switch formula, isFormula := strings.CutPrefix(cell, workbook.Uncomputed); {
	case !strings.HasPrefix(cell, "#"):
	case isFormula:
		return fmt.Errorf("under %q, the formula %s has no stored value; open the workbook in a spreadsheet, and save it again",
			r.titles[k], textfile.Quote(formula))
	case slices.Contains(spreadsheetErrors, cell), strings.HasPrefix(cell, "####"):
		return fmt.Errorf("under %q, the cell holds the spreadsheet's error %s", r.titles[k], textfile.Quote(cell))
	}
	return nil
}

// Faults is Fault for the first of the named columns that has one.
func (r Row) Faults(names ...string) error {
	for _, name := range names {
		if !r.Has(name) {
			continue
		}
		if err := r.Fault(r.place[name]); err != nil {
			return err
		}
	}
	return nil
}

// Cells returns a copy of the cells as they are written, with one for each column.
func (r Row) Cells() []string {
	cells := make([]string, len(r.header))
	copy(cells, r.cells)
	return cells
}

// Separator returns the character that parts the cells.
func (r Row) Separator() rune { return rune(r.separator) }
