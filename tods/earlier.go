package tods

import (
	"cmp"
	"maps"
	"slices"

	"github.com/partita-solver/partita/vcsp"
)

// season is the timetable that one service's events show.
type season struct {
	trips  []vcsp.Trip
	places []vcsp.Place
	// events are by trip, and then by segment.
	events [][]int
}

// seasonsOf joins the events of one trip id that follow on from each other. Those of a trip with frequencies do not.
func seasonsOf(events []event, in *vcsp.Instance, isTODS bool) map[string]*season {
	type runningTrip struct {
		service, id string
		until       vcsp.Minutes
	}
	var worked []int
	for k, e := range events {
		if e.kind == vcsp.InService && e.start.timed && e.end.timed {
			worked = append(worked, k)
		}
	}
	slices.SortStableFunc(worked, func(a, b int) int { return cmp.Compare(events[a].start.time, events[b].start.time) })
	placeOfBay := make(map[string]string)
	for _, trip := range in.Trips {
		for _, stop := range trip.Stops {
			placeOfBay[stop.Name] = stop.At
		}
	}
	byService, running := make(map[string]*season), make(map[runningTrip]int)
	for _, k := range worked {
		e := events[k]
		s := cmp.Or(byService[e.service], &season{})
		byService[e.service] = s
		stopAt := func(p point) vcsp.Stop {
			if place, ok := placeOfBay[p.place]; ok && p.place != "" {
				p.place = place
			}
			if isTODS && !slices.Contains(in.Locations, p.place) { // it may be a bay, where the instance has the station
				return vcsp.Stop{Time: p.time}
			}
			s.places = append(s.places, vcsp.Place{ID: p.place, Name: p.place})
			return vcsp.Stop{At: p.place, Time: p.time}
		}
		number, goesOn := running[runningTrip{e.service, e.trip, e.start.time}]
		if !goesOn || e.start.terminal {
			number, s.events = len(s.trips), append(s.events, nil)
			s.trips = append(s.trips, vcsp.Trip{ID: e.trip, Line: e.route, Stops: []vcsp.Stop{stopAt(e.start)}})
		} else {
			delete(running, runningTrip{e.service, e.trip, e.start.time})
		}
		s.trips[number].Stops, s.events[number] = append(s.trips[number].Stops, stopAt(e.end)), append(s.events[number], k)
		if !e.end.terminal {
			running[runningTrip{e.service, e.trip, e.end.time}] = number
		}
	}
	return byService
}

// carryEvents gives events the ids and times of the instance's trips that match theirs, and leaves out the trips
// that have no match. Of several services it takes those that mostly match, the closest first.
func carryEvents(events []event, in *vcsp.Instance, isTODS bool) ([]event, *vcsp.Carried) {
	var kept []event
	carried := &vcsp.Carried{Retimed: make(map[string]vcsp.Minutes)}
	byService, closeness := seasonsOf(events, in, isTODS), make(map[string]float64)
	for service, s := range byService {
		m := vcsp.Match(s.trips, s.places, in)
		closeness[service] = (float64(m.ByID+m.ByTimes) + float64(m.Shifted)/2) / float64(len(s.trips))
	}
	closestFirst := func(a, b string) int { return cmp.Or(cmp.Compare(closeness[b], closeness[a]), cmp.Compare(a, b)) }
	left, isTaken, isMatched := *in, make(map[string]bool), make([]bool, len(events))
	for k, service := range slices.SortedFunc(maps.Keys(byService), closestFirst) {
		s := byService[service]
		m := vcsp.Match(s.trips, s.places, &left)
		if k > 0 && 2*m.Gone >= len(s.trips) {
			continue
		}
		matched := make(map[string]bool)
		for trip, now := range m.To {
			if now != nil {
				s.retime(events, m, trip, isMatched)
				matched[now.ID] = true
			}
		}
		left.Trips = slices.DeleteFunc(slices.Clone(left.Trips), func(t vcsp.Trip) bool { return matched[t.ID] })
		isTaken[service] = true
		c := &carried.Matches
		c.ByID, c.ByTimes, c.Shifted, c.Gone, c.New = c.ByID+m.ByID, c.ByTimes+m.ByTimes, c.Shifted+m.Shifted, c.Gone+m.Gone, m.New
		for id, shift := range m.Retimed() {
			if !isTODS || shift > 1 { // it keeps the feed's seconds
				carried.Retimed[id] = shift
			}
		}
	}
	for k, e := range events {
		switch {
		case !isTaken[e.service]:
		case isMatched[k] || e.kind != vcsp.InService:
			kept = append(kept, e)
		default:
			carried.Altered = append(carried.Altered, e.duty)
		}
	}
	return kept, carried
}

// retime moves a trip's events to the relief points of its match.
func (s *season) retime(events []event, m *vcsp.Matching, trip int, isMatched []bool) {
	now, from := m.To[trip], 0
	at := func(stop int) point { return point{place: now.Stops[stop].At, time: now.Stops[stop].Time, timed: true} }
	for segment, k := range s.events[trip] {
		to := max(m.Stop(trip, segment+1), from)
		events[k].trip, events[k].start, events[k].end, isMatched[k] = now.ID, at(from), at(to), to > from
		from = to
	}
}
