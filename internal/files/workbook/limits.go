package workbook

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"path"
	"strconv"

	"github.com/xuri/excelize/v2"
	"golang.org/x/net/html/charset"
)

// The limits of a whole workbook.
const (
	maxPackedSize = 16 << 20
	// maxSize bounds the XML, and also the cells' text, which shared strings multiply.
	maxSize   = 64 << 20
	maxCells  = 2_000_000
	maxSheets = 1000
	// maxElements allows a tag for a cell and one for its value.
	maxElements = 2 * maxCells
	// maxPairs bounds the steps of Excelize's searches, which compare each merged range, row with no number or cell of a
	// row with each other.
	maxPairs = 5e8
)

var errTooLarge = fmt.Errorf(
	"the workbook has more than the limit of %d cells, or of %d MB unpacked; save its sheet as CSV", maxCells, maxSize>>20)

// budget counts what a workbook takes to read. Excelize fills in every blank before a cell, so that a file of a few
// kilobytes could take gigabytes. So the tags are counted before it sees them.
type budget struct {
	elements, grid, sheets, merges, unnumbered, pairs, widest, longest int
	hasFormulas                                                        bool
	// cells and text count the values as they are read.
	cells, text int
}

// spend counts a row of values.
func (b *budget) spend(values ...string) error {
	b.cells += max(len(values), 1)
	for _, value := range values {
		b.text += len(value)
	}
	if b.cells > maxCells || b.text > maxSize {
		return errTooLarge
	}
	return nil
}

// admit returns the bytes of a workbook that is within the limits.
func (b *budget) admit(r io.Reader) ([]byte, error) {
	packed, err := io.ReadAll(io.LimitReader(r, maxPackedSize+1))
	if err != nil {
		return nil, err
	}
	if len(packed) > maxPackedSize {
		return nil, fmt.Errorf("the workbook is larger than the limit of %d MB; save its sheet as CSV", maxPackedSize>>20)
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return nil, fmt.Errorf("this is not an .xlsx workbook: %w", err)
	}
	var size uint64
	for _, part := range archive.File {
		size += min(part.UncompressedSize64, maxSize+1) // the zip reader fails on a part that is longer than it declares
		if size > maxSize {
			return nil, errTooLarge
		}
	}
	for _, part := range archive.File {
		if err := b.count(part); err != nil {
			return nil, err
		}
	}
	return packed, nil
}

// count reads a part for as long as it is XML.
func (b *budget) count(part *zip.File) error {
	const longestToken = 1 << 20
	content, err := part.Open()
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %s: %w", part.Name, err)
	}
	defer func() { _ = content.Close() }() // nothing was written
	allowance := &io.LimitedReader{R: content, N: longestToken}
	decoder, at := xml.NewDecoder(allowance), &position{}
	decoder.CharsetReader = charset.NewReaderLabel
	for token, err := decoder.RawToken(); err == nil; token, err = decoder.RawToken() {
		allowance.N = longestToken
		switch token := token.(type) {
		case xml.StartElement:
			b.note(token, at)
		case xml.CharData:
			at.text += len(token)
			if at.isString {
				b.longest = max(b.longest, at.text)
			}
		}
		pairs := b.pairs + b.merges*b.merges + 16*b.unnumbered*b.unnumbered
		if b.elements > maxElements || b.grid > maxCells || pairs > maxPairs || b.widest*b.longest > maxSize {
			return errTooLarge
		}
		if b.sheets > maxSheets {
			return fmt.Errorf("the workbook has more than the limit of %d sheets", maxSheets)
		}
	}
	if allowance.N == 0 && path.Ext(part.Name) == ".xml" {
		return errTooLarge
	}
	return nil
}

// position is how far a part has got: its row, that row's width, and the text since a shared string began.
type position struct {
	row, width, text int
	isString         bool
}

func (b *budget) note(tag xml.StartElement, at *position) {
	b.elements += 1 + len(tag.Attr)/8
	reference := ""
	for _, attribute := range tag.Attr {
		if attribute.Name.Local == "r" {
			reference = attribute.Value
		}
	}
	row, width := at.row, at.width
	switch tag.Name.Local {
	case "row":
		row, _ = strconv.Atoi(reference)
		if row <= at.row {
			b.unnumbered++
		}
		row, width, at.width = max(min(row, maxCells+1), at.row+1), 0, 0
	case "c":
		column, own, _ := excelize.CellNameToCoordinates(reference)
		row, width = max(row, own), max(width+1, column)
		b.pairs += width / 8
	case "si":
		at.text, at.isString = 0, true
	case "f":
		b.hasFormulas = true
	case "mergeCell":
		b.merges++
	case "sheet":
		b.sheets++
	}
	b.grid += row - at.row + width - at.width
	at.row, at.width, b.widest = row, width, max(b.widest, width)
}
