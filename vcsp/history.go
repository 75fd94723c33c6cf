package vcsp

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral"
)

// history samples a solve evenly, however long it runs.
type history struct {
	samples []Sample
	stride  int
	last    integral.Progress
}

func (h *history) add(progress integral.Progress) {
	const mostSamples = 200
	if h.last, h.stride = progress, max(h.stride, 1); (progress.Iteration-1)%h.stride != 0 {
		return
	}
	if h.samples = append(h.samples, sampleOf(progress)); len(h.samples) > mostSamples {
		h.stride *= 2
		h.samples = slices.DeleteFunc(h.samples, func(s Sample) bool { return (s.Iteration-1)%h.stride != 0 })
	}
}

func (h *history) search(planning Planning, cost, bound float64) *Search {
	now := sampleOf(integral.Progress{Iteration: h.last.Iteration + 1, Cost: cost, LowerBound: bound, Rows: h.last.Rows})
	return &Search{LowerBound: now.LowerBound, Planning: cmp.Or(planning, Integrated), History: append(slices.Clone(h.samples), now)}
}

func sampleOf(progress integral.Progress) Sample {
	known := func(value float64) *float64 {
		if math.IsInf(value, 0) {
			return nil
		}
		return &value
	}
	return Sample{Iteration: progress.Iteration, Cost: known(progress.Cost), LowerBound: known(progress.LowerBound), Rows: progress.Rows}
}
