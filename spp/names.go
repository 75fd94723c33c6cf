package spp

import (
	"fmt"
	"regexp"
	"slices"
)

// Names are those of a problem's rows and columns.
type Names struct {
	Tasks, SideRows, Columns, Variables []string
}

// objectiveName is that of the row of costs in the files that are written.
const objectiveName = "COST"

// portableName is one that every reader of MPS and LP takes as a name. None of the keywords has a digit or an
// underscore, and a first e could be an exponent.
var portableName = regexp.MustCompile(`^[A-DF-Za-df-z][A-Za-z]*[0-9_][A-Za-z0-9_.]*$`)

// maxName is the longest that CBC keeps in an LP file.
const maxName = 100

// SetNames names the rows and columns that the problem has now, for [Problem.WriteMPS] and [Problem.WriteLP]. A name
// begins with a letter other than e, has a digit or an underscore, and has no other signs but dots. It has at most
// 100 characters.
func (p *Problem) SetNames(names Names) error {
	got := []int{len(names.Tasks), len(names.SideRows), len(names.Columns), len(names.Variables)}
	if want := []int{p.tasks, len(p.side.Rows), p.Len(), len(p.side.Variables)}; !slices.Equal(got, want) {
		return fmt.Errorf("there are %v names for %v tasks, side rows, columns and side variables", got, want)
	}
	known := make(map[string]bool)
	for _, name := range slices.Concat(names.Tasks, names.SideRows, names.Columns, names.Variables) {
		if !portableName.MatchString(name) || len(name) > maxName || known[name] {
			return fmt.Errorf("the name %q is repeated, or is not one that every solver reads", name)
		}
		known[name] = true
	}
	p.written, p.source.names, p.source.sideRows = names, names.Columns, names.SideRows
	p.rowName = func(task int) string { return names.Tasks[task] }
	return nil
}

// SideRowName returns what a side row is called in the problem's file, or else S1, S2…
func (p *Problem) SideRowName(row int) string {
	if row < len(p.source.sideRows) {
		return p.source.sideRows[row]
	}
	return fmt.Sprint("S", row+1)
}

// writtenNames numbers whatever SetNames has not named. The names of a file that was read may suit no other format.
func (p *Problem) writtenNames() Names {
	complete := func(names []string, letter string, count int) []string {
		names = slices.Clip(names)
		for k := len(names); k < count; k++ {
			names = append(names, fmt.Sprint(letter, k+1))
		}
		return names
	}
	w := p.written
	return Names{
		complete(w.Tasks, "R", p.tasks), complete(w.SideRows, "S", len(p.side.Rows)),
		complete(w.Columns, "C", p.Len()), complete(w.Variables, "V", len(p.side.Variables)),
	}
}
