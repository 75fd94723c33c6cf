// Package ledger owns the incumbent and the bound. Nothing else may set either, and a
// bound above a solution is an error.
package ledger

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/spp"
)

// ErrConcluded unwinds a search whose bound has come near enough to its cost.
var ErrConcluded = errors.New("concluded")

const (
	// tolerance is the share of its size by which an optimal solution may be dearer
	// than the cheapest, when costs have no common step.
	tolerance = 1e-12
	// roundedTolerance replaces it if the solution has side entries that look rounded, since bounds
	// must allow for their errors.
	roundedTolerance = 1e-8
	// mostSteps is the size, in steps, up to which float64 tells costs one step apart.
	mostSteps = 5e14
)

// Ledger keeps the best cost and bound, and knows when they are good enough.
type Ledger struct {
	began time.Time
	gap   float64
	// step, if positive, divides the cost of every solution.
	step       float64
	best       siderow.Value
	bound      float64
	incumbents []Incumbent
}

func newLedger(gap, step float64) Ledger {
	return Ledger{began: time.Now(), gap: gap, step: step, best: siderow.Value{Cost: math.Inf(1)}, bound: math.Inf(-1)}
}

// Cost returns the best solution's, or +Inf.
func (l *Ledger) Cost() float64 { return l.best.Cost }

// Size returns the sum of the sizes of the best solution's costs.
func (l *Ledger) Size() float64 { return l.best.Size }

// Bound returns what is proved of every solution. It is -Inf if nothing is, or if there is none.
func (l *Ledger) Bound() float64 {
	if math.IsInf(l.bound, 1) {
		return math.Inf(-1)
	}
	return l.bound
}

// Gap returns the share of the cost by which the bound may fall short, or 0.
func (l *Ledger) Gap() float64 { return l.gap }

// Step returns a number that divides every solution's cost, or 0.
func (l *Ledger) Step() float64 { return l.step }

// Incumbents returns the improvements so far.
func (l *Ledger) Incumbents() []Incumbent { return l.incumbents }

// Elapsed returns the time since the search began.
func (l *Ledger) Elapsed() time.Duration { return time.Since(l.began) }

// Solved reports whether there is a solution.
func (l *Ledger) Solved() bool { return len(l.incumbents) > 0 }

// record notes a better solution. It fails if that refutes the bound.
func (l *Ledger) record(v siderow.Value, step Step) (Incumbent, error) {
	l.best = v
	if err := l.Raise(l.bound); err != nil && !errors.Is(err, ErrConcluded) {
		return Incumbent{}, err
	}
	incumbent := Incumbent{Elapsed: time.Since(l.began), Cost: v.Cost, LowerBound: l.bound, Step: step}
	l.incumbents = append(l.incumbents, incumbent)
	return incumbent, nil
}

// Raise takes a bound on every solution, and returns errConcluded if no more is
// needed. A bound above the best cost is a fault, and an error.
func (l *Ledger) Raise(bound float64) error {
	bound = max(l.bound, l.RoundUp(bound))
	if bound > l.best.Cost+l.noise() {
		return fmt.Errorf("%w: it is %.15g, and a solution costs %.15g", colgen.ErrFalseBound, bound, l.best.Cost)
	}
	if l.bound = bound; math.Abs(bound-l.best.Cost) <= l.noise() {
		l.bound = l.best.Cost // two spellings of one number, such as 0.3 and 0.1+0.2
	}
	return l.Check()
}

// RaiseWanted takes a bound on only the solutions within the cutoff. It may be +Inf.
// The others cost at least the next value above the cutoff.
func (l *Ledger) RaiseWanted(bound float64) error {
	others := l.best.Cost
	if l.Solved() && !l.exact() {
		others = math.Nextafter(l.Cutoff(), l.best.Cost)
	}
	return l.Raise(min(bound, others))
}

// exact reports whether solutions are told apart by whole steps.
func (l *Ledger) exact() bool { return l.step > 0 && l.best.Size <= mostSteps*l.step }

// noise is the rounding in the best cost. With a step, it allows for that in each column's own sum too.
func (l *Ledger) noise() float64 { return 4*accurate.Epsilon*l.best.Size + 1e-6*l.step }

// RoundUp lifts a bound to a cost that a solution could have. The margin is for
// decimal steps, which float64 does not hold exactly.
func (l *Ledger) RoundUp(bound float64) float64 {
	if l.step == 0 || !(math.Abs(bound) <= mostSteps*l.step) {
		return bound
	}
	steps := bound / l.step
	return l.step*math.Ceil(steps-1e-7-4*accurate.Epsilon*math.Abs(steps)) + 0 // never -0
}

// Cutoff returns the most that a solution may cost to count as better.
func (l *Ledger) Cutoff() float64 {
	switch {
	case !l.Solved():
		return math.Inf(1)
	case l.exact():
		return l.best.Cost - 0.999*l.step + l.noise()
	case l.best.Rounded:
		return l.best.Cost - roundedTolerance*max(l.best.Size, 1)
	}
	return l.best.Cost - tolerance*max(l.best.Size, 1)
}

// Check returns ErrConcluded if the bound is near enough to the cost.
func (l *Ledger) Check() error {
	if l.status() != spp.Feasible {
		return ErrConcluded
	}
	return nil
}

func (l *Ledger) status() spp.Status {
	switch {
	case math.IsInf(l.bound, 1):
		return spp.Infeasible
	case !l.Solved():
		return spp.Feasible
	case l.bound > l.Cutoff():
		return spp.Optimal
	case l.gap > 0 && l.best.Cost-l.bound <= l.gap*math.Abs(l.best.Cost):
		return spp.GapReached
	}
	return spp.Feasible
}

// Outcome returns the status of a search that ended with err, or else the error.
func (l *Ledger) Outcome(err error) (spp.Status, error) {
	status, stopped := spp.StatusOf(err)
	switch {
	case isFault(err):
		return "", err
	case stopped && l.Check() == nil:
		return status, nil
	}
	return l.status(), nil
}

// isFault reports whether an error, or any of several that are joined, is more than the end of a search.
func isFault(err error) bool {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		return slices.ContainsFunc(joined.Unwrap(), isFault)
	}
	_, stopped := spp.StatusOf(err)
	return err != nil && !stopped && !errors.Is(err, ErrConcluded)
}
