package colgen

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

// stabiliser steers the interior-point loop, as in a proximal bundle method. The
// duals are tied to an anchor that follows them. The tie is loosened while it
// is what holds them back, and tightened while missing columns are.
type stabiliser struct {
	// The stiffness is held to a ceiling, which gives way only to a long stall.
	stiffness, ceiling, first float64
	gap                       float64   // the next to aim at
	err                       float64   // an estimate of the distance from the optimum
	typical                   float64   // the size of the objective
	pull                      []float64 // from the anchor to the last duals

	// overshot says that the duals are worth far more than the bound that is wanted.
	overshot bool
	// fixed says that the stiffness is not steered.
	fixed bool

	bestBound, leastErr     float64
	sinceProgress, strained int
}

// The constants were tuned on generated and real timetables, and matter little
// within a factor of two.
const (
	// firstStiffness misses a row by this much when its dual is off by its own size.
	firstStiffness = 0.05
	// The ceiling moves between these multiples of the first stiffness.
	lowCeiling, highCeiling = 5, 100
	fixedStiffness          = 3
	// coldError is the share of the objective by which a mere guess is taken to be off.
	coldError = 0.3
	// nullStep is how far the anchor follows duals that gave no better bound.
	nullStep = 0.3
)

func newStabiliser(guess spp.Duals, scale float64, tasks int) *stabiliser {
	total := max(floats.Norm(guess.Tasks, 1), scale)
	first := firstStiffness * float64(max(tasks, 1)) / total
	st := &stabiliser{stiffness: first, first: first, ceiling: lowCeiling * first, gap: coldError * total, typical: total, err: total}
	st.restart()
	return st
}

// fix sets the stiffness, for a master whose own noise would mislead the steering.
func (st *stabiliser) fix() { st.fixed, st.stiffness = true, fixedStiffness*st.first }

// restart forgets the bounds of a problem that has changed.
func (st *stabiliser) restart() {
	st.bestBound, st.leastErr, st.sinceProgress, st.strained = math.Inf(-1), math.Inf(1), 0, 0
}

func (st *stabiliser) target(anchor spp.Duals) master.Target {
	return master.Target{Anchor: anchor, Stiffness: st.stiffness, Gap: st.gap, RowError: min(0.1, math.Sqrt(st.gap*st.stiffness))}
}

// update takes a solution, the value of its duals and the bound that pricing
// gave there, and returns the next anchor.
func (st *stabiliser) update(anchor spp.Duals, solution *master.Solution, value, bound float64, aggregated bool) spp.Duals {
	share := nullStep
	if bound > st.bestBound {
		share, st.bestBound = 1, bound
	}
	modelError := solution.Gap + max(value-st.bestBound, 0)
	st.err = modelError + solution.Strain
	if st.sinceProgress++; st.err < 0.9*st.leastErr {
		st.leastErr, st.sinceProgress = st.err, 0
	}
	steady := st.pulledSteadily(anchor, solution.Duals) && solution.Strain > 0.3*solution.Gap
	switch held := steady || solution.Strain > 0.3*modelError; {
	case st.fixed:
	case st.overshot:
		// With no solution they would run off, faster than pricing can follow.
		st.tighten()
	case held && aggregated:
		// The compatible columns may have no solution, and the duals no limit.
		st.strained++
	case held:
		st.loosen()
	case solution.Strain < 0.01*modelError || st.sinceProgress > 5 && solution.Strain < 0.5*solution.Gap:
		st.tighten()
	}
	st.gap = max(min(0.3*solution.Gap, 0.1*st.err), 0.03*st.err, 1e-12*st.typical)
	return anchor.Toward(solution.Duals, share)
}

func (st *stabiliser) loosen() {
	st.stiffness, st.ceiling = st.stiffness/2, max(st.ceiling/2, lowCeiling*st.first)
}

func (st *stabiliser) tighten() {
	if st.stiffness == st.ceiling && st.sinceProgress > 8 {
		st.ceiling = min(1.3*st.ceiling, highCeiling*st.first)
	}
	st.stiffness = min(1.5*st.stiffness, st.ceiling)
}

// pulledSteadily reports whether the duals lead the anchor as they did last time.
func (st *stabiliser) pulledSteadily(anchor, duals spp.Duals) bool {
	last := st.pull
	st.pull = floats.SubTo(make([]float64, len(duals.Tasks)), duals.Tasks, anchor.Tasks)
	if last == nil {
		return false
	}
	now, then := floats.Norm(st.pull, 2), floats.Norm(last, 2)
	return floats.Dot(st.pull, last) > 0.6*now*then && now > 0.85*then
}

func (st *stabiliser) stalled() bool { return st.sinceProgress > 100 || st.strained >= 3 }
