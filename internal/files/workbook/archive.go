package workbook

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// The limits of a whole workbook.
const (
	maxPackedSize = 16 << 20
	// maxSize bounds the XML that is read, and also the cells' text, which shared strings multiply.
	maxSize   = 64 << 20
	maxCells  = 2_000_000
	maxSheets = 1000
	// maxTokens allows a cell's tags and its value. The time to read goes by tokens.
	maxTokens    = 6 * maxCells
	maxTokenSize = 1 << 20
)

var errTooLarge = fmt.Errorf("the workbook has more than the limit of %d cells, or of %d MB unpacked; save its sheet as CSV", maxCells, maxSize>>20)

// archive is the parts of a workbook, with what has been spent on reading them.
type archive struct {
	parts                             map[string]*zip.File // by name in lower case
	unpacked, tokens, cells, textSize int
}

func openArchive(r io.Reader) (*archive, error) {
	packed, err := io.ReadAll(io.LimitReader(r, maxPackedSize+1))
	if err != nil {
		return nil, err
	}
	if len(packed) > maxPackedSize {
		return nil, fmt.Errorf("the workbook is larger than the limit of %d MB; save its sheet as CSV", maxPackedSize>>20)
	}
	files, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return nil, fmt.Errorf("this is not an .xlsx workbook: %w", err)
	}
	a := &archive{parts: make(map[string]*zip.File)}
	for _, file := range files.File {
		a.parts[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
	}
	return a, nil
}

func (a *archive) has(part string) bool { return a.parts[strings.ToLower(part)] != nil }

// spend counts cells and their text against the limits.
func (a *archive) spend(cells, textSize int) error {
	a.cells, a.textSize = a.cells+cells, a.textSize+textSize
	if a.cells > maxCells || a.textSize > maxSize {
		return errTooLarge
	}
	return nil
}

// element is the opening or the closing tag of an XML element. It is valid only until the next.
type element struct {
	name       string
	opening    bool
	attributes []xml.Attr
	// text is what stands between the tag before and this one.
	text []byte
}

func (e element) opens(name string) bool  { return e.opening && e.name == name }
func (e element) closes(name string) bool { return !e.opening && e.name == name }

func (e element) attribute(name string) string {
	for _, a := range e.attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (e element) flag(name string) bool {
	return e.attribute(name) == "1" || e.attribute(name) == "true"
}

// walk visits the tags of a part, and keeps none.
func (a *archive) walk(part string, visit func(element) error) error {
	if !a.has(part) {
		return fmt.Errorf("the workbook is damaged: it lacks the part %q", part)
	}
	file := a.parts[strings.ToLower(part)]
	// The zip reader fails on a part that is longer than it declares.
	if a.unpacked += int(min(file.UncompressedSize64, maxSize+1)); a.unpacked > maxSize {
		return errTooLarge
	}
	content, err := file.Open()
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %s: %w", part, err)
	}
	defer func() { _ = content.Close() }() // nothing was written
	allowance := &io.LimitedReader{R: transform.NewReader(content, unicode.BOMOverride(transform.Nop))}
	decoder := xml.NewDecoder(allowance)
	decoder.CharsetReader = decodeCharset
	var text []byte
	for depth := 0; ; {
		allowance.N = maxTokenSize
		token, err := decoder.RawToken()
		a.tokens++
		switch {
		case a.tokens > maxTokens, allowance.N == 0:
			return errTooLarge
		case errors.Is(err, io.EOF) && depth == 0:
			return nil
		case err != nil:
			return fmt.Errorf("the workbook is damaged or cut short: %s: %w", part, err)
		}
		switch token := token.(type) {
		case xml.CharData:
			text = append(text, token...)
		case xml.StartElement:
			err, text, depth = visit(element{token.Name.Local, true, token.Attr, text}), text[:0], depth+1
		case xml.EndElement:
			err, text, depth = visit(element{token.Name.Local, false, nil, text}), text[:0], depth-1
		}
		if err != nil {
			return err
		}
	}
}

func decodeCharset(name string, text io.Reader) (io.Reader, error) {
	switch name = strings.ToLower(name); {
	case strings.HasPrefix(name, "utf"), name == "us-ascii": // a byte-order mark has been followed
		return text, nil
	case name == "iso-8859-1", name == "windows-1252":
		return charmap.Windows1252.NewDecoder().Reader(text), nil
	}
	return nil, errors.New("save the workbook again from a spreadsheet")
}
