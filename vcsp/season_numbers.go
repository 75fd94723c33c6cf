package vcsp

import (
	"cmp"
	"iter"
	"maps"
	"slices"
)

type segment struct {
	trip  string
	index int
}

func segmentsOf(duty Duty) iter.Seq[segment] {
	return func(yield func(segment) bool) {
		for _, piece := range duty.Pieces {
			for _, move := range piece.Moves {
				if move.Index != nil && !yield(segment{move.Trip, *move.Index}) {
					return
				}
			}
		}
	}
}

// NumberedAfter returns the schedule as one in which each new duty has the id of the old one that it has most of its work
// from, if no other has that. The new duties must have ids that the start lacks.
func (s *Schedule) NumberedAfter(start *Schedule) *Schedule {
	type heir struct {
		duty int
		id   string
	}
	workedBy, isOld, isTaken, shared := make(map[segment]string), make(map[string]bool), make(map[string]bool), make(map[heir]int)
	for _, duty := range start.Duties {
		isOld[duty.ID] = true
		for own := range segmentsOf(duty) {
			workedBy[own] = duty.ID
		}
	}
	for k, duty := range s.Duties {
		isTaken[duty.ID] = true
		for own := range segmentsOf(duty) {
			if workedBy[own] != "" {
				shared[heir{k, workedBy[own]}]++
			}
		}
	}
	numbered := *s
	numbered.Duties = slices.Clone(s.Duties)
	mostFirst := func(a, b heir) int { return cmp.Or(shared[b]-shared[a], a.duty-b.duty, cmp.Compare(a.id, b.id)) }
	for _, h := range slices.SortedFunc(maps.Keys(shared), mostFirst) {
		if duty := &numbered.Duties[h.duty]; !isOld[duty.ID] && !isTaken[h.id] {
			duty.ID, isTaken[h.id] = h.id, true
		}
	}
	if s.Origin != nil && len(s.Origin.Duties) == len(s.Duties) {
		numbered.Origin = new(*s.Origin)
		numbered.Origin.Duties = slices.Clone(s.Origin.Duties)
		for k, duty := range numbered.Duties {
			numbered.Origin.Duties[k].ID = duty.ID
		}
	}
	return &numbered
}
