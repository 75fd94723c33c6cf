package runs

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/partita-solver/partita/cmd/internal/seasons"
	"github.com/partita-solver/partita/vcsp"
)

// Read makes a schedule of a table, which may break the rules: vcsp.Verify says where. A duty
// whose type is not given gets the one that suits it best. The notes name what was passed over.
func Read(r io.Reader, in *vcsp.Instance, beside Companions) (s *vcsp.Schedule, notes []string, err error) {
	events, isTODS, notes, err := readEvents(r)
	if err != nil {
		return nil, nil, err
	}
	s, more, err := scheduleOf(events, isTODS, in, beside)
	return s, append(notes, more...), err
}

// ReadEarlier is Read for a table that may be of an earlier timetable. If it does not fit as it stands, its trips
// are matched by their lines, places and times, and the counts say how.
func ReadEarlier(r io.Reader, in *vcsp.Instance, beside Companions) (s *vcsp.Schedule, counts *seasons.Counts, notes []string, err error) {
	events, isTODS, notes, err := readEvents(r)
	if err != nil {
		return nil, nil, nil, err
	}
	s, more, err := scheduleOf(slices.Clone(events), isTODS, in, beside)
	if err == nil && len(seasons.TripsOf(s)) > len(in.Trips)/2 {
		return s, nil, append(notes, more...), nil
	}
	newTimetable(in).identifyTrips(events, beside.emptyTrips, isTODS)
	carried, matched := carryEvents(events, in, isTODS)
	if matched.Renumbered() == 0 {
		return s, nil, append(notes, more...), err
	}
	beside.calendar = nil // its dates are past
	s, _, err = scheduleOf(carried, isTODS, in, beside)
	return s, &matched, notes, err
}

func scheduleOf(events []event, isTODS bool, in *vcsp.Instance, beside Companions) (s *vcsp.Schedule, notes []string, err error) {
	day := newTimetable(in)
	day.identifyTrips(events, beside.emptyTrips, isTODS)
	events, otherDays := day.ofThisDay(events, beside.calendar, in.Date)
	events, riders := ofDrivers(events)
	distinguishRuns(events)
	blocks, err := day.blocksOf(events, in.Rules.MaxLayover)
	if err != nil {
		return nil, nil, err
	}
	if blocks == nil {
		return nil, nil, errors.New("no row works a trip of the instance")
	}
	s = &vcsp.Schedule{Duties: dutiesOf(events, blocks)}
	if err := errors.Join(assignBuses(in, s, blocks), assignDepots(in, s), assignTypes(in, s, beside.types)); err != nil {
		return nil, nil, err
	}
	verdict, err := vcsp.Verify(in, s)
	if err != nil {
		return nil, nil, err
	}
	s.Cost = verdict.Cost
	return s, slices.Concat(otherDays, riders, departures(events, verdict.Itineraries(in), isTODS)), nil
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
