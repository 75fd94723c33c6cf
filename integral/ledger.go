package integral

import (
	"errors"
	"math"
	"time"

	"github.com/partita-solver/partita/spp"
)

// errConcluded unwinds a search whose bound has come near enough to its cost.
var errConcluded = errors.New("concluded")

// optimalityTolerance is the share of its cost by which a solution may exceed
// the bound and be called optimal, as in the relaxation.
const optimalityTolerance = 2e-8

// ledger keeps the best cost and bound, and knows when they are good enough.
type ledger struct {
	began time.Time
	gap   float64
	// step, if positive, divides the cost of every solution.
	step       float64
	cost       float64
	bound      float64
	incumbents []Incumbent
}

func newLedger(gap float64) *ledger {
	return &ledger{began: time.Now(), gap: gap, cost: math.Inf(1), bound: math.Inf(-1)}
}

func (l *ledger) elapsed() time.Duration { return time.Since(l.began) }

func (l *ledger) solved() bool { return len(l.incumbents) > 0 }

// record notes a better solution.
func (l *ledger) record(cost float64, step Step) Incumbent {
	l.cost, l.bound = cost, min(l.bound, cost)
	incumbent := Incumbent{Elapsed: time.Since(l.began), Cost: cost, LowerBound: l.bound, Step: step}
	l.incumbents = append(l.incumbents, incumbent)
	return incumbent
}

// raise takes a proved bound, and returns errConcluded if no more is needed.
func (l *ledger) raise(bound float64) error {
	l.bound = min(max(l.bound, l.roundUp(bound)), l.cost)
	return l.check()
}

// roundUp lifts a bound to a cost that a solution could have. The margin is for
// the rounding errors in the bound's sums.
func (l *ledger) roundUp(bound float64) float64 {
	if l.step == 0 || math.IsInf(bound, 0) {
		return bound
	}
	return l.step*math.Ceil(bound/l.step-1e-7-1e-12*math.Abs(bound/l.step)) + 0 // never -0
}

// cutoff returns a value that separates the better solutions from the rest.
func (l *ledger) cutoff() float64 {
	switch {
	case !l.solved():
		return math.Inf(1)
	case l.step > 0:
		return l.cost - 0.999*l.step
	}
	return l.cost - optimalityTolerance*math.Abs(l.cost)
}

func (l *ledger) check() error {
	if l.status() != spp.Feasible {
		return errConcluded
	}
	return nil
}

func (l *ledger) status() spp.Status {
	switch {
	case math.IsInf(l.bound, 1):
		return spp.Infeasible
	case !l.solved():
		return spp.Feasible
	case l.bound >= l.cutoff():
		return spp.Optimal
	case l.cost-l.bound <= l.gap*math.Abs(l.cost):
		return spp.GapReached
	}
	return spp.Feasible
}

// outcome returns the status of a search that ended with err, or else the error.
func (l *ledger) outcome(err error) (spp.Status, error) {
	status, stopped := spp.StatusOf(err)
	switch {
	case err != nil && !stopped && !errors.Is(err, errConcluded):
		return "", err
	case stopped && l.check() == nil:
		return status, nil
	}
	return l.status(), nil
}

// commonStep returns the largest whole number that divides every cost, or 0.
func commonStep(problem *spp.Problem) float64 {
	for _, v := range problem.Side().Variables {
		if v.Cost != 0 {
			return 0
		}
	}
	step := 0.0
	for j := range problem.Len() {
		cost := math.Abs(problem.Cost(j))
		if cost != math.Trunc(cost) {
			return 0
		}
		for step != 1 && cost != 0 {
			step, cost = cost, math.Mod(step, cost)
		}
	}
	return step
}
