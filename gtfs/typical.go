package gtfs

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/minplus"
)

// An empty drive has one time for the whole day, and for all days of a feed. So what the timetable shows of it comes
// from the trips of all dates, and leaves out the night, when roads are empty.

// timedTrips returns those of the wanted routes on any date, with a time at each call.
func (b *builder) timedTrips() []*trip {
	timer := &builder{day: b.day, opts: b.opts} // so that the notes count only the day's own trips
	return slices.DeleteFunc(slices.Clone(b.allTrips), func(t *trip) bool {
		return t.inPart || b.unwanted(t.route) != "" || timer.fillTimes(t) != ""
	})
}

func isNight(seconds int) bool {
	const dusk, dawn = 22 * hour, 5 * hour
	return seconds%(24*hour) >= dusk || seconds%(24*hour) < dawn
}

// runsAtNight is false for a trip with frequencies, whose own times say nothing of the hour.
func runsAtNight(t *trip) bool { return t.headways == nil && isNight(t.calls[0].departure) }

type minuteCount struct{ minutes, trips int32 }

// durations counts the trips that take each number of minutes between two places.
type durations []minuteCount

func (d *durations) add(minutes int32) {
	for k := range *d {
		if (*d)[k].minutes == minutes {
			(*d)[k].trips++
			return
		}
	}
	*d = append(*d, minuteCount{minutes, 1})
}

// median returns the upper one, or +Inf, and the number of trips.
func (d durations) median() (minutes float64, trips int32) {
	slices.SortFunc(d, func(a, b minuteCount) int { return cmp.Compare(a.minutes, b.minutes) })
	for _, own := range d {
		trips += own.trips
	}
	passed := int32(0)
	for _, own := range d {
		passed += own.trips
		if 2*passed > trips {
			return float64(own.minutes), trips
		}
	}
	return math.Inf(1), 0
}

// typicalTimes returns the median minutes that some trips take between two places, in the quicker direction. A direction
// with at most half the trips of the other is not typical.
func (b *builder) typicalTimes(trips []*trip) [][]float64 {
	size := len(b.places)
	seen, times := b.durationsOf(trips), make([][]float64, size)
	for from := range times {
		times[from] = make([]float64, size)
		for to := range from + 1 {
			out, outTrips := seen[from*size+to].median()
			back, backTrips := seen[to*size+from].median()
			minutes := min(out, back)
			if outTrips >= 2*backTrips {
				minutes = out
			} else if backTrips >= 2*outTrips {
				minutes = back
			}
			times[from][to], times[to][from] = minutes, minutes
		}
	}
	return times
}

// durationsOf returns a matrix by rows. A trip that passes two places more than once counts with its quickest way.
func (b *builder) durationsOf(trips []*trip) []durations {
	const reach = 100 // calls; it keeps the time linear
	type visit struct{ place, arrival, departure int }
	size := len(b.places)
	seen, placeOf := make([]durations, size*size), make(map[*stop]int)
	for _, s := range b.stops {
		if place, ok := b.numbers[b.station(s).id]; ok {
			placeOf[s] = place + 1
		}
	}
	var visits []visit
	var legs []int
	quickest := make([]int32, size*size)
	for _, t := range trips {
		visits, legs = visits[:0], legs[:0]
		for k, c := range t.calls {
			isTimed := !c.interpolated || k == 0 || k == len(t.calls)-1 || b.relief[b.station(c.stop)]
			if isTimed && placeOf[c.stop] > 0 {
				visits = append(visits, visit{placeOf[c.stop] - 1, c.arrival, c.departure})
			}
		}
		note := func(from, to visit) {
			leg, minutes := from.place*size+to.place, int32(max((to.arrival-from.departure)/60, 1))
			if quickest[leg] == 0 {
				legs, quickest[leg] = append(legs, leg), minutes
			}
			quickest[leg] = min(quickest[leg], minutes)
		}
		for k := 1; k < len(visits); k++ {
			note(visits[0], visits[k])
			for _, from := range visits[max(k-reach, 1):k] {
				note(from, visits[k])
			}
		}
		for _, leg := range legs {
			seen[leg].add(quickest[leg])
			quickest[leg] = 0
		}
	}
	return seen
}

// blockGaps returns the least time that the timetable's blocks allow for each leg by day, and its links at any hour.
func (b *builder) blockGaps(trips []*trip) TravelTimes {
	const reach = 64 // trips of a block, among which those of other dates may lie
	gaps, isTimed := make(TravelTimes), make(map[*trip]bool)
	allow := func(from, to *trip) {
		last, first := from.calls[len(from.calls)-1], to.calls[0]
		leg, gap := Leg{b.station(last.stop).id, b.station(first.stop).id}, float64((first.departure-last.arrival)/60)
		if least, ok := gaps[leg]; first.departure >= last.arrival && (!ok || gap < least) {
			gaps[leg] = gap
		}
	}
	byBlock, meet := make(map[string][]*trip), make(meetings)
	for _, t := range trips {
		isTimed[t] = t.headways == nil
		if t.block != "" && isTimed[t] {
			byBlock[t.block] = append(byBlock[t.block], t)
		}
	}
	for _, block := range byBlock {
		slices.SortStableFunc(block, func(x, y *trip) int { return x.calls[0].departure - y.calls[0].departure })
		for k, to := range block {
			for before := k - 1; before >= max(k-reach, 0) && !runsAtNight(to); before-- {
				if _, ok := meet.firstDate(block[before].dates, to.dates); ok {
					allow(block[before], to)
				}
				if block[before].dates == to.dates {
					break
				}
			}
		}
	}
	for _, l := range b.links {
		if isTimed[l.from] && isTimed[l.to] {
			allow(l.from, l.to)
		}
	}
	// The departures of frequencies.txt are known only for the day itself.
	for _, j := range b.journeys {
		for _, before := range []*journey{j.previous, j.inBlockAfter} {
			if before != nil && (j.template != nil || before.template != nil) {
				allow(before.trip, j.trip)
			}
		}
	}
	return gaps
}

func shortestWays(direct [][]float64) [][]float64 {
	times := make([][]float64, len(direct))
	for k := range times {
		times[k] = slices.Clone(direct[k])
	}
	for via := range times {
		for from := range times {
			minplus.Relax(times[from], times[via], times[from][via])
		}
	}
	return times
}
