package table

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
)

// Text returns a cell that a spreadsheet will not take for a formula.
func Text(text string) string {
	if needsMark(text) {
		return "'" + text
	}
	return text
}

// FromText undoes [Text].
func FromText(cell string) string {
	if text, marked := strings.CutPrefix(cell, "'"); marked && needsMark(text) {
		return text
	}
	return cell
}

// needsMark looks past the text's own apostrophes, so that they are not later taken for the mark.
func needsMark(text string) bool {
	text = strings.TrimLeft(text, "' \t\r\n")
	return text != "" && strings.ContainsRune("=+-@", rune(text[0]))
}

// Number returns a number's cell, with no exponent.
func Number(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// Write writes rows for a spreadsheet, whose cells of users' text have been through [Text].
func Write(w io.Writer, rows [][]string) error {
	// Without the mark, Excel takes the text for the local code page.
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	records := csv.NewWriter(w)
	records.UseCRLF = true
	return records.WriteAll(rows)
}
