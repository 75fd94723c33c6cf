package steering

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

// Descent drives the coordinate-descent master. The anchor always follows the duals, and the proximal
// weight goes by how much of the gain that each step promised has come.
type Descent struct {
	tracker
	rows int
	// unit is the weight at which a row that is missed altogether doubles a typical dual.
	unit, mostWeight float64
	// stiffness is the first weight in those units, and zero if pricing is exact.
	stiffness float64
	// gained and promised fade by half at each iteration.
	gained, promised float64
	last             Iteration
}

// The stiffness under a heuristic oracle, which brings too few columns to check a long step.
const firstStiffness, leastStiffness, mostStiffness = 4, 1.5, 16

// NewDescent starts from guessed duals, for costs of about the scale and an exact oracle.
func NewDescent(guess spp.Duals, scale float64, rows int) *Descent {
	const firstMultiple, firstError = 30, 0.03
	st := &Descent{tracker: newTracker(guess, scale), rows: max(rows, 1), mostWeight: math.Inf(1)}
	st.weight, st.gap = firstMultiple*st.leastWeight(), firstError*st.typical
	st.unit = float64(st.rows) / max(math.Abs(floats.Sum(guess.Tasks)), scale)
	return st
}

// Stiffen prepares for a heuristic oracle, with what Stiffness gave for a like problem, or else zero.
func (st *Descent) Stiffen(stiffness float64) {
	st.stiffness = cmp.Or(stiffness, firstStiffness)
	st.weight, st.mostWeight = st.stiffness*st.unit, 2*st.stiffness*st.unit
}

// Stiffness returns one for a like problem. Rows that are missed by much show that pricing has not kept up with the
// duals. If all are nearly met, the duals could move faster.
func (st *Descent) Stiffness() float64 {
	const factor = 1.4
	switch shortfall := st.shortfall(); {
	case st.stiffness == 0:
		return 0
	case shortfall < smallShortfall:
		return max(st.stiffness/factor, leastStiffness)
	case shortfall > 4*smallShortfall:
		return min(st.stiffness*factor, mostStiffness)
	}
	return st.stiffness
}

// smallShortfall is a mean square by which rows are missed.
const smallShortfall = 0.01

func (st *Descent) shortfall() float64 {
	if st.last.Solution == nil {
		return 1
	}
	return st.last.Strain * st.weight / float64(st.rows)
}

// leastWeight is the proximal weight below which even exact pricing cannot keep up with the duals.
func (st *Descent) leastWeight() float64 { return 0.015 * float64(st.rows) / st.typical }

// Solve implements [Steering].
func (st *Descent) Solve(ctx context.Context, m *master.Master, anchor spp.Duals) (*master.Solution, error) {
	gap := st.gap
	if st.last.Solution != nil && st.last.Strain > 0 {
		gap = min(gap, st.last.Strain/10) // or the step would be mostly error
	}
	return m.Descend(ctx, master.Target{Anchor: anchor, Stiffness: st.weight, Gap: gap})
}

// Update implements [Steering].
func (st *Descent) Update(last Iteration) spp.Duals {
	const factor, goodShare, badShare = 1.4, 0.4, -0.1
	if last.Bound-st.bestBound > 0.02*st.err && st.err > 1e-6*st.typical {
		st.sinceProgress = -1
	}
	// A large proximal weight understates the error in the duals, so the term is taken at the least weight.
	st.measure(last, last.Strain*max(st.weight/st.leastWeight(), 1), 0.6)
	if st.last.Solution != nil {
		st.gained, st.promised = st.gained/2+last.Value-st.last.Value, st.promised/2+last.Strain
	}
	st.last = last
	switch {
	case last.Overshot && st.stiffness == 0 || st.gained < badShare*st.promised:
		st.weight = min(st.weight*factor, st.mostWeight)
	case st.gained > goodShare*st.promised && (st.stiffness == 0 || !last.Aggregated && st.shortfall() < smallShortfall):
		st.typical = max(st.typical, floats.Norm(last.Anchor.Tasks, 1)/2) // the guess may have been far too small
		st.weight = max(st.weight/factor, st.leastWeight())
	}
	return last.Duals
}

// Margin is for pricing under a heuristic: a column that is within a step of pricing out will soon be wanted.
func (st *Descent) Margin(last *master.Solution) float64 {
	if st.stiffness == 0 {
		return st.tracker.Margin(last)
	}
	return st.tracker.Margin(last) + 1.5*last.Strain/max(floats.Sum(last.Values), 1)
}

// Stalled has little patience near the optimum, where a few interior-point steps would finish.
func (st *Descent) Stalled() bool {
	return st.sinceProgress > 40 || st.sinceProgress > 6 && st.err < 1e-5*st.typical
}

// PhaseLength is short, since fewer rows make descent little faster.
func (*Descent) PhaseLength() int { return 4 }
