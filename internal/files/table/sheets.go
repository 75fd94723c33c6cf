package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/files/workbook"
)

// Sheet is a CSV file, or one of a workbook's sheets as such.
type Sheet struct {
	// Name is empty for a CSV file.
	Name string
	Text io.Reader
	// HiddenRows and HiddenColumns count those of Text that have values, and that a spreadsheet does not show.
	HiddenRows, HiddenColumns int
}

// Sheets returns the visible sheets of an .xlsx workbook, which has at least one, and the names
// of the hidden ones. Any other file is one sheet as it is.
func Sheets(r io.Reader) (visible []Sheet, hidden []string, err error) {
	buffered := textfile.Open(r)
	switch head, _ := buffered.Peek(4); string(head) { // a failure comes again on the first read
	case "\xd0\xcf\x11\xe0":
		return nil, nil, errors.New("this is an .xls workbook, or one with a password; save it as .xlsx or CSV")
	case "PK\x03\x04":
		return readWorkbook(buffered)
	}
	return []Sheet{{Text: buffered}}, nil, nil
}

// FirstSheet is for a reader of one table. Its note, if any, names a workbook's other sheets.
func FirstSheet(r io.Reader) (text io.Reader, notes []string, err error) {
	sheets, others, err := Sheets(r)
	if err != nil {
		return nil, nil, err
	}
	for _, sheet := range sheets[1:] {
		others = append(others, sheet.Name)
	}
	if others != nil {
		notes = []string{fmt.Sprintf("Only the sheet %q is read, and not %s.", sheets[0].Name, textfile.List(others))}
	}
	return sheets[0].Text, notes, nil
}

func readWorkbook(r io.Reader) (visible []Sheet, hidden []string, err error) {
	sheets, err := workbook.Read(r)
	if err != nil {
		return nil, nil, err
	}
	for _, sheet := range sheets {
		if sheet.Hidden {
			hidden = append(hidden, sheet.Name)
		} else {
			visible = append(visible, Sheet{sheet.Name, asCSV(sheet), sheet.HiddenRows, sheet.HiddenColumns})
		}
	}
	if visible == nil {
		return nil, nil, errors.New("the workbook has no visible sheet")
	}
	return visible, hidden, nil
}

// asCSV gives each row one line, so that a line's number is the row's.
func asCSV(sheet workbook.Sheet) io.Reader {
	text := &bytes.Buffer{}
	out := csv.NewWriter(text)
	var cells []string
	for _, row := range sheet.Rows {
		cells = cells[:0]
		for _, cell := range row {
			cells = append(cells, oneLine(strings.ReplaceAll(cell, "\r", "\n")))
		}
		_ = out.Write(cells) // a Buffer does not fail
	}
	out.Flush()
	return text
}
