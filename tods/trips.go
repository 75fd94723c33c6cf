package tods

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

// These are the minutes by which an event may miss a relief point, and an end of a trip.
const reliefSlack, endSlack = 5, 30

// journey is a trip with the events that work it and the moves around it. Any may be nil.
type journey struct {
	*vcsp.Trip
	block                 blockName
	segments              []*event
	pullOut, link, pullIn *event
}

func (j *journey) departs() vcsp.Minutes { return j.Stops[0].Time }
func (j *journey) arrives() vcsp.Minutes { return j.Stops[len(j.Stops)-1].Time }

// timetable finds what events name.
type timetable struct {
	// journeys are by the trip's id, and also by the id in its feed if that has frequencies.
	journeys map[string][]*journey
	names    map[string]string // by place
	all      []*journey
	// byNumber has the ids that a spreadsheet would save as a number, by that number: 0012 becomes 12.
	byNumber map[string][]string
}

func newTimetable(in *vcsp.Instance) *timetable {
	t := &timetable{journeys: make(map[string][]*journey), names: make(map[string]string), byNumber: make(map[string][]string)}
	for _, p := range in.Places {
		t.names[p.ID] = p.Name
	}
	for k := range in.Trips {
		j := &journey{Trip: &in.Trips[k], segments: make([]*event, len(in.Trips[k].Stops)-1)}
		t.all = append(t.all, j)
		if number, err := textfile.ParseNumber(j.ID); err == nil {
			t.byNumber[table.Number(number)] = append(t.byNumber[table.Number(number)], j.ID)
		}
		if at := strings.LastIndex(j.ID, "@"); at > 0 {
			t.journeys[j.ID[:at]] = append(t.journeys[j.ID[:at]], j)
		}
	}
	for _, j := range t.all {
		t.journeys[strings.TrimSpace(j.ID)] = []*journey{j} // as a cell is read
	}
	for _, j := range t.all {
		t.journeys[j.ID] = []*journey{j}
	}
	return t
}

// stopAt returns the relief point nearest to one end of an event, and how far off that is.
func (t *timetable) stopAt(j *journey, p point, own int) (stop int, off vcsp.Minutes) {
	if !p.timed {
		return own, 0
	}
	misfit := func(k int) vcsp.Minutes {
		if at := j.Stops[k].At; at == p.place || t.names[at] == p.place || j.Stops[k].Name == p.place {
			return 2 * p.off(j.Stops[k].Time)
		}
		return 2*p.off(j.Stops[k].Time) + 1
	}
	stop = own
	for k := range j.Stops {
		if !p.terminal && misfit(k) < misfit(stop) {
			stop = k
		}
	}
	return stop, p.off(j.Stops[stop].Time)
}

// claim gives an event the segments that it works, and returns their journey.
func (t *timetable) claim(e *event) (*journey, error) {
	if t.journeys[e.trip] == nil {
		return nil, fmt.Errorf("trip %q is not in the instance", e.trip)
	}
	ends := func(j *journey) (from, to int, early, late vcsp.Minutes) {
		from, early = t.stopAt(j, e.start, 0)
		to, late = t.stopAt(j, e.end, len(j.segments))
		return from, to, early, late
	}
	misfit := func(j *journey) vcsp.Minutes {
		_, _, early, late := ends(j)
		return early + late
	}
	j := slices.MinFunc(t.journeys[e.trip], func(a, b *journey) int { return cmp.Compare(misfit(a), misfit(b)) })
	from, to, early, late := ends(j)
	startsBefore, endsAfter := from == 0 && e.start.time < j.departs(), to == len(j.segments) && e.end.time > j.arrives()
	fits := func(p point, off vcsp.Minutes, outside bool) bool {
		return p.terminal || off <= reliefSlack || outside && off <= endSlack
	}
	if from >= to || !fits(e.start, early, startsBefore) || !fits(e.end, late, endsAfter) {
		var times []string
		for _, stop := range j.Stops {
			times = append(times, stop.Time.Clock())
		}
		return nil, fmt.Errorf("trip %q cannot be worked from %s to %s; its relief points are at %s", j.ID, e.start.time.Clock(), e.end.time.Clock(), strings.Join(times, ", "))
	}
	for k := from; k < to; k++ {
		if other := j.segments[k]; other != nil {
			return nil, fmt.Errorf("duty %s works trip %q at %s, as does duty %s in line %d", e.duty, j.ID, j.Stops[k].Time.Clock(), other.duty, other.line)
		}
		j.segments[k] = e
	}
	if j.block != (blockName{}) && e.block != (blockName{}) && e.block != j.block {
		return nil, fmt.Errorf("trip %q is on another bus or block in an earlier line", j.ID)
	}
	j.block = cmp.Or(j.block, e.block)
	return j, nil
}
