package labelling

import (
	"slices"

	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/vcsp/internal/dutycost"
)

// band is the duties of one type that sign on within some minutes of each other. They
// have about the same time to sign off by, so one pass bounds the completions of them all.
type band struct {
	*shape
	key              bandKey
	starts           []int32 // vertices
	earliest, latest int32   // times of signing on
	from, to         int32   // the vertices that they can reach
	last             int32   // the latest time of those
	*slope
}

// changeSlopes are prices of a change of line, in minutes of service.
var changeSlopes = [...]float64{0, 1.5, 4, 9, 20, 50}

// slope has the places in dutycost.Slopes and in changeSlopes that gave a band's best bound lately.
type slope struct{ minute, change int }

// bandKey names a band from one call to the next.
type bandKey struct{ kind, width, slot int32 }

// bands divides each type's duties by their times of signing on.
func (o *Oracle) bands(width int32) (bands []*band) {
	for _, s := range o.shapes {
		byTime := make(map[bandKey]*band)
		var b *band
		for v := range o.vertices {
			at := &o.vertices[v]
			if at.begin == infinity || !s.Start.Holds(at.SignOn) {
				continue
			}
			key := bandKey{s.Kind, width, slotOf(at.SignOn, width)}
			if b == nil || b.key != key {
				b = byTime[key]
			}
			if b == nil {
				b = &band{shape: s, key: key, earliest: at.SignOn, latest: at.SignOn, from: int32(v), slope: o.slopeOf(key)}
				byTime[key], bands = b, append(bands, b)
			}
			b.starts, b.earliest, b.latest = append(b.starts, int32(v)), min(b.earliest, at.SignOn), max(b.latest, at.SignOn)
		}
	}
	for _, b := range bands {
		b.last = min(b.latest+b.Spread.Max, b.End.Max) - b.SignOff
		b.to = o.firstAfter(b.last)
		b.starts = slices.DeleteFunc(b.starts, func(v int32) bool { return v >= b.to })
	}
	return slices.DeleteFunc(bands, func(b *band) bool { return len(b.starts) == 0 })
}

// beamBands are those of a heuristic search, or of the relaxed paths.
func (o *Oracle) beamBands() []*band {
	if o.relaxed != nil {
		return o.bands(o.relaxed.width)
	}
	return o.bands(beamBand)
}

// longest returns the greatest spread of its duties that sign off after a vertex.
func (b *band) longest(last *vertex) int32 { return min(last.SignOff-b.earliest, b.Spread.Max) }

func (o *Oracle) slopeOf(key bandKey) *slope {
	if o.slopes[key] == nil {
		o.slopes[key] = &slope{minute: len(dutycost.Slopes) / 2}
	}
	return o.slopes[key]
}

// bound fills the completions of a band. The first is at the best slope that it finds by
// climbing as many steps, in the direction given. The others are at multiples of that slope,
// and rule out the labels that are too far behind or ahead of its pace.
func (w *sweeper) bound(b *band, direction, steps int, multiples []float64) {
	w.band, w.bounds = b, scratch.Sized(w.bounds, 2)
	at := func(minute, change float64) dutycost.Minorant { return b.MinorantAt(minute*w.rate, change*w.rate) }
	w.compute(&w.bounds[0], at(dutycost.Slopes[b.minute], changeSlopes[b.change]))
	w.climb(&b.minute, len(dutycost.Slopes), direction, steps, func(k int) dutycost.Minorant {
		return at(dutycost.Slopes[k], changeSlopes[b.change])
	})
	if b.limitsLineChanges() {
		w.climb(&b.change, len(changeSlopes), direction, steps, func(k int) dutycost.Minorant {
			return at(dutycost.Slopes[b.minute], changeSlopes[k])
		})
	}
	w.bounds = w.bounds[:1]
	for _, multiple := range multiples {
		m := at(multiple*max(dutycost.Slopes[b.minute], 0.4), changeSlopes[b.change])
		if w.bounds[0].root < w.threshold &&
			!slices.ContainsFunc(w.bounds, func(c completions) bool { return c.Minorant == m }) {
			w.bounds = scratch.Sized(w.bounds, len(w.bounds)+1)
			w.compute(&w.bounds[len(w.bounds)-1], m)
		}
	}
}

// climb moves a place among some minorants for as long as the band's bound rises.
func (w *sweeper) climb(place *int, places, direction, steps int, at func(place int) dutycost.Minorant) {
	best, tried := &w.bounds[0], &w.bounds[1]
	for moved, turned := false, false; steps > 0; steps-- {
		next := *place + direction
		for next >= 0 && next < places && at(next) == at(*place) {
			next += direction
		}
		if next >= 0 && next < places {
			w.compute(tried, at(next))
			if tried.root > best.root {
				*best, *tried, *place, moved = *tried, *best, next, true
				continue
			}
		}
		if moved || turned {
			break
		}
		direction, turned = -direction, true
	}
}

func (w *sweeper) compute(c *completions, m dutycost.Minorant) {
	c.compute(w.graph, w.band, m)
	w.spent += c.spent
}
