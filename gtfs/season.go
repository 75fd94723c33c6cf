package gtfs

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/calendar"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

// Week is the plans of a roster.
type Week struct {
	Days []Rostered
	// MinRest is the least time from signing off to signing on the next day.
	MinRest vcsp.Minutes
}

// Rostered is a plan with its place in a week.
type Rostered struct {
	Plan
	// Lines has an entry for each weekday of the plan, which gives the line that works each duty that is not open.
	Lines map[time.Weekday]map[string]string
}

// ExportSeason is [ExportTODS] for a week, over all dates of a period that have the same trips as one of its plans. Each
// line is an employee. The notes name the dates that are left with no runs, and the runs that are left with no employee.
func ExportSeason(ctx context.Context, files fs.FS, week Week, period Period) (tables []File, notes []string, err error) {
	var plans []Plan
	for _, day := range week.Days {
		plans = append(plans, day.Plan)
	}
	e, err := newExport(ctx, files, plans, period)
	if err != nil {
		return nil, nil, err
	}
	for k, p := range e.plans {
		p.weekdays = slices.Collect(maps.Keys(week.Days[k].Lines))
	}
	if err := e.assignBlocks(ctx); err != nil {
		return nil, nil, err
	}
	e.tellOfUnplannedDates()
	o := newOverlay(e)
	var shifts []shift
	var holidays []string
	for k, p := range e.plans {
		dates := e.seasonOf(p)
		if len(dates) == 0 {
			return nil, nil, fmt.Errorf("the trips of %s run on none of the weekdays that the week gives them", p.instance.Date)
		}
		service := o.add(p, dates)
		for _, date := range dates {
			lines, isUsual := week.Days[k].Lines[date.Weekday()]
			if !isUsual {
				holidays = append(holidays, date.Format("Mon 2006-01-02"))
			}
			for n, duty := range p.itineraries {
				if lines[duty.ID] != "" {
					shifts = append(shifts, shift{date, service, lines[duty.ID], &p.itineraries[n].TimedDuty})
				}
			}
		}
	}
	if holidays != nil {
		e.tell("These dates have the trips of another weekday, and get its runs with no employees: %s.", textfile.List(holidays))
	}
	employees := e.employees(shifts, week.MinRest)
	tables = append(o.files(), *employees)
	return tables, e.told, nil
}

// seasonDates returns those of some classes. TODS lists each date, so an open end of the period is a year from a
// plan's own date or from the other end. No plan has over five years' dates.
func (e *export) seasonDates(classes []*dateClass, near time.Time) (dates []time.Time) {
	const year, mostYears = 366, 5
	first := cmp.Or(e.period.From, earlierOf(near, cmp.Or(e.period.To, near)).AddDate(0, 0, -year))
	last := cmp.Or(e.period.To, laterOf(near, first).AddDate(0, 0, year))
	for _, series := range seriesOf(classes) {
		for date := range series.Dates() {
			if date.After(last) {
				break
			}
			if !date.Before(first) {
				dates = append(dates, date)
			}
		}
	}
	slices.SortFunc(dates, time.Time.Compare)
	return dates[:min(len(dates), mostYears*year)]
}

func earlierOf(a, b time.Time) time.Time { return slices.MinFunc([]time.Time{a, b}, time.Time.Compare) }
func laterOf(a, b time.Time) time.Time   { return slices.MaxFunc([]time.Time{a, b}, time.Time.Compare) }

// seasonOf returns the dates on which a plan is worked.
func (e *export) seasonOf(p *planned) []time.Time { return e.seasonDates(e.classesOf(p), p.date) }

func (e *export) tellOfUnplannedDates() {
	services := e.plannedServices()
	var kinds []string
	classesOf := make(map[string][]*dateClass)
	for _, c := range e.classes {
		kind := running(services, c.series[0].First)
		if c.inPeriod && c.plans == nil && strings.Contains(kind, "\x01") {
			if classesOf[kind] == nil {
				kinds = append(kinds, kind)
			}
			classesOf[kind] = append(classesOf[kind], c)
		}
	}
	for _, kind := range kinds {
		if dates := e.seasonDates(classesOf[kind], e.plans[0].date); dates != nil {
			e.tell("No day of the week has the trips of these dates, which get no runs: %s.", calendar.DescribeDates(dates))
		}
	}
}

// shift is a line's duty on one date.
type shift struct {
	date          time.Time
	service, line string
	*vcsp.TimedDuty
}

// employees lists who works each run. A night on which the clocks go forward is an hour short. A line that it leaves too
// little rest does not get the next day's run, which is then open for a spare driver.
func (e *export) employees(shifts []shift, minRest vcsp.Minutes) *File {
	file, zone := newFile("employee_run_dates.txt", "date service_id run_id employee_id"), e.clocks()
	slices.SortStableFunc(shifts, func(a, b shift) int { return a.date.Compare(b.date) })
	last := make(map[string]shift)
	var open []string
	for _, s := range shifts {
		before, worked := last[s.line]
		if worked && before.date.AddDate(0, 0, 1).Equal(s.date) {
			rest := vcsp.Minutes(instant(zone, s.date, s.SignOn).Sub(instant(zone, before.date, before.SignOff)).Minutes())
			if rest < minRest {
				open = append(open, fmt.Sprintf("run %s of line %s on %s (%s)", s.ID, s.line, s.date.Format(time.DateOnly), rest.Clock()))
				continue
			}
		}
		last[s.line] = s
		file.add(s.date.Format(basicDate), s.service, s.ID, s.line)
	}
	if open != nil {
		e.tell("The clocks go forward, and leave less than the min_rest of %s before these runs. "+
			"They get no employee, and need a spare driver: %s.", minRest.Clock(), strings.Join(open, ", "))
	}
	if zone == time.UTC && !strings.Contains(e.zone, "UTC") {
		e.tell("The agency_timezone %q is not known, so no rest is checked against a change of the clocks.", e.zone)
	}
	return file
}
