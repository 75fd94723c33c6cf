package bundle

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

// Steering solves the master, moves the anchor and sets the proximal weight.
type Steering interface {
	Solve(ctx context.Context, m *master.Master, anchor spp.Duals) (*master.Solution, error)
	// Update takes what pricing made of a solution, and returns the next anchor.
	Update(last Iteration) spp.Duals
	// Margin is the reduced cost below which a column is wanted, at a solution's duals.
	Margin(last *master.Solution) float64
	Stalled() bool
	// PhaseLength is the most iterations that are worth spending on one partition.
	PhaseLength() int
	Distance() float64
	ProximalTerm() float64
	Gap() float64
	Aim(gap float64)
	Restart()
	Correct(bound, missed float64)
	state() *tracker
}

// Iteration is a solution of the master with the value of its duals, and the bound
// that pricing gave there.
type Iteration struct {
	*master.Solution
	Anchor       spp.Duals
	Value, Bound float64
	Aggregated   bool
	// Overshot says that the duals are worth far more than the bound that is wanted.
	Overshot bool
}

// tracker is what every steering keeps track of.
type tracker struct {
	weight       float64
	gap          float64 // the next to aim at
	err          float64 // an estimate of the distance from the optimum
	proximalTerm float64 // the value of the proximal term, which is part of that
	typical      float64 // the size of the objective

	bestBound, leastErr float64
	sinceProgress       int
}

const (
	// coldError is the share of the objective by which a mere guess is taken to be off.
	coldError = 0.3
	// nullStep is how far the anchor follows duals that gave no better bound.
	nullStep = 0.3
)

func newTracker(guess spp.Duals, scale float64) tracker {
	typical := max(floats.Norm(guess.Tasks, 1), scale)
	c := tracker{gap: coldError * typical, typical: typical, err: typical}
	c.Restart()
	return c
}

func (c *tracker) state() *tracker { return c }

// Margin takes the columns just above zero, which would soon be wanted and keep the duals central.
func (*tracker) Margin(last *master.Solution) float64 {
	return last.Gap / float64(max(len(last.Columns), 1))
}

// Distance estimates the distance from the optimum.
func (c *tracker) Distance() float64 { return c.err }

// ProximalTerm is the part of that distance that comes from holding the duals near the anchor.
func (c *tracker) ProximalTerm() float64 { return c.proximalTerm }

// Gap returns the duality gap that the next solve aims at.
func (c *tracker) Gap() float64 { return c.gap }

// Correct replaces the best bound, which a heuristic had put too high by so much.
func (c *tracker) Correct(bound, missed float64) {
	c.Restart()
	c.bestBound, c.err = bound, c.err+missed
}

// Aim sets that gap.
func (c *tracker) Aim(gap float64) { c.gap = gap }

// Restart forgets the bounds of a problem that has changed.
func (c *tracker) Restart() { c.bestBound, c.leastErr, c.sinceProgress = math.Inf(-1), math.Inf(1), 0 }

// measure notes an iteration's error, as progress if it is below a share of the least so
// far, and sets the next gap. It returns the part that is not the proximal term.
func (c *tracker) measure(last Iteration, proximalTerm, progress float64) (modelError float64) {
	c.bestBound = max(c.bestBound, last.Bound)
	modelError = last.Gap + max(last.Value-c.bestBound, 0)
	c.err, c.proximalTerm = modelError+proximalTerm, proximalTerm
	c.sinceProgress++
	if c.err < progress*c.leastErr {
		c.leastErr, c.sinceProgress = c.err, 0
	}
	c.gap = max(min(0.3*last.Gap, 0.1*c.err), 0.03*c.err, 1e-12*c.typical)
	return modelError
}

// difference returns the move of the tasks' duals from one point to another.
func difference(to, from spp.Duals) []float64 {
	return floats.SubTo(make([]float64, len(to.Tasks)), to.Tasks, from.Tasks)
}

// cosine is zero if either move is nil or none.
func cosine(a, b []float64) float64 {
	if lengths := floats.Norm(a, 2) * floats.Norm(b, 2); lengths > 0 {
		return floats.Dot(a, b) / lengths
	}
	return 0
}
