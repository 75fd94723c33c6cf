package rmp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/internal/promise"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

// ErrFalseBound is colgen.ErrFalseBound.
var ErrFalseBound = errors.New("a lower bound is false, so a promise of the model or the solver is broken")

// ledger owns the best solution and the bound.
type ledger struct {
	model    Model
	solution *spp.Fractional
	bound    float64
	duals    spp.Duals // that prove the bound
	onBound  func(float64) error
}

// raise takes a bound that exhaustive pricing proved at some duals.
func (l *ledger) raise(bound float64, duals spp.Duals) error {
	if !(bound > l.bound) {
		return nil
	}
	l.bound, l.duals = bound, duals
	if l.onBound == nil {
		return nil
	}
	return l.onBound(bound)
}

// offer keeps a solution of the master if it solves the model and is the best yet.
// The master judges the side rows first, since only it knows their units.
func (l *ledger) offer(solution *master.Solution, fixedCost float64) {
	whole := solution.Fractional
	whole.Cost += fixedCost
	if len(solution.UnmetRows) > 0 || l.solution != nil && l.solution.Cost < whole.Cost {
		return
	}
	whole.Columns = slices.Concat(whole.Columns, l.model.Fixed)
	whole.Values = slices.Concat(whole.Values, slices.Repeat([]float64{1}, len(l.model.Fixed)))
	if whole.Check(l.model.Tasks, l.model.Side) == nil {
		l.solution = &whole
	}
}

// reconcile checks the bound against the solution. Rows are met only to a tolerance, so
// a solution may have to pay for what it misses. Any more is a fault.
func (l *ledger) reconcile(side spp.Side, fixedCost float64) error {
	if l.solution == nil || l.bound <= l.solution.Cost {
		return nil
	}
	paid := *l.solution
	paid.Cost += l.shortfall(max(fixedCost+side.DualValue(l.duals)-l.bound, 0))
	if l.bound > paid.Cost {
		m := l.model
		made := promise.Made{MinCost: m.MinCost > 0, MaxColumns: m.MaxColumns > 0, Limits: len(m.Side.Variables) > 0}
		return fmt.Errorf("%w: it is %.15g, and a solution costs %.15g; %v", ErrFalseBound, l.bound, paid.Cost, made)
	}
	l.solution = &paid
	return nil
}

// shortfall returns the most that the best solution gains by missing its rows, at the
// bound's duals. With that added, weak duality puts its cost above the bound.
func (l *ledger) shortfall(columnsTerm float64) float64 {
	f, duals := l.solution, l.duals
	covered, sums := make([]float64, l.model.Tasks), make([]float64, len(l.model.Side.Rows))
	enter := func(entries []spp.Entry, value float64) {
		for _, e := range entries {
			sums[e.Row] += value * e.Value
		}
	}
	for k, column := range f.Columns {
		for _, task := range column.Tasks {
			covered[task] += f.Values[k]
		}
		enter(column.Side, f.Values[k])
	}
	for k, v := range l.model.Side.Variables {
		enter(v.Entries, f.Variables[k])
	}
	gain := accurate.Epsilon * float64(len(f.Columns)+len(f.Variables)) * sizeOf(f)
	for task, times := range covered {
		// The bound also counts on a limit to the columns, which a task covered too often passes.
		gain += (math.Abs(duals.Tasks[task]) + columnsTerm) * math.Abs(times-1)
	}
	for i, row := range l.model.Side.Rows {
		gain += math.Abs(duals.Side[i]) * max(row.Lower-sums[i], sums[i]-row.Upper, 0)
	}
	return gain
}

// sizeOf returns a solution's cost with every term taken as positive.
func sizeOf(f *spp.Fractional) float64 {
	size := f.Cost
	for k, column := range f.Columns {
		size -= 2 * min(column.Cost, 0) * f.Values[k]
	}
	return size
}
