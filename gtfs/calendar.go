package gtfs

import (
	"context"
	"errors"
	"time"

	"github.com/partita-solver/partita/internal/files/calendar"
)

// ParseDate reads a date as 2022-02-01 or 20220201.
func ParseDate(text string) (time.Time, error) { return calendar.ParseDate(text) }

func (f *feed) readCalendar(ctx context.Context, d *day, date time.Time) error {
	if !f.has("calendar.txt") && !f.has("calendar_dates.txt") {
		return errors.New("the feed has neither calendar.txt nor calendar_dates.txt")
	}
	d.calendar = make(calendar.Calendar)
	if err := f.readOptional(ctx, "calendar.txt", calendar.PeriodColumns, d.calendar.AddPeriod); err != nil {
		return err
	}
	err := f.readOptional(ctx, "calendar_dates.txt", calendar.ExceptionColumns, d.calendar.AddException)
	var contradicted tally
	for id, service := range d.calendar {
		if service.Contradicted(date) {
			contradicted.add(id)
		}
	}
	d.noteIfAny(contradicted, "calendar_dates.txt both adds and removes the date for %d services, such as %q. The later row holds.")
	return err
}
