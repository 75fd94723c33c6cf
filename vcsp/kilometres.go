package vcsp

import (
	"fmt"
	"math"
	"slices"
)

const maxKilometres = 100_000

func (in *Instance) validateKilometres() error {
	for _, trip := range in.Trips {
		if km := or(trip.Kilometres, 0); !(km >= 0 && km <= maxKilometres) {
			return fmt.Errorf("trip %q: km: %v is not between 0 and the limit of %d", trip.ID, km, maxKilometres)
		}
	}
	if in.Kilometres == nil {
		return nil
	}
	return validateMatrix("km", "km", in.Kilometres, in.Locations, maxKilometres)
}

// kilometresOf returns nil unless the instance has those of every trip and drive.
func (in *Instance) kilometresOf(buses []TimedBus) *float64 {
	if in.Kilometres == nil || slices.ContainsFunc(in.Trips, func(t Trip) bool { return t.Kilometres == nil }) {
		return nil
	}
	places, inService, total := placeNumbers(in), make(map[string]float64, len(in.Trips)), 0.0
	for _, trip := range in.Trips {
		inService[trip.ID] = *trip.Kilometres
	}
	for _, bus := range buses {
		for _, move := range slices.Concat(bus.Blocks...) {
			if move.Kind != Segment {
				total += in.Kilometres[places[move.Start.At]][places[move.End.At]]
			} else if or(move.Index, 0) == 0 {
				total += inService[move.Trip]
			}
		}
	}
	return new(math.Round(1e6*total) / 1e6) // the same in any order of the buses
}
