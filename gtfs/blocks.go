package gtfs

import (
	"fmt"
	"slices"
	"time"
)

// block is one of a bus's, counted from 1.
type block struct {
	bus    string
	number int
}

// dayBlock is a block of one plan.
type dayBlock struct {
	day *planned
	block
	trips []string
}

func (b *dayBlock) String() string {
	return fmt.Sprintf("block %d of bus %s on %s", b.number, b.bus, b.day.date.Format(time.DateOnly))
}

// dispute is a trip that two plans give to blocks which no one block_id can stand for.
type dispute struct {
	trip          string
	first, second *dayBlock
}

// nameBlocks gives each block of each plan its id. A trip has one block_id on all its dates, so blocks that
// share a trip share their id, unless that would join two blocks of one day. Their shared trips are then disputed.
func nameBlocks(days []*planned) (disputes []dispute) {
	var all []*dayBlock
	holders := make(map[string][]*dayBlock)
	for _, day := range days {
		for _, bus := range day.schedule.Buses {
			for k, trips := range bus.Blocks {
				b := &dayBlock{day, block{bus.ID, k + 1}, slices.Clone(trips)}
				b.trips = slices.DeleteFunc(b.trips, func(id string) bool { return day.journeys[id].template != nil })
				for _, id := range b.trips {
					holders[id] = append(holders[id], b)
				}
				all = append(all, b)
			}
		}
	}
	for _, b := range all {
		if b.day.blockIDs[b.block] != "" {
			continue
		}
		group, shared := sharing(b, holders)
		joinsTwo := repeatsADay(group)
		for _, member := range group {
			namesake := b
			if joinsTwo {
				namesake = member
			}
			member.day.blockIDs[member.block] = fmt.Sprintf("%s%s%s-%d", b.day.prefix, namesake.day.label, namesake.bus, namesake.number)
		}
		if joinsTwo {
			disputes = append(disputes, shared...)
		}
	}
	return disputes
}

// sharing returns the blocks that shared trips tie to one, and those trips.
func sharing(first *dayBlock, holders map[string][]*dayBlock) (group []*dayBlock, shared []dispute) {
	group, seen := []*dayBlock{first}, map[*dayBlock]bool{first: true}
	for k := 0; k < len(group); k++ {
		for _, id := range group[k].trips {
			for _, other := range holders[id] {
				if other != group[k] {
					shared = append(shared, dispute{id, group[k], other})
				}
				if !seen[other] {
					group, seen[other] = append(group, other), true
				}
			}
		}
	}
	return group, shared
}

func repeatsADay(group []*dayBlock) bool {
	days := make(map[*planned]bool)
	for _, b := range group {
		days[b.day] = true
	}
	return len(days) < len(group)
}
