package runs

import (
	"cmp"
	"maps"
	"slices"

	"github.com/partita-solver/partita/cmd/internal/seasons"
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
	byService, running := make(map[string]*season), make(map[runningTrip]int)
	for _, k := range worked {
		e := events[k]
		s := cmp.Or(byService[e.service], &season{})
		byService[e.service] = s
		stopAt := func(p point) vcsp.Stop {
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
func carryEvents(events []event, in *vcsp.Instance, isTODS bool) (carried []event, counts seasons.Counts) {
	byService, closeness := seasonsOf(events, in, isTODS), make(map[string]float64)
	for service, s := range byService {
		m := seasons.Match(s.trips, s.places, in)
		closeness[service] = (float64(m.ByID+m.ByTimes) + float64(m.Shifted)/2) / float64(len(s.trips))
	}
	closestFirst := func(a, b string) int { return cmp.Or(cmp.Compare(closeness[b], closeness[a]), cmp.Compare(a, b)) }
	left, isTaken, isMatched := *in, make(map[string]bool), make([]bool, len(events))
	for k, service := range slices.SortedFunc(maps.Keys(byService), closestFirst) {
		s := byService[service]
		m := seasons.Match(s.trips, s.places, &left)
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
		isTaken[service], counts = true, seasons.Counts{
			ByID: counts.ByID + m.ByID, ByTimes: counts.ByTimes + m.ByTimes, Shifted: counts.Shifted + m.Shifted, Gone: counts.Gone + m.Gone, New: m.New,
		}
	}
	for k, e := range events {
		if isTaken[e.service] && (isMatched[k] || e.kind != vcsp.InService) {
			carried = append(carried, e)
		}
	}
	return carried, counts
}

// retime moves a trip's events to the relief points of its match.
func (s *season) retime(events []event, m *seasons.Matching, trip int, isMatched []bool) {
	now, from := m.To[trip], 0
	at := func(stop int) point { return point{place: now.Stops[stop].At, time: now.Stops[stop].Time, timed: true} }
	for segment, k := range s.events[trip] {
		to := max(m.Stop(trip, segment+1), from)
		events[k].trip, events[k].start, events[k].end, isMatched[k] = now.ID, at(from), at(to), to > from
		from = to
	}
}
