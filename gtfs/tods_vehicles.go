package gtfs

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // so that no export depends on the zones that a machine has

	"github.com/partita-solver/partita/vcsp"
)

// busDay is what one bus of a schedule does.
type busDay struct {
	id, fleet string
	// out is when it is first needed, and free when it can go out again.
	out, free vcsp.Minutes
	blocks    []servedBlock
}

// servedBlock is the trips of one service in a block.
type servedBlock struct{ block, service string }

func (b *busDay) addBlock(block, service string) {
	if !slices.Contains(b.blocks, servedBlock{block, service}) {
		b.blocks = append(b.blocks, servedBlock{block, service})
	}
}

// clocks returns the feed's time zone. If that is unknown, the clocks are taken never to change.
func (e *export) clocks() *time.Location {
	zone, err := time.LoadLocation(e.zone)
	if err != nil || e.zone == "Local" {
		return time.UTC
	}
	return zone
}

// instant returns the moment of a time of GTFS, which counts from twelve hours before the noon of its date.
func instant(zone *time.Location, date time.Time, at vcsp.Minutes) time.Time {
	noon := time.Date(date.Year(), date.Month(), date.Day(), 12, 0, 0, 0, zone)
	return noon.Add(time.Duration(at)*time.Minute - 12*time.Hour)
}

type vehicle struct {
	id, fleet string
	free      time.Time
	// usedOn is the last date on which it has a bus's work.
	usedOn time.Time
}

// assignVehicles gives each bus of each date the vehicle of its own id and fleet. If that is still out with the work of the
// night before, it takes another of the fleet, and adds a vehicle only if none is free.
func (o *overlay) assignVehicles() {
	zone, byBus, byFleet := o.clocks(), make(map[[2]string]*vehicle), make(map[string][]*vehicle)
	taken := make(map[string]bool)
	add := func(id, fleet string) *vehicle {
		for n, base := 2, id; taken[id]; n++ {
			id = fmt.Sprintf("%s%s-%d", o.prefix, base, n)
		}
		v := &vehicle{id: id, fleet: fleet}
		taken[id], byFleet[fleet] = true, append(byFleet[fleet], v)
		o.vehicles.add(id, fleet)
		return v
	}
	dates := slices.SortedFunc(maps.Keys(o.busesOn), time.Time.Compare)
	for _, date := range dates {
		for _, bus := range o.busesOn[date] {
			if key := [2]string{bus.id, bus.fleet}; byBus[key] == nil {
				byBus[key] = add(bus.id, bus.fleet)
			}
		}
	}
	usual, swapped := len(taken), tally{}
	for _, date := range dates {
		buses, chosen := o.busesOn[date], make([]*vehicle, len(o.busesOn[date]))
		// neededAt is when a vehicle's own bus goes out that day. The one that is needed last is lent first.
		neededAt, order := make(map[*vehicle]vcsp.Minutes), make([]int, len(buses))
		for k, bus := range buses {
			neededAt[byBus[[2]string{bus.id, bus.fleet}]], order[k] = bus.out-math.MaxInt32, k
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(buses[a].out, buses[b].out) })
		for _, k := range order {
			bus, v := buses[k], byBus[[2]string{buses[k].id, buses[k].fleet}]
			isBusy := func(v *vehicle) bool { return v.usedOn.Equal(date) || v.free.After(instant(zone, date, bus.out)) }
			if isBusy(v) {
				swapped.add(date.Format(time.DateOnly))
				free := slices.DeleteFunc(slices.Clone(byFleet[bus.fleet]), isBusy)
				if len(free) == 0 {
					free = append(free, add(bus.id, bus.fleet))
				}
				v = slices.MaxFunc(free, func(a, b *vehicle) int { return cmp.Compare(neededAt[a], neededAt[b]) })
			}
			chosen[k], v.usedOn, v.free = v, date, instant(zone, date, bus.free)
		}
		for k, bus := range buses {
			slices.SortStableFunc(bus.blocks, func(a, b servedBlock) int { return strings.Compare(a.service, b.service) })
			for _, served := range bus.blocks {
				o.assignments.add(date.Format(basicDate), served.block, chosen[k].id, served.service)
			}
		}
	}
	o.told = append(o.told, swapped.sentence("A vehicle is still out from the day before %d times, first on %s, "+
		"so another takes its blocks. That needs "+strconv.Itoa(len(taken)-usual)+" more vehicles than the schedules have buses.")...)
}
