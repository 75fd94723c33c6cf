package tods

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/vcsp"
)

// event is a row of either table.
type event struct {
	line                 int
	service, duty, piece string
	kind                 vcsp.ActivityKind // empty for one that says nothing of a bus
	block                blockName
	trip, route, fleet   string
	// word is the kind as it is written, and job who does it.
	word, job  string
	start, end point
}

type blockName struct{ bus, block string }

// point is one end of an event. An end that is not timed, or is terminal, is its trip's own.
type point struct {
	place           string
	time            vcsp.Minutes
	timed, terminal bool
}

// layout names a table's columns.
type layout struct{ duty, piece, block, kind, trip, start, from, end, to string }

var (
	tods   = layout{"run_id", "piece_id", "block_id", "event_type", "trip_id", "start_time", "start_location", "end_time", "end_location"}
	sheets = layout{"duty", "piece", "block", "activity", "trip", "start", "from", "end", "to"}
)

func layoutOf(header []string) layout {
	if slices.Contains(header, tods.duty) {
		return tods
	}
	return sheets
}

// maxEvents is a few for each task that an instance may have.
const maxEvents = 1_000_000

// readEvents also reports whether the table is of TODS.
func readEvents(r io.Reader) (events []event, isTODS bool, notes []string, err error) {
	if r, notes, err = table.FirstSheet(r); err != nil {
		return nil, false, nil, err
	}
	header := func(keys []string) (int, error) {
		l := layoutOf(keys)
		return table.Columns(l.duty, l.trip, l.start, l.end)(keys)
	}
	err = table.ReadAny(r, header, func(row table.Row) (err error) {
		l := sheets
		if isTODS = row.Has(tods.duty); isTODS {
			l = tods
		}
		if len(events) == maxEvents {
			return fmt.Errorf("there are more than the limit of %d rows", maxEvents)
		}
		if err := row.Faults(l.duty, l.piece, l.block, l.kind, l.trip, l.start, l.end, "bus", "fleet"); err != nil {
			return err
		}
		e := event{
			line: row.Line(), service: row.Name("service_id"), duty: text(row, l.duty), piece: row.Name(l.piece),
			block: blockName{text(row, "bus"), cmp.Or(row.Name("planned_block_id"), row.Name(l.block))}, trip: row.Get(l.trip), route: text(row, "line"), fleet: text(row, "fleet"),
			word: row.Get(l.kind), job: strings.ToLower(row.Get("job_type")),
		}
		if e.kind = kindOf(e.word, e.trip); e.duty == "" {
			return fmt.Errorf("%s is empty", l.duty)
		}
		if e.start, err = readPoint(row, l.start, l.from, "start_mid_trip"); err == nil {
			e.end, err = readPoint(row, l.end, l.to, "end_mid_trip")
		}
		events = append(events, e)
		return err
	})
	return events, isTODS, notes, err
}

// text undoes the mark that keeps a cell from being taken for a formula. TODS has no such marks.
func text(row table.Row, column string) string {
	if row.Has(tods.duty) {
		return row.Name(column)
	}
	return table.FromText(row.Name(column))
}

// spelt returns the name that a cell stands for, or else the cell. A cell loses its outer spaces,
// and a name's own apostrophe may have been taken for the mark.
func spelt[T any](cell string, known []T, nameOf func(T) string) string {
	nearest := cell
	for _, one := range known {
		if name := nameOf(one); name == cell {
			return name
		} else if cell != "" && cell == table.FromText(table.Whole(strings.TrimSpace(name))) {
			nearest = name
		}
	}
	return nearest
}

// kindOf knows the usual words, since TODS has no fixed list.
func kindOf(word, trip string) vcsp.ActivityKind {
	switch squeezed(word) {
	case "pullout":
		return vcsp.PullingOut
	case "pullin", "pullback":
		return vcsp.PullingIn
	case "deadhead":
		return vcsp.Deadhead
	case "layover", "recovery":
		return vcsp.Layover
	case "break", "meal", "rest":
		return vcsp.Resting
	}
	if trip != "" {
		return vcsp.InService
	}
	return ""
}

var unspaced = strings.NewReplacer("-", "", "_", "", " ", "")

func squeezed(word string) string { return unspaced.Replace(strings.ToLower(word)) }

// clockTime passes over a date, since times are matched to the timetable's on either side of midnight.
var clockTime = regexp.MustCompile(`(?i)^(?:\d{4}-\d\d-\d\d[ T])?(-?)(\d{1,3}):([0-5]\d)(?::([0-5]\d))?\s*(?:([ap])m?)?$`)

func readPoint(row table.Row, time, place, midTrip string) (point, error) {
	p, cell := point{place: text(row, place), terminal: row.Name(midTrip) == "2"}, text(row, time)
	if cell == "" {
		return p, nil
	}
	parts := clockTime.FindStringSubmatch(cell)
	if parts == nil {
		return p, fmt.Errorf("%s is %q, and must be a time such as 7:05", time, cell)
	}
	number := func(k int) vcsp.Minutes {
		n, _ := strconv.Atoi(cmp.Or(parts[k], "0")) // the pattern allows only digits
		return vcsp.Minutes(n)
	}
	hours := number(2)
	if parts[5] != "" {
		if hours %= 12; strings.EqualFold(parts[5], "p") {
			hours += 12
		}
	}
	if p.time, p.timed = 60*hours+number(3)+number(4)/30, true; parts[1] != "" {
		p.time = -p.time
	}
	return p, nil
}

// off returns how far a point is from a time. A spreadsheet may have wrapped it at midnight.
func (p point) off(time vcsp.Minutes) vcsp.Minutes {
	const day = 24 * 60
	return min(max(p.time-time, time-p.time), max(p.time+day-time, time-p.time-day))
}
