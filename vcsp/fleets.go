package vcsp

import (
	"errors"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// maxFleetTasks limits the network, which has each trip once for each fleet that may run it.
const maxFleetTasks = 4 * maxTasks

func (in *Instance) validateFleets(places map[string]int) error {
	_, known := places[in.Depot]
	switch {
	case len(in.Fleets) > maxFleets:
		return fmt.Errorf("fleets: %d are more than the limit of %d", len(in.Fleets), maxFleets)
	case len(in.Fleets) > 0 && in.Depot != "":
		return errors.New("depot: fleets replace it, since each has its own; leave one of the two out")
	case len(in.Fleets) > 0 || known:
	case in.Depot == "":
		return errors.New(`the key "depot" is missing, and there are no fleets`)
	default:
		return fmt.Errorf("depot: unknown location %q%s", in.Depot, textfile.Suggest(in.Depot, in.Locations))
	}
	names := in.fleetNames()
	for k, fleet := range in.Fleets {
		_, known := places[fleet.Depot]
		switch cost := or(fleet.BusCost, 0); {
		case fleet.Name == "":
			return fmt.Errorf("fleets: fleet number %d has no name", k+1)
		case slices.Index(names, fleet.Name) < k:
			return fmt.Errorf("fleet %q: the name is repeated", fleet.Name)
		case !known:
			return fmt.Errorf("fleet %q: depot: unknown location %q%s", fleet.Name, fleet.Depot, textfile.Suggest(fleet.Depot, in.Locations))
		case or(fleet.MaxBuses, 0) < 0:
			return fmt.Errorf("fleet %q: max_buses is %d, and must not be negative", fleet.Name, *fleet.MaxBuses)
		case !(cost >= 0 && cost <= maxCost):
			return fmt.Errorf("fleet %q: bus_cost is %v, and must be from 0 to %v", fleet.Name, cost, maxCost)
		}
	}
	return nil
}

func (in *Instance) fleetNames() []string {
	return each(in.Fleets, func(f Fleet) string { return f.Name })
}

func (in *Instance) checkTripFleets() error {
	names, tasks := in.fleetNames(), 0
	for _, trip := range in.Trips {
		for _, name := range trip.Fleets {
			if !slices.Contains(names, name) {
				return fmt.Errorf("trip %q: fleets: there is no fleet %q%s", trip.ID, name, textfile.Suggest(name, names))
			}
		}
		if trip.Fleets != nil && len(trip.Fleets) == 0 {
			return fmt.Errorf("trip %q: fleets: the list is empty, so no fleet may run it; leave the key out to allow any", trip.ID)
		}
	}
	if len(names) == 0 {
		return nil
	}
	for k, fleets := range in.tripFleets() {
		if trip := in.Trips[k]; len(fleets) == 0 {
			return fmt.Errorf("trip %q: no fleet may run both it and the trips that next ties it to", trip.ID)
		} else if tasks += len(fleets) * (len(trip.Stops) + 1); tasks > maxFleetTasks {
			return fmt.Errorf("fleets: the trips' tasks times their fleets are more than the limit of %d; allow each trip fewer", maxFleetTasks)
		}
	}
	return nil
}

// tripFleets returns, by trip, the fleets that may run it and every trip that next ties it to.
func (in *Instance) tripFleets() [][]int32 {
	number, follows := make(map[string]int), make(map[string]bool)
	for k, trip := range in.Trips {
		number[trip.ID], follows[trip.Next] = k, true
	}
	byTrip := make([][]int32, len(in.Trips))
	for k, first := range in.Trips {
		if follows[first.ID] {
			continue
		}
		run := []int{k}
		for next := first.Next; next != ""; next = in.Trips[number[next]].Next {
			run = append(run, number[next])
		}
		var fleets []int32
		for fleet := range max(len(in.Fleets), 1) {
			if !slices.ContainsFunc(run, func(k int) bool {
				return in.Trips[k].Fleets != nil && !slices.Contains(in.Trips[k].Fleets, in.Fleets[fleet].Name)
			}) {
				fleets = append(fleets, int32(fleet))
			}
		}
		for _, k := range run {
			byTrip[k] = fleets
		}
	}
	return byTrip
}

// checkedFleets has one with no name for an instance with only a depot.
func (in *Instance) checkedFleets(places map[string]int) []timetable.Fleet {
	fleets := in.Fleets
	if len(fleets) == 0 {
		fleets = []Fleet{{Depot: in.Depot}}
	}
	return each(fleets, func(f Fleet) timetable.Fleet {
		return timetable.Fleet{Name: f.Name, Depot: int32(places[f.Depot]), MaxBuses: mostOf(f.MaxBuses), BusCost: or(f.BusCost, in.Costs.Bus)}
	})
}
