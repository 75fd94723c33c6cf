package tods

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/partita-solver/partita/vcsp"
)

// assignBuses keeps the buses that the table names, and puts the other blocks on as few as it can.
func assignBuses(in *vcsp.Instance, s *vcsp.Schedule, blocks []block) error {
	var loose vcsp.Schedule
	for k, b := range blocks {
		var trips []string
		for _, j := range b.journeys {
			trips = append(trips, j.ID)
		}
		if at := slices.IndexFunc(s.Buses, func(bus vcsp.Bus) bool { return bus.ID == b.bus }); at >= 0 {
			s.Buses[at].Blocks = append(s.Buses[at].Blocks, trips)
		} else if b.bus != "" {
			s.Buses = append(s.Buses, vcsp.Bus{ID: b.bus, Blocks: [][]string{trips}, Fleet: b.fleet(in)})
		} else {
			loose.Buses = append(loose.Buses, vcsp.Bus{ID: fmt.Sprint(k), Blocks: [][]string{trips}, Fleet: b.fleet(in)})
		}
	}
	verdict, err := vcsp.Verify(in, &loose)
	if err != nil {
		return err
	}
	out, back := make(map[string]vcsp.Minutes), make(map[string]vcsp.Minutes)
	for _, bus := range verdict.Buses {
		for _, moves := range bus.Blocks {
			out[bus.ID], back[bus.ID] = moves[0].Start.Time, moves[len(moves)-1].End.Time
		}
	}
	slices.SortStableFunc(loose.Buses, func(a, b vcsp.Bus) int { return cmp.Compare(out[a.ID], out[b.ID]) })
	type parked struct {
		since vcsp.Minutes
		fleet string
	}
	var free []parked
	named, number := len(s.Buses), 0
	for _, b := range loose.Buses {
		k := slices.IndexFunc(free, func(p parked) bool { return p.since <= out[b.ID] && p.fleet == b.Fleet })
		for k < 0 {
			if number++; !slices.ContainsFunc(s.Buses, func(bus vcsp.Bus) bool { return bus.ID == fmt.Sprint("B", number) }) {
				k, free, s.Buses = len(free), append(free, parked{fleet: b.Fleet}), append(s.Buses, vcsp.Bus{ID: fmt.Sprint("B", number), Fleet: b.Fleet})
			}
		}
		free[k].since, s.Buses[named+k].Blocks = back[b.ID], append(s.Buses[named+k].Blocks, b.Blocks...)
	}
	return nil
}

// fleet returns the one that the table names. Failing that, it takes of those that may run the
// block one at the depot that it leaves from, or else the nearest.
func (b block) fleet(in *vcsp.Instance) string {
	if len(in.Fleets) == 0 {
		return ""
	}
	for _, m := range b.moves() {
		if m.by != nil && m.by.fleet != "" {
			return spelt(m.by.fleet, in.Fleets, func(f vcsp.Fleet) string { return f.Name })
		}
	}
	first := b.journeys[0]
	misfit := func(f vcsp.Fleet) (penalty int) {
		const forbidden, elsewhere = 1e8, 1e7
		if slices.ContainsFunc(b.journeys, func(j *journey) bool { return j.Fleets != nil && !slices.Contains(j.Fleets, f.Name) }) {
			penalty += forbidden
		}
		if first.pullOut == nil || !isCalled(in, f.Depot, first.pullOut.start.place) {
			penalty += elsewhere
		}
		return penalty + in.Drive[slices.Index(in.Locations, f.Depot)][slices.Index(in.Locations, first.Stops[0].At)]
	}
	return slices.MinFunc(in.Fleets, func(x, y vcsp.Fleet) int { return misfit(x) - misfit(y) }).Name
}

func isCalled(in *vcsp.Instance, depot, word string) bool {
	return word == depot || strings.HasSuffix(word, "-depot-"+depot) || slices.ContainsFunc(in.Places, func(p vcsp.Place) bool { return p.ID == depot && p.Name == word })
}

// assignDepots gives each duty that of its first bus.
func assignDepots(in *vcsp.Instance, s *vcsp.Schedule) error {
	if len(in.Fleets) == 0 {
		return nil
	}
	depotOf := make(map[string]string)
	for _, bus := range s.Buses {
		k := slices.IndexFunc(in.Fleets, func(f vcsp.Fleet) bool { return f.Name == bus.Fleet })
		if k < 0 {
			return fmt.Errorf("bus %s: the instance has no fleet %q", bus.ID, bus.Fleet)
		}
		for _, trip := range slices.Concat(bus.Blocks...) {
			depotOf[trip] = in.Fleets[k].Depot
		}
	}
	for k := range s.Duties {
		s.Duties[k].Depot = depotOf[s.Duties[k].Pieces[0].Moves[0].Trip]
	}
	return nil
}
