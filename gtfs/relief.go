package gtfs

import (
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/vcsp"
)

// fillTimes gives each of a trip's calls a time, or returns why it cannot be used.
func (b *builder) fillTimes(t *trip) (reason string) {
	const halfDay = 12 * 3600
	var timed []int
	last, days := 0, 0
	for k := range t.calls {
		c := &t.calls[k]
		if c.stop == nil {
			return "it calls at a stop that is not in stops.txt, or serves a zone on demand"
		}
		if c.arrival == untimed {
			continue
		}
		for _, time := range []*int{&c.arrival, &c.departure} {
			// Some feeds start again from 0:00 after midnight.
			if *time+days < last-halfDay {
				days += 2 * halfDay
			}
			if *time += days; *time < last {
				return "its times run backwards"
			}
			last = *time
		}
		timed = append(timed, k)
	}
	switch {
	case len(t.calls) == 0:
		return "it has no stop times"
	case len(t.calls) == 1:
		return "it has only one stop"
	case len(timed) == 0:
		return "none of its stops has a time"
	case timed[0] > 0 || timed[len(timed)-1] < len(t.calls)-1:
		b.estimated += t.departures()
	}
	b.interpolate(t.calls, timed)
	return ""
}

// interpolate times the other calls by distance: in proportion between timed
// ones, and at the assumed speed beyond them.
func (b *builder) interpolate(calls []call, timed []int) {
	const leastSeconds = 30 // between stops, also where they have no coordinates
	along := make([]float64, len(calls))
	for k := 1; k < len(calls); k++ {
		minutes, _ := b.minutesBetween(calls[k-1].stop, calls[k].stop)
		along[k] = along[k-1] + max(60*minutes, leastSeconds)
	}
	for k := range calls {
		next, isTimed := slices.BinarySearch(timed, k)
		if isTimed {
			continue
		}
		from, to := timed[max(next-1, 0)], timed[min(next, len(timed)-1)]
		start, pace := calls[from].departure, 1.0
		if from != to {
			pace = float64(calls[to].arrival-start) / (along[to] - along[from])
		} else if k < from {
			start = calls[from].arrival
		}
		time := start + int(pace*(along[k]-along[from]))
		calls[k].arrival, calls[k].departure, calls[k].approximate = time, time, true
	}
}

func (b *builder) findReliefStops() error {
	if len(b.opts.ReliefStops) == 0 {
		if b.opts.ReliefMinutes == everyStop {
			b.assume("Drivers can change at every stop that the timetable lists.")
		} else {
			b.assume("Drivers can change at the ends of each trip, and at timed stops about %d minutes apart.", b.opts.ReliefMinutes)
		}
		return nil
	}
	b.relief = make(map[*stop]bool)
	for _, name := range b.opts.ReliefStops {
		stops, err := b.named(name)
		if err != nil {
			return fmt.Errorf("relief points: %w", err)
		}
		for _, s := range stops {
			b.relief[s] = true
		}
	}
	return nil
}

// everyStop, as the minutes between relief points, takes them all.
const everyStop = 1

func minute(seconds int) vcsp.Minutes { return vcsp.Minutes(math.Floor(float64(seconds)/60 + 0.5)) }

// reliefPoints returns a trip's ends, and the calls between at which drivers can change.
func (b *builder) reliefPoints(calls []call) []vcsp.Stop {
	first, last := calls[0], calls[len(calls)-1]
	start := minute(first.departure)
	end := max(minute(last.arrival), start+1)
	stops := []vcsp.Stop{{At: b.place(b.station(first.stop)), Time: start}}
	for _, c := range b.candidates(calls) {
		if time := minute(c.arrival); time > stops[len(stops)-1].Time && time < end {
			stops = append(stops, vcsp.Stop{At: b.place(b.station(c.stop)), Time: time})
		}
	}
	return append(stops, vcsp.Stop{At: b.place(b.station(last.stop)), Time: end})
}

func (b *builder) candidates(calls []call) []call {
	inner := slices.DeleteFunc(slices.Clone(calls[1:len(calls)-1]), func(c call) bool {
		return b.relief != nil && !b.relief[b.station(c.stop)] || b.relief == nil && c.approximate
	})
	if b.relief != nil || b.opts.ReliefMinutes == everyStop || len(inner) == 0 {
		return inner
	}
	start, length := calls[0].departure, calls[len(calls)-1].arrival-calls[0].departure
	const mostParts = 500 // only a mistyped time makes a trip so long
	parts := min(int(math.Round(float64(length)/60/float64(b.opts.ReliefMinutes))), mostParts)
	var chosen []call
	for part := 1; part < parts; part++ {
		distance := func(c call) int { return max(c.arrival-start-part*length/parts, start+part*length/parts-c.arrival) }
		if nearest := slices.MinFunc(inner, func(x, y call) int { return distance(x) - distance(y) }); 2*parts*distance(nearest) <= length {
			chosen = append(chosen, nearest)
		}
	}
	return chosen
}

// place makes a stop one of the instance's locations, and returns its id.
func (b *builder) place(s *stop) string {
	if _, known := b.numbers[s.id]; !known {
		b.numbers[s.id] = len(b.places)
		b.places, b.Instance.Locations = append(b.places, s), append(b.Instance.Locations, s.id)
		described := vcsp.Place{ID: s.id, Name: s.name}
		if s.point != nil {
			described.Latitude, described.Longitude = &s.point.latitude, &s.point.longitude
		}
		b.Instance.Places = append(b.Instance.Places, described)
	}
	return s.id
}
