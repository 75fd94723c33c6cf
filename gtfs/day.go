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
	"github.com/partita-solver/partita/internal/geo"
)

// maxCalls keeps a day's stop times to a few hundred megabytes.
const maxCalls = 5_000_000

// day is the trips of some service dates, as the feed has them, beside those of all its dates.
type day struct {
	stops  map[string]*stop
	routes map[string]route
	trips  []*trip
	// allTrips are those of every date, in the feed's order, and byID finds them.
	allTrips []*trip
	byID     map[string]*trip
	// shapes are by id.
	shapes map[string]*shape
	// zone is the agency_timezone.
	zone     string
	calendar calendar.Calendar
	// timetables counts the trips of every date.
	timetables map[timetable]int
	// merged has the station that each of some others is taken for.
	merged map[*stop]*stop
	// tripIDs and blockIDs are those of every date.
	tripIDs, blockIDs             map[string]bool
	unknownServices, unknownTrips tally
	// links are those of every date.
	links []link
	// notes are sentences on how the files were read.
	notes []string
}

func (d *day) note(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}

type stop struct {
	id, name, parent string
	point            *geo.Point
	// platform is its platform_code, and apart says that it is too far from its parent to be one place with it.
	platform string
	apart    bool
}

type route struct {
	id, name, agency string
	kind             int
}

type trip struct {
	id, block, service, headsign, shape string
	// kilometres is nil until they are known.
	kilometres *float64
	// onDemand says that it also serves zones or stops within windows of time.
	onDemand bool
	route    route
	calls    []call
	// template is, for a trip made from frequencies.txt, the feed's own.
	template *trip
	headways []headway
	// dates are its service's, and wanted says that it runs on one of those that are being read.
	dates   *calendar.Service
	wanted  bool
	outline outline
	// inPart says that it has a fault, or rows past the first maxCalls of stop_times.txt. It is then in no estimate.
	inPart bool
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

// reading says which trips need their calls.
type reading struct {
	dates []time.Time
	// forEstimates asks for those of the other dates too, as far as the limit allows, and for the shapes.
	forEstimates bool
}

// readDay returns the calendar even with errNoDate.
func (f *feed) readDay(ctx context.Context, what reading) (*day, error) {
	d := &day{
		stops: make(map[string]*stop), routes: make(map[string]route), timetables: make(map[timetable]int),
		byID: make(map[string]*trip), tripIDs: make(map[string]bool), blockIDs: make(map[string]bool),
	}
	if err := f.readCalendar(ctx, d, what.dates); err != nil {
		return nil, err
	}
	if err := f.read(ctx, "routes.txt", []string{"route_id", "route_type"}, d.addRoute); err != nil {
		return nil, err
	}
	if err := f.readAgency(ctx, d); err != nil {
		return nil, err
	}
	if err := f.read(ctx, "stops.txt", []string{"stop_id"}, d.addStop); err != nil {
		return nil, err
	}
	d.shareCoordinates()
	services := make(map[string]int)
	err := f.read(ctx, "trips.txt", []string{"trip_id", "route_id", "service_id"}, func(row table.Row) error {
		services[row.Get("service_id")]++
		return d.addTrip(row, what.dates)
	})
	if err != nil {
		return nil, err
	}
	for _, date := range what.dates {
		if date.IsZero() {
			hints := append([]string{d.calendar.Describe(services)}, d.doubts()...)
			return d, fmt.Errorf("%w; %s", errNoDate, strings.TrimSuffix(strings.Join(hints, ". "), "."))
		}
		if !slices.ContainsFunc(d.trips, func(t *trip) bool { return t.dates.RunsOn(date) }) {
			hints := append([]string{d.calendar.DescribeNear(services, date)}, d.doubts()...)
			return nil, fmt.Errorf("%s has no service; %s", date.Format("Mon 2006-01-02"), strings.Join(hints, ". "))
		}
	}
	if err := f.readCalls(ctx, d, what); err != nil {
		return nil, err
	}
	err = cmp.Or(f.readHeadways(ctx, d), f.readLinks(ctx, d))
	if err == nil && what.forEstimates {
		err = f.readShapes(ctx, d)
	}
	d.notes = append(d.notes, f.notes...)
	return d, err
}

func (d *day) addTrip(row table.Row, dates []time.Time) error {
	t := &trip{id: row.Get("trip_id"), block: row.Name("block_id"), service: row.Get("service_id"), headsign: row.Get("trip_headsign")}
	t.shape = row.Get("shape_id")
	if d.tripIDs[t.id] || t.id == "" {
		return fmt.Errorf("the trip_id %q is blank or repeated", t.id)
	}
	d.tripIDs[t.id], d.blockIDs[row.Get("block_id")] = true, true
	t.dates, t.route = table.Find(d.calendar, t.service), table.Find(d.routes, row.Get("route_id"))
	if t.dates == nil {
		d.unknownServices.add(t.service)
		return nil
	}
	d.timetables[timetable{t.dates, t.route}]++
	d.allTrips, d.byID[t.id], t.wanted = append(d.allTrips, t), t, slices.ContainsFunc(dates, t.dates.RunsOn)
	if t.wanted {
		d.trips = append(d.trips, t)
	}
	return nil
}

// readAgency takes the time zone, and gives the routes that name no agency the feed's only one.
func (f *feed) readAgency(ctx context.Context, d *day) error {
	var ids []string
	// The table is not needed otherwise, so a fault in it only leaves the routes as they are.
	_ = f.readOptional(ctx, "agency.txt", nil, func(row table.Row) error {
		ids, d.zone = append(ids, row.Get("agency_id")), cmp.Or(d.zone, row.Get("agency_timezone"))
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
	s.platform = row.Name("platform_code")
	if s.point, err = readPoint(row, "stop_lat", "stop_lon"); err != nil {
		return err
	}
	if before := d.stops[s.id]; before != nil && *cmp.Or(before.point, &geo.Point{}) != *cmp.Or(s.point, &geo.Point{}) {
		return fmt.Errorf("the stop_id %q is repeated, at another place", s.id)
	}
	d.stops[s.id] = s
	return nil
}

// shareCoordinates gives a station with no position that of a platform, and the other way round. It sets apart
// the platforms that are too far from their station to be reached in no time.
func (d *day) shareCoordinates() {
	const mostKilometres = 0.5
	var stations, far tally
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
		if s.point != nil && s.point.KilometresTo(*d.station(s).point) > mostKilometres {
			s.apart = true
			far.add(id)
		}
	}
	d.noteIfAny(far, "%d stops, such as %q, are over 500 m from their parent_station, and so are places of their own.")
	d.noteIfAny(stations, "%d stations, such as %q, have no position, and take that of one of their stops.")
}

// clock writes seconds as GTFS does, which has no times before the midnight of the service day.
func clock(seconds int) string {
	seconds = max(seconds, 0)
	return fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
}

// station returns the stop's parent station if it has one, for its bays are one place to a bus.
// If that has been merged into another, it returns the other.
func (d *day) station(s *stop) *stop {
	if s.parent != "" && !s.apart {
		s = cmp.Or(table.Find(d.stops, s.parent), s)
	}
	return cmp.Or(d.merged[s], s)
}

// label is what a driver calls a stop.
func (s *stop) label() string {
	if s.platform == "" || strings.HasSuffix(s.name, " "+s.platform) || s.name == "" {
		return cmp.Or(s.name, s.id)
	}
	return s.name + " " + s.platform
}
