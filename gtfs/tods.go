package gtfs

import (
	"cmp"
	"context"
	"encoding/csv"
	"io"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/geo"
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

// add drops the cells that the header has no column for.
func (f *File) add(cells ...string) { f.Rows = append(f.Rows, cells[:len(f.Rows[0])]) }

// ExportTODS returns a legal schedule as TODS 2.1 files to lay over the feed that
// its instance was imported from.
func ExportTODS(ctx context.Context, files fs.FS, in *vcsp.Instance, schedule *vcsp.Schedule) ([]File, error) {
	_, days, err := readPlans(ctx, files, []Plan{{in, schedule}})
	if err != nil {
		return nil, err
	}
	o := newOverlay(days)
	o.add(days[0], []time.Time{days[0].date})
	return o.files(), nil
}

// overlay is the TODS files of some plans.
type overlay struct {
	dates, routes, stops, trips, stopTimes, events, vehicles, assignments *File
	// disputed are the trips whose block differs between plans, and listed those that have their row.
	disputed, listed map[string]bool
	// garages has the id of each, and fleets that of each vehicle.
	garages map[garage]string
	fleets  map[string]string
}

type garage struct {
	depot, name string
	geo.Point
}

func newOverlay(days []*planned) *overlay {
	o := &overlay{
		dates:     newFile("calendar_dates_supplement.txt", "service_id date exception_type"),
		routes:    newFile("routes_supplement.txt", "route_id agency_id route_long_name route_type"),
		stops:     newFile("stops_supplement.txt", "stop_id stop_name stop_lat stop_lon TODS_location_type"),
		trips:     newFile("trips_supplement.txt", "trip_id route_id service_id block_id TODS_trip_type"),
		stopTimes: newFile("stop_times_supplement.txt", "trip_id stop_sequence stop_id arrival_time departure_time pickup_type drop_off_type"),
		events: newFile("run_events.txt", "service_id run_id event_sequence piece_id block_id job_type event_type trip_id "+
			"start_location start_time start_mid_trip end_location end_time end_mid_trip"),
		vehicles:    newFile("vehicles.txt", "vehicle_id"),
		assignments: newFile("vehicle_assignments.txt", "date block_id vehicle_id service_id"),
		disputed:    make(map[string]bool), listed: make(map[string]bool), garages: make(map[garage]string), fleets: make(map[string]string),
	}
	if slices.ContainsFunc(days, func(day *planned) bool { return len(day.instance.Fleets) > 0 }) {
		o.vehicles.Rows[0], o.events.Rows[0] = append(o.vehicles.Rows[0], "vehicle_label"), append(o.events.Rows[0], "fleet")
	}
	for _, d := range nameBlocks(days) {
		o.disputed[d.trip] = true
	}
	first := days[0]
	o.routes.add(first.prefix+"empty", first.journeys[first.instance.Trips[0].ID].route.agency, "Not in service", "3")
	return o
}

func (o *overlay) files() []File {
	return []File{*o.dates, *o.routes, *o.stops, *o.trips, *o.stopTimes, *o.events, *o.vehicles, *o.assignments}
}

// exporter writes one plan into an overlay.
type exporter struct {
	*planned
	out       *overlay
	serviceID string
	following map[string]*vcsp.Trip // by trip: the next on its block
	fleetOf   map[string]string     // by bus
	garageIDs map[string]string     // by depot
}

// add gives a plan a new service on some dates, and returns its id.
func (o *overlay) add(day *planned, dates []time.Time) (service string) {
	e := &exporter{
		planned: day, out: o, serviceID: day.prefix + cmp.Or(strings.TrimSuffix(day.label, "-"), day.date.Format(basicDate)),
		following: make(map[string]*vcsp.Trip), fleetOf: make(map[string]string), garageIDs: make(map[string]string),
	}
	for _, date := range dates {
		o.dates.add(e.serviceID, date.Format(basicDate), "1")
	}
	e.addGarages()
	byID := make(map[string]*vcsp.Trip, len(day.instance.Trips))
	for k, t := range day.instance.Trips {
		byID[t.ID] = &day.instance.Trips[k]
	}
	for _, bus := range day.schedule.Buses {
		e.addBus(bus, dates)
		for _, trips := range bus.Blocks {
			for k, id := range trips[1:] {
				e.following[trips[k]] = byID[id]
			}
		}
	}
	for _, it := range day.itineraries {
		e.addRun(it)
	}
	return e.serviceID
}

// addBus takes buses of one id and fleet on different days for one vehicle.
func (e *exporter) addBus(bus vcsp.Bus, dates []time.Time) {
	vehicle := bus.ID
	if fleet, known := e.out.fleets[vehicle]; known && fleet != bus.Fleet {
		vehicle = e.prefix + e.label + bus.ID
	}
	if _, known := e.out.fleets[vehicle]; !known {
		e.out.vehicles.add(vehicle, bus.Fleet)
	}
	e.out.fleets[vehicle], e.fleetOf[bus.ID] = bus.Fleet, bus.Fleet
	for k, trips := range bus.Blocks {
		blockID, services := e.blockIDs[block{bus.ID, k + 1}], []string{e.serviceID} // that of its empty runs
		for _, id := range trips {
			if e.keepsBlock(id) {
				continue
			}
			if services = append(services, e.journeys[id].service); !e.out.listed[id] {
				e.out.trips.add(id, "", "", blockID, "")
			}
			e.out.listed[id] = true
		}
		for _, service := range slices.Compact(slices.Sorted(slices.Values(services))) {
			for _, date := range dates {
				e.out.assignments.add(date.Format(basicDate), blockID, vehicle, service)
			}
		}
	}
}

// keepsBlock reports whether a trip's row stands for departures or dates that are in different blocks.
func (e *exporter) keepsBlock(trip string) bool {
	return e.journeys[trip].template != nil || e.out.disputed[trip]
}

func (e *exporter) addGarages() {
	in := e.instance
	depots := []string{in.Depot}
	if len(in.Fleets) > 0 {
		depots = nil
	}
	for _, fleet := range in.Fleets {
		depots = append(depots, fleet.Depot)
	}
	for _, depot := range slices.Compact(slices.Sorted(slices.Values(depots))) {
		// A depot known only by its travel times is drawn at the first stop, for GTFS needs coordinates.
		g, id := garage{depot, "Depot", *cmp.Or(e.journeys[in.Trips[0].ID].calls[0].stop.point, &geo.Point{})}, depotName
		place := e.places[depot]
		if g.Point = *cmp.Or(geo.At(place.Latitude, place.Longitude), &g.Point); len(in.Fleets) > 0 {
			g.name, id = cmp.Or(place.Name, depot), depotName+"-"+depot
		}
		if e.out.garages[g] == "" {
			e.out.garages[g] = e.prefix + e.label + id
			e.out.stops.add(e.out.garages[g], g.name, table.Number(g.Latitude), table.Number(g.Longitude), "garage")
		}
		e.garageIDs[depot] = e.out.garages[g]
	}
}
