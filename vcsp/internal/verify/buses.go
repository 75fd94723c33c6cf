package verify

import (
	"fmt"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Bus is a bus with the moves of each of its blocks.
type Bus struct {
	ID, Fleet, Depot string
	Blocks           [][]Move
}

// checkBuses checks that the blocks hold each trip once, follow the links that
// the duties drive, and leave each bus in one place at a time.
func (v *Verifier) checkBuses(buses []timetable.Bus) {
	driven, inBlock, times := make(map[[2]string]bool), make(map[[2]string]bool), make(map[string]int)
	for _, pair := range v.linked {
		driven[pair] = true
	}
	for _, bus := range buses {
		v.begin("bus " + bus.ID)
		v.depot = v.day.Fleets[max(v.fleetOf(bus), 0)].Depot
		timed := Bus{ID: bus.ID, Fleet: bus.Fleet, Depot: v.day.Places[v.depot].Name}
		for number, block := range bus.Blocks {
			for k, id := range block {
				if times[id]++; k == 0 {
					continue
				}
				pair := [2]string{block[k-1], id}
				if inBlock[pair] = true; !driven[pair] {
					v.fault("block", fmt.Sprintf("trip %q follows %q in block %d, but no duty drives that link", id, block[k-1], number+1))
				}
			}
			if v.checkBlockTrips(block, number+1) {
				timed.Blocks = append(timed.Blocks, v.BlockMoves(block))
			}
		}
		v.checkBlockOrder(timed)
		v.Buses = append(v.Buses, timed)
	}
	for _, pair := range v.linked {
		if v.subject = "trip " + pair[0]; !inBlock[pair] {
			v.fault("block", fmt.Sprintf("a duty drives on to trip %q, but no block does", pair[1]))
		}
	}
	for _, trip := range v.day.Trips {
		if v.subject = "trip " + trip.ID; times[trip.ID] != 1 {
			v.breach("block", 1, float64(times[trip.ID]), fmt.Sprintf("it is in %d blocks, and must be in one", times[trip.ID]))
		}
	}
}

func (v *Verifier) checkBlockTrips(block []string, number int) (known bool) {
	if len(block) == 0 {
		v.fault("block", fmt.Sprintf("block %d is empty", number))
	}
	known = len(block) > 0
	for _, id := range block {
		if v.trip[id] == nil {
			v.fault("block", fmt.Sprintf("block %d has the trip %q, which is not in the timetable", number, id))
			known = false
		}
	}
	return known
}

func (v *Verifier) checkBlockOrder(bus Bus) {
	for k := 1; k < len(bus.Blocks); k++ {
		before, out := bus.Blocks[k-1], bus.Blocks[k][0]
		if back := before[len(before)-1]; out.Start.Time < back.End.Time {
			v.breach("block", float64(back.End.Time), float64(out.Start.Time), fmt.Sprintf("its blocks overlap: it must leave the depot for trip %q at %s, but is back from trip %q only at %s",
				out.Trip, timetable.Clock(out.Start.Time), back.Trip, timetable.Clock(back.End.Time)))
		} else if stay, least := out.Start.Time-back.End.Time, v.day.Rules.DepotLayover; stay < least {
			v.breach("depot_layover", float64(least), float64(stay), fmt.Sprintf("it stays %d minutes at the depot between trips %q and %q, below the depot_layover of %d",
				stay, back.Trip, out.Trip, least))
		}
	}
}
