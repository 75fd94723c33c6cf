package gtfs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/geo"
	"github.com/partita-solver/partita/vcsp"
)

// source is the day of a feed that an instance was imported from.
type source struct {
	*day
	instance *vcsp.Instance
	date     time.Time
	// journeys has the instance's trips, by id.
	journeys map[string]*trip
	places   map[string]vcsp.Place
	// others are the day's other journeys on the instance's routes.
	others []*trip
}

// readSources reads a feed once for some instances, and checks that their trips are its own.
func readSources(ctx context.Context, files fs.FS, instances ...*vcsp.Instance) (*feed, []*source, error) {
	var sources []*source
	var what reading
	for _, in := range instances {
		date, err := ParseDate(in.Date)
		if err != nil {
			return nil, nil, errors.New("the instance has no date, so it was not imported from a feed")
		}
		sources, what.dates = append(sources, &source{instance: in, date: date}), append(what.dates, date)
	}
	f, err := openFeed(files)
	if err != nil {
		return nil, nil, err
	}
	d, err := f.readDay(ctx, what)
	for _, s := range sources {
		if err == nil {
			s.day = d
			err = s.findJourneys()
		}
	}
	return f, sources, err
}

func (s *source) findJourneys() error {
	s.journeys, s.places = make(map[string]*trip), make(map[string]vcsp.Place)
	for _, p := range s.instance.Places {
		s.places[p.ID] = p
	}
	own, routes := make(map[string]bool), make(map[route]bool)
	for _, t := range s.instance.Trips {
		row := cmp.Or(s.byID[t.ID], s.byID[t.ID[:max(strings.LastIndex(t.ID, "@"), 0)]], &trip{})
		own[t.ID], routes[row.route] = true, true
	}
	// The import's own steps give the minutes that it would give each trip today.
	b, calls := &builder{day: s.day}, 0
	for _, t := range s.trips {
		if !routes[t.route] || !t.dates.RunsOn(s.date) || b.fillTimes(t) != "" {
			continue
		}
		calls += t.departures() * len(t.calls)
		if calls > maxCalls {
			return fmt.Errorf("the trips have more than the limit of %d stop times", maxCalls)
		}
		for _, departure := range t.expanded() {
			b.journeys = append(b.journeys, &journey{trip: departure})
		}
	}
	b.roundJourneys()
	rounded := make(map[string]*journey)
	for _, j := range b.journeys {
		if own[j.id] {
			s.journeys[j.id], rounded[j.id] = j.trip, j
		} else {
			s.others = append(s.others, j.trip)
		}
	}
	for _, t := range s.instance.Trips {
		if rounded[t.ID] == nil {
			return fmt.Errorf("trip %q does not run in the feed on %s", t.ID, s.instance.Date)
		}
	}
	return s.checkCalls(rounded)
}

// checkCalls refuses a trip that the feed has at other times or places than the instance does.
func (s *source) checkCalls(rounded map[string]*journey) error {
	// Rounding moves a trip for the sake of its neighbours, and which those are depends on the import's options.
	slack := vcsp.Minutes(0)
	for _, j := range rounded {
		if j.departure()%60 != 0 || j.arrival()%60 != 0 {
			slack = 1
		}
	}
	for n := range s.instance.Trips {
		t := &s.instance.Trips[n]
		j := rounded[t.ID]
		for k, stop := range t.Stops {
			c := j.calls[s.callAt(t, k)]
			nearest, imported := minute(c.arrival), minute(c.arrival)
			switch k {
			case 0:
				nearest, imported = minute(c.departure), j.start
			case len(t.Stops) - 1:
				imported = j.end
			}
			isOnTime := c.interpolated || stop.Time >= nearest && stop.Time <= max(imported, nearest+slack)
			if !isOnTime || !s.isAt(c.stop, stop) {
				return fmt.Errorf("trip %q is at %q at %s in the feed, and at %q at %s in the instance of %s; "+
					"the instance is of another version of the feed, so import the day again",
					t.ID, c.stop.id, nearest.Clock(), stop.At, stop.Time.Clock(), s.instance.Date)
			}
		}
	}
	return nil
}

// isAt reports whether a feed's stop is at an instance's relief point. It may have been merged into that place.
func (s *source) isAt(own *stop, point vcsp.Stop) bool {
	const mostKilometres = 0.5
	if s.station(own).id == point.At || own.parent == point.At || own.label() == point.Name {
		return true
	}
	place := s.places[point.At]
	at := geo.At(place.Latitude, place.Longitude)
	return at != nil && own.point != nil && at.KilometresTo(*own.point) <= mostKilometres
}

// checkNoTripIsNew refuses a trip of the instances' routes and dates that none of them has. It would get no bus.
func checkNoTripIsNew(sources []*source) error {
	for _, s := range sources {
		for _, t := range s.others {
			has := func(other *source) bool { return other.date.Equal(s.date) && other.journeys[t.id] != nil }
			if !slices.ContainsFunc(sources, has) {
				return fmt.Errorf("the feed runs trip %q on %s, and the instance has its route but not that trip; "+
					"the instance is of another version of the feed, so import the day again", t.id, s.instance.Date)
			}
		}
	}
	return nil
}

// ownRoutes returns those of the instance.
func (s *source) ownRoutes() map[route]bool {
	routes := make(map[route]bool)
	for _, j := range s.journeys {
		routes[j.route] = true
	}
	return routes
}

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
		case station.id == t.Stops[k].At, c.stop.parent == t.Stops[k].At, c.stop.label() == t.Stops[k].Name:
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
