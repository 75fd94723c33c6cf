package main

import (
	"cmp"
	"math"
	"slices"
)

const (
	straight = -1
	// slack forgives rounding, in minutes and in energy.
	slack = 1e-9
)

// way takes a bus from the end of one trip to the end of the next, straight or by a station.
type way struct {
	station int
	// before is the energy that it uses to reach the station, where it may gain some, and after is all the rest.
	before, gain, after float64
	empty               float64
}

// take changes what a bus lacks of a full battery, and reports whether that lasts.
func (w *way) take(lack *float64, battery float64) bool {
	reached := *lack + w.before
	*lack = max(reached-w.gain, 0) + w.after
	return max(reached, *lack) <= battery+slack
}

// ways lists those between two trips that are the best for some bus. A station is left out if its detour uses all
// that it gives, or if another is as near to both trips.
func (in *instance) ways(first, next trip) []way {
	direct, minutes := in.distance(first.To, next.From), next.Start-first.End
	if direct > minutes+slack {
		return nil
	}
	var charging []way
	for station, place := range in.Stations {
		there, onward := in.distance(first.To, place), in.distance(place, next.From)
		if gain := (minutes - there - onward) / in.MinutesPerEnergy; gain > max(there+onward-direct, 0) {
			charging = append(charging, way{station, there, gain, onward + next.Energy, there + onward})
		}
	}
	slices.SortStableFunc(charging, func(a, b way) int { return cmp.Compare(a.before, b.before) })
	ways, least := []way{{station: straight, after: direct + next.Energy, empty: direct}}, math.Inf(1)
	for _, w := range charging {
		if w.after < least {
			ways, least = append(ways, w), w.after
		}
	}
	return slices.DeleteFunc(ways, func(w way) bool { return !w.take(new(first.Energy), in.Battery) })
}
