package gtfs

import (
	"cmp"
	"context"
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// stopTimesHeader needs only one of the two times.
func stopTimesHeader(keys []string) (lacking int, err error) {
	time := "departure_time"
	if slices.Contains(keys, "arrival_time") {
		time = "arrival_time"
	}
	return table.Columns("trip_id", "stop_id", "stop_sequence", time)(keys)
}

// outline is what is kept of every trip's calls: the first, the last, and a digest of them all.
type outline struct {
	first, last call
	calls       int
	digest      uint64
}

var digestSeed = maphash.MakeSeed()

func (o *outline) add(c call, stopID string) {
	type timedCall struct {
		stopID             string
		sequence           float64
		arrival, departure int
	}
	if o.calls == 0 || c.sequence < o.first.sequence {
		o.first = c
	}
	if o.calls == 0 || c.sequence >= o.last.sequence {
		o.last = c
	}
	o.calls++
	o.digest += maphash.Comparable(digestSeed, timedCall{stopID, c.sequence, c.arrival, c.departure})
}

// demandColumns are filled in the rows of zones and windows. The last is as a draft of the standard spelt it.
var demandColumns = []string{"location_id", "location_group_id", "start_pickup_drop_off_window", "start_pickup_dropoff_window"}

func isOnDemand(row table.Row) bool {
	isFilled := func(name string) bool { return row.Get(name) != "" }
	return !isFilled("arrival_time") && !isFilled("departure_time") && slices.ContainsFunc(demandColumns, isFilled)
}

func (f *feed) readCalls(ctx context.Context, d *day, what reading) error {
	var unreadDistances, repeated tally
	rows, wantedCalls := 0, 0
	err := f.readAny(ctx, "stop_times.txt", stopTimesHeader, func(row table.Row) error {
		rows++
		t := table.Find(d.byID, row.Get("trip_id"))
		switch {
		case t == nil && !table.Find(d.tripIDs, row.Get("trip_id")):
			d.unknownTrips.add(row.Get("trip_id"))
			return nil
		case t == nil:
			return nil
		case isOnDemand(row):
			t.onDemand = true
			return nil
		}
		c, isMeasured, err := d.readCall(row)
		t.outline.add(c, row.Get("stop_id"))
		t.inPart = t.inPart || err != nil || rows > maxCalls
		if t.wanted || what.forEstimates && !t.inPart {
			t.calls = append(t.calls, c)
		}
		if !t.wanted {
			return nil // a fault in another date's trip stops nothing
		}
		if !isMeasured {
			unreadDistances.add(t.id)
		}
		wantedCalls++
		if wantedCalls > maxCalls*len(what.dates) {
			return fmt.Errorf("the day has more than the limit of %d stop times", maxCalls)
		}
		return err
	})
	for _, t := range d.allTrips {
		slices.SortStableFunc(t.calls, func(a, b call) int { return cmp.Compare(a.sequence, b.sequence) })
		t.calls = slices.Compact(t.calls) // a row that was pasted twice
		for k := 1; k < len(t.calls) && t.wanted; k++ {
			if t.calls[k].sequence == t.calls[k-1].sequence {
				repeated.add(t.id)
				break
			}
		}
	}
	d.noteIfAny(unreadDistances, "%d values of shape_dist_traveled, such as one of trip %q, are not numbers, and are passed over.")
	d.noteIfAny(repeated, "%d trips, such as %q, give one stop_sequence to two stop times. Those are taken in the order of the file.")
	return err
}

// readCall also reports whether the row's distance, if it has one, is a number.
func (d *day) readCall(row table.Row) (c call, isMeasured bool, err error) {
	c = call{stop: table.Find(d.stops, row.Get("stop_id")), approximate: row.Name("timepoint") == "0", distance: unmeasured}
	isMeasured = row.Get("shape_dist_traveled") == ""
	if !isMeasured {
		if distance, err := row.Number("shape_dist_traveled"); err == nil {
			c.distance, isMeasured = distance, true
		}
	}
	c.sequence, err = row.Number("stop_sequence")
	if err == nil {
		c.arrival, c.departure, err = readTimes(row, "arrival_time", "departure_time")
	}
	return c, isMeasured, err
}

// readTimes reads two times, of which one stands in for the other if that is blank.
func readTimes(row table.Row, first, second string) (int, int, error) {
	times := [2]int{untimed, untimed}
	for k, name := range []string{first, second} {
		if text := cmp.Or(row.Get(name), row.Get(first), row.Get(second)); text != "" {
			var err error
			if times[k], err = textfile.ParseClock(text); err != nil {
				return 0, 0, fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return times[0], times[1], nil
}

func (f *feed) readHeadways(ctx context.Context, d *day) error {
	var unknown tally
	err := f.readOptional(ctx, "frequencies.txt", []string{"trip_id", "start_time", "end_time", "headway_secs"}, func(row table.Row) error {
		t := table.Find(d.byID, row.Get("trip_id"))
		if !table.Find(d.tripIDs, row.Get("trip_id")) {
			unknown.add(row.Get("trip_id"))
		}
		if t == nil {
			return nil
		}
		err := t.addHeadway(row)
		t.inPart = t.inPart || err != nil
		if !t.wanted {
			return nil
		}
		return err
	})
	d.noteIfAny(unknown, "%d rows of frequencies.txt are left out, since their trip_id, such as %q, is not in trips.txt.")
	return err
}

func (t *trip) addHeadway(row table.Row) error {
	from, until, err := readTimes(row, "start_time", "end_time")
	if err != nil {
		return err
	}
	every, err := row.Number("headway_secs")
	if err != nil {
		return err
	}
	if !(every >= 1 && every < 1e9) || from == untimed || until < from {
		return fmt.Errorf("trip %q needs a positive headway_secs, and an end_time after its start_time", t.id)
	}
	t.headways = append(t.headways, headway{from, max(until, from+1), int(every)}) // an empty period is one departure
	return nil
}

// departures counts the journeys that a trip stands for.
func (t *trip) departures() int {
	count := 0
	for _, h := range t.headways {
		count += (h.until - h.from + h.every - 1) / h.every
	}
	return max(count, 1)
}

// expanded returns a trip for each departure. No vehicle leaves at a period's end_time.
func (t *trip) expanded() []*trip {
	var trips []*trip
	for _, h := range t.headways {
		for start := h.from; start < h.until; start += h.every {
			copied := &trip{id: t.id + "@" + clock(start), headsign: t.headsign, route: t.route, onDemand: t.onDemand, template: t, calls: slices.Clone(t.calls)}
			copied.shape = t.shape
			copied.delay(start - t.calls[0].departure)
			trips = append(trips, copied)
		}
	}
	if trips == nil {
		return []*trip{t}
	}
	return trips
}
