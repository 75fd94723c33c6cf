package gtfs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// ImportCSV makes an instance of a timetable in a CSV file, or in the sheets of an
// .xlsx workbook. Its header shows its layout:
//
//   - trip, stop, and time or else arrival and departure: a row for each call, in each trip's order;
//   - from, departure, to and arrival: a row for each trip;
//   - trip, and then the stops: a row for each trip, with its times;
//   - stop, and then the trips: a row for each stop, with its times.
//
// It may also give line, block, km, lat and lon, each needed only once for a trip or a
// stop. By default every stop is a relief point. The options' Date is not used.
func ImportCSV(r io.Reader, opts Options) (*Imported, error) {
	sheets, hidden, err := table.Sheets(r)
	if err != nil {
		return nil, err
	}
	s := &spreadsheet{day: &day{stops: make(map[string]*stop), routes: make(map[string]route)}, taken: make(map[string]bool), byKey: make(map[string]*stop)}
	s.firstReading, s.lastReading = make(map[*trip]float64), make(map[*trip]float64)
	sheets, err = chosenSheets(sheets, opts.Sheets)
	if err != nil {
		return nil, err
	}
	if hidden != nil {
		s.note("These sheets are hidden, and are not used: %s.", textfile.List(hidden))
	}
	var passedOver error
	var used []string
	for _, sheet := range sheets {
		found, err := s.readSheet(sheet)
		if err != nil && sheet.Name != "" {
			err = fmt.Errorf("sheet %q: %w", sheet.Name, err)
		}
		if err != nil && found {
			return nil, err
		}
		if found {
			used = append(used, sheet.Name)
		}
		if passedOver = cmp.Or(passedOver, err); err != nil && !errors.Is(err, table.ErrEmpty) {
			s.note("The sheet %q is not used, since it has no timetable's header.", sheet.Name)
		}
	}
	if len(s.trips) == 0 {
		return nil, cmp.Or(passedOver, errors.New("there are no trips"))
	}
	if err := checkOneDay(used); err != nil && opts.Sheets == nil {
		return nil, err
	}
	if len(used) > 1 {
		s.note("The trips of these sheets are all taken to run on one day: %s.", textfile.List(used))
	}
	opts.ReliefMinutes, s.allTrips = cmp.Or(opts.ReliefMinutes, everyStop), s.trips
	return build(context.Background(), s.day, opts)
}

// chosenSheets returns those that are named, or all if none is.
func chosenSheets(sheets []table.Sheet, names []string) (chosen []table.Sheet, err error) {
	var known []string
	for _, sheet := range sheets {
		known = append(known, sheet.Name)
		if names == nil || slices.Contains(names, sheet.Name) {
			chosen = append(chosen, sheet)
		}
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("there is no visible sheet %q%s", name, textfile.Suggest(name, known))
		}
	}
	return chosen, nil
}

// dayWord finds the first kind of day that a sheet's name has.
var dayWord = regexp.MustCompile(`(?i)\b(weekday|weekend|holiday|mon|tue|wed|thu|fri|sat|sun)(s|days?|sdays?|nesdays?|rsdays?|urdays?)?\b`)

// checkOneDay refuses sheets that are named after different days, whose trips would be run all at once.
func checkOneDay(sheets []string) error {
	var first, firstDay string
	for _, name := range sheets {
		switch day := dayWord.FindStringSubmatch(name); {
		case day == nil:
		case first == "":
			first, firstDay = name, day[1]
		case !strings.EqualFold(day[1], firstDay):
			return fmt.Errorf("the sheets %q and %q seem to be of different days; name those of one day with --sheet", first, name)
		}
	}
	return nil
}

// spreadsheet gathers a day from sheets.
type spreadsheet struct {
	*day
	byID  map[string]*trip // of the present sheet
	byKey map[string]*stop // by textfile.NameKey
	taken map[string]bool  // the trips' ids in earlier sheets
	// firstReading has the first number of kilometres that each trip was given, and lastReading the latest.
	firstReading, lastReading map[*trip]float64
	sheet                     string
	calls                     int
}

// entry is a time as it is written, with where it stands and what it is of.
type entry struct {
	trip *trip
	stop *stop
	text string
	line int
	// again says that it is the second time of the trip's last call, as a departure is after an arrival.
	again bool
}

// readSheet reports whether the sheet has a timetable's header.
func (s *spreadsheet) readSheet(sheet table.Sheet) (found bool, err error) {
	const mostCells, rowsPerBlock = 5 * maxCalls, 1 << 10
	var repeats tally
	var blocks [][]table.Row // so that a sheet past the limit is never copied
	count := 0
	var layout layout
	err = table.ReadAny(sheet.Text, func(keys []string) (lacking int, err error) {
		layout, lacking, err = layoutOf(keys)
		found = lacking == 0
		return lacking, err
	}, func(row table.Row) error {
		if row.RepeatsHeader() {
			repeats.add(strconv.Itoa(row.Line()))
			return nil
		}
		if count%rowsPerBlock == 0 {
			blocks = append(blocks, make([]table.Row, 0, rowsPerBlock))
		}
		blocks[len(blocks)-1] = append(blocks[len(blocks)-1], row.Clone())
		if count++; count > maxCalls || count*len(row.Header()) > mostCells {
			return fmt.Errorf("there are more than the limit of %d rows or %d cells", maxCalls, mostCells)
		}
		return nil
	})
	if err != nil || count == 0 {
		return found, err
	}
	rows := slices.Concat(blocks...)
	s.noteIfAny(repeats, "%d rows, such as line %s, repeat the header and are passed over.")
	if above := rows[0].Above(); above != nil {
		s.note("%d rows above the header, such as line %d, are not used.", len(above), above[0])
	}
	if sheet.HiddenRows > 0 {
		s.note("%d rows of the sheet %q are hidden, and are read like the others.", sheet.HiddenRows, sheet.Name)
	}
	if sheet.HiddenColumns > 0 {
		s.note("%d columns of the sheet %q are hidden, and are read like the others.", sheet.HiddenColumns, sheet.Name)
	}
	for _, t := range s.byID {
		s.taken[t.id] = true
	}
	s.sheet, s.byID = sheet.Name, make(map[string]*trip)
	earlier := len(s.trips)
	entries, err := layout.read(s, rows)
	if err != nil {
		return true, err
	}
	return true, s.addCalls(s.trips[earlier:], entries, layout.eitherWay)
}

// trip returns the trip with a name, which another sheet's may have too.
func (s *spreadsheet) trip(name string) (*trip, error) {
	if name = table.Whole(name); name == "" {
		return nil, errors.New("a trip needs a name")
	}
	if s.byID[name] == nil {
		if len(s.trips) == 10*maxTrips {
			return nil, fmt.Errorf("there are more than the limit of %d trips, before any routes are chosen", len(s.trips))
		}
		id := name
		if s.taken[id] {
			id = s.sheet + "/" + name
		}
		s.byID[name] = &trip{id: id, route: route{id: "-", kind: busType}}
		s.trips = append(s.trips, s.byID[name])
	}
	return s.byID[name], nil
}

// stop returns the stop with a name, which keeps its first spelling.
func (s *spreadsheet) stop(name string) (*stop, error) {
	name = norm.NFC.String(table.Whole(name))
	key := textfile.NameKey(name)
	switch {
	case name == "":
		return nil, errors.New("a stop needs a name")
	case s.byKey[key] != nil:
	case len(s.stops) == maxRows:
		return nil, fmt.Errorf("there are more than the limit of %d stops", maxRows)
	default:
		s.byKey[key] = &stop{id: name, name: name}
		s.stops[name] = s.byKey[key]
	}
	return s.byKey[key], nil
}

// placedStop is stop for a row that may have its coordinates.
func (s *spreadsheet) placedStop(name string, row table.Row) (*stop, error) {
	at, err := s.stop(name)
	if err != nil {
		return nil, err
	}
	point, err := readPoint(row, "lat", "lon")
	at.point = cmp.Or(at.point, point)
	return at, err
}

// label gives a trip its line or its block.
func (s *spreadsheet) label(t *trip, key, given string) error {
	value := &t.block
	if key == "line" {
		value = &t.route.name
	}
	if given = table.Whole(given); given != "" && *value != "" && given != *value {
		return fmt.Errorf("trip %q has the %s %q here, and %q before", t.id, key, given, *value)
	}
	*value = cmp.Or(*value, given)
	s.routes[t.route.name] = t.route
	return nil
}

// labelledTrip is trip for a row that may have its line, block and kilometres.
func (s *spreadsheet) labelledTrip(name string, row table.Row) (*trip, error) {
	t, err := s.trip(name)
	if err != nil {
		return nil, err
	}
	return t, cmp.Or(s.label(t, "line", row.Get("line")), s.label(t, "block", row.Get("block")),
		s.measure(t, row, row.Get("km")))
}

// measure takes one number for a trip's length, and numbers that rise from call to call for a running total.
func (s *spreadsheet) measure(t *trip, row table.Row, cell string) error {
	if isPassed(cell) {
		return nil
	}
	km, err := readKilometres(row, cell)
	switch {
	case err != nil:
		return err
	case t.kilometres == nil:
		s.firstReading[t] = km
	case km < s.lastReading[t]:
		return fmt.Errorf("the km of trip %q fall from %v to %v; give its whole length, or a running total",
			t.id, s.lastReading[t], km)
	}
	if s.lastReading[t] = km; km > s.firstReading[t] {
		km = rounded(km - s.firstReading[t])
	}
	t.kilometres = &km
	return nil
}
