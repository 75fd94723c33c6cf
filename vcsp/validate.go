package vcsp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/rules"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// The limits are above a metropolis's day.
const (
	maxLocations = 1500
	maxTrips     = 60_000
	maxTasks     = rules.MostTasks
	maxMinutes   = rules.MostMinutes
	maxCost      = rules.MostCost
	maxFleets    = 32
	// maxTaskBreaks keeps pricing to a few gigabytes: it holds curves for each task and break.
	maxTaskBreaks = 800_000
)

// Validate reports the first thing that is wrong with the instance.
func (in *Instance) Validate() error {
	if in == nil {
		return errors.New("there is no instance")
	}
	if len(in.Locations) > maxLocations {
		return fmt.Errorf("locations: %d are more than the limit of %d", len(in.Locations), maxLocations)
	}
	places := placeNumbers(in)
	for k, name := range in.Locations {
		if places[name] != k {
			return fmt.Errorf("locations: %q is repeated", name)
		}
	}
	if err := in.validateFleets(places); err != nil {
		return err
	}
	if err := validateMatrix("drive", "minutes", in.Drive, in.Locations, maxMinutes); err != nil {
		return err
	}
	if err := validateMatrix("walk", "minutes", walkMatrix(in), in.Locations, maxMinutes); err != nil {
		return err
	}
	if err := cmp.Or(in.validateTrips(places), in.validateKilometres()); err != nil {
		return err
	}
	if err := in.Rules.Validate(); err != nil {
		return err
	}
	return cmp.Or(in.Costs.Validate(), in.checkBreaks(), in.checkTripFleets(), in.checkPlaces("relief_places", in.Rules.ReliefPlaces), in.checkPlaces("break_places", in.Rules.BreakPlaces))
}

func (in *Instance) checkPlaces(key string, names []string) error {
	places := placeNumbers(in)
	for _, name := range names {
		if _, known := places[name]; !known {
			known := slices.Concat(in.Locations, each(in.Places, func(p Place) string { return p.Name }))
			if k := slices.Index(known, name); k >= 0 {
				return fmt.Errorf("rules: %s: %q is the name of the place %q, and an instance needs the id", key, name, in.Places[k-len(in.Locations)].ID)
			}
			return fmt.Errorf("rules: %s: unknown location %q%s", key, name, textfile.Suggest(name, known))
		}
	}
	return nil
}

func (in *Instance) checkBreaks() error {
	tasks, breaks := 0, 0
	for _, trip := range in.Trips {
		tasks += len(trip.Stops) + 1
	}
	for _, kind := range in.Rules.DutyTypes {
		breaks += kind.Pieces - 1
	}
	if tasks*breaks > maxTaskBreaks && in.Rules.version() == 1 {
		return fmt.Errorf("%d tasks times the duty types' %d breaks are more than the limit of %d; use fewer relief points or duty types", tasks, breaks, maxTaskBreaks)
	}
	return nil
}

// placeNumbers numbers the locations.
func placeNumbers(in *Instance) map[string]int {
	places := make(map[string]int, len(in.Locations))
	for k, name := range in.Locations {
		places[name] = k
	}
	return places
}

// walkMatrix returns the minutes that a driver takes alone.
func walkMatrix(in *Instance) [][]int {
	if in.Walk == nil {
		return in.Drive
	}
	return in.Walk
}

func validateMatrix[T int | float64](name, unit string, matrix [][]T, locations []string, most T) error {
	n := len(locations)
	if len(matrix) != n {
		return fmt.Errorf("%s: the matrix has %d rows, but there are %d locations", name, len(matrix), n)
	}
	for from, row := range matrix {
		if len(row) != n {
			return fmt.Errorf("%s: row %d, from %q, has %d entries, but there are %d locations",
				name, from+1, locations[from], len(row), n)
		}
		for to, value := range row {
			if value < 0 || value > most || math.IsNaN(float64(value)) {
				return fmt.Errorf("%s: from %q to %q: %v %s is not between 0 and the limit of %v",
					name, locations[from], locations[to], value, unit, most)
			}
		}
	}
	return nil
}

func (in *Instance) validateTrips(places map[string]int) error {
	if len(in.Trips) == 0 {
		return errors.New("trips: there are none")
	}
	if len(in.Trips) > maxTrips {
		return fmt.Errorf("trips: %d are more than the limit of %d", len(in.Trips), maxTrips)
	}
	seen, tasks := make(map[string]int, len(in.Trips)), 0
	for k, trip := range in.Trips {
		if trip.ID == "" {
			return fmt.Errorf("trips: trip number %d has no id", k+1)
		}
		if earlier, repeated := seen[trip.ID]; repeated {
			return fmt.Errorf("trip %q: the id is repeated, in trips number %d and %d", trip.ID, earlier+1, k+1)
		}
		seen[trip.ID] = k
		if err := cmp.Or(in.validateStops(trip.Stops, places), rules.CheckMinutes("min_layover", or(trip.MinLayover, 0))); err != nil {
			return fmt.Errorf("trip %q: %w", trip.ID, err)
		}
		tasks += len(trip.Stops) + 1
	}
	if tasks > maxTasks {
		return fmt.Errorf("trips: %d tasks are more than the limit of %d; use fewer relief points", tasks, maxTasks)
	}
	return in.validateNext(seen, places)
}

func (in *Instance) validateNext(number, places map[string]int) error {
	before := make(map[string]string)
	for _, trip := range in.Trips {
		if trip.Next == "" {
			continue
		}
		k, known := number[trip.Next]
		if !known {
			return fmt.Errorf("trip %q: next: there is no trip %q", trip.ID, trip.Next)
		}
		if other, claimed := before[trip.Next]; claimed {
			return fmt.Errorf("trip %q: next: trip %q is also the next of %q", trip.ID, trip.Next, other)
		}
		before[trip.Next] = trip.ID
		from, to := trip.Stops[len(trip.Stops)-1], in.Trips[k].Stops[0]
		if there := from.Time + Minutes(in.Drive[places[from.At]][places[to.At]]); there > to.Time {
			return fmt.Errorf("trip %q: next: trip %q leaves at %s, and the bus cannot be there before %s", trip.ID, trip.Next, to.Time.Clock(), there.Clock())
		}
	}
	return nil
}

func (in *Instance) validateStops(stops []Stop, places map[string]int) error {
	if len(stops) < 2 {
		return fmt.Errorf("a trip needs at least two stops, and this has %d", len(stops))
	}
	for k, stop := range stops {
		if _, known := places[stop.At]; !known {
			return fmt.Errorf("stop %d: unknown location %q%s", k+1, stop.At, textfile.Suggest(stop.At, in.Locations))
		}
		if stop.Time < -maxMinutes || stop.Time > maxMinutes {
			return fmt.Errorf("stop %d: the time %d is past the limit of %d minutes from midnight", k+1, stop.Time, maxMinutes)
		}
		if k > 0 && stop.Time <= stops[k-1].Time {
			return fmt.Errorf("stop %d: times must increase, but %s (minute %d) follows %s (minute %d)",
				k+1, stop.Time.Clock(), stop.Time, stops[k-1].Time.Clock(), stops[k-1].Time)
		}
	}
	return nil
}
