package gtfs

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"time"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// Rostered is a plan with its place in a week.
type Rostered struct {
	Plan
	// Lines has an entry for each weekday of the plan, which gives the line that works each duty that is not open.
	Lines map[time.Weekday]map[string]string
}

// ExportSeason is [ExportTODS] for a week, over all dates within a year that have the same trips as one of its
// plans. Each line is an employee. The notes name the dates that are left with no runs, or with no employees.
func ExportSeason(ctx context.Context, files fs.FS, week ...Rostered) (tables []File, notes []string, err error) {
	var plans []Plan
	for _, day := range week {
		plans = append(plans, day.Plan)
	}
	_, days, err := readPlans(ctx, files, plans)
	if err != nil {
		return nil, nil, err
	}
	planOn, notes := assignDates(week, days)
	o, employees := newOverlay(days), newFile("employee_run_dates.txt", "date service_id run_id employee_id")
	var holidays []string
	for k, day := range days {
		dates := slices.DeleteFunc(slices.SortedFunc(maps.Keys(planOn), time.Time.Compare), func(date time.Time) bool { return planOn[date] != k })
		if len(dates) == 0 {
			return nil, nil, fmt.Errorf("the trips of %s run on none of the weekdays that the week gives them", day.instance.Date)
		}
		service := o.add(day, dates)
		for _, date := range dates {
			lines, isUsual := week[k].Lines[date.Weekday()]
			if !isUsual {
				holidays = append(holidays, date.Format("Mon 2006-01-02"))
			}
			for _, duty := range day.schedule.Duties {
				if lines[duty.ID] != "" {
					employees.add(date.Format(basicDate), service, duty.ID, lines[duty.ID])
				}
			}
		}
	}
	if holidays != nil {
		notes = append(notes, "These dates have the trips of another weekday, and get its runs with no employees: "+textfile.List(holidays)+".")
	}
	if len(o.disputed) > 0 {
		notes = append(notes, fmt.Sprintf("%d trips, such as %q, are in different blocks on different days, and keep the feed's block_id.",
			len(o.disputed), slices.Min(keys(o.disputed))))
	}
	return append(o.files(), *employees), notes, nil
}

// assignDates gives each date a plan that has its trips, and if possible its weekday.
func assignDates(week []Rostered, days []*planned) (planOn map[time.Time]int, notes []string) {
	var sources []*source
	for _, day := range days {
		sources = append(sources, day.source)
	}
	planOn = make(map[time.Time]int)
	for k, day := range days {
		for _, date := range day.datesLike(sources) {
			_, isTaken := planOn[date]
			if _, isUsual := week[k].Lines[date.Weekday()]; isUsual || !isTaken {
				planOn[date] = k
			}
		}
	}
	for _, kind := range days[0].kindsOf(sources) {
		if !slices.ContainsFunc(days, func(day *planned) bool { return slices.Contains(kind.Dates, day.date) }) {
			notes = append(notes, fmt.Sprintf("No day of the week has the trips of these dates, which get no runs: %v.", kind))
		}
	}
	return planOn, notes
}
