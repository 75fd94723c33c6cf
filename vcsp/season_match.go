package vcsp

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/geo"
)

// These are the minutes by which each end of a trip may have moved, for it to be matched: under another id, and
// under its own. An id alone shows nothing, since agencies use theirs again for other trips.
const mostShift, mostShiftWithID = 5, 30

// Matches says how the old trips were matched.
type Matches struct {
	ByID int `json:"by_id"`
	// ByTimes have another id and the same line, places and times. Shifted differ by a few minutes too.
	ByTimes int `json:"by_times"`
	Shifted int `json:"shifted"`
	// Gone are the old trips with no match, and New the others with none.
	Gone int `json:"gone"`
	New  int `json:"new"`
}

// Renumbered counts the matches that the ids would not have made.
func (c Matches) Renumbered() int { return c.ByTimes + c.Shifted }

func (c Matches) String() string {
	return fmt.Sprintf("%d by id, %d by line, places and times, and %d with a shift of up to %d minutes; %d are gone, and %d are new",
		c.ByID, c.ByTimes, c.Shifted, mostShift, c.Gone, c.New)
}

// Matching pairs old trips with an instance's.
type Matching struct {
	Matches
	// To is by old trip, and nil for one that is gone.
	To []*Trip

	old    []Trip
	in     *Instance
	places placeComparison
}

type place struct {
	name  string
	point *geo.Point
}

func placesOf(places []Place) map[string]place {
	byID := make(map[string]place)
	for _, p := range places {
		byID[p.ID] = place{textfile.NameKey(p.Name), geo.At(p.Latitude, p.Longitude)}
	}
	return byID
}

// pair is a possible match, by the numbers of the trips.
type pair struct {
	old, now int
	shift    Minutes
	// doubts counts what does not confirm it: the id, and each place that is blank.
	doubts int
}

// Match takes the closest pairs first. An old trip's line or place that is blank matches any.
func Match(old []Trip, places []Place, in *Instance) *Matching {
	m := &Matching{To: make([]*Trip, len(old)), old: old, in: in, places: comparePlaces(places, in.Places)}
	pairs, taken := m.pairs(), make([]bool, len(in.Trips))
	slices.SortFunc(pairs, func(a, b pair) int { return cmp.Or(int(a.shift-b.shift), a.doubts-b.doubts, a.old-b.old, a.now-b.now) })
	m.Gone, m.New = len(old), len(in.Trips)
	for _, p := range pairs {
		if m.To[p.old] != nil || taken[p.now] {
			continue
		}
		m.To[p.old], taken[p.now], m.Gone, m.New = &in.Trips[p.now], true, m.Gone-1, m.New-1
		switch {
		case old[p.old].ID == in.Trips[p.now].ID:
			m.ByID++
		case p.shift == 0:
			m.ByTimes++
		default:
			m.Shifted++
		}
	}
	return m
}

func departure(t *Trip) Stop { return t.Stops[0] }
func arrival(t *Trip) Stop   { return t.Stops[len(t.Stops)-1] }

func apart(a, b Minutes) Minutes { return max(a-b, b-a) }

// shiftOf returns the most that either end of a trip has moved.
func shiftOf(old, now *Trip) Minutes {
	return max(apart(departure(old).Time, departure(now).Time), apart(arrival(old).Time, arrival(now).Time))
}

func (m *Matching) pairs() (pairs []pair) {
	const mostPairs = 16 // for an old trip; more are copies of one another
	trips, numbers, byDeparture := m.in.Trips, make(map[string]int), make([]int, len(m.in.Trips))
	for k, t := range trips {
		numbers[t.ID], byDeparture[k] = k, k
	}
	slices.SortStableFunc(byDeparture, func(a, b int) int { return int(departure(&trips[a]).Time - departure(&trips[b]).Time) })
	from := func(time Minutes) int {
		return sort.Search(len(trips), func(k int) bool { return departure(&trips[byDeparture[k]]).Time >= time })
	}
	for k := range m.old {
		old, first := &m.old[k], len(pairs)
		try := func(number int) {
			if now := &trips[number]; m.sameWay(old, now) {
				shift := apart(departure(old).Time, departure(now).Time) + apart(arrival(old).Time, arrival(now).Time)
				pairs = append(pairs, pair{k, number, shift, count(old.ID != now.ID, departure(old).At == "", arrival(old).At == "")})
			}
		}
		if number, ok := numbers[old.ID]; ok && shiftOf(old, &trips[number]) <= mostShiftWithID {
			try(number)
		}
		for _, number := range byDeparture[from(departure(old).Time-mostShift):from(departure(old).Time+mostShift+1)] {
			if apart(arrival(old).Time, arrival(&trips[number]).Time) <= mostShift && len(pairs)-first < mostPairs {
				try(number)
			}
		}
	}
	return pairs
}

func count(conditions ...bool) (holding int) {
	for _, holds := range conditions {
		if holds {
			holding++
		}
	}
	return holding
}

func (m *Matching) sameWay(old, now *Trip) bool {
	return (old.Line == "" || old.Line == now.Line) && m.places.same(departure(old).At, departure(now).At) && m.places.same(arrival(old).At, arrival(now).At)
}

// placeComparison has the places of two timetables, by id.
type placeComparison struct{ old, now map[string]place }

func comparePlaces(old, now []Place) placeComparison {
	return placeComparison{placesOf(old), placesOf(now)}
}

// same trusts names and coordinates before ids, since stops are renumbered too.
func (c placeComparison) same(oldID, newID string) bool {
	const kilometres = 0.25 // across a terminal
	old, now := c.old[oldID], c.now[newID]
	switch {
	case oldID == "" || old.name != "" && old.name == now.name:
		return true
	case old.point != nil && now.point != nil:
		return old.point.KilometresTo(*now.point) <= kilometres
	}
	return oldID == newID
}

// Stop returns the relief point of an old trip's match that stands for one of its own: one at the same place
// if there is any within the shift, and otherwise the nearest in time. The ends stay the ends.
func (m *Matching) Stop(trip, stop int) (best int) {
	old, now := &m.old[trip], m.To[trip]
	switch stop {
	case 0:
		return 0
	case len(old.Stops) - 1:
		return len(now.Stops) - 1
	}
	time := old.Stops[stop].Time + departure(now).Time - departure(old).Time
	misfit := func(k int) Minutes {
		if m.places.same(old.Stops[stop].At, now.Stops[k].At) {
			return apart(time, now.Stops[k].Time)
		}
		return apart(time, now.Stops[k].Time) + 2*mostShift
	}
	for k := range now.Stops {
		if misfit(k) < misfit(best) {
			best = k
		}
	}
	return best
}

// Retimed returns how far each matched trip with other times has moved at either end, by its new id.
func (m *Matching) Retimed() map[string]Minutes {
	retimed := make(map[string]Minutes)
	for k, now := range m.To {
		old := &m.old[k]
		movedOnTheWay := func(stop int) bool {
			own := now.Stops[m.Stop(k, stop)]
			return own.Time != old.Stops[stop].Time && old.Stops[stop].At != "" && m.places.same(old.Stops[stop].At, own.At)
		}
		for stop := 0; now != nil && stop < len(old.Stops); stop++ {
			if shiftOf(old, now) > 0 || movedOnTheWay(stop) {
				retimed[now.ID] = shiftOf(old, now)
			}
		}
	}
	return retimed
}
