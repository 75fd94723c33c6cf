package buckets

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/dominance"
)

// bounds are a sweep's labels so far, as completion bounds for the opposite direction. They stay valid while the
// sweep goes on, but not once it begins again.
type bounds struct {
	labels   []dominance.Labels
	sofar    []float64
	ends     []int32
	further  []float64
	buckets  int
	memories neighbourhoods
	// tracked counts the resources that the labels have.
	tracked int
}

func (s *sweep) bounds() *bounds {
	return &bounds{slices.Clone(s.labels), s.sofar, s.ends, s.further, s.buckets, slices.Clone(s.memories), len(s.tracked)}
}

// least returns the least cost from an open vertex on, with the vertex's own, for a path in an opposite bucket.
func (b *bounds) least(k int32, opposite int) float64 {
	return b.sofar[(b.buckets-1-opposite)*len(b.labels)+int(k)]
}

// completion is a question to some bounds: the most that a label may cost, minus the path's levels, and the bits of
// the items that the path has.
type completion struct {
	dominance.Label
	further []float64
}

// complete returns the cost of a label that fits a path, or +Inf. That is the least such cost if the cheapest is
// wanted. It also returns its work.
func (b *bounds) complete(k int32, opposite int, q completion, cheapest bool) (cost float64, spent int) {
	labels, bucket, size := &b.labels[k], b.buckets-1-opposite, max(b.tracked-2, 0)
	if b.tracked < 2 {
		q.Second = math.Inf(1)
	}
	begins, ends := firstAsCheap(b.sofar, b.ends, len(b.labels), k, bucket, q.Cost),
		int(b.ends[bucket*len(b.labels)+int(k)])
	for cost, spent = math.Inf(1), 30; ; spent += 10 {
		found := labels.Last(begins, ends, &q.Label)
		spent += max(ends-max(found, begins), 0) / 8
		if found < 0 {
			return cost, spent
		}
		fits := true
		for r, level := range b.further[int(labels.ID[found])*size:][:size] {
			fits = fits && level+q.further[r] <= 0
		}
		if fits && !cheapest {
			return labels.Cost[found], spent
		} else if fits {
			cost, q.Cost = labels.Cost[found], labels.Cost[found]
		}
		ends = found
	}
}

// isCompleted reports whether the guide has a label that takes a candidate to the end below the threshold.
func (s *sweep) isCompleted(own *candidate) bool {
	if s.guide == nil {
		return true
	}
	c := &s.cell
	if c.toGuide == [2]uint64{} {
		here, there := common(s.memories[c.vertex], s.guide.memories[c.vertex])
		c.toGuide = [2]uint64{here | noTask, there | noTask}
	}
	q := completion{dominance.Label{
		Cost: s.threshold - own.Cost + s.VertexCosts[c.vertex], First: -own.First, Second: -own.Second,
		Memory: dominance.Carry(own.Memory&^c.own, c.toGuide[0], c.toGuide[1]),
	}, s.furtherOf(own.id)}
	cost, spent := s.guide.complete(c.index, s.bucket, q, false)
	s.spent += spent
	return cost < math.Inf(1)
}
