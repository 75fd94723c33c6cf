package gtfs

import (
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strconv"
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

func (f *File) add(cells ...string) { f.Rows = append(f.Rows, cells) }

// TODSFiles returns the names of all the standard's files. An export replaces them all, though it writes only some.
func TODSFiles() []string {
	return strings.Fields(`trips_supplement.txt stops_supplement.txt stop_times_supplement.txt routes_supplement.txt
		calendar_supplement.txt calendar_dates_supplement.txt run_events.txt employee_run_dates.txt
		vehicles.txt vehicle_assignments.txt`)
}

// ExportTODS returns a plan as TODS 2.1 files to lay over the feed that its instance was imported from. Its runs are on the
// instance's date or, if a period is given, on all the period's dates that have the same trips.
func ExportTODS(ctx context.Context, files fs.FS, plan Plan, period Period) (tables []File, notes []string, err error) {
	e, err := newExport(ctx, files, []Plan{plan}, period)
	if err != nil {
		return nil, nil, err
	}
	if err := e.assignBlocks(ctx); err != nil {
		return nil, nil, err
	}
	p, o := e.plans[0], newOverlay(e)
	dates := []time.Time{p.date}
	if period != (Period{}) {
		dates = e.seasonOf(p)
	}
	o.add(p, dates)
	return o.files(), e.told, nil
}

// overlay is the TODS files of some plans.
type overlay struct {
	*export
	dates, routes, stops, trips, stopTimes, events, vehicles, assignments *File
	// keepsBlock has the trips that keep the feed's block_id, and listed those that have their new one.
	keepsBlock, listed map[*trip]bool
	// garages has the id of each, and emptyRoutes that of the route for the empty trips of each route_type.
	garages     map[garage]string
	emptyRoutes map[int]string
	// busesOn has each date's.
	busesOn map[time.Time][]busDay
	// early are the runs that begin before the midnight of their date.
	early tally
}

type garage struct {
	depot, name string
	geo.Point
}

func newOverlay(e *export) *overlay {
	o := &overlay{
		export:    e,
		dates:     newFile("calendar_dates_supplement.txt", "service_id date exception_type"),
		routes:    newFile("routes_supplement.txt", "route_id agency_id route_long_name route_type"),
		stops:     newFile("stops_supplement.txt", "stop_id stop_name stop_lat stop_lon TODS_location_type"),
		trips:     newFile("trips_supplement.txt", "trip_id route_id service_id block_id TODS_trip_type"),
		stopTimes: newFile("stop_times_supplement.txt", "trip_id stop_sequence stop_id arrival_time departure_time pickup_type drop_off_type"),
		events: newFile("run_events.txt", "service_id run_id event_sequence piece_id block_id job_type event_type trip_id "+
			"start_location start_time start_mid_trip end_location end_time end_mid_trip fleet planned_block_id"),
		vehicles:    newFile("vehicles.txt", "vehicle_id vehicle_label"),
		assignments: newFile("vehicle_assignments.txt", "date block_id vehicle_id service_id"),
		keepsBlock:  e.tripsWithNoOneBlock(), listed: make(map[*trip]bool), garages: make(map[garage]string),
		emptyRoutes: make(map[int]string), busesOn: make(map[time.Time][]busDay),
	}
	if len(o.keepsBlock) > 0 {
		first := slices.MinFunc(slices.Collect(maps.Keys(o.keepsBlock)), func(a, b *trip) int { return cmp.Compare(a.id, b.id) })
		e.tell("%d trips, such as %q, are in different blocks on different days, and keep the feed's block_id. "+
			"The column planned_block_id of run_events.txt has each day's.", len(o.keepsBlock), first.id)
	}
	return o
}

// tripsWithNoOneBlock returns those whose block differs between dates, and those that are linked to them. A supplement
// cannot split a trip, since it could not give the parts their transfers.
func (e *export) tripsWithNoOneBlock() map[*trip]bool {
	found := make(map[*trip]bool)
	for t, parts := range e.parts {
		if len(parts) > 1 {
			found[t] = true
		}
	}
	for before := -1; len(found) > before; {
		before = len(found)
		for _, l := range e.links {
			if found[l.from] && e.parts[l.to] != nil || found[l.to] && e.parts[l.from] != nil {
				found[l.from], found[l.to] = true, true
			}
		}
	}
	return found
}

// files ends the export.
func (o *overlay) files() []File {
	o.assignVehicles()
	o.told = append(o.told, o.early.sentence("%d runs, such as %q, sign on before the midnight of their date. "+
		"GTFS has no such times, so those are written as 00:00:00.")...)
	o.events.dropIfEmpty("planned_block_id")
	o.events.dropIfEmpty("fleet")
	o.vehicles.dropIfEmpty("vehicle_label")
	return []File{*o.dates, *o.routes, *o.stops, *o.trips, *o.stopTimes, *o.events, *o.vehicles, *o.assignments}
}

// dropIfEmpty removes a column in which no row has a value.
func (f *File) dropIfEmpty(column string) {
	k := slices.Index(f.Rows[0], column)
	if !slices.ContainsFunc(f.Rows[1:], func(row []string) bool { return row[k] != "" }) {
		for n, row := range f.Rows {
			f.Rows[n] = slices.Delete(row, k, k+1)
		}
	}
}

// exporter writes one plan into an overlay.
type exporter struct {
	*planned
	out       *overlay
	serviceID string
	following map[string]*vcsp.Trip // by trip: the next on its block
	leader    map[string]string     // by trip: the first of its block
	fleetOf   map[string]string     // by bus
	garageIDs map[string]string     // by depot
}

// add gives a plan a new service on some dates, and returns its id.
func (o *overlay) add(p *planned, dates []time.Time) (service string) {
	e := &exporter{
		planned: p, out: o, serviceID: o.prefix + cmp.Or(strings.TrimSuffix(p.label, "-"), p.date.Format(basicDate)),
		following: make(map[string]*vcsp.Trip), leader: make(map[string]string),
		fleetOf: make(map[string]string), garageIDs: make(map[string]string),
	}
	e.addGarages()
	byID := make(map[string]*vcsp.Trip, len(p.instance.Trips))
	for k, t := range p.instance.Trips {
		byID[t.ID] = &p.instance.Trips[k]
	}
	for _, bus := range p.schedule.Buses {
		e.fleetOf[bus.ID] = bus.Fleet
		for _, trips := range bus.Blocks {
			for k, id := range trips {
				e.leader[id] = trips[0]
				if k > 0 {
					e.following[trips[k-1]] = byID[id]
				}
			}
		}
	}
	buses := e.addBuses()
	for _, date := range dates {
		o.dates.add(e.serviceID, date.Format(basicDate), "1")
		o.busesOn[date] = append(o.busesOn[date], buses...)
	}
	for _, it := range p.itineraries {
		e.addRun(it)
	}
	return e.serviceID
}

// addBuses gives the trips their blocks, and returns what each bus does.
func (e *exporter) addBuses() (buses []busDay) {
	out, back := make(map[string]vcsp.Minutes), make(map[string]vcsp.Minutes)
	for _, it := range e.itineraries {
		for _, a := range it.Activities {
			if _, ok := out[a.Bus]; !ok {
				out[a.Bus], back[a.Bus] = a.Start.Time, a.End.Time
			}
			out[a.Bus], back[a.Bus] = min(out[a.Bus], a.Start.Time), max(back[a.Bus], a.End.Time)
		}
	}
	for _, bus := range e.schedule.Buses {
		own := busDay{id: bus.ID, fleet: bus.Fleet, out: out[bus.ID], free: back[bus.ID] + e.instance.Rules.DepotLayover}
		for _, id := range slices.Concat(bus.Blocks...) {
			own.addBlock(e.blockOf[id], e.serviceID) // that of its empty runs
			if e.keepsBlock(id) {
				continue
			}
			t := e.journeys[id]
			own.addBlock(e.blockOf[id], t.service)
			if !e.out.listed[t] {
				e.out.trips.add(id, "", "", e.blockOf[id], "")
			}
			e.out.listed[t] = true
		}
		buses = append(buses, own)
	}
	return buses
}

// keepsBlock reports whether a trip's row stands for departures or dates that are in different blocks.
func (e *exporter) keepsBlock(id string) bool {
	return e.journeys[id].template != nil || e.out.keepsBlock[e.journeys[id]]
}

// emptyRoute returns the route for the empty trips beside those of another, since a block has one route_type.
func (o *overlay) emptyRoute(beside route) string {
	if o.emptyRoutes[beside.kind] == "" {
		id := o.prefix + "empty"
		if len(o.emptyRoutes) > 0 {
			id = fmt.Sprintf("%s-type-%d", id, beside.kind)
		}
		o.emptyRoutes[beside.kind] = id
		o.routes.add(id, beside.agency, "Not in service", strconv.Itoa(beside.kind))
	}
	return o.emptyRoutes[beside.kind]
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
			e.out.garages[g] = e.out.prefix + e.label + id
			e.out.stops.add(e.out.garages[g], g.name, table.Number(g.Latitude), table.Number(g.Longitude), "garage")
		}
		e.garageIDs[depot] = e.out.garages[g]
	}
}
