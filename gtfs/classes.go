package gtfs

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/partita-solver/partita/internal/files/calendar"
	"github.com/partita-solver/partita/vcsp"
)

// dateClass is the dates on which the same trips run, and which an export treats alike.
type dateClass struct {
	series   []calendar.Series
	inPeriod bool
	// plans are those that were made for its trips. They have none in common.
	plans []*planned
}

func (c *dateClass) runs(t *trip) bool { return t.dates.RunsOn(c.series[0].First) }

// seriesOf returns those of some classes.
func seriesOf(classes []*dateClass) (series []calendar.Series) {
	for _, c := range classes {
		series = append(series, c.series...)
	}
	return series
}

// describeClasses names their dates for a message.
func describeClasses(classes []*dateClass) string {
	const mostDates = 2 * 366
	return calendar.DescribeDates(calendar.FirstDates(seriesOf(classes), mostDates))
}

// running is a text that is the same for two dates if the same of some services run.
func running(services []*calendar.Service, date time.Time) string {
	runs := make([]byte, len(services))
	for k, s := range services {
		if s.RunsOn(date) {
			runs[k] = 1
		}
	}
	return string(runs)
}

// servicesOf returns those that have a trip on a wanted route.
func (d *day) servicesOf(wanted func(route) bool) []*calendar.Service {
	services := make(map[*calendar.Service]bool)
	for t := range d.timetables {
		if wanted(t.route) {
			services[t.service] = true
		}
	}
	return slices.Collect(maps.Keys(services))
}

// plannedServices returns those of the plans' routes.
func (e *export) plannedServices() []*calendar.Service {
	routes := make(map[route]bool)
	for _, p := range e.plans {
		maps.Copy(routes, p.ownRoutes())
	}
	return e.servicesOf(func(r route) bool { return routes[r] })
}

// classifyDates parts all the feed's dates into classes, in order of their first. A plan was made for the dates on which the
// plans' routes run the same trips as on its own.
func (e *export) classifyDates() error {
	all, planned := e.servicesOf(func(route) bool { return true }), e.plannedServices()
	alike := make(map[string][]int)
	for k, p := range e.plans {
		alike[running(planned, p.date)] = append(alike[running(planned, p.date)], k)
	}
	byKey := make(map[string]*dateClass)
	for _, series := range calendar.AllSeries(all, e.period.From, e.period.To.AddDate(0, 0, 1)) {
		c := &dateClass{inPeriod: e.period.holds(series.First)}
		var chosen []int
		if c.inPeriod {
			chosen = e.choosePlans(alike[running(planned, series.First)], series.First.Weekday())
		}
		key := fmt.Sprint(c.inPeriod, chosen, running(all, series.First))
		if byKey[key] == nil {
			for _, k := range chosen {
				c.plans = append(c.plans, e.plans[k])
			}
			byKey[key], e.classes = c, append(e.classes, c)
		}
		byKey[key].series = append(byKey[key].series, series)
	}
	return e.checkEachPlanHasDates()
}

// choosePlans takes some that were made for the same trips, and returns as many as have none in common. Those that are
// meant for a weekday come first.
func (e *export) choosePlans(candidates []int, weekday time.Weekday) (chosen []int) {
	for _, meant := range []bool{true, false} {
		for _, k := range candidates {
			clashes := func(other int) bool { return e.plans[k].sharesATripWith(e.plans[other]) }
			if slices.Contains(e.plans[k].weekdays, weekday) == meant && !slices.ContainsFunc(chosen, clashes) {
				chosen = append(chosen, k)
			}
		}
	}
	return chosen
}

func (p *planned) sharesATripWith(other *planned) bool {
	return slices.ContainsFunc(p.instance.Trips, func(t vcsp.Trip) bool { return other.journeys[t.ID] != nil })
}

// classesOf returns those that a plan is used on.
func (e *export) classesOf(p *planned) []*dateClass {
	return slices.DeleteFunc(slices.Clone(e.classes), func(c *dateClass) bool { return !slices.Contains(c.plans, p) })
}

// checkEachPlanHasDates refuses one that would have no effect, unless another has its very blocks.
func (e *export) checkEachPlanHasDates() error {
	for _, p := range e.plans {
		standsIn := func(other *planned) bool { return len(e.classesOf(other)) > 0 && maps.Equal(p.blockOf, other.blockOf) }
		if len(e.classesOf(p)) > 0 || slices.ContainsFunc(e.plans, standsIn) {
			continue
		}
		if e.period != (Period{}) {
			return fmt.Errorf("no date in the export's period is left with the trips of %s", p.instance.Date)
		}
		return fmt.Errorf("two schedules are for the trips and the weekday of %s; "+
			"export one at a time, each for its own dates", p.instance.Date)
	}
	return nil
}
