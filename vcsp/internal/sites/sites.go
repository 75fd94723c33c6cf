// Package sites finds where a driver can begin a piece after a break, in constant time for each place.
package sites

import (
	"cmp"
	"slices"
	"sync"

	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Opening is a place and a time at which a piece can begin. Its ID is the caller's.
type Opening struct{ ID, Place, Time int32 }

// Neighbour is a place to walk to, and whether a break on the way is a pause.
type Neighbour struct {
	Place, Walk int32
	Pause       bool
}

// Index orders some openings by place and then by time. A position is a place in that order.
type Index struct {
	// IDs and Times are by position.
	IDs, Times []int32

	siteOf []site // by place
	// firstFrom has, for each site and each minute of its range, the position of its first opening that is no earlier.
	firstFrom []int32
	walks     Walks
	// nearest is by place: those of its walks that lead to an opening, or nil. They lie together in neighbours.
	nearest    [][]Neighbour
	neighbours []Neighbour
}

// site is a place's share of the positions and of firstFrom.
type site struct{ position, count, first, last, minutes int32 }

// Walks are by place: the relief places, the nearest first. Each list is made once it is needed, by any goroutine.
type Walks []func() []Neighbour

// WalksOf returns those of a day.
func WalksOf(day *timetable.Day) (walks Walks) {
	for from, here := range day.Places {
		walks = append(walks, sync.OnceValue(func() (all []Neighbour) {
			for place, there := range day.Places {
				if there.Relief {
					all = append(all, Neighbour{int32(place), int32(day.Walk[from][place]), here.Rest || there.Rest})
				}
			}
			slices.SortStableFunc(all, func(a, b Neighbour) int { return cmp.Compare(a.Walk, b.Walk) })
			return all
		}))
	}
	return walks
}

// New returns an index with no openings.
func New(walks Walks) *Index {
	return &Index{walks: walks, siteOf: make([]site, len(walks)), nearest: make([][]Neighbour, len(walks))}
}

// Reset replaces the openings, which must be in order of time.
func (x *Index) Reset(openings []Opening) {
	clear(x.siteOf)
	clear(x.nearest)
	x.neighbours = slices.Grow(x.neighbours[:0], 1)
	for _, o := range openings {
		s := &x.siteOf[o.Place]
		if s.count == 0 {
			s.first = o.Time
		}
		s.count, s.last = s.count+1, o.Time
	}
	var position, minutes int32
	for place := range x.siteOf {
		if s := &x.siteOf[place]; s.count > 0 {
			s.position, s.minutes = position, minutes
			position, minutes, s.count = position+s.count, minutes+s.last-s.first+1, 0
		}
	}
	x.IDs, x.Times = scratch.Sized(x.IDs, len(openings)), scratch.Sized(x.Times, len(openings))
	x.firstFrom = scratch.Sized(x.firstFrom, int(minutes))
	for _, o := range openings {
		x.add(o)
	}
}

func (x *Index) add(o Opening) {
	s := &x.siteOf[o.Place]
	position, from := s.position+s.count, s.first
	if s.count > 0 {
		from = x.Times[position-1] + 1
	}
	x.IDs[position], x.Times[position], s.count = o.ID, o.Time, s.count+1
	scratch.Fill(x.firstFrom[s.minutes+from-s.first:s.minutes+o.Time-s.first+1], position)
}

// Connect lists the neighbours of a place at which a piece can end. It must be called again after a reset.
func (x *Index) Connect(from int32) {
	if x.nearest[from] != nil {
		return
	}
	first := len(x.neighbours)
	for _, n := range x.walks[from]() {
		if x.siteOf[n.Place].count > 0 {
			x.neighbours = append(x.neighbours, n)
		}
	}
	x.nearest[from] = x.neighbours[first:]
}

// Nearest returns the places with an opening, by the walk to them from a connected place.
func (x *Index) Nearest(place int32) []Neighbour { return x.nearest[place] }

// At returns the positions of a place's openings, from one up to but not including another.
func (x *Index) At(place int32) (from, to int32) {
	s := &x.siteOf[place]
	return s.position, s.position + s.count
}

// From returns the position of a place's first opening that is no earlier than a time, or the end of the place's.
func (x *Index) From(place, time int32) int32 {
	s := &x.siteOf[place]
	if time > s.last {
		return s.position + s.count
	}
	return x.firstFrom[s.minutes+max(time-s.first, 0)]
}
