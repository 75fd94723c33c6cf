package report

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/vcsp"
)

// endMinutes is how long a trip's start and its end are drawn.
const endMinutes = 2

// partitionChart lays each line's trips in as few rows as hold them, and cuts each trip into its classes.
func partitionChart(trips []pricedTrip, partition [][]vcsp.Task) gantt {
	classOf, byLine := make(map[vcsp.Task]int), make(map[string][]pricedTrip)
	for class, tasks := range partition {
		for _, task := range tasks {
			classOf[task] = class
		}
	}
	last := trips[0].arrives
	for _, t := range trips {
		byLine[t.line()], last = append(byLine[t.line()], t), max(last, t.arrives)
	}
	x := axisAround(float64(trips[0].departs-endMinutes), float64(last+endMinutes))
	g := x.empty()
	for _, line := range slices.Sorted(maps.Keys(byLine)) {
		var rows []ganttRow
		var freeFrom []vcsp.Minutes
		for _, t := range byLine[line] {
			k := slices.IndexFunc(freeFrom, func(free vcsp.Minutes) bool { return free <= t.departs-endMinutes })
			if k < 0 {
				k, rows, freeFrom = len(rows), append(rows, ganttRow{Label: line, Tip: line}), append(freeFrom, 0)
			}
			x.addClasses(&rows[k], t, classOf, partition)
			freeFrom[k] = t.arrives + endMinutes
		}
		g.Rows = append(g.Rows, rows...)
	}
	return g
}

// addClasses draws a trip as a bracket, over a bar for each run of its tasks that are in one class.
func (x axis) addClasses(row *ganttRow, t pricedTrip, classOf map[vcsp.Task]int, partition [][]vcsp.Task) {
	times, tasks := []vcsp.Minutes{t.departs - endMinutes}, t.Tasks()
	for _, stop := range t.Stops {
		times = append(times, stop.Time)
	}
	times = append(times, t.arrives+endMinutes)
	bracket, first := x.bar(times[0], times[len(tasks)], t.ID), len(row.Bars)
	bracket.Tip = fmt.Sprintf("Trip %s, %s to %s", t.ID, t.departs.Clock(), t.arrives.Clock())
	if !math.IsNaN(t.cost) {
		bracket.Tip += "\nMarginal cost " + chart.Grouped(t.cost, 1)
	}
	for from, to := 0, 1; from < len(tasks); to++ {
		class := classOf[tasks[from]]
		if to < len(tasks) && classOf[tasks[to]] == class {
			continue
		}
		b := x.bar(times[from], times[to], "")
		b.Kind, b.Duty = vcsp.InService, fmt.Sprint("class-", class+1)
		b.Tip = fmt.Sprintf("Class %d, of %d tasks\n%s", class+1, len(partition[class]), bracket.Tip)
		if k := len(row.Bars) - 1; k >= 0 && (row.Bars[k].Kind == vcsp.InService) != (row.Bars[k].Duty == b.Duty) {
			b.Kind += " other"
		}
		row.Bars, from = append(row.Bars, b), to
	}
	bracket.Duty = row.Bars[first].Duty
	row.Pieces = append(row.Pieces, bracket)
}
