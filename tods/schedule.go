package tods

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/partita-solver/partita/vcsp"
)

// Table is a schedule that was read from a table.
type Table struct {
	// Schedule may break the rules: vcsp.Verify says where.
	Schedule *vcsp.Schedule
	// Edits are the rows that the schedule cannot hold as they are written. The table is not valid if it has any.
	Edits []vcsp.Violation
	// Notes name what else was passed over.
	Notes []string
	// Overlay is the agreement that the schedule was made under, if a file beside the table names one.
	Overlay *vcsp.Overlay
	// strays are all the rows that the schedule does not hold.
	strays []event
}

// readCurrent makes a schedule of a table. A duty whose type is not given gets the one that suits it best.
func readCurrent(r io.Reader, in *vcsp.Instance, beside companions) (Table, error) {
	events, isTODS, notes, err := readEvents(r)
	if err != nil {
		return Table{}, err
	}
	t, err := tableOf(events, isTODS, in, beside)
	t.Notes = append(notes, t.Notes...)
	return t, err
}

// readEarlier is readCurrent for a table that may be of an earlier timetable. Unless its trips have the instance's ids
// and times, they are matched by their lines, places and times, and the schedule's Carried says how.
func readEarlier(r io.Reader, in *vcsp.Instance, beside companions) (Table, error) {
	events, isTODS, notes, err := readEvents(r)
	if err != nil {
		return Table{}, err
	}
	t, err := tableOf(slices.Clone(events), isTODS, in, beside)
	t.Notes = append(notes, t.Notes...)
	isTrip := func(e event) bool { return e.kind == vcsp.InService }
	if err != nil || slices.ContainsFunc(t.strays, isTrip) || 2*countTrips(t.Schedule) <= len(in.Trips) {
		newTimetable(in).identifyTrips(events, beside, isTODS)
		matched, carried := carryEvents(events, in, isTODS)
		if carried.Renumbered()+len(carried.Retimed) > 0 {
			beside.calendar = nil // its dates are past
			t, err = tableOf(matched, isTODS, in, beside)
			if err == nil {
				t.Schedule.Carried, t.Notes = carried, notes
			}
		}
	}
	if err != nil {
		return t, err
	}
	for _, edit := range t.Edits {
		t.Schedule.Carried = cmp.Or(t.Schedule.Carried, &vcsp.Carried{})
		t.Schedule.Carried.Altered = append(t.Schedule.Carried.Altered, strings.TrimPrefix(edit.Subject, "duty "))
	}
	return t, nil
}

func countTrips(s *vcsp.Schedule) (count int) {
	for _, bus := range s.Buses {
		count += len(slices.Concat(bus.Blocks...))
	}
	return count
}

func tableOf(events []event, isTODS bool, in *vcsp.Instance, beside companions) (Table, error) {
	day := newTimetable(in)
	day.identifyTrips(events, beside, isTODS)
	events, otherDays := day.ofThisDay(events, beside.calendar, in.Date)
	events, riders := ofDrivers(events)
	distinguishRuns(events)
	blocks, err := day.blocksOf(events, in.Rules.MaxLayover)
	if err != nil {
		return Table{}, err
	}
	if blocks == nil {
		return Table{}, errors.New("no row works a trip of the instance")
	}
	s := &vcsp.Schedule{Duties: dutiesOf(events, blocks)}
	if err := errors.Join(assignBuses(in, s, blocks), assignDepots(in, s), assignTypes(in, s, beside.types)); err != nil {
		return Table{}, err
	}
	verdict, err := vcsp.Verify(in, s)
	if err != nil {
		return Table{}, err
	}
	s.Cost = verdict.Cost
	t := Table{Schedule: s, Notes: slices.Concat(otherDays, riders), strays: strayRows(events, verdict.Itineraries(in), isTODS)}
	t.judgeStrays(events, blocks, isTODS)
	return t, nil
}

// distinguishRuns renames the runs whose ids another service has used.
func distinguishRuns(events []event) {
	first := make(map[string]string)
	for k := range events {
		e := &events[k]
		if first[e.duty] = cmp.Or(first[e.duty], e.service); first[e.duty] != e.service {
			e.duty = e.service + "/" + e.duty
		}
	}
}

// dutiesOf cuts the blocks wherever the driver changes, or takes a break of no length.
func dutiesOf(events []event, blocks []block) (duties []vcsp.Duty) {
	type moment struct {
		duty string
		time vcsp.Minutes
	}
	pauses, pieces := make(map[moment]bool), make(map[string][][]worked)
	for _, e := range events {
		pauses[moment{e.duty, e.start.time}] = pauses[moment{e.duty, e.start.time}] || e.kind == vcsp.Resting && e.start.time == e.end.time
	}
	for _, b := range blocks {
		moves, from := b.moves(), 0
		for k, m := range moves {
			if m.by != nil && k+1 < len(moves) {
				if next := moves[k+1]; next.by != nil && next.by.duty == m.by.duty && (next.by.piece == m.by.piece || !pauses[moment{m.by.duty, next.time}]) {
					continue
				}
			}
			if m.by != nil {
				pieces[m.by.duty] = append(pieces[m.by.duty], moves[from:k+1])
			}
			from = k + 1
		}
	}
	for _, e := range events {
		duty := vcsp.Duty{ID: e.duty}
		slices.SortStableFunc(pieces[e.duty], func(a, b []worked) int { return cmp.Compare(a[0].time, b[0].time) })
		for _, moves := range pieces[e.duty] {
			var piece vcsp.Piece
			for _, m := range moves {
				piece.Moves = append(piece.Moves, m.Move)
			}
			duty.Pieces = append(duty.Pieces, piece)
		}
		if delete(pieces, e.duty); duty.Pieces != nil {
			duties = append(duties, duty)
		}
	}
	return duties
}
