package seasons

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/partita-solver/partita/vcsp"
)

type segment struct {
	trip  string
	index int
}

func segmentsOf(duty vcsp.Duty) iter.Seq[segment] {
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

// KeepNumbers returns a schedule in which each new duty has the id of the old one that it has most of its work
// from, if no other has that. The new duties must have ids that the start lacks.
func KeepNumbers(start, now *vcsp.Schedule) *vcsp.Schedule {
	type heir struct {
		duty int
		id   string
	}
	workedBy, isOld, isTaken, shared := make(map[segment]string), make(map[string]bool), make(map[string]bool), make(map[heir]int)
	for _, duty := range start.Duties {
		isOld[duty.ID] = true
		for s := range segmentsOf(duty) {
			workedBy[s] = duty.ID
		}
	}
	for k, duty := range now.Duties {
		isTaken[duty.ID] = true
		for s := range segmentsOf(duty) {
			if workedBy[s] != "" {
				shared[heir{k, workedBy[s]}]++
			}
		}
	}
	numbered := *now
	numbered.Duties = slices.Clone(now.Duties)
	mostFirst := func(a, b heir) int { return cmp.Or(shared[b]-shared[a], a.duty-b.duty, cmp.Compare(a.id, b.id)) }
	for _, h := range slices.SortedFunc(maps.Keys(shared), mostFirst) {
		if duty := &numbered.Duties[h.duty]; !isOld[duty.ID] && !isTaken[h.id] {
			duty.ID, isTaken[h.id] = h.id, true
		}
	}
	return &numbered
}
