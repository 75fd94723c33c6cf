package linear

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/numeric/accurate"
)

type lpSection int

const (
	noSection lpSection = iota
	minimising
	maximising
	constraints
	bounds
	generals
	binaries
	unread
	ended
)

var lpHeadings = map[string]lpSection{
	"min": minimising, "minimize": minimising, "minimise": minimising, "minimum": minimising,
	"max": maximising, "maximize": maximising, "maximise": maximising, "maximum": maximising,
	"subject to": constraints, "such that": constraints, "st": constraints, "s.t.": constraints, "st.": constraints,
	"lazy constraints": constraints, "user cuts": constraints,
	"bound": bounds, "bounds": bounds, "bin": binaries, "binary": binaries, "binaries": binaries,
	"gen": generals, "general": generals, "generals": generals, "int": generals, "integer": generals, "integers": generals,
	"semi": unread, "semis": unread, "sos": unread, "general constraints": unread, "pwlobj": unread, "end": ended,
}

type lpParser struct {
	builder
	*lexer
	// The rows' entries, in the order of the file.
	entries []lpEntry
}

type lpEntry struct {
	row, column int32
	value       float64
}

// ReadLP reads the CPLEX LP format from decoded text. Columns are numbered as they first appear.
func ReadLP(text io.Reader) (*Model, error) {
	p := &lpParser{builder: newBuilder(), lexer: newLexer(text)}
	err := p.readSections()
	if p.err != nil {
		return nil, p.err
	}
	if err != nil {
		return nil, fmt.Errorf("line %d: %w", p.now.line, err)
	}
	p.transpose()
	return &p.Model, nil
}

// heading returns the section that begins here, if any, and the number of its words.
func (p *lpParser) heading() (section lpSection, words int) {
	if p.now.kind != word || !p.now.first || p.next.kind == relation {
		return noSection, 0
	}
	first := strings.ToLower(p.now.text)
	if section := lpHeadings[first+" "+strings.ToLower(p.next.text)]; section != noSection && !p.next.first {
		return section, 2
	}
	_, variable := p.columns[p.now.text]
	if section = lpHeadings[first]; variable && p.now.indented || p.next.kind == colon && (len(p.Columns) > 0 || section > maximising) {
		return noSection, 0
	}
	return section, 1
}

func (p *lpParser) inSection() bool {
	section, _ := p.heading()
	return section == noSection && p.now.kind != endOfFile
}

func (p *lpParser) readSections() (err error) {
	for section, _ := p.heading(); section != minimising && section != maximising; section, _ = p.heading() {
		if p.take().kind == endOfFile { // a title
			return errors.New("the model must begin with Minimize or Maximize")
		}
	}
	for objectives := 0; err == nil; {
		section, words := p.heading()
		title := p.now.text
		for range words {
			p.take()
		}
		switch section {
		case noSection:
			return errors.New("the file ends with no End; is it cut short?")
		case ended:
			if p.now.kind != endOfFile {
				p.notef("line %d: the text after End is passed over", p.now.line)
			}
			return nil
		case minimising, maximising:
			if objectives++; objectives > 1 {
				return errors.New("there is a second objective")
			}
			p.Maximize, err = section == maximising, p.readObjective()
		default:
			err = p.readItems(section, title)
		}
	}
	return err
}

func (p *lpParser) readItems(section lpSection, title string) (err error) {
	if section == unread && p.now.text == "-" { // semi-continuous
		p.take()
		p.take()
	}
	for err == nil && p.inSection() {
		switch section {
		case constraints:
			err = p.readConstraint()
		case bounds:
			err = p.readBound()
		case unread:
			err = fmt.Errorf("the section %s is not read; only linear rows are", title)
		default:
			err = p.readInteger(section == binaries)
		}
	}
	return err
}

func (p *lpParser) unexpected(wanted string) error {
	switch {
	case p.now.kind == endOfFile:
		return fmt.Errorf("the file ends where %s should be; is it cut short?", wanted)
	case p.now.text == "[" || p.now.text == "^":
		return errors.New("quadratic terms are not read")
	}
	return fmt.Errorf("expected %s, found %s", wanted, textfile.Quote(p.now.text))
}

func (p *lpParser) readLabel() (name string) {
	if p.next.kind == colon {
		name = p.take().text
	}
	if p.now.kind == colon {
		p.take()
	}
	return name
}

func (p *lpParser) readColumn() (int32, error) {
	if p.now.kind != word {
		return 0, p.unexpected("a variable")
	}
	name := p.take().text
	if j, known := p.columns[name]; known {
		return j, nil
	}
	return int32(len(p.Columns)), p.addColumn(name)
}

func (p *lpParser) readSigns() (factor float64) {
	for factor = 1; p.now.kind == sign; {
		if p.take().text == "-" {
			factor = -factor
		}
	}
	return factor
}

// readSum reads terms for as long as signs join them, and returns the sum of those with no variable.
func (p *lpParser) readSum(enter func(column int32, value float64)) (constant float64, err error) {
	for first := true; p.now.kind == sign || first && p.inSection() && p.now.kind != relation; first = false {
		value := p.readSigns()
		if p.now.kind == number {
			size, err := textfile.ParseNumber(p.now.text)
			if err != nil {
				return 0, err
			}
			if p.take(); p.now.text == "*" {
				p.take()
			} else if p.now.kind != word || !p.inSection() {
				constant = accurate.AddDecimal(constant, value, size)
				continue
			}
			value *= size
		}
		column, err := p.readColumn()
		if err != nil {
			return 0, err
		}
		if enter(column, value); len(p.entries) > maxEntries {
			return 0, errTooManyEntries
		}
	}
	return constant, nil
}

func (p *lpParser) readObjective() (err error) {
	if p.inSection() {
		p.readLabel()
	}
	if p.Constant, err = p.readSum(func(j int32, value float64) { p.Columns[j].Cost = add(p.Columns[j].Cost, value) }); err == nil && p.inSection() {
		return p.unexpected("a sign, or Subject To")
	}
	return err
}

func (p *lpParser) atValue() bool {
	_, err := parseBound(p.now.text)
	return p.now.kind == sign || err == nil
}

// readValue reads a number that may be infinite.
func (p *lpParser) readValue() (float64, error) {
	factor := p.readSigns()
	value, err := parseBound(p.now.text)
	if err != nil {
		return 0, p.unexpected("a number")
	}
	p.take()
	return factor * value, nil
}

// restrict applies "what is bounded, relation, value".
func restrict(lower, upper *float64, relation string, value float64) {
	if relation != "<" {
		*lower = value
	}
	if relation != ">" {
		*upper = value
	}
}

var mirrored = map[string]string{"<": ">", ">": "<", "=": "="}

func (p *lpParser) readConstraint() error {
	i := int32(len(p.Rows))
	row := Row{Name: p.readLabel(), Lower: math.Inf(-1), Upper: math.Inf(1)}
	if row.Name == "" {
		for row.Name = fmt.Sprint("c", i+1); p.rows[row.Name] > 0; {
			row.Name += "_"
		}
	} else if p.rows[row.Name] == 0 { // nothing refers to a row by name, so names may repeat
		if _, err := claim(p.rows, "row", row.Name, i+1, maxRows); err != nil {
			return err
		}
	}
	if i == maxRows {
		return fmt.Errorf("there are more rows than the limit of %d", maxRows)
	}
	before := len(p.entries)
	enter := func(j int32, value float64) { p.entries = append(p.entries, lpEntry{i, j, value}) }
	isEmpty := p.now.kind == relation
	constant, err := p.readSum(enter)
	if err == nil && p.now.kind != relation {
		err = p.unexpected("a sign or a relation")
	}
	if err != nil {
		return fmt.Errorf("row %s: %w", row.Name, err)
	}
	last := p.take().text
	if !isEmpty && len(p.entries) == before && (p.now.kind != number || p.next.kind != endOfFile && !p.next.first) {
		// The number stands first, as in a range.
		restrict(&row.Lower, &row.Upper, mirrored[last], constant)
		if constant, err = p.readSum(enter); p.now.kind == relation {
			last = p.take().text
		} else {
			last = ""
		}
	}
	if err == nil && last != "" {
		var value float64
		value, err = p.readValue()
		restrict(&row.Lower, &row.Upper, last, value)
	}
	if err == nil && !p.now.first && p.now.kind != endOfFile && p.next.kind != colon {
		err = p.unexpected("the end of the line")
	}
	if err != nil {
		return fmt.Errorf("row %s: %w", row.Name, err)
	}
	p.Rows = append(p.Rows, Row{row.Name, add(row.Lower, -constant), add(row.Upper, -constant)})
	return nil
}

func (p *lpParser) readBound() error {
	var before string
	var first float64
	var err error
	if p.atValue() {
		if first, err = p.readValue(); err != nil || p.now.kind != relation {
			return cmp.Or(err, p.unexpected("a relation"))
		}
		before = p.take().text
	}
	j, err := p.readColumn()
	if err != nil {
		return err
	}
	c := &p.Columns[j]
	if before != "" {
		restrict(&c.Lower, &c.Upper, mirrored[before], first)
	}
	switch {
	case p.now.kind == relation:
		after := p.take().text
		value, err := p.readValue()
		restrict(&c.Lower, &c.Upper, after, value)
		return err
	case before != "":
		return nil
	case strings.EqualFold(p.now.text, "free"):
		p.take()
		return setBound(c, "FR", 0)
	}
	return p.unexpected("a relation, or free")
}

func (p *lpParser) readInteger(binary bool) error {
	j, err := p.readColumn()
	if err != nil {
		return err
	}
	if p.Columns[j].Integer = true; binary {
		return setBound(&p.Columns[j], "BV", 0)
	}
	return nil
}

// transpose writes the entries by column, adding up those that a row repeats.
func (p *lpParser) transpose() {
	slices.SortFunc(p.entries, func(a, b lpEntry) int {
		return cmp.Or(int(a.column-b.column), int(a.row-b.row), cmp.Compare(a.value, b.value))
	})
	rest := p.entries
	for j := range int32(len(p.Columns)) {
		for len(rest) > 0 && rest[0].column == j {
			row, sum := rest[0].row, 0.0
			for ; len(rest) > 0 && rest[0].column == j && rest[0].row == row; rest = rest[1:] {
				sum = add(sum, rest[0].value)
			}
			if sum != 0 {
				p.Entries.Put(row, sum)
			}
		}
		p.Entries.Finish()
	}
}
