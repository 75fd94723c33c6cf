// Package workbook reads the cells of an .xlsx file (ECMA-376) as text.
//
// It streams the XML under one budget for the whole file. Spreadsheet libraries build each part in
// memory first, and their row readers do not tell a formula with no value from a blank.
package workbook

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"
)

// Sheet is a grid of cells.
type Sheet struct {
	Name string
	// A hidden sheet is not read.
	Hidden bool
	// Rows are as long as their last value. Each cell of a merged range has the range's value.
	Rows       [][]Cell
	HiddenRows int
}

// Cell is a value as a CSV file would hold it. A time or a duration is H:MM:SS, after YYYY-MM-DD if it has a date.
type Cell struct {
	Text string
	// Uncomputed says that Text is a formula, for which the file stores no value.
	Uncomputed bool
}

// book is what the sheets of a workbook share.
type book struct {
	*archive
	strings []string
	// formats are by the number of a cell's style.
	formats []format
	// from1904 says where dates count from. stale says that formulas are to be computed on opening.
	from1904, stale bool
}

// relationship leads from one part of the file to another.
type relationship struct{ kind, target string }

// Read returns a workbook's sheets.
func Read(r io.Reader) ([]Sheet, error) {
	parts, err := openArchive(r)
	if err != nil {
		return nil, err
	}
	b := &book{archive: parts}
	main, err := b.mainPart()
	if err != nil {
		return nil, err
	}
	related, err := b.relationships(main)
	if err != nil {
		return nil, err
	}
	sheets, ids, err := b.listSheets(main)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(b.readStrings(targetOf(related, "sharedStrings")), b.readFormats(targetOf(related, "styles"))); err != nil {
		return nil, err
	}
	for k := range sheets {
		if sheets[k].Hidden {
			continue
		}
		if err := b.readSheet(&sheets[k], related[ids[k]].target); err != nil {
			return nil, fmt.Errorf("sheet %q: %w", sheets[k].Name, err)
		}
	}
	return sheets, nil
}

func (b *book) mainPart() (string, error) {
	related, err := b.relationships("")
	main := cmp.Or(targetOf(related, "officeDocument"), "xl/workbook.xml")
	if err == nil && (!b.has(main) || path.Ext(main) != ".xml") {
		err = errors.New("this zip archive is not an .xlsx workbook; save it as .xlsx or CSV")
	}
	return main, err
}

// relationships returns those of a part, by id.
func (b *book) relationships(part string) (map[string]relationship, error) {
	folder, name := path.Split(part)
	related, list := make(map[string]relationship), path.Join(folder, "_rels", name+".rels")
	if !b.has(list) {
		return related, nil
	}
	return related, b.walk(list, func(e element) error {
		if e.opens("Relationship") {
			target := strings.ReplaceAll(e.attribute("Target"), `\`, "/")
			if !path.IsAbs(target) {
				target = path.Join(folder, target)
			}
			related[e.attribute("Id")] = relationship{path.Base(e.attribute("Type")), strings.TrimPrefix(target, "/")}
		}
		return nil
	})
}

func targetOf(related map[string]relationship, kind string) (target string) {
	for _, r := range related {
		if r.kind == kind {
			target = max(target, r.target)
		}
	}
	return target
}

// listSheets returns the sheets with no cells yet, and the id of each one's relationship.
func (b *book) listSheets(main string) (sheets []Sheet, ids []string, err error) {
	err = b.walk(main, func(e element) error {
		switch {
		case e.opens("workbookPr"):
			b.from1904 = b.from1904 || e.flag("date1904")
		case e.opens("calcPr"):
			b.stale = e.flag("fullCalcOnLoad")
		case e.opens("sheet") && len(sheets) == maxSheets:
			return fmt.Errorf("the workbook has more than the limit of %d sheets", maxSheets)
		case e.opens("sheet"):
			hidden := strings.Contains(strings.ToLower(e.attribute("state")), "hidden")
			sheets, ids = append(sheets, Sheet{Name: e.attribute("name"), Hidden: hidden}), append(ids, e.attribute("id"))
		}
		return nil
	})
	return sheets, ids, err
}

func (b *book) readStrings(part string) error {
	if part = cmp.Or(part, "xl/sharedStrings.xml"); !b.has(part) {
		return nil
	}
	var text richText
	return b.walk(part, func(e element) error {
		if text.add(e); !e.closes("si") {
			return nil
		}
		if b.strings = append(b.strings, text.take()); len(b.strings) > maxCells {
			return errTooLarge
		}
		return nil
	})
}

// richText gathers the runs of a string, and leaves out its phonetic guide.
type richText struct {
	runs     []byte
	phonetic bool
}

func (r *richText) add(e element) {
	switch {
	case e.name == "rPh":
		r.phonetic = e.opening
	case e.closes("t") && !r.phonetic:
		r.runs = append(r.runs, e.text...)
	}
}

// escaped is how a string holds a character that XML cannot.
var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func (r *richText) take() string {
	text := string(r.runs)
	if r.runs = r.runs[:0]; !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(code string) string {
		char, _ := strconv.ParseInt(code[2:6], 16, 32) // the pattern allows only hexadecimal digits
		return string(rune(char))
	})
}
