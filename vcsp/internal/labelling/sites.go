package labelling

import (
	"cmp"
	"slices"
)

// sites index the vertices at which a piece can begin, for a driver who is looking for one after a break.
type sites struct {
	// openings are those vertices, by place and then by time, with their times beside them.
	openings, times []int32
	siteOf          []site // by place
	// firstOpening has, for each site and each minute of its range, its first opening that is no earlier.
	firstOpening []int32
	// nearest is by place: the sites by the walk there, once they are needed.
	nearest [][]neighbour
	walks   [][]neighbour // likewise, for all places
}

// site is a place's share of the openings and of firstOpening.
type site struct{ openings, count, first, last, minutes int32 }

// neighbour is a place to walk to, and whether a break on the way is a pause.
type neighbour struct {
	place, walk int32
	pause       bool
}

func (g *graph) listSites() {
	places := len(g.net.Day.Places)
	g.siteOf, g.nearest, g.walks = sized(g.siteOf, places), sized(g.nearest, places), sized(g.walks, places)
	clear(g.siteOf)
	for k := range g.vertices {
		if at := &g.vertices[k]; at.begin < infinity {
			s := &g.siteOf[at.Place]
			if s.count == 0 {
				s.first = at.Time
			}
			s.count, s.last = s.count+1, at.Time
		}
	}
	var openings, minutes int32
	for place := range g.siteOf {
		if s := &g.siteOf[place]; s.count > 0 {
			s.openings, s.minutes, openings, minutes, s.count = openings, minutes, openings+s.count, minutes+s.last-s.first+1, 0
		}
		g.nearest[place] = g.nearest[place][:0]
	}
	g.openings, g.times, g.firstOpening = sized(g.openings, int(openings)), sized(g.times, int(openings)), sized(g.firstOpening, int(minutes))
	for k := range g.vertices {
		if at := &g.vertices[k]; at.begin < infinity {
			g.addOpening(at, int32(k))
		}
	}
	for k := range g.vertices {
		if at := &g.vertices[k]; at.end < infinity && len(g.nearest[at.Place]) == 0 {
			g.listNearest(at.Place)
		}
	}
}

func (g *graph) addOpening(at *vertex, v int32) {
	s := &g.siteOf[at.Place]
	from := s.first
	if at.opening, s.count = s.openings+s.count, s.count+1; s.count > 1 {
		from = g.times[at.opening-1] + 1
	}
	g.openings[at.opening], g.times[at.opening] = v, at.Time
	fill(g.firstOpening[s.minutes+from-s.first:s.minutes+at.Time-s.first+1], at.opening)
}

func (g *graph) listNearest(from int32) {
	if places := g.net.Day.Places; g.walks[from] == nil {
		for place, walk := range g.net.Walk[from] {
			if places[place].Relief {
				g.walks[from] = append(g.walks[from], neighbour{int32(place), int32(walk), places[place].Rest || places[from].Rest})
			}
		}
		slices.SortStableFunc(g.walks[from], func(a, b neighbour) int { return cmp.Compare(a.walk, b.walk) })
	}
	for _, n := range g.walks[from] {
		if g.siteOf[n.place].count > 0 {
			g.nearest[from] = append(g.nearest[from], n)
		}
	}
}

// openingsFor returns the range of a place's openings that a break from some time can lead to, within a band.
func (g *graph) openingsFor(b *band, place, time int32) (from, to int32) {
	from = g.openingFrom(place, time+b.Break.Min)
	return from, max(from, g.openingFrom(place, min(time+b.limits.MaxBreak, b.last)+1))
}

// openingFrom returns a place's first opening that is no earlier than a time.
func (g *graph) openingFrom(place, time int32) int32 {
	s := &g.siteOf[place]
	if time > s.last {
		return s.openings + s.count
	}
	return g.firstOpening[s.minutes+max(time-s.first, 0)]
}
