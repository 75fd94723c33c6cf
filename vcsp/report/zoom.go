package report

import "math"

// These are pixels at full size: the page that both A4 and letter paper hold, and the type of page.css in a wide font.
const (
	pageWidth, pageHeight    = 700, 960
	titleHeight, rowPadding  = 70, 4
	narrowColumns, padding   = 140, 10
	letter, line             = 7.0, 18.2
	smallLetter, smallerLine = 6.2, 15.4
)

// zoomOf returns the largest scale at which a sheet fits on one page. The rule under each row keeps its one pixel.
func zoomOf(rows []sheetRow) float64 {
	percent := 100.0
	for percent > 1 && heightOf(rows, pageWidth*100/percent)*percent/100+float64(len(rows)) > pageHeight {
		percent--
	}
	return percent / 100
}

// heightOf shares the width among the columns of text as a browser does, by the longest cell of each.
func heightOf(rows []sheetRow, width float64) float64 {
	const ragged = 1.1 // lines break between words
	var longest [3]float64
	for _, row := range rows {
		for k, cell := range [...]string{row.What, row.From, row.To} {
			longest[k] = max(longest[k], letter*float64(len(cell))+padding)
		}
	}
	height, room := float64(titleHeight), width-narrowColumns
	squeeze := min(room/(longest[0]+longest[1]+longest[2]), 1)
	for _, row := range rows {
		lines := 1.0
		for k, cell := range [...]string{row.What, row.From, row.To} {
			if own := (letter*float64(len(cell)) + padding) / (squeeze * longest[k]); own > 1 {
				lines = max(lines, math.Ceil(ragged*own))
			}
		}
		height += lines*line + rowPadding + float64(min(len(row.Relieves), 1)+min(len(row.RelievedBy), 1))*(line+rowPadding)
		left := 0.0
		for _, point := range row.Timepoints {
			own := smallLetter*float64(len(point.Time+point.Name)+1) + padding
			left -= own
			if left < 0 {
				height, left = height+smallerLine, room-own
			}
		}
	}
	return height
}
