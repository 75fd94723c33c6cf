package gtfs

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"
)

// part is the dates on which a trip has one block.
type part struct {
	// block is its new block_id, or "" where it keeps the feed's.
	block   string
	classes []*dateClass
}

// assignBlocks decides the block of each planned trip on each date of the feed.
//
// On the dates that a plan was made for, its trips have its blocks. On the other dates of the period they have the
// same, since that needs no second row, unless two would overlap or a link of transfers.txt would break. There, and
// outside the period, they keep the feed's.
func (e *export) assignBlocks(ctx context.Context) error {
	e.nameBlocks()
	if err := e.classifyDates(); err != nil {
		return err
	}
	isPlanned := make(map[*trip]bool)
	for _, p := range e.plans {
		for _, journey := range p.journeys {
			isPlanned[journey.row()] = journey.row().departures() == 1
		}
	}
	byTime := slices.SortedStableFunc(slices.Values(e.allTrips), func(a, b *trip) int {
		return cmp.Compare(a.outline.first.departure, b.outline.first.departure)
	})
	e.parts = make(map[*trip][]part)
	var borrowing []*dateClass
	for _, c := range e.classes {
		a := &assignment{class: c, blocks: make(map[*trip]string), fixed: make(map[*trip]bool), members: make(map[string][]*trip)}
		a.trips = slices.DeleteFunc(slices.Clone(byTime), func(t *trip) bool { return !c.runs(t) })
		if err := cmp.Or(ctx.Err(), a.assign(e)); err != nil {
			return err
		}
		for _, t := range a.trips {
			if isPlanned[t] {
				e.addPart(t, a.blocks[t], c)
			}
		}
		if len(a.blocks) > len(a.fixed) {
			borrowing = append(borrowing, c)
		}
		if a.conflict != "" {
			e.tell("On %s, some trips keep the feed's block_id: with the new blocks, %s.", describeClasses([]*dateClass{c}), a.conflict)
		}
	}
	if borrowing != nil {
		e.tell("No schedule was made for these dates, but trips that they share with a scheduled day get its blocks: %s. "+
			"Their other trips keep the feed's, so schedule those days too.", describeClasses(borrowing))
	}
	return nil
}

func (e *export) addPart(t *trip, block string, c *dateClass) {
	k := slices.IndexFunc(e.parts[t], func(p part) bool { return p.block == block })
	if k < 0 {
		k, e.parts[t] = len(e.parts[t]), append(e.parts[t], part{block: block})
	}
	e.parts[t][k].classes = append(e.parts[t][k].classes, c)
}

// assignment is the new blocks on the dates of one class.
type assignment struct {
	class *dateClass
	// trips are all that run, by their departure.
	trips   []*trip
	blocks  map[*trip]string
	members map[string][]*trip
	// fixed are the trips of the class's own plans.
	fixed map[*trip]bool
	// conflict is the first reason for which a trip keeps the feed's block.
	conflict string
}

func (a *assignment) assign(e *export) error {
	if !a.class.inPeriod {
		return nil
	}
	shared := make(map[*planned]int)
	for _, p := range e.plans {
		for _, journey := range p.journeys {
			if a.class.runs(journey.row()) {
				shared[p]++
			}
		}
	}
	for _, p := range a.class.plans {
		a.take(p)
	}
	for t := range a.blocks {
		a.fixed[t] = true
	}
	for _, p := range slices.SortedStableFunc(slices.Values(e.plans), func(x, y *planned) int { return shared[y] - shared[x] }) {
		a.take(p)
	}
	return a.keepLinks(e.links)
}

// take gives a plan's blocks to those of its trips that run, have none yet, and overlap no trip there.
func (a *assignment) take(p *planned) {
	for _, own := range p.instance.Trips {
		t, block := p.journeys[own.ID].row(), p.blockOf[own.ID]
		if !a.class.runs(t) || a.blocks[t] != "" || t.departures() > 1 {
			continue
		}
		k := slices.IndexFunc(a.members[block], func(other *trip) bool { return overlaps(t, other) })
		if k < 0 {
			a.blocks[t], a.members[block] = block, append(a.members[block], t)
		} else if a.conflict == "" {
			a.conflict = fmt.Sprintf("trips %q and %q would overlap", a.members[block][k].id, t.id)
		}
	}
}

// sequence has each trip's neighbours in its block.
type sequence struct{ next, previous map[*trip]*trip }

// sequenceOf takes the new blocks, where the trips have any.
func (a *assignment) sequenceOf(blocks map[*trip]string) sequence {
	s, last := sequence{make(map[*trip]*trip), make(map[*trip]*trip)}, make(map[string]*trip)
	for _, t := range a.trips {
		block := cmp.Or(blocks[t], t.block)
		if last[block] != nil && block != "" {
			s.next[last[block]], s.previous[t] = t, last[block]
		}
		last[block] = t
	}
	return s
}

// support is how well blocks agree with a link.
type support int

const (
	contradicted support = iota
	unrelated
	together
)

// supportOf counts a link as together if a trip of it goes on by another link, since a bus cannot split or join.
func (s sequence) supportOf(l link, isLinked map[[2]*trip]bool) support {
	switch {
	case isLinked[[2]*trip{l.from, s.next[l.from]}], isLinked[[2]*trip{s.previous[l.to], l.to}]:
		return together
	case s.next[l.from] == nil && s.previous[l.to] == nil:
		return unrelated
	}
	return contradicted
}

// keepLinks gives the feed's blocks back to linked trips that the new ones would part. It refuses a plan that
// parts riders' own through-journeys.
func (a *assignment) keepLinks(all []link) error {
	links, isLinked := []link{}, make(map[[2]*trip]bool)
	for _, l := range all {
		isInOrder := l.from.outline.last.arrival <= l.to.outline.first.departure && l.from.headways == nil && l.to.headways == nil
		if a.class.runs(l.from) && a.class.runs(l.to) && isInOrder {
			links, isLinked[[2]*trip{l.from, l.to}] = append(links, l), true
		}
	}
	if len(links) == 0 {
		return nil
	}
	before := a.sequenceOf(nil)
	for changed := true; changed; {
		changed = false
		after := a.sequenceOf(a.blocks)
		for _, l := range links {
			if after.supportOf(l, isLinked) >= before.supportOf(l, isLinked) {
				continue
			}
			broken := fmt.Sprintf("the bus of trip %q would not go on to trip %q, as transfers.txt says", l.from.id, l.to.id)
			if l.inSeat && (a.fixed[l.from] || a.fixed[l.to]) {
				return fmt.Errorf("on %s, %s that riders do; import both trips from this feed, and solve the day again",
					a.class.series[0].First.Format(time.DateOnly), broken)
			}
			for _, t := range []*trip{l.from, l.to} {
				if a.blocks[t] != "" && !a.fixed[t] {
					delete(a.blocks, t)
					changed, a.conflict = true, cmp.Or(a.conflict, broken)
				}
			}
		}
	}
	return nil
}
