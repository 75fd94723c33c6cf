package gtfs

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// A grid has the stops along one edge, the trips along the other, and times between.

var (
	// arrDep ends the titles of a stop that has two times in a grid.
	arrDep = regexp.MustCompile(`(?i)[\s_]+\(?(arr|dep|arrive|depart|arrives|departs|arrival|departure)\.?\)?$`)
	// attribute matches the keys of rows and columns that hold numbers or durations, but not a trip's times at a stop.
	attribute = regexp.MustCompile(`^((trip|total|stop|crew)_)?(run|duty|driver|bus|vehicle|direction|km|kms|miles|mileage|distance|length|` +
		`duration|running|runtime|travel|layover|recovery|headway|minutes|capacity|seats|passengers|seq|sequence|code|zone|date|day|no|number|id)` +
		`(_(no|number|id|time|km))?\.?(_?\(.*\))?$`)
)

// isPassed reports whether a cell of a grid says that the trip does not call.
func isPassed(cell string) bool { return strings.Trim(cell, "-–—|.…· ") == "" }

// resemblance is how surely a cell is a time.
type resemblance int

const (
	noTime     resemblance = iota
	smallWhole             // 7, which may be 7.00 with its zeros dropped
	colonless              // 605, 6.05 or 0.2535
	withColon
)

func resemblanceOf(cell string) resemblance {
	switch {
	case looksLikeTime.MatchString(cell) && strings.Contains(cell, ":"):
		return withColon
	case looksLikeTime.MatchString(cell):
		return colonless
	case shortDotted.MatchString(cell):
		return smallWhole
	}
	return noTime
}

// timedColumns returns the columns of a grid that hold times, and notes the others that are not known.
// The columns that most resemble times are taken. Any other must hold times near its neighbours'.
func (s *spreadsheet) timedColumns(rows []table.Row, known ...string) (timed []int, err error) {
	header := rows[0].Header()
	resemblances := make([]resemblance, len(header))
	for k, key := range header {
		if key == "note" || slices.Contains(known, key) || attribute.MatchString(key) {
			continue
		}
		err := eachRow(rows, func(row table.Row) error {
			if resemblances[k] < withColon {
				resemblances[k] = max(resemblances[k], resemblanceOf(row.Cell(k)))
			}
			return row.Fault(k)
		})
		if err != nil {
			return nil, err
		}
	}
	var sure, unused []int
	var usual spelling
	best := max(slices.Max(resemblances), colonless)
	for k := range header {
		if resemblances[k] == best {
			sure = append(sure, k)
			usual.observeColumn(rows, k)
		}
	}
	for k, key := range header {
		next, isSure := slices.BinarySearch(sure, k)
		switch neighbours := sure[max(next-1, 0):min(next+1, len(sure))]; {
		case key == "note", slices.Contains(known, key):
		case !isSure && (resemblances[k] == noTime || !fitsBetween(rows, k, neighbours, usual)):
			unused = append(unused, k)
		case key == "":
			return nil, fmt.Errorf("column %d has times, and no name", k+1)
		default:
			timed = append(timed, k)
		}
	}
	s.noteUnused(rows, "columns, which hold no times of day,", unused)
	return timed, eachRow(rows, func(row table.Row) error { return row.Faults(known...) })
}

// fitsBetween reports whether each of a column's cells is a time near one in a neighbouring column.
func fitsBetween(rows []table.Row, column int, neighbours []int, written spelling) (fits bool) {
	const near = 90 * 60
	written.observeColumn(rows, column)
	for _, row := range rows {
		own, err := written.parse(row.Cell(column))
		if err != nil {
			return false
		}
		nearest := math.MaxInt
		for _, k := range neighbours {
			if other, err := written.parse(row.Cell(k)); err == nil && own != untimed && other != untimed {
				nearest = min(nearest, max(own-other, other-own))
			}
		}
		if nearest > near && nearest < math.MaxInt {
			return false
		}
		fits = fits || nearest <= near
	}
	return fits
}

func (s *spreadsheet) readWide(rows []table.Row) (entries []entry, err error) {
	columns, err := s.timedColumns(rows, "trip", "line", "block", "km")
	if err != nil {
		return nil, err
	}
	stops := make([]*stop, len(columns))
	for c, k := range columns {
		if key := rows[0].Header()[k]; (key == "departure" || key == "arrival") && titleLike.MatchString(rows[0].Title(k)) {
			return nil, fmt.Errorf("%q is no stop; a list of trips needs the columns from, departure, to and arrival", rows[0].Title(k))
		}
		if stops[c], err = s.stop(arrDep.ReplaceAllString(rows[0].Title(k), "")); err != nil {
			return nil, err
		}
	}
	err = eachRow(rows, func(row table.Row) error {
		t, err := s.newTrip(row)
		for c, k := range columns {
			if !isPassed(row.Cell(k)) {
				again := c > 0 && stops[c-1] == stops[c] && !isPassed(row.Cell(columns[c-1]))
				entries = append(entries, entry{t, stops[c], row.Cell(k), row.Line(), again})
			}
		}
		return err
	})
	return entries, err
}

func (s *spreadsheet) readTransposed(rows []table.Row) (entries []entry, err error) {
	labels, rows := s.splitLabels(rows)
	if len(rows) == 0 {
		return nil, nil
	}
	columns, err := s.timedColumns(rows, "stop", "lat", "lon")
	if err != nil {
		return nil, err
	}
	trips, err := s.tripsOfColumns(rows[0], columns, labels)
	if err != nil {
		return nil, err
	}
	var previous *stop
	var above table.Row
	err = eachRow(rows, func(row table.Row) error {
		at, err := s.placedStop(arrDep.ReplaceAllString(row.Get("stop"), ""), row)
		for c, k := range columns {
			if !isPassed(row.Cell(k)) {
				entries = append(entries, entry{trips[c], at, row.Cell(k), row.Line(), at == previous && !isPassed(above.Cell(k))})
			}
		}
		previous, above = at, row
		return err
	})
	return entries, err
}

func rowKey(row table.Row) string {
	key := table.Key(row.Get("stop"))
	return cmp.Or(synonyms[key], key)
}

// splitLabels parts the rows that give lines, blocks and kilometres from those of the stops, and notes any others.
func (s *spreadsheet) splitLabels(rows []table.Row) (labels, stops []table.Row) {
	var unused []string
	for _, row := range rows {
		switch key := rowKey(row); {
		case key == "line", key == "block", key == "km":
			labels = append(labels, row)
		case attribute.MatchString(key):
			unused = append(unused, row.Get("stop"))
		case key != "note":
			stops = append(stops, row)
		}
	}
	if unused != nil {
		s.note("These rows, which are no stops, are not used: %s.", textfile.List(unused))
	}
	return labels, stops
}

func (s *spreadsheet) tripsOfColumns(row table.Row, columns []int, labels []table.Row) (trips []*trip, err error) {
	for _, k := range columns {
		name := table.Whole(row.Title(k))
		if s.byID[name] != nil {
			return nil, fmt.Errorf("the header has the trip %q twice", name)
		}
		t, err := s.trip(name)
		if err != nil {
			return nil, err
		}
		trips, s.routes[""] = append(trips, t), t.route
		err = eachRow(labels, func(row table.Row) error {
			if rowKey(row) == "km" {
				return cmp.Or(row.Fault(k), s.measure(t, row, row.Cell(k)))
			}
			return cmp.Or(row.Fault(k), s.label(t, rowKey(row), row.Cell(k)))
		})
		if err != nil {
			return nil, err
		}
	}
	return trips, nil
}
