package workbook

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

func (b *book) read(sheet *Sheet) error {
	merges, err := b.GetMergeCells(sheet.Name, true)
	if err != nil && strings.Contains(err.Error(), "not a worksheet") {
		return nil // it is a chart
	}
	// Excelize would search the ranges at each later look at a cell.
	if err = cmp.Or(err, b.UnmergeCell(sheet.Name, "A1", "XFD1048576")); err != nil {
		return err
	}
	if err := b.readCells(sheet); err != nil {
		return err
	}
	for _, merge := range merges {
		if err := b.spread(sheet.Rows, merge); err != nil {
			return err
		}
	}
	used := make(map[int]bool)
	for k, row := range sheet.Rows {
		visible, _ := b.GetRowVisible(sheet.Name, k+1) // the sheet has been read
		if !visible && len(row) > 0 {
			sheet.HiddenRows++
		}
		for column, cell := range row {
			used[column] = used[column] || cell != ""
		}
	}
	for column, isUsed := range used {
		name, _ := excelize.ColumnNumberToName(column + 1)
		visible, _ := b.GetColVisible(sheet.Name, name)
		if isUsed && !visible {
			sheet.HiddenColumns++
		}
	}
	return nil
}

// readCells streams the rows twice side by side: as they are stored, and as they are shown.
func (b *book) readCells(sheet *Sheet) error {
	view, _ := b.GetSheetView(sheet.Name, 0) // a sheet need not have one
	hidesZeros := view.ShowZeros != nil && !*view.ShowZeros
	storedRows, storedErr := b.Rows(sheet.Name)
	shownRows, err := b.Rows(sheet.Name)
	for err = cmp.Or(storedErr, err); err == nil && storedRows.Next() && shownRows.Next(); {
		stored, storedErr := storedRows.Columns(excelize.Options{RawCellValue: true})
		shown, shownErr := shownRows.Columns()
		shown = append(shown, make([]string, max(len(stored)-len(shown), 0))...)
		err = cmp.Or(storedErr, shownErr, b.budget.spend(stored...))
		for k := 0; k < len(stored) && err == nil; k++ {
			name, _ := excelize.CoordinatesToCellName(k+1, len(sheet.Rows)+1)
			if hidesZeros && stored[k] == "0" && b.typeOf(sheet.Name, name) == excelize.CellTypeNumber {
				shown[k] = ""
			}
			stored[k] = b.cell(sheet.Name, name, stored[k], shown[k])
		}
		for len(stored) > 0 && stored[len(stored)-1] == "" {
			stored = stored[:len(stored)-1]
		}
		sheet.Rows = append(sheet.Rows, stored)
	}
	return err
}

func (b *book) typeOf(sheet, name string) excelize.CellType {
	kind, _ := b.GetCellType(sheet, name) // the cell has been read
	return cmp.Or(kind, excelize.CellTypeNumber)
}

// cell returns what a cell means.
func (b *book) cell(sheet, name, stored, shown string) string {
	// Programs that write formulas and cannot compute them store nothing, or 0.
	if b.budget.hasFormulas && (stored == "" || stored == "0" && b.stale) {
		formula, _ := b.GetCellFormula(sheet, name)
		if formula != "" && (stored != "" || b.stale || b.typeOf(sheet, name) != excelize.CellTypeFormula) {
			return Uncomputed + "=" + strings.TrimPrefix(formula, "=")
		}
	}
	if strings.TrimSpace(shown) == "" {
		return ""
	}
	days, isISO := parseISO(stored)
	if isISO && b.typeOf(sheet, name) == excelize.CellTypeDate {
		return format{clock: strings.ContainsAny(stored, "T:")}.showTime(days, false)
	}
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return stored
	}
	style, _ := b.GetCellStyle(sheet, name)
	f := b.formatOf(style)
	if shown == stored && (f == format{} || b.typeOf(sheet, name) != excelize.CellTypeNumber) {
		return stored
	}
	return f.show(value, shown, b.from1904)
}

// spread copies a range's first cell to its others. A value that is alone in its row is a title or a footnote, however
// wide, and stays in one cell.
func (b *book) spread(rows [][]string, merge excelize.MergeCell) error {
	left, top, firstErr := excelize.CellNameToCoordinates(merge.GetStartAxis())
	right, bottom, err := excelize.CellNameToCoordinates(merge.GetEndAxis())
	if err = cmp.Or(firstErr, err); err != nil || top > len(rows) || left > len(rows[top-1]) {
		return err
	}
	value := rows[top-1][left-1]
	leading := slices.IndexFunc(rows[top-1], func(cell string) bool { return cell != "" })
	if value == "" || leading == len(rows[top-1])-1 {
		return nil
	}
	copies := slices.Repeat([]string{value}, right-left+1)
	for k := top - 1; k < min(bottom, len(rows)) && err == nil; k++ {
		if len(rows[k]) > 0 {
			blanks := make([]string, max(right-len(rows[k]), 0))
			rows[k] = append(rows[k], blanks...)
			copy(rows[k][left-1:], copies)
			err = b.budget.spend(append(blanks, copies...)...)
		}
		err = cmp.Or(err, b.budget.spend())
	}
	return err
}
