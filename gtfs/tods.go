package gtfs

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/partita-solver/partita/internal/table"
	"github.com/partita-solver/partita/vcsp"
)

// File is one table of a TODS export.
type File struct {
	Name string
	// Rows begin with the header.
	Rows [][]string
}

// Write writes the table as CSV.
func (f File) Write(w io.Writer) error { return csv.NewWriter(w).WriteAll(f.Rows) }

func newFile(name, header string) *File { return &File{name, [][]string{strings.Fields(header)}} }

func (f *File) add(cells ...string) { f.Rows = append(f.Rows, cells) }

// exporter writes a schedule over the day that it was imported from.
type exporter struct {
	*day
	instance *vcsp.Instance
	date     string
	// prefix begins every new id, and none of the feed's.
	prefix    string
	journeys  map[string]*trip
	following map[string]*vcsp.Trip // by trip: the next on its block
	// The supplements, and the runs.
	trips, stopTimes, events *File
}

// ExportTODS returns a legal schedule as TODS 2.1 files to lay over the feed that
// its instance was imported from.
func ExportTODS(ctx context.Context, files fs.FS, in *vcsp.Instance, schedule *vcsp.Schedule) ([]File, error) {
	itineraries, err := vcsp.Itineraries(in, schedule)
	if err != nil {
		return nil, err
	}
	e, err := newExporter(ctx, files, in)
	if err != nil {
		return nil, err
	}
	vehicles, assignments := newFile("vehicles.txt", "vehicle_id"), newFile("vehicle_assignments.txt", "date block_id vehicle_id")
	byID := make(map[string]*vcsp.Trip, len(in.Trips))
	for k := range in.Trips {
		byID[in.Trips[k].ID] = &in.Trips[k]
	}
	for _, bus := range schedule.Buses {
		vehicles.add(bus.ID)
		for k, block := range bus.Blocks {
			assignments.add(e.date, e.blockID(bus.ID, k+1), bus.ID)
			for position, id := range block {
				if position > 0 {
					e.following[block[position-1]] = byID[id]
				}
				if e.journeys[id].template == nil {
					e.trips.add(id, "", "", e.blockID(bus.ID, k+1), "")
				}
			}
		}
	}
	for _, it := range itineraries {
		e.addRun(it)
	}
	return append(e.fixtures(), *e.trips, *e.stopTimes, *e.events, *vehicles, *assignments), nil
}

func newExporter(ctx context.Context, files fs.FS, in *vcsp.Instance) (*exporter, error) {
	date, err := ParseDate(in.Date)
	if err != nil {
		return nil, errors.New("the instance has no date, so it was not imported from a feed")
	}
	f, err := openFeed(files)
	if err != nil {
		return nil, err
	}
	e := &exporter{
		instance: in, date: date.Format("20060102"), journeys: make(map[string]*trip), following: make(map[string]*vcsp.Trip),
		trips:     newFile("trips_supplement.txt", "trip_id route_id service_id block_id TODS_trip_type"),
		stopTimes: newFile("stop_times_supplement.txt", "trip_id stop_sequence stop_id arrival_time departure_time pickup_type drop_off_type"),
		events: newFile("run_events.txt", "service_id run_id event_sequence piece_id block_id job_type event_type trip_id "+
			"start_location start_time start_mid_trip end_location end_time end_mid_trip"),
	}
	if e.day, err = f.readDay(ctx, date); err != nil {
		return nil, err
	}
	timer := &builder{day: e.day, opts: Options{Speed: 30}}
	wanted, calls := make(map[string]bool), 0
	for _, t := range in.Trips {
		wanted[t.ID], wanted[t.ID[:max(strings.LastIndex(t.ID, "@"), 0)]] = true, true
	}
	for _, t := range e.day.trips {
		if !wanted[t.id] || timer.fillTimes(t) != "" {
			continue
		}
		if calls += t.departures() * len(t.calls); calls > maxCalls {
			return nil, fmt.Errorf("the trips have more than the limit of %d stop times", maxCalls)
		}
		for _, journey := range t.expanded() {
			e.journeys[journey.id] = journey
		}
	}
	for _, t := range in.Trips {
		if e.journeys[t.ID] == nil {
			return nil, fmt.Errorf("trip %q does not run in the feed on %s", t.ID, in.Date)
		}
	}
	ids := slices.Concat(keys(e.stops), keys(e.routes), keys(e.calendar), keys(e.tripIDs), keys(e.blockIDs))
	e.prefix = unused("partita", func(prefix string) bool {
		return slices.ContainsFunc(ids, func(id string) bool { return strings.HasPrefix(id, prefix+"-") })
	}) + "-"
	return e, nil
}

func keys[T any](byID map[string]T) []string { return slices.Collect(maps.Keys(byID)) }

func (e *exporter) serviceID() string { return e.prefix + e.date }

func (e *exporter) blockID(bus string, block int) string {
	return fmt.Sprintf("%s%s-%d", e.prefix, bus, block)
}

// fixtures returns the date's own service, the route for empty running, and the garage.
func (e *exporter) fixtures() []File {
	dates := newFile("calendar_dates_supplement.txt", "service_id date exception_type")
	dates.add(e.serviceID(), e.date, "1")
	routes := newFile("routes_supplement.txt", "route_id agency_id route_long_name route_type")
	routes.add(e.prefix+"empty", e.journeys[e.instance.Trips[0].ID].route.agency, "Not in service", "3")
	// A depot known only by its travel times is drawn at the first stop, for GTFS needs coordinates.
	at := cmp.Or(e.journeys[e.instance.Trips[0].ID].calls[0].stop.point, &point{})
	for _, p := range e.instance.Places {
		if p.ID == e.instance.Depot && p.Latitude != nil && p.Longitude != nil {
			at = &point{*p.Latitude, *p.Longitude}
		}
	}
	stops := newFile("stops_supplement.txt", "stop_id stop_name stop_lat stop_lon TODS_location_type")
	stops.add(e.prefix+depotName, "Depot", table.Number(at.latitude), table.Number(at.longitude), "garage")
	return []File{*dates, *routes, *stops}
}

// stopID returns the feed's own stop, and not its station, for one of a trip's relief points.
func (e *exporter) stopID(t *vcsp.Trip, k int) string {
	calls := e.journeys[t.ID].calls
	switch k {
	case 0:
		return calls[0].stop.id
	case len(t.Stops) - 1:
		return calls[len(calls)-1].stop.id
	}
	misfit := func(c call) int {
		minutes := int(minute(c.arrival) - t.Stops[k].Time)
		if e.station(c.stop).id != t.Stops[k].At {
			return 1e6
		}
		return max(minutes, -minutes)
	}
	return slices.MinFunc(calls, func(a, b call) int { return misfit(a) - misfit(b) }).stop.id
}

// stopsOf returns where each of a driver's activities begins, and then where the last ends.
func (e *exporter) stopsOf(activities []vcsp.Activity) []string {
	stops := slices.Repeat([]string{e.prefix + depotName}, len(activities)+1)
	for k, a := range activities {
		switch a.Kind {
		case vcsp.InService:
			stops[k], stops[k+1] = e.stopID(a.Trip, a.FromStop), e.stopID(a.Trip, a.ToStop)
		case vcsp.PullingOut:
			stops[k+1] = e.stopID(a.Trip, 0)
		case vcsp.PullingIn:
			stops[k] = e.stopID(a.Trip, len(a.Trip.Stops)-1)
		case vcsp.Deadhead, vcsp.Layover:
			if stops[k+1] = e.stopID(e.following[a.Trip.ID], 0); activities[k-1].Kind != vcsp.Deadhead {
				stops[k] = e.stopID(a.Trip, len(a.Trip.Stops)-1)
			}
		}
	}
	for k, a := range activities {
		if a.Kind == vcsp.Resting && activities[k-1].Kind == vcsp.Travelling {
			stops[k] = stops[k+1]
		}
	}
	return stops
}

func (e *exporter) addRun(it vcsp.Itinerary) {
	// GTFS has no times before midnight of the service day.
	time := func(v vcsp.Visit) string { return clock(60 * max(int(v.Time), 0)) }
	midTrip := map[bool]string{true: "1", false: "2"}
	stops := e.stopsOf(it.Activities)
	for k, a := range it.Activities {
		var piece, block, tripID, startMid, endMid string
		if a.Piece > 0 {
			piece, block = fmt.Sprintf("%s-%d", it.ID, a.Piece), e.blockID(a.Bus, a.Block)
		}
		kind := strings.Replace(string(a.Kind), "pull-in", "pull-back", 1)
		switch a.Kind {
		case vcsp.InService:
			tripID, startMid, endMid = a.Trip.ID, midTrip[a.FromStop > 0], midTrip[a.ToStop < len(a.Trip.Stops)-1]
			if template := e.journeys[tripID].template; template != nil {
				// An event's block must not differ from its trip's, which all departures share.
				if tripID = template.id; template.block != "" {
					block = ""
				}
			}
		case vcsp.PullingOut, vcsp.PullingIn, vcsp.Deadhead:
			tripID, startMid, endMid = e.prefix+"empty-"+strconv.Itoa(len(e.stopTimes.Rows)/2+1), midTrip[false], midTrip[false]
			e.trips.add(tripID, e.prefix+"empty", e.serviceID(), block, kind)
			e.stopTimes.add(tripID, "1", stops[k], time(a.Start), time(a.Start), "1", "1")
			e.stopTimes.add(tripID, "2", stops[k+1], time(a.End), time(a.End), "1", "1")
		}
		e.events.add(e.serviceID(), it.ID, strconv.Itoa(k+1), piece, block, "driver", kind, tripID, stops[k], time(a.Start), startMid, stops[k+1], time(a.End), endMid)
	}
}
