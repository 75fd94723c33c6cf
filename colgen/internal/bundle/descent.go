package bundle

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

// Descent drives the coordinate-descent master. Its duals stay as near the
// anchor as the columns allow, so pricing soon finds few that are violated.
type Descent struct {
	tracker
	tasks    int
	velocity []float64 // the anchor's last move
}

// NewDescent starts from guessed duals, for costs of about the scale.
func NewDescent(guess spp.Duals, scale float64, tasks int) *Descent {
	const firstMultiple, firstError = 30, 0.03
	st := &Descent{tracker: newTracker(guess, scale), tasks: max(tasks, 1)}
	st.weight, st.gap = firstMultiple*st.leastWeight(), firstError*st.typical
	return st
}

// leastWeight is the proximal weight below which pricing cannot keep up with the duals.
func (st *Descent) leastWeight() float64 { return 0.015 * float64(st.tasks) / st.typical }

// Solve implements [Steering].
func (st *Descent) Solve(ctx context.Context, m *master.Master, anchor spp.Duals) (*master.Solution, error) {
	return m.Descend(ctx, master.Target{Anchor: anchor, Stiffness: st.weight, Gap: st.gap})
}

// wellAligned is a cosine between the duals' step and the anchor's last move. Above it,
// the optimum is taken to be far off along a gentle slope.
const wellAligned = 0.6

// Update implements [Steering].
func (st *Descent) Update(last Iteration) spp.Duals {
	alignment, gain, share := cosine(difference(last.Duals, last.Anchor), st.velocity), last.Bound-st.bestBound, nullStep
	if gain > 0 || alignment > wellAligned {
		share = 1
	}
	st.steer(last, alignment)
	next := dual.Toward(last.Anchor, last.Duals, share)
	st.velocity = difference(next, last.Anchor)
	return next
}

// note measures an iteration, and returns the part of its error that is not the proximal term.
func (st *Descent) note(last Iteration) (modelError float64) {
	if last.Bound-st.bestBound > 0.02*st.err && st.err > 1e-6*st.typical {
		st.sinceProgress = -1
	}
	// A large proximal weight understates the error in the duals, so the term is taken at the least weight.
	return st.measure(last, last.ProximalTerm*max(st.weight/st.leastWeight(), 1), 0.6)
}

// steer keeps the proximal term a small share of the rest of the error.
func (st *Descent) steer(last Iteration, alignment float64) {
	const share, band, factor, smallTerm = 0.005, 3, 1.3, 0.002
	wanted := share * st.note(last)
	proximalTerm := st.proximalTerm
	switch {
	case last.Overshot || proximalTerm < wanted:
		st.weight *= factor
	case proximalTerm > band*wanted && alignment > wellAligned:
		// The guess may have been far too small.
		st.typical = max(st.typical, floats.Norm(last.Anchor.Tasks, 1)/2)
		fallthrough
	case proximalTerm > band*wanted && last.ProximalTerm < smallTerm*st.typical:
		// A greater term comes from columns that are still missing.
		st.weight = max(st.weight/factor, st.leastWeight())
	}
}

// Stalled has little patience near the optimum, where a few interior-point steps would finish.
func (st *Descent) Stalled() bool {
	return st.sinceProgress > 40 || st.sinceProgress > 6 && st.err < 1e-5*st.typical
}

// PhaseLength is short, since fewer rows make descent little faster.
func (*Descent) PhaseLength() int { return 2 }
