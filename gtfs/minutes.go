package gtfs

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/geo"
	"github.com/partita-solver/partita/vcsp"
)

// journey is a trip on its way into the instance.
type journey struct {
	// fleets are those that may run it, if there are any.
	fleets []vcsp.Fleet
	*trip
	start, end vcsp.Minutes
	stops      []vcsp.Stop
	// previous and next must be on its bus. inBlockAfter is the one before it in its block.
	previous, next, inBlockAfter *journey
}

func (j *journey) departure() int { return j.calls[0].departure }
func (j *journey) arrival() int   { return j.calls[len(j.calls)-1].arrival }

func minute(seconds int) vcsp.Minutes { return vcsp.Minutes(math.Floor(float64(seconds)/60 + 0.5)) }

// roundJourneys puts the journeys in order of departure, finds which share a bus, and gives them whole minutes.
func (b *builder) roundJourneys() {
	slices.SortStableFunc(b.journeys, func(x, y *journey) int {
		return cmp.Or(x.departure()-y.departure(), x.arrival()-y.arrival())
	})
	b.chainBlocks()
	b.linkJourneys()
	b.roundEnds()
}

// roundEnds puts the journeys' ends on whole minutes, so that rounding neither hides an
// overlap at a terminus nor, as far as a minute allows, makes one. Each end takes the
// nearest minute, or a later one if the ends before it there need that. The journeys
// are in order of departure.
func (b *builder) roundEnds() {
	type terminus struct {
		geo.Point
		id string // if it has no coordinates
	}
	at := func(c call) terminus {
		if s := b.station(c.stop); s.point == nil {
			return terminus{id: s.id}
		}
		return terminus{Point: *b.station(c.stop).point}
	}
	lastDeparture, lastArrival := make(map[terminus]vcsp.Minutes), make(map[terminus]vcsp.Minutes)
	arrive := func(j *journey) {
		where := at(j.calls[len(j.calls)-1])
		j.end = max(minute(j.arrival()), j.start+1)
		if left, used := lastDeparture[where]; used {
			j.end = max(j.end, left+1)
		}
		lastArrival[where] = max(lastArrival[where], j.end)
	}
	arrivals := slices.SortedStableFunc(slices.Values(b.journeys), func(x, y *journey) int { return cmp.Compare(x.arrival(), y.arrival()) })
	for _, j := range b.journeys {
		for ; len(arrivals) > 0 && arrivals[0].arrival() <= j.departure(); arrivals = arrivals[1:] {
			if arrivals[0].arrival() > arrivals[0].departure() {
				arrive(arrivals[0])
			}
		}
		where := at(j.calls[0])
		j.start = max(minute(j.departure()), min(lastArrival[where], minute(j.departure()+29)))
		for _, before := range []*journey{j.previous, j.inBlockAfter} {
			if before != nil && before.arrival() <= j.departure() {
				j.start = max(j.start, before.end)
			}
		}
		if j.arrival() <= j.departure() {
			arrive(j)
		}
		lastDeparture[where] = max(lastDeparture[where], j.start)
	}
	for _, j := range arrivals {
		if j.arrival() > j.departure() {
			arrive(j)
		}
	}
}
