package tods

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/partita-solver/partita/internal/files/calendar"
	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/vcsp"
)

// companions are what the tables beside a schedule's own say. The zero value says nothing.
type companions struct {
	types      map[string]string            // by duty
	emptyTrips map[string]vcsp.ActivityKind // by trip
	blocks     map[string]string            // by trip
	calendar   calendar.Calendar
	// totals has each duty's times and work as duties.csv gives them.
	totals map[string]totals
}

type totals struct{ signOn, signOff, work string }

// These are the names of the tables that go with duty sheets, and with run events.
const (
	dutyTypes            = "duties.csv"
	tripsSupplement      = "trips_supplement.txt"
	periods              = "calendar.txt"
	exceptions           = "calendar_dates.txt"
	periodsSupplement    = "calendar_supplement.txt"
	exceptionsSupplement = "calendar_dates_supplement.txt"
)

// companionsOf returns the files that are read with a table if they are there, in the order in which they must be.
func companionsOf(name string) []string {
	switch name {
	case dutySheets, blockSheets:
		return []string{OverlayFile, dutyTypes}
	case runEvents:
		return []string{OverlayFile, tripsSupplement, periods, exceptions, periodsSupplement, exceptionsSupplement}
	}
	return nil
}

// read adds duties.csv, or one of the supplements.
func (c *companions) read(name string, r io.Reader) error {
	if c.types == nil {
		c.types, c.blocks, c.totals = make(map[string]string), make(map[string]string), make(map[string]totals)
		c.emptyTrips, c.calendar = make(map[string]vcsp.ActivityKind), make(calendar.Calendar)
	}
	columns, add := []string{"service_id"}, c.addPeriod
	switch name {
	case dutyTypes:
		columns, add = []string{"duty", "type"}, c.addType
	case tripsSupplement:
		columns, add = []string{"trip_id"}, c.addTrip
	case exceptions, exceptionsSupplement:
		add = whenWhole(calendar.ExceptionColumns, c.calendar.AddException)
	}
	rows := 0
	err := table.Read(r, columns, func(row table.Row) error {
		if rows++; rows > maxEvents {
			return fmt.Errorf("there are more than the limit of %d rows", maxEvents)
		}
		if row.Name("tods_delete") == "1" {
			return nil
		}
		return add(row)
	})
	if errors.Is(err, table.ErrEmpty) && name != dutyTypes {
		return nil
	}
	return err
}

// whenWhole passes over a row that only amends one of the feed's.
func whenWhole(columns []string, add func(table.Row) error) func(table.Row) error {
	return func(row table.Row) error {
		if slices.ContainsFunc(columns, func(name string) bool { return row.Get(name) == "" }) {
			return nil
		}
		return add(row)
	}
}

func (c *companions) addType(row table.Row) error {
	c.types[text(row, "duty")] = text(row, "type")
	c.totals[text(row, "duty")] = totals{text(row, "sign_on"), text(row, "sign_off"), row.Name("work_minutes")}
	return nil
}

func (c *companions) addTrip(row table.Row) error {
	c.blocks[row.Name("trip_id")] = row.Name("block_id")
	if word := row.Get("tods_trip_type"); word != "" {
		c.emptyTrips[row.Name("trip_id")] = cmp.Or(kindOf(word, ""), vcsp.Deadhead)
	}
	return nil
}

// addPeriod replaces the service's earlier period, as a supplement's row does.
func (c *companions) addPeriod(row table.Row) error {
	c.calendar.DropPeriods(row.Name("service_id"))
	return whenWhole(calendar.PeriodColumns, c.calendar.AddPeriod)(row)
}

// contradicts reports whether duties.csv gives other times or work than a schedule's. That table is never edited
// with effect, so it shows which of the two tables beside it was.
func (c *companions) contradicts(in *vcsp.Instance, s *vcsp.Schedule) bool {
	verdict, err := vcsp.Verify(in, s)
	return err != nil || slices.ContainsFunc(verdict.Duties, func(d vcsp.TimedDuty) bool {
		return c.totals[d.ID] != totals{d.SignOn.Clock(), d.SignOff.Clock(), fmt.Sprint(int(d.Work))}
	})
}
