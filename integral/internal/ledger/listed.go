package ledger

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/spp"
)

// Listed is the ledger of a problem with listed columns.
type Listed struct {
	Ledger
	problem     *spp.Problem
	columns     []int
	onIncumbent func(Incumbent, []int)
}

// NewListed returns an empty ledger. The callback may be nil.
func NewListed(problem *spp.Problem, gap float64, onIncumbent func(Incumbent, []int)) *Listed {
	return &Listed{Ledger: newLedger(gap, commonStep(problem)), problem: problem, onIncumbent: onIncumbent}
}

// Columns returns the best solution, in increasing order, or nil.
func (l *Listed) Columns() []int { return l.columns }

// Offer checks a solution against the original problem, and keeps it if it is the best yet.
func (l *Listed) Offer(ctx context.Context, columns []int, step Step) error {
	if _, err := l.problem.Evaluate(columns); err != nil {
		return err
	}
	side := siderow.NewProgram(l.problem.Side())
	defer side.Close()
	columns = append([]int{}, slices.Sorted(slices.Values(columns))...)
	v, _, err := side.Evaluate(ctx, subset.Columns(l.problem, subset.Convert[int32](columns)))
	if err != nil || math.IsInf(v.Cost, 1) {
		return cmp.Or(err, siderow.ErrUnmet)
	}
	if v = v.Plus(l.problem.Constant()); v.Cost >= l.best.Cost-l.noise() {
		return nil
	}
	l.columns = columns
	incumbent, err := l.record(v, step)
	if err == nil && l.onIncumbent != nil {
		l.onIncumbent(incumbent, slices.Clone(columns))
	}
	return err
}

// commonStep returns the largest number that divides every solution's cost, or 0.
func commonStep(problem *spp.Problem) float64 {
	if slices.ContainsFunc(problem.Side().Variables, func(v spp.SideVariable) bool { return v.Cost != 0 }) {
		return 0
	}
	return accurate.CommonStep(func(yield func(float64) bool) {
		for j := range problem.Len() {
			if !yield(problem.Cost(j)) {
				return
			}
		}
		yield(problem.Constant())
	})
}
