package report

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/vcsp"
)

// mixRow describes the duties of one type, or of a group, beside the agreement's limits on them.
type mixRow struct {
	Name, Share, Limits string
	Duties              int
	// Lengths are the mean and the longest of the spread, the work and the paid time.
	Lengths                                        []string
	Pieces, BusChanges, LineChanges, MidDayPullIns int
}

func mixRows(p Plan) (rows []mixRow) {
	rules, blocks := p.Instance.Rules, make(map[string]int)
	for _, bus := range p.Schedule.Buses {
		blocks[bus.ID] = len(bus.Blocks)
	}
	for _, group := range rules.Mix() {
		name := strings.Join(group.Types, " + ")
		if group.Types == nil {
			name = "every type"
		}
		rows = append(rows, p.mixRow(name, group, blocks))
	}
	return append(rows, p.mixRow("All duties", vcsp.Group{MaxCount: rules.MaxDuties}, blocks))
}

func (p Plan) mixRow(name string, group vcsp.Group, blocks map[string]int) mixRow {
	row := mixRow{Name: name, Limits: limitsOf(group)}
	var spread, work, paid []float64
	for _, d := range p.Duties {
		if group.Has(d.Type) {
			spread, work, paid = append(spread, float64(d.SignOff-d.SignOn)), append(work, float64(d.Work)), append(paid, d.Paid.Total())
			row.count(d, blocks)
		}
	}
	row.Share = chart.Grouped(100*float64(row.Duties)/float64(max(len(p.Duties), 1)), 1) + "%"
	for _, minutes := range [][]float64{spread, work, paid} {
		if minutes == nil {
			row.Lengths = append(row.Lengths, "", "")
		} else {
			row.Lengths = append(row.Lengths, hoursOf(stat.Mean(minutes, nil)), hoursOf(slices.Max(minutes)))
		}
	}
	return row
}

// count takes the number of blocks of each bus, since a pull-in is mid-day if the bus goes out again.
func (row *mixRow) count(d vcsp.Itinerary, blocks map[string]int) {
	row.Duties, row.Pieces, row.LineChanges = row.Duties+1, row.Pieces+len(d.Pieces), row.LineChanges+d.LineChanges
	var last vcsp.Activity
	for _, a := range d.Activities {
		if a.Piece == 0 {
			continue
		}
		if last.Piece > 0 && a.Piece != last.Piece && a.Bus != last.Bus {
			row.BusChanges++
		}
		if a.Kind == vcsp.PullingIn && a.Block < blocks[a.Bus] {
			row.MidDayPullIns++
		}
		last = a
	}
}

func limitsOf(g vcsp.Group) string {
	var limits []string
	if g.MinCount > 0 {
		limits = append(limits, fmt.Sprint("at least ", g.MinCount))
	}
	if g.MaxCount != nil {
		limits = append(limits, fmt.Sprint("at most ", *g.MaxCount))
	}
	if g.MinShare > 0 {
		limits = append(limits, fmt.Sprintf("at least %.6g%%", 100*g.MinShare))
	}
	if g.MaxShare != nil {
		limits = append(limits, fmt.Sprintf("at most %.6g%%", 100**g.MaxShare))
	}
	if g.MaxMeanSpread != nil {
		limits = append(limits, "mean spread at most "+g.MaxMeanSpread.Clock())
	}
	if g.MaxMeanWork != nil {
		limits = append(limits, "mean work at most "+g.MaxMeanWork.Clock())
	}
	return strings.Join(limits, "; ")
}
