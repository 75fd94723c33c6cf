package colgen

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/internal/dual"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

// interiorSteering drives the interior-point master.
type interiorSteering struct {
	course
	// The stiffness is held to a ceiling, which gives way only to a long stall.
	ceiling, first float64
	pull           []float64 // from the anchor to the last duals
	strained       int       // iterations in a phase that the springs have dominated
}

const (
	// firstStiffness misses a row by this much when its dual is off by its own size.
	firstStiffness = 0.05
	// The ceiling moves between these multiples of the first stiffness.
	lowCeiling, highCeiling = 5, 100
)

func newInteriorSteering(guess spp.Duals, scale float64, tasks int) *interiorSteering {
	st := &interiorSteering{course: newCourse(guess, scale)}
	st.first = firstStiffness * float64(max(tasks, 1)) / st.typical
	st.stiffness, st.ceiling = st.first, lowCeiling*st.first
	return st
}

// takeOver goes on from where descent has got to.
func (st *interiorSteering) takeOver(from *course) {
	st.stiffness, st.gap, st.bestBound = st.ceiling, max(from.err, from.gap), from.bestBound
}

func (st *interiorSteering) solve(ctx context.Context, m *master.Master, anchor spp.Duals) (*master.Solution, error) {
	return m.Approach(ctx, master.Target{Anchor: anchor, Stiffness: st.stiffness, Gap: st.gap, RowError: min(0.1, math.Sqrt(st.gap*st.stiffness))})
}

func (st *interiorSteering) update(last iteration) spp.Duals {
	share := nullStep
	if last.bound > st.bestBound {
		share = 1
	}
	if math.IsInf(st.bestBound, -1) {
		st.strained = 0
	}
	modelError := st.judge(last, last.Strain, 0.9)
	steady := st.pulledSteadily(difference(last.Duals, last.anchor)) && last.Strain > 0.3*last.Gap
	switch held := steady || last.Strain > 0.3*modelError; {
	case last.overshot:
		// With no solution they would run off, faster than pricing can follow.
		st.tighten()
	case held && last.aggregated:
		// The compatible columns may have no solution, and the duals no limit.
		st.strained++
	case held:
		st.loosen()
	case last.Strain < 0.01*modelError || st.sinceProgress > 5 && last.Strain < 0.5*last.Gap:
		st.tighten()
	}
	return dual.Toward(last.anchor, last.Duals, share)
}

func (st *interiorSteering) loosen() {
	st.stiffness, st.ceiling = st.stiffness/2, max(st.ceiling/2, lowCeiling*st.first)
}

func (st *interiorSteering) tighten() {
	if st.stiffness == st.ceiling && st.sinceProgress > 8 {
		st.ceiling = min(1.3*st.ceiling, highCeiling*st.first)
	}
	st.stiffness = min(1.5*st.stiffness, st.ceiling)
}

// pulledSteadily reports whether the duals lead the anchor as they did last time.
func (st *interiorSteering) pulledSteadily(pull []float64) bool {
	last := st.pull
	st.pull = pull
	return cosine(pull, last) > 0.6 && floats.Norm(pull, 2) > 0.85*floats.Norm(last, 2)
}

func (st *interiorSteering) stalled() bool { return st.sinceProgress > 100 || st.strained >= 3 }

func (*interiorSteering) phaseLength() int { return 15 }
