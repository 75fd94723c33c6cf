package gtfs

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/partita-solver/partita/internal/table"
	"github.com/partita-solver/partita/internal/textfile"
)

// ImportCSV makes an instance of a timetable with a row for each call, in each
// trip's order, and the columns trip, stop and time. It may also have line, block,
// lat and lon, each needed only once for a trip or a stop. By default every stop is
// a relief point. The options' Date is not used.
func ImportCSV(r io.Reader, opts Options) (*Imported, error) {
	const bus = 3
	d, trips, calls := &day{stops: make(map[string]*stop), routes: make(map[string]route)}, make(map[string]*trip), 0
	err := table.Read(r, []string{"trip", "stop", "time"}, func(row table.Row) error {
		id := row.Name("trip")
		if calls++; calls == 1 {
			if err := checkColumns(row.Header()); err != nil {
				return err
			}
		}
		if calls > maxCalls {
			return fmt.Errorf("there are more than the limit of %d rows", maxCalls)
		}
		if id == "" || row.Get("stop") == "" {
			return errors.New("a row needs a trip and a stop")
		}
		if trips[id] == nil {
			if len(trips) == 10*maxTrips {
				return fmt.Errorf("there are more than the limit of %d trips, before any routes are chosen", len(trips))
			}
			trips[id] = &trip{id: id, route: route{id: "-", kind: bus}}
			d.trips = append(d.trips, trips[id])
		}
		return d.addCall(trips[id], row)
	})
	if err != nil {
		return nil, err
	}
	if len(d.trips) == 0 {
		return nil, errors.New("there are no trips")
	}
	opts.ReliefMinutes = cmp.Or(opts.ReliefMinutes, everyStop)
	return build(d, opts)
}

// checkColumns refuses an unknown column, which may be a misspelt one.
func checkColumns(header []string) error {
	known := []string{"trip", "stop", "time", "line", "block", "lat", "lon", "note"}
	for _, name := range header {
		if name != "" && !slices.Contains(known, name) {
			return fmt.Errorf("the header has the unknown column %q%s", name, textfile.Suggest(name, known))
		}
	}
	return nil
}

func (d *day) addCall(t *trip, row table.Row) error {
	name := row.Name("stop")
	if d.stops[name] == nil {
		d.stops[name] = &stop{id: name, name: name}
	}
	at, err := readPoint(row, "lat", "lon")
	if err != nil {
		return err
	}
	if d.stops[name].point = cmp.Or(d.stops[name].point, at); len(d.stops) > maxRows {
		return fmt.Errorf("there are more than the limit of %d stops", maxRows)
	}
	for _, field := range []struct {
		column string
		value  *string
	}{{"line", &t.route.name}, {"block", &t.block}} {
		given := row.Name(field.column)
		if *field.value = cmp.Or(*field.value, given); given != "" && given != *field.value {
			return fmt.Errorf("trip %q has the %s %q here, and %q before", t.id, field.column, given, *field.value)
		}
	}
	d.routes[t.route.name] = t.route
	time, _, err := readTimes(row, "time", "time")
	if last := len(t.calls) - 1; err == nil && last >= 0 && time != untimed && time < t.calls[last].arrival && time > t.calls[last].arrival-12*3600 {
		err = fmt.Errorf("the times of trip %q run backwards; its rows must be in the order of its stops", t.id)
	}
	t.calls = append(t.calls, call{stop: d.stops[name], arrival: time, departure: time})
	return err
}
