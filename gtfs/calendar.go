package gtfs

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/partita-solver/partita/internal/files/calendar"
)

// ParseDate reads a date as 2022-02-01 or 20220201.
func ParseDate(text string) (time.Time, error) { return calendar.ParseDate(text) }

func (f *feed) readCalendar(ctx context.Context, d *day, dates []time.Time) error {
	if !f.has("calendar.txt") && !f.has("calendar_dates.txt") {
		return errors.New("the feed has neither calendar.txt nor calendar_dates.txt")
	}
	d.calendar = make(calendar.Calendar)
	if err := f.readOptional(ctx, "calendar.txt", calendar.PeriodColumns, d.calendar.AddPeriod); err != nil {
		return err
	}
	err := f.readOptional(ctx, "calendar_dates.txt", calendar.ExceptionColumns, d.calendar.AddException)
	var contradicted, backwards tally
	for id, service := range d.calendar {
		if slices.ContainsFunc(dates, service.Contradicted) {
			contradicted.add(id)
		}
		if service.EndsBeforeItStarts() {
			backwards.add(id)
		}
	}
	d.noteIfAny(backwards, "Check %d services of calendar.txt, such as %q, that end before they start. Their trips do not run.")
	d.noteIfAny(contradicted, "calendar_dates.txt both adds and removes the date for %d services, such as %q. The later row holds.")
	return err
}

// meetings remembers on which date two services first run together.
type meetings map[[2]*calendar.Service]time.Time

// firstDate reports whether there is such a date. A spreadsheet's trips have no service, and run together.
func (m meetings) firstDate(a, b *calendar.Service) (time.Time, bool) {
	if a == nil || b == nil {
		return time.Time{}, true
	}
	key := [2]*calendar.Service{a, b}
	if _, ok := m[key]; !ok {
		m[key] = time.Time{}
		for _, series := range calendar.AllSeries(key[:]) {
			if a.RunsOn(series.First) && b.RunsOn(series.First) {
				m[key] = series.First
				break
			}
		}
	}
	return m[key], !m[key].IsZero()
}
