package gtfs

import (
	"math"
	"slices"
)

// fillTimes gives each of a trip's calls a time, or returns why it cannot be used.
func (b *builder) fillTimes(t *trip) (reason string) {
	var timed []int
	last, days := 0, 0
	for k := range t.calls {
		c := &t.calls[k]
		if c.stop == nil {
			return "it calls at a stop that is not in stops.txt"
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
	case t.onDemand && len(timed) < 2:
		return "it runs on demand, with fewer than two timed stops"
	case len(t.calls) == 0:
		return "it has no stop times"
	case len(t.calls) == 1:
		return "it has only one stop"
	case len(timed) == 0:
		return "none of its stops has a time"
	case timed[0] > 0 || timed[len(timed)-1] < len(t.calls)-1:
		b.estimated += t.departures()
	}
	if days > 0 {
		b.wrapped.add(t.id)
	}
	if len(timed) < len(t.calls) {
		b.interpolate(t.calls, timed)
	}
	return ""
}

// interpolate times the other calls by distance: in proportion between timed
// ones, along the shape where the feed measures it, and at the assumed speed beyond them.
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
		if a, here, z := calls[from].distance, calls[k].distance, calls[to].distance; a >= 0 && a <= here && here <= z && a < z {
			time = start + int(math.Round(float64(calls[to].arrival-start)*(here-a)/(z-a)))
		}
		if k > 0 {
			time = max(time, calls[k-1].departure)
		}
		calls[k].arrival, calls[k].departure, calls[k].approximate, calls[k].interpolated = time, time, true, true
	}
}
