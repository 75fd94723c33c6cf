// Package dive goes from a relaxation to a solution, by fixing a few columns at a time and pricing anew.
package dive

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/spp"
)

// Diver dives in one problem.
type Diver struct {
	*relaxation.Relaxer
	Random *rand.Rand
}

// Style says how a dive may save time.
type Style struct {
	// Rough allows the first columns to be fixed without backtracking, on rough estimates.
	Rough bool
	// Hasty makes those steps longer, for a first good solution.
	Hasty bool
	// Perturbed chooses columns at costs that favour those in use.
	Perturbed bool
}

// Dive returns the columns that it fixed. They are no solution if it met a dead end, or if its
// estimate passed the acceptance threshold.
func (d Diver) Dive(ctx context.Context, at *relaxation.Node, style Style) (_ []spp.Column, err error) {
	// A few rough steps would save less than the accurate estimate after them takes.
	style.Rough = style.Rough && 2*d.Free(at.Fixed) > 3*d.carefulTasks()
	mayGiveUp := style.Rough
	for fixed, size := at.Fixed, math.MaxInt; ; {
		before := at
		if style.Rough && !d.IsCutOff(at) {
			fixed = at.Fixed
			at, style.Rough, err = d.fixRoughly(ctx, at, style.Hasty)
		} else {
			if at, err = d.roundCounts(ctx, at); err != nil || d.IsCutOff(at) {
				return fixed, err
			}
			if fixed = at.Fixed; d.Free(fixed) == 0 && floats.Sum(at.Point.Values) < relaxation.CountTolerance {
				return fixed, nil
			}
			at, size, err = d.fixCarefully(ctx, at, size, style.Perturbed)
		}
		if err != nil || at == nil || mayGiveUp && d.isDeadEnd(before, at) {
			return fixed, err
		}
	}
}

// isDeadEnd reports whether a step near the end has cost so much that the tasks left can hardly be covered. With
// no solution yet, no threshold would say so, and a repair is quicker than going on.
func (d Diver) isDeadEnd(before, after *relaxation.Node) bool {
	const columns = 10
	return d.Free(after.Fixed) <= tuning.Search.InteriorTasks && after.Value > before.Value+columns*d.ColumnScale(before)
}

// IsCutOff reports whether a node's estimate is above the acceptance threshold.
func (d Diver) IsCutOff(n *relaxation.Node) bool {
	return math.IsInf(n.Value, 1) || d.RoundedUp(n, d.Counts.Columns) > d.Threshold(n.Box)
}

// Threshold is the cost at which a dive gives up. One that is free to save a column is also of
// use if it only ends with as many as the best solution has.
func (d Diver) Threshold(b relaxation.Box) float64 {
	if columns := d.Counts.Columns; !d.Ledger.Solved() || columns < 0 || b[columns].Lower == b[columns].Upper {
		return d.Ledger.Ceiling()
	}
	return max(d.Ledger.Ceiling(), d.Ledger.Acceptable())
}

// carefulTasks are left when rough steps end. Till then almost any column of the relaxation will do.
func (d Diver) carefulTasks() int {
	if d.Counts.Sets == nil || d.Counts.TradeOff() || d.Aggregation.InUse {
		return tuning.Search.UncountedCarefulTasks / d.Width()
	}
	return tuning.Search.CarefulTasks / d.Width()
}

// fixRoughly takes one batch without backtracking, and reports whether another should follow.
// If not, the estimate that it returns is accurate.
func (d Diver) fixRoughly(ctx context.Context, at *relaxation.Node, hasty bool) (next *relaxation.Node, again bool, err error) {
	const mostMultiple = 3
	share, iterations := 0.05, 12
	switch {
	case hasty:
		share, iterations = 0.13, 6
	case d.Aggregation.InUse:
		share, iterations = 0.08, 8
	case d.Free(at.Fixed) > tuning.Search.LargeTasks:
		iterations = 6
	}
	if d.Aggregation.InUse { // later iterations are cheap, and make up for what the first ones missed
		iterations = int(float64(iterations) * min(math.Sqrt(float64(d.Model.Tasks)/float64(d.Free(at.Fixed))), mostMultiple))
	}
	// A rough estimate would not notice a task that has no column left, so each must keep one in the pool.
	batch := d.batch(at, at.Point, byValue(at.Point), 1+int(share*floats.Sum(at.Point.Values)), cover.NewStock(d.Model.Tasks, at.Columns).Take)
	fixed, tolerated := slices.Concat(at.Fixed, batch), 0.002*math.Abs(at.Value)
	if d.Counts.Sets == nil {
		tolerated /= 20
	}
	effort := colgen.Effort{Error: tolerated, GuessError: tolerated / 5, MaxIterations: iterations}
	again = batch != nil && d.Free(fixed) > d.carefulTasks()
	if !again {
		effort = colgen.Effort{Error: d.Accuracy(at), GuessError: 100 * d.Accuracy(at), Cutoff: new(d.Threshold(at.Box)), MaxIterations: 40}
	}
	next, err = d.estimate(ctx, at, fixed, effort)
	if err == nil && d.Free(at.Fixed) <= tuning.Search.InteriorTasks && next.Value > at.Value+d.ColumnScale(at) && !d.isDeadEnd(at, next) {
		return at, false, nil // the last columns would not fit together
	}
	return next, again, err
}

// fixCarefully tries the best few columns, and then fewer and others, until the relaxation takes
// them well. It returns the best node of those tried, if any, and how many columns to try next.
func (d Diver) fixCarefully(ctx context.Context, at *relaxation.Node, size int, perturbed bool) (best *relaxation.Node, _ int, err error) {
	const greatestShare, mostSingles = 0.15, 3
	point := at.Point
	if perturbed && !d.Taskless { // nothing would limit the use of a cheapened column
		if point, err = d.perturb(ctx, at); err != nil {
			return nil, 0, err
		}
	}
	order, left := byValue(point), floats.Sum(point.Values)
	size = min(size, 1+int(left*greatestShare))
	// Rounding up the number of columns, or the cost, leaves slack which the steps share.
	rounded := max(at.Value, d.RoundedUp(at, d.Counts.Columns), d.Ledger.RoundUp(at.Value-d.Accuracy(at)))
	for try, singles := 0, 0; singles < min(mostSingles, len(order)); try++ {
		batch := d.batch(at, point, order[singles:], size, make(cover.Set, d.Model.Tasks).Claim)
		if try == 0 {
			batch = d.withWholeColumns(point, batch)
		}
		slack := (rounded - at.Value) * min(1.5*float64(len(batch))/left, 1)
		enough, cutoff := at.Value+slack+d.Accuracy(at), d.Threshold(at.Box)
		if len(batch) > 1 {
			cutoff = min(cutoff, enough)
		} else if singles++; best != nil {
			cutoff = min(cutoff, best.Value)
		}
		next, err := d.update(ctx, at, slices.Concat(at.Fixed, batch), cutoff)
		if err != nil {
			return nil, 0, err
		}
		if next.Value <= enough && !d.IsCutOff(next) {
			if try == 0 {
				size += 1 + size/2
			}
			return next, size, nil
		}
		if len(batch) == 1 && (best == nil || next.Value < best.Value) {
			best = next
		}
		size = max(len(batch)/3, 1)
	}
	return best, 1, nil
}

// update estimates a node after a small change.
func (d Diver) update(ctx context.Context, from *relaxation.Node, fixed []spp.Column, cutoff float64) (*relaxation.Node, error) {
	effort := colgen.Effort{Error: d.Accuracy(from), GuessError: 10 * d.Accuracy(from), Cutoff: &cutoff, MaxIterations: 20}
	if d.Counts.ColumnCost == 0 && d.Free(fixed) > tuning.Search.InteriorTasks {
		effort.MaxIterations /= 2 // descent would seldom reach the finer accuracy
	}
	return d.estimate(ctx, from, fixed, effort)
}

// estimate needs no relaxation once the columns cover every task, unless more could be added.
func (d Diver) estimate(ctx context.Context, from *relaxation.Node, fixed []spp.Column, effort colgen.Effort) (*relaxation.Node, error) {
	if d.Free(fixed) > 0 || d.Taskless {
		return d.Estimate(ctx, from, fixed, effort)
	}
	s, err := d.Ledger.Evaluate(ctx, fixed)
	return &relaxation.Node{Estimation: &colgen.Estimation{Value: s.Cost, Point: spp.Fractional{Variables: s.Variables}}, Fixed: fixed, Box: from.Box}, err
}
