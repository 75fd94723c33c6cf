package runs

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

// Companions are what the tables beside a schedule's own say. The zero value says nothing.
type Companions struct {
	types      map[string]string            // by duty
	emptyTrips map[string]vcsp.ActivityKind // by trip
	calendar   calendar.Calendar
}

// These are the names of the tables that go with duty sheets, and with run events.
const (
	DutyTypes       = "duties.csv"
	tripsSupplement = "trips_supplement.txt"
	periods         = "calendar_supplement.txt"
	exceptions      = "calendar_dates_supplement.txt"
)

// Supplements names those of TODS that are read.
func Supplements() []string { return []string{tripsSupplement, periods, exceptions} }

// Read adds DutyTypes, or one of Supplements.
func (c *Companions) Read(name string, r io.Reader) error {
	if c.types == nil {
		c.types, c.emptyTrips, c.calendar = make(map[string]string), make(map[string]vcsp.ActivityKind), make(calendar.Calendar)
	}
	columns, add := []string{"duty", "type"}, c.addType
	switch name {
	case tripsSupplement:
		columns, add = []string{"trip_id"}, c.addTrip
	case periods:
		columns, add = []string{"service_id"}, whenWhole(calendar.PeriodColumns, c.calendar.AddPeriod)
	case exceptions:
		columns, add = []string{"service_id"}, whenWhole(calendar.ExceptionColumns, c.calendar.AddException)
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
	if errors.Is(err, table.ErrEmpty) && name != DutyTypes {
		return nil
	}
	return err
}

// whenWhole passes over a row that only amends one of the feed's, which is not at hand.
func whenWhole(columns []string, add func(table.Row) error) func(table.Row) error {
	return func(row table.Row) error {
		if slices.ContainsFunc(columns, func(name string) bool { return row.Get(name) == "" }) {
			return nil
		}
		return add(row)
	}
}

func (c *Companions) addType(row table.Row) error {
	c.types[text(row, "duty")] = text(row, "type")
	return nil
}

func (c *Companions) addTrip(row table.Row) error {
	if word := row.Get("tods_trip_type"); word != "" {
		c.emptyTrips[row.Name("trip_id")] = cmp.Or(kindOf(word, ""), vcsp.Deadhead)
	}
	return nil
}
