package gtfs

import (
	"fmt"
	"slices"

	"github.com/partita-solver/partita/internal/files/table"
)

// tally counts things that are no error, but that the planner should hear of.
type tally struct {
	count   int
	example string
}

func (t *tally) add(id string) {
	if t.count++; t.count == 1 || id < t.example {
		t.example = id
	}
}

// sentence fills a format with the count and the example, if there are any.
func (t tally) sentence(format string) []string {
	if t.count == 0 {
		return nil
	}
	return []string{fmt.Sprintf(format, t.count, t.example)}
}

// doubts describes what was odd in the day's files.
func (d *day) doubts() []string {
	var parents tally
	for _, s := range d.stops {
		if s.parent != "" && table.Find(d.stops, s.parent) == nil {
			parents.add(s.parent)
		}
	}
	return slices.Concat(
		d.notes,
		d.unknownServices.sentence("%d trips never run, since their service_id, such as %q, is in no calendar."),
		d.unknownTrips.sentence("%d stop times are left out, since their trip_id, such as %q, is not in trips.txt."),
		parents.sentence("%d stops stand alone, since their parent_station, such as %q, is not in stops.txt."))
}

func (d *day) noteIfAny(t tally, format string) { d.notes = append(d.notes, t.sentence(format)...) }

func (b *builder) assumeIfAny(t tally, format string) {
	b.Assumptions = append(b.Assumptions, t.sentence(format)...)
}
