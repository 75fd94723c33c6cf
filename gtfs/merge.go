package gtfs

import (
	"cmp"
	"maps"
	"slices"
	"sort"

	"github.com/partita-solver/partita/internal/geo"
)

// mostMergeMetres is far more than a terminal is long.
const mostMergeMetres = 2000

// mergeStops makes each station one with a busier one nearby. It counts the trips of all dates, so that every
// day of a feed has the same places.
func (b *builder) mergeStops() error {
	if b.opts.MergeMetres == 0 {
		return nil
	}
	var moved tally
	begin, end := b.turns(b.allTrips)
	b.merged = clusters(begin, end, b.opts.MergeMetres)
	for s := range b.merged {
		moved.add(cmp.Or(s.name, s.id))
	}
	b.assumeIfAny(moved, "%d stops, such as %q, are taken for a busier one nearby, with no time to get from one to the other.")
	return nil
}

// turns counts the trips of the wanted routes that begin and that end at each station that they serve.
func (b *builder) turns(trips []*trip) (begin, end map[*stop]int) {
	begin, end = make(map[*stop]int), make(map[*stop]int)
	for _, t := range trips {
		if b.unwanted(t.route) != "" || t.inPart || slices.ContainsFunc(t.calls, func(c call) bool { return c.stop == nil }) || t.calls == nil {
			continue
		}
		for _, c := range t.calls {
			end[b.station(c.stop)] += 0
		}
		begin[b.station(t.calls[0].stop)] += t.departures()
		end[b.station(t.calls[len(t.calls)-1].stop)] += t.departures()
	}
	return begin, end
}

// clusters maps stations to the one that they join. The busiest termini take their neighbours first, and a
// station that has joined one takes none, so that the stops of a street do not run together.
func clusters(begin, end map[*stop]int, metres float64) map[*stop]*stop {
	stations := slices.DeleteFunc(slices.Collect(maps.Keys(end)), func(s *stop) bool { return s.point == nil })
	slices.SortFunc(stations, func(x, y *stop) int { return cmp.Or(begin[y]+end[y]-begin[x]-end[x], cmp.Compare(x.id, y.id)) })
	northwards := slices.SortedFunc(slices.Values(stations), func(x, y *stop) int { return cmp.Compare(x.point.Latitude, y.point.Latitude) })
	from := func(latitude float64) int {
		return sort.Search(len(northwards), func(k int) bool { return northwards[k].point.Latitude >= latitude })
	}
	joins, leads, degrees := make(map[*stop]*stop), make(map[*stop]bool), metres/1000/geo.KilometresInDegree
	for _, s := range stations {
		leads[s] = joins[s] == nil
		if !leads[s] {
			continue
		}
		for _, other := range northwards[from(s.point.Latitude-degrees):from(s.point.Latitude+degrees)] {
			if !leads[other] && joins[other] == nil && 1000*s.point.KilometresTo(*other.point) <= metres {
				joins[other] = s
			}
		}
	}
	return joins
}

// suggestMerging counts the buses that must drive empty only because their next trip begins across the street.
func (b *builder) suggestMerging() error {
	const metres, leastShare = 150, 0.02
	if b.opts.MergeMetres > 0 {
		return nil
	}
	begin, end := b.turns(b.trips)
	stranded := func(joins map[*stop]*stop) (buses int) {
		surplus := make(map[*stop]int)
		for s := range end {
			surplus[cmp.Or(joins[s], s)] += end[s] - begin[s]
		}
		for _, more := range surplus {
			buses += max(more, 0)
		}
		return buses
	}
	if saved := stranded(nil) - stranded(clusters(begin, end, metres)); float64(saved) > max(leastShare*float64(len(b.journeys)), 1) {
		b.assume("Stops that are a few steps apart are different places, which makes at least %d short empty drives. "+
			"If they are bays of a terminal or opposite kerbs, --merge-stops %d makes them one.", saved, metres)
	}
	return nil
}
