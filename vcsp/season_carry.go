package vcsp

import (
	"slices"
)

// Carried says how an earlier schedule was put in terms of an instance's trips.
type Carried struct {
	Matches
	// Retimed is as [Matching.Retimed] returns it.
	Retimed map[string]Minutes
	// Duties have the times and pay that the schedule's had, or are nil if those are not known.
	Duties []RecordedDuty
	// Altered are the ids of the duties that are known to have had other work or times.
	Altered []string
}

// CarriedTo returns the schedule in terms of an instance's trips, which are matched to those of its [Origin] by line,
// places and times. A schedule with no origin is returned as it is, so its ids are trusted.
func (s *Schedule) CarriedTo(in *Instance) *Schedule {
	if s == nil || s.Origin == nil {
		return s
	}
	m := Match(s.Origin.trips(), s.Origin.Places, in)
	carried := m.carry(s)
	carried.Carried = &Carried{Matches: m.Matches, Retimed: m.Retimed()}
	// Under the same problem the verifier knows the duties' times, even if the file has been edited.
	if s.Origin.Problem != in.digest() {
		carried.Carried.Duties = s.Origin.Duties
	}
	return carried
}

// KeepsTimes reports whether a duty with the same moves as the carried schedule's duty of an id has its times too.
// It is true if nothing was carried.
func (c *Carried) KeepsTimes(id string, duty TimedDuty) bool {
	if c == nil {
		return true
	}
	for _, move := range slices.Concat(duty.Pieces...) {
		if _, ok := c.Retimed[move.Trip]; ok {
			return false
		}
	}
	return !slices.Contains(c.Altered, id) && !slices.ContainsFunc(c.Duties, func(old RecordedDuty) bool {
		return old.ID == id && (old.SignOn != duty.SignOn || old.SignOff != duty.SignOff)
	})
}

// carry returns a schedule of the old trips in terms of the new. Duties and buses keep their ids. A trip
// that is gone gets an id that the instance lacks, so that its duty is no longer legal.
func (m *Matching) carry(old *Schedule) *Schedule {
	numbers, inUse := make(map[string]int), make(map[string]bool)
	for k, t := range m.old {
		numbers[t.ID] = k
	}
	for _, t := range m.in.Trips {
		inUse[t.ID] = true
	}
	rename := func(id string) string {
		if k, known := numbers[id]; known && m.To[k] != nil {
			return m.To[k].ID
		}
		for inUse[id] {
			id += " (old)"
		}
		return id
	}
	segments := func(move Move) (from, until int) {
		k, known := numbers[move.Trip]
		if !known || m.To[k] == nil || *move.Index < 0 || *move.Index >= len(m.old[k].Stops)-1 {
			return *move.Index, *move.Index + 1
		}
		return m.Stop(k, *move.Index), m.Stop(k, *move.Index+1)
	}
	carried := renamed(old, rename, segments)
	for k, duty := range carried.Duties {
		carried.Duties[k].Depot = m.depot(duty.Depot)
	}
	return carried
}

func (m *Matching) depot(old string) string {
	k := slices.IndexFunc(m.in.Fleets, func(f Fleet) bool { return m.places.same(old, f.Depot) })
	if old == "" || k < 0 || slices.ContainsFunc(m.in.Fleets, func(f Fleet) bool { return f.Depot == old && m.places.same(old, old) }) {
		return old
	}
	return m.in.Fleets[k].Depot
}

// renamed takes the new id of each trip, and the new segments that each old one becomes.
func renamed(old *Schedule, rename func(string) string, segments func(Move) (from, until int)) *Schedule {
	s := &Schedule{Cost: old.Cost, Duties: slices.Clone(old.Duties), Buses: slices.Clone(old.Buses)}
	for k, duty := range s.Duties {
		s.Duties[k].Pieces = make([]Piece, len(duty.Pieces))
		for n, piece := range duty.Pieces {
			own := &s.Duties[k].Pieces[n]
			for _, move := range piece.Moves {
				now := Move{Kind: move.Kind, Trip: rename(move.Trip)}
				if move.To != "" {
					now.To = rename(move.To)
				}
				if move.Index == nil {
					own.Moves = append(own.Moves, now)
					continue
				}
				for index, until := segments(move); index < until; index++ {
					now.Index = new(index)
					own.Moves = append(own.Moves, now)
				}
			}
		}
	}
	for k, bus := range s.Buses {
		s.Buses[k].Blocks = make([][]string, len(bus.Blocks))
		for n, block := range bus.Blocks {
			for _, id := range block {
				s.Buses[k].Blocks[n] = append(s.Buses[k].Blocks[n], rename(id))
			}
		}
	}
	return s
}
