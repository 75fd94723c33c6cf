package report

import (
	"maps"
	"slices"

	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/vcsp"
)

// inUse counts the buses out and the drivers on duty through the day.
func inUse(plans []Plan) []Figure {
	buses := chart.Chart{YLabel: "buses", Steps: true, Clock: true, FromZero: true}
	drivers := chart.Chart{YLabel: "drivers", Steps: true, Clock: true, FromZero: true}
	for _, p := range plans {
		out, signedOn := make(map[vcsp.Minutes]int), make(map[vcsp.Minutes]int)
		for _, duty := range p.Duties {
			signedOn[duty.SignOn]++
			signedOn[duty.SignOff]--
			for _, moves := range duty.Pieces {
				out[moves[0].Start.Time]++
				out[moves[len(moves)-1].End.Time]--
			}
		}
		buses.Series = append(buses.Series, running(p.Name, out))
		drivers.Series = append(drivers.Series, running(p.Name, signedOn))
	}
	return []Figure{{Title: "Buses out of the depot", Chart: buses}, {Title: "Drivers signed on", Chart: drivers}}
}

func running(name string, changes map[vcsp.Minutes]int) chart.Series {
	series, total := chart.Series{Name: name}, 0
	for _, time := range slices.Sorted(maps.Keys(changes)) {
		if series.Points == nil {
			series.Add(float64(time), 0)
		}
		total += changes[time]
		series.Add(float64(time), float64(total))
	}
	return series
}

func convergence(search *vcsp.Search) []Figure {
	if search == nil || len(search.History) < 2 {
		return nil
	}
	cost, bound, rows := chart.Series{Name: "best schedule"}, chart.Series{Name: "lower bound"}, chart.Series{}
	for _, sample := range search.History {
		at := float64(sample.Iteration)
		if rows.Add(at, float64(sample.Rows)); sample.Cost != nil {
			cost.Add(at, *sample.Cost)
		}
		if sample.LowerBound != nil {
			bound.Add(at, *sample.LowerBound)
		}
	}
	caption := "No schedule can cost less than the bound."
	if search.Planning != "" && search.Planning != vcsp.Integrated {
		caption = "The blocks were fixed first (" + string(search.Planning) + "). No schedule with these blocks can cost less than the bound."
	}
	return []Figure{
		{"Cost and lower bound", caption, chart.Chart{XLabel: "iteration", Series: []chart.Series{cost, bound}, Steps: true}},
		{"Rows in the master problem", "Each row is a class of tasks. The partition grows where better duties need a cut, and shrinks as tasks are joined again and duties fixed.",
			chart.Chart{XLabel: "iteration", Series: []chart.Series{rows}, Steps: true, FromZero: true}},
	}
}
