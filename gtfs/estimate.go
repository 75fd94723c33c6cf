package gtfs

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/geo"
)

// pace is the minutes of a drive: a fixed part, and a part for each kilometre of the straight line.
type pace struct{ fixed, perKilometre float64 }

// usualPace lies between those that fit the empty drives of New York (6 + 2.7) and Boston (8 + 1.7).
var usualPace = pace{7, 2.2}

// usualSpeed is in kilometres an hour, along roads.
const usualSpeed = 30

func atSpeed(speed float64) pace { return pace{perKilometre: 60 * geo.Detour / speed} }

// minutes builds up the fixed part over the first kilometre, since a hop across the street takes no time.
func (p pace) minutes(kilometres float64) float64 {
	return p.fixed*min(kilometres, 1) + p.perKilometre*kilometres
}

// drive is a time that was given.
type drive struct{ kilometres, minutes float64 }

func byLength(a, b drive) int {
	return cmp.Or(cmp.Compare(a.kilometres, b.kilometres), cmp.Compare(a.minutes, b.minutes))
}

// fit takes drives in order of length. It draws Theil's line of medians, which a few mistyped times do not
// move. With too few lengths to tell a slope, it scales the usual pace.
func fit(drives []drive) pace {
	const leastDrives, leastSpread = 3, 1 // kilometres
	medianOf := func(value func(drive) float64) float64 {
		var values []float64
		for _, d := range drives {
			values = append(values, value(d))
		}
		return median(values)
	}
	var slopes []float64
	for k, far := range drives[(len(drives)+1)/2:] {
		if near := drives[k]; far.kilometres-near.kilometres >= leastSpread {
			slopes = append(slopes, (far.minutes-near.minutes)/(far.kilometres-near.kilometres))
		}
	}
	if len(drives) < leastDrives || slopes == nil || median(slopes) <= 0 {
		scale := medianOf(func(d drive) float64 { return d.minutes / usualPace.minutes(d.kilometres) })
		return pace{scale * usualPace.fixed, scale * usualPace.perKilometre}
	}
	slope := median(slopes)
	fixed := medianOf(func(d drive) float64 { return (d.minutes - slope*d.kilometres) / min(d.kilometres, 1) })
	if fixed < 0 {
		return pace{perKilometre: medianOf(func(d drive) float64 { return d.minutes / d.kilometres })}
	}
	return pace{fixed, slope}
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// estimator times the empty drives that were not given.
type estimator struct {
	pace
	description string
	// ceilings has the drives that were given to or from each place, in order of length. Each has the least
	// minutes of those that are as long.
	ceilings map[*stop][]drive
}

func (b *builder) newEstimator(given TravelTimes) *estimator {
	// A shorter drive says more of the turn than of the road.
	const leastKilometres = 0.3
	e := &estimator{pace: usualPace, ceilings: make(map[*stop][]drive)}
	var drives []drive
	for leg, minutes := range given {
		i, j := b.numbers[leg.From], b.numbers[leg.To]
		from, to, d := b.places[i], b.places[j], drive{b.straightKilometres(i, j), minutes}
		if d.kilometres >= leastKilometres && minutes > 0 {
			drives, e.ceilings[from], e.ceilings[to] = append(drives, d), append(e.ceilings[from], d), append(e.ceilings[to], d)
		}
	}
	for own := range maps.Values(e.ceilings) {
		slices.SortFunc(own, byLength)
		for k := len(own) - 2; k >= 0; k-- {
			own[k].minutes = min(own[k].minutes, own[k+1].minutes)
		}
	}
	source := "as is usual in cities"
	way, unit, perUnit := fmt.Sprint(geo.Detour, " times the straight line"), "straight kilometre", 1.0
	if b.opts.Map != nil || b.opts.Kilometres != nil {
		way, unit, perUnit = "its kilometres", "kilometre by road", 1/geo.Detour
	}
	if b.opts.Speed > 0 {
		e.pace = atSpeed(b.opts.Speed)
		e.description = fmt.Sprintf("drives %s at %v km/h", way, b.opts.Speed)
		return e
	} else if drives != nil {
		e.pace = fit(slices.SortedFunc(slices.Values(drives), byLength))
		source = fmt.Sprintf("as fits %d of the given times", len(drives))
	}
	e.description = fmt.Sprintf("takes %.1f minutes and %.1f more for each %s, %s", e.fixed, perUnit*e.perKilometre, unit,
		source)
	return e
}

// straightKilometres is the straight line that would have a drive's kilometres by road, with the usual detour.
func (b *builder) straightKilometres(from, to int) float64 {
	return b.kilometres[from][to] / geo.Detour
}

// estimate needs kilometres that are not NaN. It gives no place more minutes than a farther one was given from the same
// end.
func (e *estimator) estimate(from, to *stop, kilometres float64) (minutes float64, known bool) {
	if math.IsNaN(kilometres) {
		return 0, false
	}
	minutes = e.minutes(kilometres)
	for _, own := range [][]drive{e.ceilings[from], e.ceilings[to]} {
		if k, _ := slices.BinarySearchFunc(own, drive{kilometres, math.Inf(-1)}, byLength); k < len(own) {
			minutes = min(minutes, own[k].minutes)
		}
	}
	return minutes, true
}
