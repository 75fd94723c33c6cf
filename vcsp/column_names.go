package vcsp

import (
	"fmt"
	"regexp"

	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// namesInFiles returns those of the day's rows and variables in MPS and LP, and those of some duties.
func (m *Model) namesInFiles(duties []spp.Column) spp.Names {
	taken := make(map[string]int)
	name := func(words string) string {
		name := portable(words)
		taken[name]++
		if taken[name] > 1 {
			return fmt.Sprint(name, ".", taken[name])
		}
		return name
	}
	rows, variables := m.day.SideNames(m.limitsInFiles())
	names := spp.Names{Tasks: each(m.TaskOf, func(t Task) string { return name(t.String()) }), SideRows: each(rows, name)}
	names.Variables = each(variables, func(words string) string { return name("n " + words) })
	for k, column := range duties {
		kind := m.day.Day.Rules.DutyTypes[network.DutyOf(column).Kind].Name
		names.Columns = append(names.Columns, portable(fmt.Sprint("D", k+1, " ", kind)))
	}
	return names
}

var unportable = regexp.MustCompile(`[^A-Za-z0-9]`)

// portable keeps both ends of a long text, since ids differ at either.
func portable(words string) string {
	const half = 36
	name := unportable.ReplaceAllString(words, "_")
	if len(name) > 2*half {
		return name[:half] + name[len(name)-half:]
	}
	return name
}
