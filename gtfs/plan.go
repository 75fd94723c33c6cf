package gtfs

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/geo"
	"github.com/partita-solver/partita/vcsp"
)

// Plan is a legal schedule of an instance that was imported from a feed.
type Plan struct {
	Instance *vcsp.Instance
	Schedule *vcsp.Schedule
}

// source is the day of a feed that an instance was imported from.
type source struct {
	*day
	instance *vcsp.Instance
	date     time.Time
	// journeys has the instance's trips, by id.
	journeys map[string]*trip
	places   map[string]vcsp.Place
}

func (f *feed) readSource(ctx context.Context, in *vcsp.Instance) (*source, error) {
	date, err := ParseDate(in.Date)
	if err != nil {
		return nil, errors.New("the instance has no date, so it was not imported from a feed")
	}
	s := &source{instance: in, date: date, journeys: make(map[string]*trip), places: make(map[string]vcsp.Place)}
	for _, p := range in.Places {
		s.places[p.ID] = p
	}
	if s.day, err = f.readDay(ctx, date); err != nil {
		return nil, err
	}
	timer, wanted, calls := &builder{day: s.day}, make(map[string]bool), 0
	for _, t := range in.Trips {
		wanted[t.ID], wanted[t.ID[:max(strings.LastIndex(t.ID, "@"), 0)]] = true, true
	}
	for _, t := range s.trips {
		if !wanted[t.id] || timer.fillTimes(t) != "" {
			continue
		}
		calls += t.departures() * len(t.calls)
		if calls > maxCalls {
			return nil, fmt.Errorf("the trips have more than the limit of %d stop times", maxCalls)
		}
		for _, journey := range t.expanded() {
			s.journeys[journey.id] = journey
		}
	}
	for _, t := range in.Trips {
		if s.journeys[t.ID] == nil {
			return nil, fmt.Errorf("trip %q does not run in the feed on %s", t.ID, in.Date)
		}
	}
	return s, nil
}

// kindsOf tells days apart by the routes of some instances.
func (s *source) kindsOf(all []*source) []DayKind {
	routes := make(map[route]bool)
	for _, other := range all {
		for _, j := range other.journeys {
			routes[j.route] = true
		}
	}
	return s.kinds(s.date, func(r route) bool { return routes[r] })
}

// datesLike returns those of its own kind.
func (s *source) datesLike(all []*source) []time.Time {
	kinds := s.kindsOf(all)
	return kinds[slices.IndexFunc(kinds, func(k DayKind) bool { return slices.Contains(k.Dates, s.date) })].Dates
}

// planned is a plan beside its feed.
type planned struct {
	*source
	schedule    *vcsp.Schedule
	itineraries []vcsp.Itinerary
	// prefix begins every new id, and none of the feed's. Among several plans, label follows it in this one's own.
	prefix, label string
	blockIDs      map[block]string
}

func readPlans(ctx context.Context, files fs.FS, plans []Plan) (f *feed, days []*planned, err error) {
	if len(plans) == 0 {
		return nil, nil, errors.New("there is no schedule to export")
	}
	if f, err = openFeed(files); err != nil {
		return nil, nil, err
	}
	for _, plan := range plans {
		p := &planned{schedule: plan.Schedule, blockIDs: make(map[block]string)}
		if p.itineraries, err = vcsp.Itineraries(plan.Instance, plan.Schedule); err != nil {
			return nil, nil, err
		}
		if p.source, err = f.readSource(ctx, plan.Instance); err != nil {
			return nil, nil, err
		}
		p.prefix = p.unusedPrefix()
		if len(plans) > 1 {
			p.label = unused(p.date.Format(basicDate), func(label string) bool {
				return slices.ContainsFunc(days, func(other *planned) bool { return other.label == label+"-" })
			}) + "-"
		}
		days = append(days, p)
	}
	return f, days, nil
}

// basicDate is how GTFS writes one.
const basicDate = "20060102"

func (d *day) unusedPrefix() string {
	ids := slices.Concat(keys(d.stops), keys(d.routes), keys(d.calendar), keys(d.tripIDs), keys(d.blockIDs))
	return unused("partita", func(prefix string) bool {
		return slices.ContainsFunc(ids, func(id string) bool { return strings.HasPrefix(id, prefix+"-") })
	}) + "-"
}

func keys[T any](byID map[string]T) []string { return slices.Collect(maps.Keys(byID)) }

// callAt returns the place among the feed's calls of one of a trip's relief points.
func (s *source) callAt(t *vcsp.Trip, k int) (best int) {
	const minutesForAKilometre, elsewhere = 10, 1e6
	calls, place := s.journeys[t.ID].calls, s.places[t.Stops[k].At]
	switch k {
	case 0:
		return 0
	case len(t.Stops) - 1:
		return len(calls) - 1
	}
	at, least := geo.At(place.Latitude, place.Longitude), math.Inf(1)
	for n, c := range calls {
		misfit, station := math.Abs(float64(minute(c.arrival)-t.Stops[k].Time)), s.station(c.stop)
		switch {
		case station.id == t.Stops[k].At:
		case at != nil && station.point != nil: // it may have been merged into that place
			misfit += minutesForAKilometre * at.KilometresTo(*station.point)
		default:
			misfit += elsewhere
		}
		if misfit < least {
			best, least = n, misfit
		}
	}
	return best
}
