package gtfs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/calendar"
	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/geo"
)

// maxCalls keeps a day's stop times to a few hundred megabytes.
const maxCalls = 5_000_000

// day is the trips of one service date, as the feed has them.
type day struct {
	stops    map[string]*stop
	routes   map[string]route
	trips    []*trip
	calendar calendar.Calendar
	// timetables counts the trips of every date.
	timetables map[timetable]int
	// merged has the station that each of some others is taken for.
	merged map[*stop]*stop
	// tripIDs and blockIDs are those of every date.
	tripIDs, blockIDs             map[string]bool
	unknownServices, unknownTrips tally
	// links are the pairs of trips that transfers.txt gives to one vehicle.
	links [][2]*trip
	// notes are sentences on how the files were read.
	notes []string
}

func (d *day) note(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}

type stop struct {
	id, name, parent string
	point            *geo.Point
}

type route struct {
	id, name, agency string
	kind             int
}

type trip struct {
	id, block, service, headsign string
	// onDemand says that it also serves zones or stops within windows of time.
	onDemand bool
	route    route
	calls    []call
	// template is, for a trip made from frequencies.txt, the feed's own.
	template *trip
	headways []headway
}

// call is a trip at a stop. Times are seconds, or untimed.
type call struct {
	sequence           float64
	stop               *stop // nil if it is unknown
	arrival, departure int
	// distance is along the shape, or unmeasured.
	distance float64
	// approximate is for a time that is no timepoint, and interpolated for one that the feed lacks.
	approximate, interpolated bool
}

const (
	untimed    = math.MinInt
	unmeasured = -1
	halfDay    = 12 * 3600
)

type headway struct{ from, until, every int }

var errNoDate = errors.New("no date was given")

// readDay returns the calendar even with errNoDate.
func (f *feed) readDay(ctx context.Context, date time.Time) (*day, error) {
	date = time.Date(date.Year(), date.Month(), date.Day(), 0, 0, 0, 0, time.UTC)
	d := &day{stops: make(map[string]*stop), routes: make(map[string]route), tripIDs: make(map[string]bool), blockIDs: make(map[string]bool)}
	if err := f.readCalendar(ctx, d, date); err != nil {
		return nil, err
	}
	if err := f.read(ctx, "routes.txt", []string{"route_id", "route_type"}, d.addRoute); err != nil {
		return nil, err
	}
	if err := f.fillAgency(ctx, d); err != nil {
		return nil, err
	}
	if err := f.read(ctx, "stops.txt", []string{"stop_id"}, d.addStop); err != nil {
		return nil, err
	}
	d.shareCoordinates()
	today, services := make(map[string]*trip), make(map[string]int)
	d.timetables = make(map[timetable]int)
	err := f.read(ctx, "trips.txt", []string{"trip_id", "route_id", "service_id"}, func(row table.Row) error {
		id := row.Get("trip_id")
		if d.tripIDs[id] || id == "" {
			return fmt.Errorf("the trip_id %q is blank or repeated", id)
		}
		d.tripIDs[id], d.blockIDs[row.Get("block_id")], services[row.Get("service_id")] = true, true, services[row.Get("service_id")]+1
		own := timetable{table.Find(d.calendar, row.Get("service_id")), table.Find(d.routes, row.Get("route_id"))}
		if own.service == nil {
			d.unknownServices.add(row.Get("service_id"))
			return nil
		}
		if d.timetables[own]++; own.service.RunsOn(date) {
			today[id] = &trip{id: id, block: row.Name("block_id"), service: row.Get("service_id"), route: own.route, headsign: row.Get("trip_headsign")}
			d.trips = append(d.trips, today[id])
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if date.IsZero() {
		return d, fmt.Errorf("%w; %s", errNoDate, d.calendar.Describe(services))
	}
	if len(d.trips) == 0 {
		hints := append([]string{d.calendar.DescribeNear(services, date)}, d.doubts()...)
		return nil, fmt.Errorf("%s has no service; %s", date.Format("Mon 2006-01-02"), strings.Join(hints, ". "))
	}
	if err := f.readCalls(ctx, d, today); err != nil {
		return nil, err
	}
	err = cmp.Or(f.readHeadways(ctx, d, today), f.readLinks(ctx, d, today))
	d.notes = append(d.notes, f.notes...)
	return d, err
}

// fillAgency gives the routes that name no agency the feed's only one.
func (f *feed) fillAgency(ctx context.Context, d *day) error {
	var ids []string
	// The table is not needed otherwise, so a fault in it only leaves the routes as they are.
	_ = f.readOptional(ctx, "agency.txt", []string{"agency_id"}, func(row table.Row) error {
		ids = append(ids, row.Get("agency_id"))
		return nil
	})
	for id, r := range d.routes {
		if r.agency == "" && len(ids) == 1 {
			r.agency = ids[0]
			d.routes[id] = r
		}
	}
	return ctx.Err()
}

func (d *day) addRoute(row table.Row) error {
	kind, err := row.Number("route_type")
	id := row.Get("route_id")
	r := route{id, cmp.Or(row.Name("route_short_name"), row.Get("route_long_name"), id), row.Get("agency_id"), int(kind)}
	if before, seen := d.routes[id]; seen && before != r && err == nil {
		err = fmt.Errorf("the route_id %q is repeated, with other values", id)
	}
	d.routes[id] = r
	return err
}

func (d *day) addStop(row table.Row) (err error) {
	s := &stop{id: row.Get("stop_id"), name: row.Get("stop_name"), parent: row.Get("parent_station")}
	if s.point, err = readPoint(row, "stop_lat", "stop_lon"); err != nil {
		return err
	}
	if before := d.stops[s.id]; before != nil && *cmp.Or(before.point, &geo.Point{}) != *cmp.Or(s.point, &geo.Point{}) {
		return fmt.Errorf("the stop_id %q is repeated, at another place", s.id)
	}
	d.stops[s.id] = s
	return nil
}

// shareCoordinates gives a station with no position that of a platform, and the other way round.
func (d *day) shareCoordinates() {
	var stations tally
	ids := slices.Sorted(maps.Keys(d.stops))
	for _, id := range ids {
		if platform := d.stops[id]; platform.point != nil && d.station(platform).point == nil {
			d.station(platform).point = platform.point
			stations.add(d.station(platform).id)
		}
	}
	for _, id := range ids {
		s := d.stops[id]
		s.point = cmp.Or(s.point, d.station(s).point)
	}
	d.noteIfAny(stations, "%d stations, such as %q, have no position, and take that of one of their stops.")
}

// stopTimesHeader needs only one of the two times.
func stopTimesHeader(keys []string) (lacking int, err error) {
	time := "departure_time"
	if slices.Contains(keys, "arrival_time") {
		time = "arrival_time"
	}
	return table.Columns("trip_id", "stop_id", "stop_sequence", time)(keys)
}

func (f *feed) readCalls(ctx context.Context, d *day, today map[string]*trip) error {
	var unreadDistances, repeated tally
	calls := 0
	err := f.readAny(ctx, "stop_times.txt", stopTimesHeader, func(row table.Row) (err error) {
		t := table.Find(today, row.Get("trip_id"))
		if t == nil {
			if !table.Find(d.tripIDs, row.Get("trip_id")) {
				d.unknownTrips.add(row.Get("trip_id"))
			}
			return nil
		}
		if row.Get("location_id")+row.Get("location_group_id")+row.Get("start_pickup_drop_off_window") != "" && row.Get("arrival_time")+row.Get("departure_time") == "" {
			t.onDemand = true
			return nil
		}
		if calls++; calls > maxCalls {
			return fmt.Errorf("the day has more than the limit of %d stop times", maxCalls)
		}
		c := call{stop: table.Find(d.stops, row.Get("stop_id")), approximate: row.Name("timepoint") == "0", distance: unmeasured}
		if row.Get("shape_dist_traveled") != "" {
			if distance, err := row.Number("shape_dist_traveled"); err == nil {
				c.distance = distance
			} else {
				unreadDistances.add(t.id)
			}
		}
		if c.sequence, err = row.Number("stop_sequence"); err != nil {
			return err
		}
		c.arrival, c.departure, err = readTimes(row, "arrival_time", "departure_time")
		t.calls = append(t.calls, c)
		return err
	})
	for _, t := range today {
		slices.SortStableFunc(t.calls, func(a, b call) int { return cmp.Compare(a.sequence, b.sequence) })
		t.calls = slices.Compact(t.calls) // a row that was pasted twice
		if len(slices.CompactFunc(slices.Clone(t.calls), func(a, b call) bool { return a.sequence == b.sequence })) < len(t.calls) {
			repeated.add(t.id)
		}
	}
	d.noteIfAny(unreadDistances, "%d values of shape_dist_traveled, such as one of trip %q, are not numbers, and are passed over.")
	d.noteIfAny(repeated, "%d trips, such as %q, give one stop_sequence to two stop times. Those are taken in the order of the file.")
	return err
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

func (f *feed) readHeadways(ctx context.Context, d *day, today map[string]*trip) error {
	var unknown tally
	err := f.readOptional(ctx, "frequencies.txt", []string{"trip_id", "start_time", "end_time", "headway_secs"}, func(row table.Row) error {
		t := table.Find(today, row.Get("trip_id"))
		if !table.Find(d.tripIDs, row.Get("trip_id")) {
			unknown.add(row.Get("trip_id"))
		}
		if t == nil {
			return nil
		}
		from, until, err := readTimes(row, "start_time", "end_time")
		if err != nil {
			return err
		}
		every, err := row.Number("headway_secs")
		if err == nil && (!(every >= 1 && every < 1e9) || from == untimed || until < from) {
			err = fmt.Errorf("trip %q needs a positive headway_secs, and an end_time after its start_time", t.id)
		}
		t.headways = append(t.headways, headway{from, max(until, from+1), int(every)}) // an empty period is one departure
		return err
	})
	d.noteIfAny(unknown, "%d rows of frequencies.txt are left out, since their trip_id, such as %q, is not in trips.txt.")
	return err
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
			copied.delay(start - t.calls[0].departure)
			trips = append(trips, copied)
		}
	}
	if trips == nil {
		return []*trip{t}
	}
	return trips
}

// clock writes seconds as GTFS does.
func clock(seconds int) string {
	return fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
}

// station returns the stop's parent station if it has one, for its bays are one place to a bus.
// If that has been merged into another, it returns the other.
func (d *day) station(s *stop) *stop {
	if s.parent != "" {
		s = cmp.Or(table.Find(d.stops, s.parent), s)
	}
	return cmp.Or(d.merged[s], s)
}
