package gtfs

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sort"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/vcsp"
)

// link is a pair of trips that transfers.txt gives to one vehicle.
type link struct {
	from, to *trip
	// inSeat says that riders stay aboard.
	inSeat bool
}

// readLinks reads the transfers of the types 4 and 5, which both need one vehicle.
func (f *feed) readLinks(ctx context.Context, d *day) error {
	hasTrips := false
	header := func(keys []string) (int, error) {
		hasTrips = hasTrips || slices.Contains(keys, "from_trip_id") && slices.Contains(keys, "transfer_type")
		return table.Columns("transfer_type")(keys)
	}
	if !f.has("transfers.txt") {
		return f.readOptional(ctx, "transfers.txt", nil, nil) // it names a file that was meant for it
	}
	err := f.readAny(ctx, "transfers.txt", header, func(row table.Row) error {
		from, to := table.Find(d.byID, row.Get("from_trip_id")), table.Find(d.byID, row.Get("to_trip_id"))
		kind := row.Name("transfer_type")
		if (kind == "4" || kind == "5") && from != nil && to != nil {
			d.links = append(d.links, link{from, to, kind == "4"})
		}
		return nil
	})
	// A table that names no trips has only riders' transfers, so a fault in it stops nothing.
	if err != nil && !hasTrips && ctx.Err() == nil {
		if !errors.Is(err, table.ErrEmpty) {
			d.note("No trips are taken to share a bus by transfers.txt, which cannot be read: %v.", err)
		}
		return nil
	}
	return err
}

// chainBlocks tells each journey the one before it in its block. The departures of frequencies.txt
// keep their trip's block only if one bus could run all of it.
func (b *builder) chainBlocks() {
	last, broken := make(map[string]*journey), make(map[string]bool)
	for _, j := range b.journeys {
		block := cmp.Or(j.template, j.trip).block
		if before := last[block]; before != nil {
			minutes, known := b.minutesBetween(b.station(before.calls[len(before.calls)-1].stop), b.station(j.calls[0].stop))
			broken[block] = broken[block] || !known || float64(j.departure()-before.arrival()) < 60*minutes
		}
		last[block] = j
	}
	var dropped tally
	clear(last)
	for _, j := range b.journeys {
		if j.template != nil && j.template.block != "" && broken[j.template.block] {
			dropped.add(j.template.block)
		} else if j.template != nil {
			j.block = j.template.block
		}
		if j.block != "" {
			j.inBlockAfter, last[j.block] = last[j.block], j
		}
	}
	b.assumeIfAny(dropped, "%d departures of frequencies.txt lose their block, such as %q, since one bus could not run them all.")
}

// linkJourneys gives each journey that transfers.txt links the first one that it can
// go on to. A bus cannot split or join, so of several links the shortest holds.
func (b *builder) linkJourneys() {
	of := make(map[*trip][]*journey)
	for _, j := range b.journeys {
		own := cmp.Or(j.template, j.trip)
		of[own] = append(of[own], j)
	}
	var pairs [][2]*journey
	var dropped tally
	for _, link := range b.links {
		later := of[link.to]
		if !link.to.wanted {
			continue
		}
		for _, from := range of[link.from] {
			k := sort.Search(len(later), func(k int) bool { return later[k].departure() >= from.arrival() })
			if k < len(later) && later[k].departure() > from.departure() {
				pairs = append(pairs, [2]*journey{from, later[k]})
			} else if from.template == nil {
				dropped.add(from.id)
			}
		}
	}
	slices.SortStableFunc(pairs, func(p, q [2]*journey) int {
		return cmp.Compare(p[1].departure()-p[0].arrival(), q[1].departure()-q[0].arrival())
	})
	kept := 0
	for _, pair := range pairs {
		if from, to := pair[0], pair[1]; from.next == nil && to.previous == nil {
			from.next, to.previous, kept = to, from, kept+1
		} else if from.next != to {
			dropped.add(from.id)
		}
	}
	if kept > 0 {
		b.assume("%d trips go on to the next with the same bus, as transfers.txt demands.", kept)
	}
	b.assumeIfAny(dropped,
		"%d links of transfers.txt, such as one from trip %q, are left out: one bus cannot split, join, or go on to a trip that has left.")
}

// checkLinks drops the links that the given driving times leave no time for.
func (b *builder) checkLinks() error {
	var late tally
	for _, j := range b.journeys {
		if j.next != nil && b.wait(j, j.next) < 0 {
			late.add(j.id)
			j.next.previous, j.next = nil, nil
		}
	}
	b.assumeIfAny(late, "%d links of transfers.txt, such as one from trip %q, are left out: by the driving times the bus would be late.")
	return nil
}

// wait returns the minutes that a bus has to spare between two journeys.
func (b *builder) wait(from, to *journey) vcsp.Minutes {
	return to.start - from.end - b.driving(from.stops[len(from.stops)-1].At, to.stops[0].At)
}

func (b *builder) driving(from, to string) vcsp.Minutes {
	return vcsp.Minutes(b.Instance.Drive[b.numbers[from]][b.numbers[to]])
}

// holdBlocks links the trips of a block whose bus must wait longer than the assumed
// max_layover, having no time to go to the depot. Otherwise the assumption alone
// would make the timetable's own blocks illegal.
func (b *builder) holdBlocks() {
	var held tally
	for _, to := range b.journeys {
		from := to.inBlockAfter
		if from == nil || from.next != nil || to.previous != nil || b.wait(from, to) <= b.Instance.Rules.MaxLayover {
			continue
		}
		depot := b.nearestDepot(to, from.stops[len(from.stops)-1].At, to.stops[0].At)
		if slices.Equal(from.fleets, to.fleets) && to.start-from.end < b.driving(from.stops[len(from.stops)-1].At, depot)+b.driving(depot, to.stops[0].At) {
			from.next, to.previous = to, from
			held.add(from.block)
		}
	}
	b.assumeIfAny(held,
		"Where a block has a longer wait and no time to reach the depot, its two trips stay on one bus: %d in all, such as in block %q.")
}
