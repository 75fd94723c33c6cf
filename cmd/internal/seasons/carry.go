package seasons

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/partita-solver/partita/vcsp"
)

// Carry returns a schedule of the old trips in terms of the new. Duties and buses keep their ids. A trip
// that is gone gets an id that the instance lacks, so that its duty is no longer legal.
func (m *Matching) Carry(old *vcsp.Schedule) *vcsp.Schedule {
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
	segments := func(move vcsp.Move) (from, until int) {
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
	k := slices.IndexFunc(m.in.Fleets, func(f vcsp.Fleet) bool { return m.samePlace(old, f.Depot) })
	if old == "" || k < 0 || slices.ContainsFunc(m.in.Fleets, func(f vcsp.Fleet) bool { return f.Depot == old && m.samePlace(old, old) }) {
		return old
	}
	return m.in.Fleets[k].Depot
}

// renamed takes the new id of each trip, and the new segments that each old one becomes.
func renamed(old *vcsp.Schedule, rename func(string) string, segments func(vcsp.Move) (from, until int)) *vcsp.Schedule {
	s := &vcsp.Schedule{Cost: old.Cost, Duties: slices.Clone(old.Duties), Buses: slices.Clone(old.Buses)}
	for k, duty := range s.Duties {
		s.Duties[k].Pieces = make([]vcsp.Piece, len(duty.Pieces))
		for n, piece := range duty.Pieces {
			own := &s.Duties[k].Pieces[n]
			for _, move := range piece.Moves {
				now := vcsp.Move{Kind: move.Kind, Trip: rename(move.Trip)}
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

// TripsOf returns the ids that a schedule's duties name, with their numbers in order.
func TripsOf(s *vcsp.Schedule) []string {
	keys := make(map[string]string)
	for _, duty := range s.Duties {
		for _, piece := range duty.Pieces {
			for _, move := range piece.Moves {
				keys[move.Trip] = naturalKey(move.Trip)
			}
		}
	}
	return slices.SortedFunc(maps.Keys(keys), func(a, b string) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), cmp.Compare(a, b)) })
}

var digits = regexp.MustCompile(`\d+`)

// naturalKey sorts t9 before t10.
func naturalKey(id string) string {
	const width = 20
	return digits.ReplaceAllStringFunc(id, func(number string) string { return strings.Repeat("0", max(width-len(number), 0)) + number })
}

// CarryInOrder is for a schedule whose own timetable is lost. It pairs the trips by the order of their ids, or
// by the instance's own order, and returns nil unless the whole schedule is then legal.
func CarryInOrder(old *vcsp.Schedule, in *vcsp.Instance) (*vcsp.Schedule, Counts) {
	oldIDs := TripsOf(old)
	if len(oldIDs) != len(in.Trips) {
		return nil, Counts{}
	}
	byID := slices.SortedStableFunc(slices.Values(in.Trips), func(a, b vcsp.Trip) int { return cmp.Compare(naturalKey(a.ID), naturalKey(b.ID)) })
	for _, trips := range [][]vcsp.Trip{byID, in.Trips} {
		newID := make(map[string]string)
		for k, id := range oldIDs {
			newID[id] = trips[k].ID
		}
		s := renamed(old, func(id string) string { return newID[id] }, func(move vcsp.Move) (int, int) { return *move.Index, *move.Index + 1 })
		if IsLegal(in, s) {
			return s, Counts{ByOrder: len(trips)}
		}
	}
	return nil, Counts{}
}

// IsLegal passes over the cost that the schedule states.
func IsLegal(in *vcsp.Instance, s *vcsp.Schedule) bool {
	verdict, err := vcsp.Verify(in, s)
	return err == nil && !slices.ContainsFunc(verdict.Violations, func(v vcsp.Violation) bool { return v.Rule != "cost" })
}
