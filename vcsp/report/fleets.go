package report

import (
	"slices"

	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/vcsp"
)

// depotView is a depot's section.
type depotView struct {
	Name string
	// Rows has one for each fleet, and then one for the depot.
	Rows    []fleetRow
	Figures []Figure
}

type fleetRow struct {
	Name, Limit, EmptyHours string
	Buses, Trips, Duties    int
}

// fleets returns each bus's, by id.
func (p Plan) fleets() map[string]string {
	fleetOf := make(map[string]string, len(p.Schedule.Buses))
	for _, bus := range p.Schedule.Buses {
		fleetOf[bus.ID] = bus.Fleet
	}
	return fleetOf
}

// depots returns the fleets' depots, each once.
func (p Plan) depots() (depots []string) {
	for _, fleet := range p.Instance.Fleets {
		if !slices.Contains(depots, fleet.Depot) {
			depots = append(depots, fleet.Depot)
		}
	}
	return depots
}

func depotViews(p Plan) (views []depotView) {
	name := placeNames(p.Instance)
	for _, depot := range p.depots() {
		view, out := depotView{Name: name(vcsp.Visit{At: depot})}, chart.Chart{YLabel: "buses", Steps: true, Clock: true, FromZero: true}
		var own []string
		for _, fleet := range p.Instance.Fleets {
			if fleet.Depot != depot {
				continue
			}
			row, series := p.workOf(fleet.Name, fleet.Name)
			if fleet.MaxBuses != nil {
				row.Limit = chart.Grouped(float64(*fleet.MaxBuses), 0)
			}
			view.Rows, out.Series, own = append(view.Rows, row), append(out.Series, series), append(own, fleet.Name)
		}
		if total, _ := p.workOf("The depot", own...); total.Buses > 0 {
			view.Rows, view.Figures = append(view.Rows, total), []Figure{{Title: "Buses out of " + view.Name, Chart: out}}
		}
		views = append(views, view)
	}
	return views
}

// workOf sums up some fleets, and counts their buses out over the day. A duty counts if it drives any.
func (p Plan) workOf(label string, fleets ...string) (fleetRow, chart.Series) {
	row, own := fleetRow{Name: label}, make(map[string]bool)
	for _, bus := range p.Schedule.Buses {
		if own[bus.ID] = slices.Contains(fleets, bus.Fleet); own[bus.ID] {
			row.Buses, row.Trips = row.Buses+1, row.Trips+len(slices.Concat(bus.Blocks...))
		}
	}
	out, empty := make(map[vcsp.Minutes]int), vcsp.Minutes(0)
	for _, duty := range p.Duties {
		drives := 0
		for _, a := range duty.Activities {
			if a.Piece == 0 || !own[a.Bus] {
				continue
			}
			out[a.Start.Time]++
			out[a.End.Time]--
			if drives = 1; a.Kind != vcsp.InService && a.Kind != vcsp.Layover && a.Kind != vcsp.Checking {
				empty += a.End.Time - a.Start.Time
			}
		}
		row.Duties += drives
	}
	row.EmptyHours = chart.Grouped(float64(empty)/60, 1)
	return row, running(label, out)
}
