package bundle

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

// ShortSteps is Descent for a heuristic oracle, which brings too few columns to check a long step, and no bound to
// judge a step by. So the anchor follows every step, and the weight goes by how much of the promised gain has come.
type ShortSteps struct {
	*Descent
	// relativeWeight is the first weight, in units of that at which a row that is missed altogether doubles a typical
	// dual.
	relativeWeight, mostWeight float64
	// gained and promised fade by half at each iteration.
	gained, promised float64
	last             Iteration
}

// smallShortfall is a mean square by which rows are missed, and weightFactor the most that the weight changes at a
// time.
const smallShortfall, weightFactor = 0.01, 1.4

// weightRange is the most weight over the least. Below that, the duals overshoot, and lose all that they have gained.
const weightRange = 16

// NewShortSteps starts from guessed duals, for costs of about the scale.
func NewShortSteps(guess spp.Duals, scale float64, rows int, relativeWeight float64) *ShortSteps {
	st := &ShortSteps{Descent: NewDescent(guess, scale, rows), relativeWeight: relativeWeight}
	st.weight = relativeWeight * float64(st.tasks) / max(math.Abs(floats.Sum(guess.Tasks)), scale)
	st.mostWeight = 2 * st.weight
	return st
}

// NextWeight returns the relative weight for a like problem. Rows that are missed by much show that pricing has not
// kept up with the duals. If all rows are nearly met, the duals could move faster.
func (st *ShortSteps) NextWeight() float64 {
	const least, most = 1.5, 16
	switch {
	case st.last.Solution == nil:
	case st.shortfall() < smallShortfall:
		return max(st.relativeWeight/weightFactor, least)
	case st.shortfall() > 4*smallShortfall:
		return min(st.relativeWeight*weightFactor, most)
	}
	return st.relativeWeight
}

func (st *ShortSteps) shortfall() float64 {
	return st.last.ProximalTerm * st.weight / float64(st.tasks)
}

// Solve implements [Steering].
func (st *ShortSteps) Solve(ctx context.Context, m *master.Master, anchor spp.Duals) (*master.Solution, error) {
	if st.last.Solution != nil && st.last.ProximalTerm > 0 {
		st.gap = min(st.gap, st.last.ProximalTerm/10) // or the step would be mostly error
	}
	return st.Descent.Solve(ctx, m, anchor)
}

// Update implements [Steering].
func (st *ShortSteps) Update(last Iteration) spp.Duals {
	goodShare, badShare := 0.4, -0.1
	if last.Aggregated {
		goodShare *= 2 // the duals must also suit the next partition
	}
	st.note(last)
	if st.last.Solution != nil {
		st.gained, st.promised = st.gained/2+last.Value-st.last.Value, st.promised/2+last.ProximalTerm
	}
	st.last = last
	switch {
	case st.gained < badShare*st.promised:
		st.weight = min(st.weight*weightFactor, st.mostWeight)
	case st.gained > goodShare*st.promised && st.shortfall() < smallShortfall:
		st.weight = max(st.weight/weightFactor, st.mostWeight/weightRange)
	}
	return last.Duals
}

// Margin also takes a column that is within a step or so of pricing out.
func (st *ShortSteps) Margin(last *master.Solution) float64 {
	return st.Descent.Margin(last) + 1.5*last.ProximalTerm/max(floats.Sum(last.Values), 1)
}

// Annealed is ShortSteps for a proof. A small weight lets the duals travel, but leaves many columns violated, and the
// proof pays for each. So the weight rises steadily, and the duals come to rest where few are.
type Annealed struct {
	*ShortSteps
	growth float64
}

// NewAnnealed is NewShortSteps, for a run of so many iterations.
func NewAnnealed(guess spp.Duals, scale float64, rows int, relativeWeight float64, iterations int) *Annealed {
	const rise = 12
	return &Annealed{NewShortSteps(guess, scale, rows, relativeWeight), math.Pow(rise, 1/float64(iterations))}
}

// Update implements [Steering].
func (st *Annealed) Update(last Iteration) spp.Duals {
	st.note(last)
	st.last, st.weight = last, st.weight*st.growth
	return last.Duals
}
