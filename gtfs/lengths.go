package gtfs

import (
	"math"

	"github.com/partita-solver/partita/internal/geo"
)

// straightLine returns the length from stop to stop, and a guess at that by road. Stops that are close together are
// on one street, and those a kilometre apart have the usual detour. Both are zero if an end has no coordinates.
func (t *trip) straightLine() (straight, byRoad float64) {
	if t.calls[0].stop.point == nil || t.calls[len(t.calls)-1].stop.point == nil {
		return 0, 0
	}
	line := t.stopLine()
	for k := 1; k < len(line); k++ {
		hop := line[k-1].KilometresTo(line[k])
		straight, byRoad = straight+hop, byRoad+hop*(1+(geo.Detour-1)*min(hop, 1))
	}
	return straight, byRoad
}

// travelled is the difference in shape_dist_traveled between a trip's ends, or zero.
func (t *trip) travelled() float64 {
	first, last := t.calls[0].distance, t.calls[len(t.calls)-1].distance
	if first == unmeasured {
		return 0
	}
	return max(last-first, 0)
}

// unitOfDistance returns the kilometres in the unit of shape_dist_traveled, which a feed does not state. It is the
// least by which the typical trip is no shorter than its stops are apart.
func (b *builder) unitOfDistance() float64 {
	const foot, metre, mile, leeway = 0.0003048, 0.001, 1.609344, 0.95
	var ratios []float64
	for _, j := range b.journeys {
		if j.travelled() == 0 {
			continue
		}
		if straight, _ := j.straightLine(); straight > 0 {
			ratios = append(ratios, j.travelled()/straight)
		}
	}
	if ratios == nil {
		return 0
	}
	typical := median(ratios)
	for _, unit := range []float64{foot, metre, 1, mile} {
		if unit*typical >= leeway {
			return unit
		}
	}
	return 0
}

// measureTrips takes the first of a trip's shape and its distances that fits its stops, and else those stops.
func (b *builder) measureTrips() error {
	const leeway, mostDetour, longestLoop = 0.9, 3, 10
	type course struct {
		shape       *shape
		first, last *stop
	}
	var byStops, unknown tally
	unit, alongShapes := b.unitOfDistance(), make(map[course]float64)
	for _, j := range b.journeys {
		if j.kilometres != nil {
			continue
		}
		c := course{b.shapes[j.shape], j.calls[0].stop, j.calls[len(j.calls)-1].stop}
		if c.first.point == nil || c.last.point == nil {
			unknown.add(j.id)
			continue
		}
		if _, isKnown := alongShapes[c]; !isKnown && c.shape != nil {
			alongShapes[c] = c.shape.between(*c.first.point, *c.last.point)
		}
		straight, km := j.straightLine()
		fits := func(km float64) bool { return km > leeway*straight && km <= mostDetour*straight+longestLoop }
		switch {
		case fits(alongShapes[c]):
			km = alongShapes[c]
		case fits(unit * j.travelled()):
			km = unit * j.travelled()
		default:
			byStops.add(j.id)
		}
		j.kilometres = new(rounded(min(km, mostKilometres)))
	}
	b.assumeIfAny(byStops, "%d trips, such as %q, have no shape or distances that fit. Their kilometres are from "+
		"their stops.")
	if len(alongShapes) > 0 || byStops != (tally{}) {
		b.assumeIfAny(unknown, "%d trips, such as %q, have no kilometres, since an end has no coordinates.")
	}
	return nil
}

// mostKilometres is the instance's own limit.
const mostKilometres = 100_000

// rounded is to ten metres.
func rounded(kilometres float64) float64 { return math.Round(100*kilometres) / 100 }
