package gtfs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// layout is a way of keeping a timetable in a sheet.
type layout struct {
	read      func(*spreadsheet, []table.Row) ([]entry, error)
	eitherWay bool
}

// synonyms are other titles for the columns.
var synonyms = func() map[string]string {
	usual := make(map[string]string)
	for title, others := range map[string]string{
		"trip": "trip_id trip_no trip_number journey trips", "stop": "stop_name stop_id stops", "line": "route", "block": "block_id",
		"note": "notes", "km": "kms kilometres kilometers trip_km distance_km length_km", //nolint:misspell // as some type it
		"lat": "latitude", "lon": "longitude long lng",
		"from":      "origin from_stop from_location from_place start_stop start_location start_place departure_stop origin_stop first_stop",
		"to":        "destination to_stop to_location to_place end_stop end_location end_place arrival_stop destination_stop last_stop",
		"departure": "dep depart departs departure_time dep_time start start_time from_time leave leaves",
		"arrival":   "arr arrive arrives arrival_time arr_time end end_time to_time",
	} {
		for other := range strings.FieldsSeq(others) {
			usual[other] = title
		}
	}
	return usual
}()

// layoutOf is a [table.Header] that also says which layout the keys are of.
func layoutOf(keys []string) (_ layout, lacking int, err error) {
	present := make(map[string]bool)
	for _, key := range keys {
		present[key] = true
	}
	has := func(names ...string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return present[name] })
	}
	for k, key := range keys {
		if usual := synonyms[key]; usual != "" && !has(usual) {
			keys[k], present[usual] = usual, true
		}
	}
	named := len(slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return key == "" }))
	switch {
	case has("from", "to") && !has("stop"):
		lacking, err = table.Columns("from", "departure", "to", "arrival")(keys)
		return layout{read: (*spreadsheet).readTrips}, lacking, err
	case has("trip") && !has("stop", "time") && named > 2:
		return layout{(*spreadsheet).readWide, true}, 0, nil
	case has("stop") && !has("trip", "time") && named > 1:
		return layout{(*spreadsheet).readTransposed, true}, 0, nil
	case !has("trip", "stop", "time"):
		return layout{}, 4, errors.New("there is no header: it needs trip, stop and time; or from, departure, to and arrival; or trip and the stops' names; or stop and the trips' names")
	}
	lacking, err = table.Columns("trip", "stop", timeColumns(keys)[0])(keys)
	return layout{read: (*spreadsheet).readCalls}, lacking, err
}

// timeColumns returns the one or two that time a call.
func timeColumns(keys []string) []string {
	pair := slices.DeleteFunc([]string{"arrival", "departure"}, func(key string) bool { return !slices.Contains(keys, key) })
	if len(pair) == 0 || slices.Contains(keys, "time") {
		return []string{"time"}
	}
	return pair
}

// checkColumns notes the columns that are not used, and refuses one that looks misspelt.
func (s *spreadsheet) checkColumns(rows []table.Row, known ...string) error {
	var unused []int
	for k, key := range rows[0].Header() {
		if key == "note" || slices.Contains(known, key) {
			continue
		}
		for _, name := range known {
			if name != "km" && textfile.OneSlip(key, name) && !rows[0].Has(name) {
				return fmt.Errorf("the header has the unknown column %q; did you mean %q?", key, name)
			}
		}
		unused = append(unused, k)
	}
	s.noteUnused(rows, "columns", unused)
	return eachRow(rows, func(row table.Row) error { return row.Faults(known...) })
}

// noteUnused names columns by title, or else by number unless they are blank.
func (s *spreadsheet) noteUnused(rows []table.Row, what string, columns []int) {
	var titles []string
	for _, k := range columns {
		if title := rows[0].Title(k); title != "" {
			titles = append(titles, title)
		} else if slices.ContainsFunc(rows, func(row table.Row) bool { return row.Cell(k) != "" }) {
			titles = append(titles, fmt.Sprint("column ", k+1))
		}
	}
	if titles != nil {
		s.note("These %s are not used: %s.", what, textfile.List(titles))
	}
}

// eachRow puts a row's line before its fault.
func eachRow(rows []table.Row, visit func(table.Row) error) error {
	for _, row := range rows {
		if err := visit(row); err != nil {
			return fmt.Errorf("line %d: %w", row.Line(), err)
		}
	}
	return nil
}

func (s *spreadsheet) readCalls(rows []table.Row) (entries []entry, err error) {
	times := timeColumns(rows[0].Header())
	if err := s.checkColumns(rows, append(times, "trip", "stop", "line", "block", "km", "lat", "lon")...); err != nil {
		return nil, err
	}
	entries = make([]entry, 0, len(rows)*len(times))
	if err := checkTripsInOneRun(rows); err != nil {
		return nil, err
	}
	err = eachRow(rows, func(row table.Row) error {
		t, tripErr := s.labelledTrip(row.Get("trip"), row)
		at, err := s.placedStop(row.Get("stop"), row)
		for k, column := range times {
			entries = append(entries, entry{t, at, row.Get(column), row.Line(), k > 0})
		}
		return cmp.Or(tripErr, err)
	})
	return entries, err
}

// checkTripsInOneRun refuses a trip's name that comes again after other trips, in a list that is otherwise by trip.
// It is then more likely another trip than more of the same. A list by time or by stop has many such returns.
func checkTripsInOneRun(rows []table.Row) error {
	lastLine, previous, runs := make(map[string]int), "", 0
	var returned error
	for _, row := range rows {
		name := row.Name("trip")
		if name != previous {
			runs++
		}
		if name != previous && lastLine[name] > 0 && returned == nil {
			returned = fmt.Errorf("line %d: trip %q comes again, after it ended in line %d; "+
				"give another trip another name, or keep each trip's rows together", row.Line(), name, lastLine[name])
		}
		lastLine[name], previous = row.Line(), name
	}
	// In a list by trip, each run of rows has at least a trip's two ends.
	if 2*runs > len(rows) {
		return nil
	}
	return returned
}

// newTrip is labelledTrip for a layout with one row for each trip. With no column of names, they are numbered.
func (s *spreadsheet) newTrip(row table.Row) (*trip, error) {
	name := row.Name("trip")
	if !row.Has("trip") {
		name = strconv.Itoa(len(s.byID) + 1)
	}
	if s.byID[name] != nil {
		return nil, fmt.Errorf("the trip %q is repeated", name)
	}
	return s.labelledTrip(name, row)
}

func (s *spreadsheet) readTrips(rows []table.Row) (entries []entry, err error) {
	if err := s.checkColumns(rows, "trip", "from", "departure", "to", "arrival", "line", "block", "km"); err != nil {
		return nil, err
	}
	err = eachRow(rows, func(row table.Row) error {
		t, tripErr := s.newTrip(row)
		from, fromErr := s.stop(row.Get("from"))
		to, err := s.stop(row.Get("to"))
		if isPassed(row.Get("departure")) || isPassed(row.Get("arrival")) {
			err = errors.New("a trip needs a departure and an arrival")
		}
		entries = append(entries, entry{t, from, row.Get("departure"), row.Line(), false}, entry{t, to, row.Get("arrival"), row.Line(), false})
		return cmp.Or(tripErr, fromErr, err)
	})
	return entries, err
}
