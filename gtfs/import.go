package gtfs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

// Options say how to make an instance. Only a feed's Date is needed, and without
// it the error lists the kinds of day. Whatever else is left out is assumed,
// and [Imported] says how.
type Options struct {
	Date time.Time
	// Routes, by id or name, and Agencies, by id, keep only those. RouteTypes
	// replaces the default of buses, coaches and trolleybuses.
	Routes, Agencies []string
	RouteTypes       []int
	// ReliefStops are ids or names. With none, timed stops about ReliefMinutes (20) apart are used.
	ReliefStops   []string
	ReliefMinutes int
	// Depots are each a stop's id or name, or a latitude and longitude with a comma between.
	// NAME= before those names the place.
	Depots []string
	// Fleets give their depots in the same way. With none, each depot gets one for each kind of vehicle.
	// A trolleybus route is only for the fleets that name its line or its route type.
	Fleets vcsp.FleetRules
	// Drive and Walk give travel times. Drives that they lack are estimated from distance: at Speed
	// kilometres an hour along roads, or with no Speed at a pace that is fitted to those given.
	Drive, Walk TravelTimes
	Speed       float64
	// Kilometres gives some empty drives theirs. The others are measured on Map, or estimated if that is nil.
	Kilometres Distances
	Map        *Map
	// MergeMetres makes a stop one place with a busier one that is so near.
	MergeMetres float64
	// Sheets are those of a workbook to read, by name. With none, all that are visible are read.
	Sheets []string
	Rules  *vcsp.Rules
	Costs  *vcsp.Costs
}

// Imported is an instance with an account of how it was made.
type Imported struct {
	Instance *vcsp.Instance
	// Skipped accounts for every other trip of the day.
	Skipped []Skipped
	// Assumptions are sentences for the planner.
	Assumptions []string
	// Days are a feed's kinds of day within a year of the date, the commonest first.
	Days []DayKind
}

// Skipped is the trips left out for one reason.
type Skipped struct {
	Reason string `json:"reason"`
	Trips  int    `json:"trips"`
	// Example is the id of one of them.
	Example string `json:"example"`
}

// These are the instance's own limits, applied before anything large is built.
const maxTrips, mostPlaces = 60_000, 1500

// Import makes an instance of a feed's bus trips on one date. The files may be a
// folder, from [os.DirFS], or a zip archive, from [archive/zip.OpenReader].
func Import(ctx context.Context, files fs.FS, opts Options) (*Imported, error) {
	f, err := openFeed(files)
	if err != nil {
		return nil, err
	}
	opts.Date = time.Date(opts.Date.Year(), opts.Date.Month(), opts.Date.Day(), 0, 0, 0, 0, time.UTC)
	d, err := f.readDay(ctx, reading{dates: []time.Time{opts.Date}, forEstimates: true})
	if errors.Is(err, errNoDate) {
		return nil, fmt.Errorf("%w%s", err, listKinds(d.kindsFor(opts)))
	} else if err != nil {
		return nil, err
	}
	imported, err := build(ctx, d, opts)
	if err == nil {
		imported.Instance.Date, imported.Days = opts.Date.Format(time.DateOnly), d.kindsFor(opts)
	}
	return imported, err
}

// builder makes an instance of a day.
type builder struct {
	*day
	Imported
	opts     Options
	journeys []*journey     // by departure
	relief   map[*stop]bool // nil if none were listed
	places   []*stop
	depots   []string           // their ids
	numbers  map[string]int     // of the places, by id
	byName   map[string][]*stop // stations, by their stops' textfile.NameKey
	// kilometres are those of an empty bus between the places, or NaN.
	kilometres [][]float64
	// estimated counts the trips that lacked a time at an end, and unrelieved those
	// whose stops were too loosely timed for relief points.
	estimated, unrelieved int
	// wrapped are the trips whose times start again after midnight.
	wrapped tally
}

func build(ctx context.Context, d *day, opts Options) (*Imported, error) {
	if !(opts.Speed >= 0) || opts.ReliefMinutes < 0 {
		return nil, errors.New("the speed and the minutes between relief points must be positive")
	}
	if !(opts.MergeMetres >= 0 && opts.MergeMetres <= mostMergeMetres) {
		return nil, fmt.Errorf("stops are merged within 0 to %d metres, and not %v", mostMergeMetres, opts.MergeMetres)
	}
	opts.ReliefMinutes = cmp.Or(opts.ReliefMinutes, 20)
	opts.Depots = slices.DeleteFunc(slices.Clone(opts.Depots), func(text string) bool { return text == "" })
	b := &builder{day: d, opts: opts, numbers: make(map[string]int), Imported: Imported{Instance: &vcsp.Instance{}, Assumptions: d.doubts()}}
	steps := []func() error{
		b.checkFilters, b.mergeStops, b.findReliefStops, b.addTrips, b.suggestMerging, b.placeDepots,
		b.measureTrips, func() error { return b.measureDrives(ctx) }, b.addTravelTimes,
		b.checkLinks, b.checkPlausibility, b.assignFleets, b.addAgreement, b.finish,
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return &b.Imported, nil
}

func (b *builder) assume(format string, args ...any) {
	b.Assumptions = append(b.Assumptions, fmt.Sprintf(format, args...))
}

func (b *builder) checkFilters() error {
	var routes, agencies []string
	for _, id := range slices.Sorted(maps.Keys(b.routes)) {
		routes, agencies = append(routes, table.Whole(id), b.routes[id].name), append(agencies, table.Whole(b.routes[id].agency))
	}
	asKnown := func(asked, known []string) []string {
		names := rejoined(asked, func(name string) bool { return slices.Contains(known, table.Whole(name)) })
		for k, name := range names {
			names[k] = table.Whole(name)
		}
		return names
	}
	b.opts.Routes, b.opts.Agencies = asKnown(b.opts.Routes, routes), asKnown(b.opts.Agencies, agencies)
	for _, name := range b.opts.Routes {
		if !slices.Contains(routes, name) {
			return fmt.Errorf("there is no route %q%s", name, textfile.Suggest(name, slices.Compact(routes)))
		}
	}
	for _, id := range b.opts.Agencies {
		if !slices.Contains(agencies, id) {
			return fmt.Errorf("no route has the agency_id %q%s", id, textfile.Suggest(id, slices.Compact(slices.Sorted(slices.Values(agencies)))))
		}
	}
	return nil
}

// unwanted returns why the options leave a route out, or "".
func (b *builder) unwanted(r route) string {
	isBus := r.kind == 3 || r.kind == 11 || r.kind/100 == 2 || r.kind/100 == 7 || r.kind/100 == 8
	switch o := b.opts; {
	case r.id == "":
		return "its route is not in routes.txt"
	case len(o.RouteTypes) == 0 && !isBus:
		return fmt.Sprintf("its route_type, %d, is not a bus", r.kind)
	case len(o.RouteTypes) > 0 && !slices.Contains(o.RouteTypes, r.kind):
		return "its route_type was not asked for"
	case len(o.Routes) > 0 && !slices.Contains(o.Routes, table.Whole(r.id)) && !slices.Contains(o.Routes, r.name):
		return "its route was not asked for"
	case len(o.Agencies) > 0 && !slices.Contains(o.Agencies, table.Whole(r.agency)):
		return "its agency was not asked for"
	}
	return ""
}

func (b *builder) addTrips() error {
	seen, calls := make(map[string]bool), 0
	for _, t := range b.trips {
		reason := b.unwanted(t.route)
		if reason == "" {
			reason = b.fillTimes(t)
		}
		if reason != "" {
			b.skip(t.id, t.departures(), reason)
			continue
		}
		if calls += t.departures() * len(t.calls); calls > maxCalls || len(b.journeys)+t.departures() > maxTrips {
			return fmt.Errorf("the day has more than the limit of %d trips or %d stop times; take some of its routes at a time", maxTrips, maxCalls)
		}
		for _, departure := range t.expanded() {
			if seen[departure.id] {
				b.skip(departure.id, 1, "frequencies.txt gives its departure twice")
				continue
			}
			seen[departure.id] = true
			b.journeys = append(b.journeys, &journey{trip: departure})
		}
	}
	if len(b.journeys) == 0 {
		var reasons []string
		for _, s := range b.Skipped {
			reasons = append(reasons, fmt.Sprintf("%d because %s", s.Trips, s.Reason))
		}
		return fmt.Errorf("every trip of the day was skipped: %s", strings.Join(reasons, "; "))
	}
	inFeed := slices.Clone(b.journeys)
	b.roundJourneys()
	for _, j := range inFeed {
		j.stops = b.reliefPoints(j)
	}
	slices.SortStableFunc(inFeed, func(x, y *journey) int { return cmp.Compare(x.start, y.start) })
	b.journeys = inFeed
	b.describeTrips()
	return nil
}

func (b *builder) describeTrips() {
	var onDemand, seconds tally
	for _, j := range b.journeys {
		if j.onDemand {
			onDemand.add(j.id)
		}
		if !j.calls[0].interpolated && j.departure()%60 != 0 || !j.calls[len(j.calls)-1].interpolated && j.arrival()%60 != 0 {
			seconds.add(j.id)
		}
	}
	b.Assumptions = slices.Concat(b.Assumptions,
		onDemand.sentence("%d trips, such as %q, also serve places on demand. Only their timed stops are used."),
		seconds.sentence("%d trips, such as %q, have times with seconds. Those are rounded so that trips which overlap still do."))
	if b.estimated > 0 {
		b.assume("%d trips have no time at their first or last stop, which is estimated from the distance.", b.estimated)
	}
	b.assumeIfAny(b.wrapped, "%d trips, such as %q, have times that start again from 0:00. They are taken to run past midnight.")
	b.describeRelief()
}

func (b *builder) finish() error {
	for _, j := range b.journeys {
		t := vcsp.Trip{ID: j.id, Line: j.route.name, Block: j.block, Kilometres: j.kilometres, Stops: j.stops}
		if len(j.fleets) < len(b.Instance.Fleets) {
			for _, fleet := range j.fleets {
				t.Fleets = append(t.Fleets, fleet.Name)
			}
		}
		if j.next != nil {
			t.Next = j.next.id
		}
		b.Instance.Trips = append(b.Instance.Trips, t)
	}
	return b.Instance.Validate()
}

func (b *builder) skip(id string, trips int, reason string) {
	k := slices.IndexFunc(b.Skipped, func(s Skipped) bool { return s.Reason == reason })
	if k < 0 {
		k, b.Skipped = len(b.Skipped), append(b.Skipped, Skipped{Reason: reason, Example: id})
	}
	b.Skipped[k].Trips += trips
}
