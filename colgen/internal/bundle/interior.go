package bundle

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

// Interior drives the interior-point master.
type Interior struct {
	tracker
	// The weight is held to a ceiling, which gives way only to a long stall.
	ceiling, first float64
	step           []float64 // from the anchor to the last duals
	dominated      int       // iterations in a phase that the proximal term has dominated
}

const (
	// firstWeight misses a row by this much when its dual is off by its own size.
	firstWeight = 0.05
	// The ceiling moves between these multiples of the first weight.
	lowCeiling, highCeiling = 5, 100
)

// NewInterior starts from guessed duals, for costs of about the scale.
func NewInterior(guess spp.Duals, scale float64, tasks int) *Interior {
	st := &Interior{tracker: newTracker(guess, scale)}
	st.first = firstWeight * float64(max(tasks, 1)) / st.typical
	st.weight, st.ceiling = st.first, lowCeiling*st.first
	return st
}

// TakeOver goes on from where descent has got to.
func (st *Interior) TakeOver(other Steering) {
	from := other.state()
	st.weight, st.gap, st.bestBound = st.ceiling, max(from.err, from.gap), from.bestBound
}

// Solve implements [Steering].
func (st *Interior) Solve(ctx context.Context, m *master.Master, anchor spp.Duals) (*master.Solution, error) {
	return m.Approach(ctx, master.Target{Anchor: anchor, Stiffness: st.weight, Gap: st.gap, RowError: min(0.1, math.Sqrt(st.gap*st.weight))})
}

// Update implements [Steering].
func (st *Interior) Update(last Iteration) spp.Duals {
	share := nullStep
	if last.Bound > st.bestBound {
		share = 1
	}
	if math.IsInf(st.bestBound, -1) {
		st.dominated = 0
	}
	modelError := st.measure(last, last.ProximalTerm, 0.9)
	steady := st.stepsSteadily(difference(last.Duals, last.Anchor)) && last.ProximalTerm > 0.3*last.Gap
	held := steady || last.ProximalTerm > 0.3*modelError
	switch {
	case last.Overshot:
		// With no solution the duals would diverge, faster than pricing can follow.
		st.raiseWeight()
	case held && last.Aggregated:
		// The compatible columns may have no solution, and the duals no limit.
		st.dominated++
	case held:
		st.lowerWeight()
	case last.ProximalTerm < 0.01*modelError || st.sinceProgress > 5 && last.ProximalTerm < 0.5*last.Gap:
		st.raiseWeight()
	}
	return dual.Toward(last.Anchor, last.Duals, share)
}

func (st *Interior) lowerWeight() {
	st.weight, st.ceiling = st.weight/2, max(st.ceiling/2, lowCeiling*st.first)
}

func (st *Interior) raiseWeight() {
	if st.weight == st.ceiling && st.sinceProgress > 8 {
		st.ceiling = min(1.3*st.ceiling, highCeiling*st.first)
	}
	st.weight = min(1.5*st.weight, st.ceiling)
}

// stepsSteadily reports whether the duals lead the anchor as they did last time.
func (st *Interior) stepsSteadily(step []float64) bool {
	last := st.step
	st.step = step
	return cosine(step, last) > 0.6 && floats.Norm(step, 2) > 0.85*floats.Norm(last, 2)
}

// Stalled implements [Steering].
func (st *Interior) Stalled() bool { return st.sinceProgress > 100 || st.dominated >= 3 }

// PhaseLength implements [Steering].
func (*Interior) PhaseLength() int { return 15 }
