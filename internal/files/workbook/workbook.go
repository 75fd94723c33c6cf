// Package workbook reads the cells of an .xlsx file as a CSV file would hold them. Excelize does the reading. This
// package adds the limits, and what a timetable needs: times in one spelling, merged cells and formulas with no value.
package workbook

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Sheet is a grid of cells.
type Sheet struct {
	Name string
	// A hidden sheet is not read.
	Hidden bool
	// Rows are as long as their last value. Each cell of a merged range has the range's value. A time or a duration is
	// H:MM:SS, after YYYY-MM-DD if it has a date.
	Rows                      [][]string
	HiddenRows, HiddenColumns int
}

// Uncomputed begins the cell of a formula for which the file stores no value.
const Uncomputed = "#UNCOMPUTED "

// book is what the sheets of a workbook share.
type book struct {
	*excelize.File
	budget  budget
	formats map[int]format // by style
	// from1904 says where dates count from. stale is true if formulas are to be computed on opening.
	from1904, stale bool
}

// Read returns a workbook's sheets.
func Read(r io.Reader) (sheets []Sheet, err error) {
	defer func() {
		if recover() != nil {
			sheets, err = nil, errors.New("the workbook is damaged")
		}
	}()
	b := &book{formats: make(map[int]format)}
	packed, err := b.budget.admit(r)
	if err != nil {
		return nil, err
	}
	b.File, err = excelize.OpenReader(bytes.NewReader(packed), excelize.Options{UnzipXMLSizeLimit: maxSize})
	if err != nil || b.SheetCount == 0 && len(b.GetSheetList()) == 0 {
		return nil, errors.New("this zip archive is not an .xlsx workbook; save it as .xlsx or CSV")
	}
	defer func() { _ = b.Close() }()      // nothing was written
	properties, _ := b.GetWorkbookProps() // the part has been read
	calculation, _ := b.GetCalcProps()
	b.from1904, b.stale = isSet(properties.Date1904), isSet(calculation.FullCalcOnLoad)
	for _, listed := range b.WorkBook.Sheets.Sheet {
		sheet := Sheet{Name: listed.Name, Hidden: strings.Contains(strings.ToLower(listed.State), "hidden")}
		if !sheet.Hidden {
			err = b.read(&sheet)
		}
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", sheet.Name, err)
		}
		sheets = append(sheets, sheet)
	}
	return sheets, nil
}

func isSet(flag *bool) bool { return flag != nil && *flag }
