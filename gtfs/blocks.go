package gtfs

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// overlaps reports whether two trips cannot share a block, as MobilityData's validator reckons it. A trip lasts from its
// first arrival to its last departure. Two may overlap only if the one ends with the very times that the other begins with.
func overlaps(a, b *trip) bool {
	x, y := a.outline, b.outline
	if slices.Contains([]int{x.first.arrival, x.last.arrival, y.first.arrival, y.last.arrival}, untimed) {
		return false
	}
	if cmp.Or(x.first.arrival-y.first.arrival, x.last.departure-y.last.departure) > 0 {
		x, y = y, x
	}
	sharesACall := x.last.arrival == y.first.arrival && x.last.departure == y.first.departure
	return x.last.departure > y.first.arrival && !sharesACall
}

// row returns the trip that has a journey's row of trips.txt.
func (t *trip) row() *trip { return cmp.Or(t.template, t) }

// dayBlock is trips of one plan that can have one block_id.
type dayBlock struct {
	plan     *planned
	name     string
	journeys []*trip
	// group has the blocks of all plans that get the same id, the first plan's first.
	group *[]*dayBlock
}

// blocksOf returns a plan's. It cuts a block where GTFS forbids what the bus can do: between trips whose waits at a terminus
// overlap, and between routes of different types that the feed had not joined.
func (e *export) blocksOf(p *planned) (blocks []*dayBlock) {
	var cuts tally
	for _, bus := range p.schedule.Buses {
		for number, ids := range bus.Blocks {
			name := fmt.Sprintf("%s%s%s-%d", e.prefix, p.label, bus.ID, number+1)
			first := len(blocks)
			blocks = append(blocks, &dayBlock{plan: p, name: name})
			for _, id := range ids {
				if !blocks[len(blocks)-1].canTake(p.journeys[id]) {
					cuts.add(id)
					blocks = append(blocks, &dayBlock{plan: p, name: fmt.Sprintf("%s.%d", name, len(blocks)-first+1)})
				}
				last := blocks[len(blocks)-1]
				last.journeys = append(last.journeys, p.journeys[id])
			}
		}
	}
	e.told = append(e.told, cuts.sentence("On "+p.instance.Date+", %d trips, such as %q, begin a new block_id on the same bus. "+
		"GTFS allows no block with two types of route, or with trips whose times at a terminus overlap.")...)
	return blocks
}

func (b *dayBlock) canTake(journey *trip) bool {
	if b.journeys == nil || journey.row().departures() > 1 {
		return true
	}
	next, last := journey.row(), b.journeys[len(b.journeys)-1].row()
	wereJoined := next.block != "" && next.block == last.block
	return (next.route.kind == last.route.kind || wereJoined) && !slices.ContainsFunc(b.journeys, func(other *trip) bool {
		return other.row().departures() == 1 && overlaps(other.row(), next)
	})
}

// nameBlocks gives each trip of each plan its block_id. A trip that two plans have needs only one row if its two blocks
// have one id. So blocks of different plans share their id, those with the most trips in common first.
func (e *export) nameBlocks() {
	var all []*dayBlock
	holders, shared := make(map[*trip][]int), make(map[[2]int]int)
	for _, p := range e.plans {
		for _, b := range e.blocksOf(p) {
			b.group = &[]*dayBlock{b}
			for _, journey := range b.journeys {
				for _, earlier := range holders[journey] {
					shared[[2]int{earlier, len(all)}]++
				}
				holders[journey] = append(holders[journey], len(all))
			}
			all = append(all, b)
		}
	}
	mostFirst := func(a, b [2]int) int { return cmp.Or(shared[b]-shared[a], slices.Compare(a[:], b[:])) }
	for _, pair := range slices.SortedFunc(maps.Keys(shared), mostFirst) {
		all[pair[0]].join(all[pair[1]])
	}
	for _, b := range all {
		for _, journey := range b.journeys {
			b.plan.blockOf[journey.id] = (*b.group)[0].name
		}
	}
}

// join puts two blocks in one group, unless that would give two blocks of one plan the same id.
func (b *dayBlock) join(other *dayBlock) {
	for _, member := range *other.group {
		clashes := func(own *dayBlock) bool { return own.plan == member.plan }
		if slices.ContainsFunc(*b.group, clashes) {
			return
		}
	}
	for _, member := range *other.group {
		*b.group, member.group = append(*b.group, member), b.group
	}
}
