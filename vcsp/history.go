package vcsp

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral"
)

// thinned keeps evenly spaced samples of a solve, however long it runs.
type thinned[T any] struct {
	samples []T
	// last is the latest, whether or not it was kept. Iterations are 2^halvings apart.
	last     T
	halvings int
}

// add takes each iteration in turn, from 1.
func (t *thinned[T]) add(iteration int, sample T) {
	const mostSamples = 200
	t.last = sample
	if (iteration-1)%(1<<t.halvings) != 0 {
		return
	}
	t.samples = append(t.samples, sample)
	if len(t.samples) > mostSamples {
		for k := 0; k < len(t.samples); k += 2 {
			t.samples[k/2] = t.samples[k]
		}
		t.samples, t.halvings = t.samples[:(len(t.samples)+1)/2], t.halvings+1
	}
}

// history is that of a search for schedules.
type history struct{ thinned[Sample] }

func (h *history) record(p integral.Progress) {
	h.add(p.Iteration, Sample{p.Iteration, known(p.Cost), known(p.LowerBound), p.Rows})
}

func (h *history) search(planning Planning, cost, bound float64) *Search {
	samples := append(slices.Clone(h.samples), Sample{h.last.Iteration + 1, known(cost), known(bound), h.last.Rows})
	return &Search{LowerBound: known(bound), Planning: cmp.Or(planning, Integrated), History: samples}
}

// known returns nil for a value that is not finite.
func known(value float64) *float64 {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return nil
	}
	return &value
}
