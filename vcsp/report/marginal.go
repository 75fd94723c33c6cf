package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/vcsp"
)

// pricedTrip has the sum of a trip's duals, which is NaN if there are none.
type pricedTrip struct {
	vcsp.Trip
	cost             float64
	departs, arrives vcsp.Minutes
}

func (t pricedTrip) line() string { return cmp.Or(t.Line, "no line") }

// minutes are at least one, so that the cost of a trip of no length has somewhere to go.
func (t pricedTrip) minutes() vcsp.Minutes { return max(t.arrives-t.departs, 1) }

// priceTrips returns the trips by departure.
func priceTrips(in *vcsp.Instance, duals []vcsp.TaskDual) (trips []pricedTrip) {
	costs := make(map[string]float64)
	for _, d := range duals {
		costs[d.Trip] += d.Dual
	}
	for _, t := range in.Trips {
		cost, isKnown := costs[t.ID]
		if !isKnown {
			cost = math.NaN()
		}
		trips = append(trips, pricedTrip{t, cost, t.Stops[0].Time, t.Stops[len(t.Stops)-1].Time})
	}
	slices.SortStableFunc(trips, func(a, b pricedTrip) int { return cmp.Compare(a.departs, b.departs) })
	return trips
}

func marginalCosts(in *vcsp.Instance, trips []pricedTrip) Section {
	byLine, lines := costsByLine(trips)
	return Section{
		Title: "What each trip costs at the margin",
		Paragraphs: []string{
			"A trip's marginal cost is what the day's buses and drivers cost because that trip is run: the sum of " +
				"the duals of its tasks. A trip that needs one more bus at the peak, or a driver at an awkward hour, " +
				"is dear. One that fills a wait costs next to nothing, and one that saves an empty drive can be below zero.",
			"Cancelling a trip saves at most its marginal cost in the relaxation, and often less. Where several trips " +
				"together call for a bus, its cost can be shared among them in more than one way, and this is one. " +
				"So trust the totals of an hour or a line more than one trip's figure.",
		},
		Figures: []Figure{
			{"When is an hour in service dear?", "Each trip's marginal cost is spread over its minutes.", costsByHour(trips)},
			{"Which lines are dear?", "The dot is the cost of an hour in service, on the dearest lines.", byLine},
		},
		Tables: []Table{lines, dearestTrips(in, trips)},
	}
}

func costsByHour(trips []pricedTrip) chart.Chart {
	cost, minutes := make(map[vcsp.Minutes]float64), make(map[vcsp.Minutes]float64)
	for _, t := range trips {
		for at, end := t.departs, t.departs+t.minutes(); at < end; {
			hour := vcsp.Minutes(60 * math.Floor(float64(at)/60))
			next := min(hour+60, end)
			cost[hour] += t.cost * float64(next-at) / float64(t.minutes())
			minutes[hour] += float64(next - at)
			at = next
		}
	}
	var rate chart.Series
	for _, hour := range slices.Sorted(maps.Keys(cost)) {
		rate.Add(float64(hour), 60*cost[hour]/minutes[hour])
		if minutes[hour+60] == 0 {
			rate.Add(float64(hour+60), 0)
		}
	}
	return chart.Chart{
		YLabel: "marginal cost of an hour", Series: []chart.Series{rate}, Steps: true, Clock: true, FromZero: true,
	}
}

func costsByLine(trips []pricedTrip) (chart.Ranges, Table) {
	const mostDrawn = 20
	type total struct {
		name               string
		trips, hours, cost float64
	}
	totals := make(map[string]total)
	for _, t := range trips {
		sofar := totals[t.line()]
		totals[t.line()] = total{t.line(), sofar.trips + 1, sofar.hours + float64(t.minutes())/60, sofar.cost + t.cost}
	}
	dearestFirst := func(a, b total) int {
		return cmp.Or(cmp.Compare(b.cost/b.hours, a.cost/a.hours), cmp.Compare(a.name, b.name))
	}
	drawn := chart.Ranges{Label: "marginal cost of an hour in service"}
	rows := [][]string{{"Line", "Trips", "Hours in service", "Marginal cost", "For each trip", "For each hour"}}
	for _, l := range slices.SortedFunc(maps.Values(totals), dearestFirst) {
		if len(drawn.Rows) < mostDrawn {
			drawn.Rows = append(drawn.Rows, chart.Range{Name: l.name, Value: l.cost / l.hours, High: l.cost / l.hours})
		}
		rows = append(rows, []string{
			l.name, chart.Grouped(l.trips, 0), chart.Grouped(l.hours, 1),
			chart.Grouped(l.cost, 0), chart.Grouped(l.cost/l.trips, 1), chart.Grouped(l.cost/l.hours, 1),
		})
	}
	return drawn, Table{"By line", rows}
}

func dearestTrips(in *vcsp.Instance, trips []pricedTrip) Table {
	const most = 15
	trips = slices.SortedStableFunc(slices.Values(trips), func(a, b pricedTrip) int { return cmp.Compare(b.cost, a.cost) })
	rows, name := [][]string{{"Trip", "Line", "From", "To", "Marginal cost"}}, placeNames(in)
	call := func(s vcsp.Stop) string { return fmt.Sprint(name(vcsp.Visit{At: s.At}), " ", s.Time.Clock()) }
	for _, t := range trips[:min(len(trips), most)] {
		rows = append(rows, []string{t.ID, t.Line, call(t.Stops[0]), call(t.Stops[len(t.Stops)-1]), chart.Grouped(t.cost, 1)})
	}
	return Table{"The dearest trips", rows}
}
