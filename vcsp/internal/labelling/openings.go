package labelling

import (
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/sites"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// The kinds of break: a pause, or one with no place to rest at either end.
const pausing, working = 0, 1

func kindOf(n sites.Neighbour) int32 {
	if n.Pause {
		return pausing
	}
	return working
}

// breakSites index the vertices at which a piece can begin, and lay out a band's table of arrivals. That table has a
// row for each kind of break and each site, which is a place with an opening. A row has room for any band's minutes.
type breakSites struct {
	openings              *sites.Index
	kinds, sites, minutes int32
	// rowOf is by place: where its first row begins.
	rowOf []int32
	// arrivalsFrom is by place: where in the table a driver who leaves at the first minute reaches each neighbour.
	arrivalsFrom [][]int32
	arrivalLists []int32 // their memory
}

func newBreakSites(day *timetable.Day, walks sites.Walks) breakSites {
	s := breakSites{
		openings: sites.New(walks), kinds: 1, rowOf: make([]int32, len(day.Places)),
		arrivalsFrom: make([][]int32, len(day.Places)),
	}
	if slices.ContainsFunc(day.Places, func(p timetable.Place) bool { return p.Relief && !p.Rest }) {
		s.kinds++
	}
	return s
}

func (g *graph) listSites() {
	var openings []sites.Opening
	for v := range g.vertices {
		if at := &g.vertices[v]; at.begin < infinity {
			openings = append(openings, sites.Opening{ID: int32(v), Place: at.Place, Time: at.Time})
		}
	}
	g.openings.Reset(openings)
	for position, v := range g.openings.IDs {
		g.vertices[v].opening = int32(position)
	}
	g.sites, g.minutes, g.arrivalLists = 0, 0, g.arrivalLists[:0]
	for _, t := range g.net.Day.Rules.DutyTypes {
		g.minutes = max(g.minutes, t.Spread.Max+beamBand)
	}
	if last := len(g.vertices) - 1; last >= 0 {
		g.minutes = min(g.minutes, g.vertices[last].Time-g.vertices[0].Time+1)
	}
	for place := range g.rowOf {
		g.rowOf[place], g.arrivalsFrom[place] = g.sites*g.minutes, nil
		if from, to := g.openings.At(int32(place)); from < to {
			g.sites++
		}
	}
	for v := range g.vertices {
		if at := &g.vertices[v]; at.end < infinity && len(g.arrivalsFrom[at.Place]) == 0 {
			g.connect(at.Place)
		}
	}
}

func (g *graph) connect(place int32) {
	g.openings.Connect(place)
	first := len(g.arrivalLists)
	for _, n := range g.openings.Nearest(place) {
		g.arrivalLists = append(g.arrivalLists, g.rowOf[n.Place]+kindOf(n)*g.sites*g.minutes+n.Walk)
	}
	g.arrivalsFrom[place] = g.arrivalLists[first:]
	g.scanned += len(g.arrivalsFrom[place])
}
