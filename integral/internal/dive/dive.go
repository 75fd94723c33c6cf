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
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/spp"
)

// Diver dives in one problem.
type Diver struct {
	Problem   *relaxation.Problem
	Estimator relaxation.Estimator
	Random    *rand.Rand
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
	style.Rough = style.Rough && 2*d.Problem.Free(at.Fixed) > 3*d.Problem.Plan.Dive.CarefulTasks
	mayGiveUp := style.Rough
	for fixed, size := at.Fixed, math.MaxInt; ; {
		before := at
		if style.Rough && !d.isCutOff(at) {
			fixed = at.Fixed
			at, style.Rough, err = d.fixRoughly(ctx, at, style.Hasty)
		} else {
			if at, err = d.roundCounts(ctx, at); err != nil || d.isCutOff(at) {
				return fixed, err
			}
			fixed = at.Fixed
			if d.Problem.Free(fixed) == 0 && floats.Sum(at.Point.Values) < relaxation.CountTolerance {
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
	p := d.Problem
	return p.Free(after.Fixed) <= p.Plan.Dive.EndTasks && after.Value > before.Value+columns*p.ColumnScale(before)
}

// isCutOff reports whether a node's estimate is above the acceptance threshold.
func (d Diver) isCutOff(n *relaxation.Node) bool {
	return math.IsInf(n.Value, 1) || d.Problem.RoundedUp(n, d.Problem.Counts.Columns) > d.Threshold(n.Box)
}

// Threshold is the cost at which a dive gives up. A dive that is free to save a column is also of use if it only ends
// with as many as the best solution has.
func (d Diver) Threshold(b relaxation.Box) float64 {
	book, columns := d.Problem.Ledger, d.Problem.Counts.Columns
	if !book.Solved() || columns < 0 || b[columns].Lower == b[columns].Upper {
		return book.Ceiling()
	}
	return max(book.Ceiling(), book.Acceptable())
}

// roughStep returns the size of the next step, with so many tasks free.
func (d Diver) roughStep(free int, hasty bool) plan.Step {
	const mostMultiple = 3
	settings := d.Problem.Plan.Dive
	step := settings.Step
	if hasty {
		step = settings.HastyStep
	} else if free > settings.BriefTasks {
		step.Iterations = settings.HastyStep.Iterations
	}
	if settings.GrowingIterations {
		multiple := min(math.Sqrt(float64(d.Problem.Model.Tasks)/float64(free)), mostMultiple)
		step.Iterations = int(float64(step.Iterations) * multiple)
	}
	return step
}

// fixRoughly takes one batch without backtracking, and reports whether another should follow. If not, the estimate
// that it returns is accurate.
func (d Diver) fixRoughly(
	ctx context.Context, at *relaxation.Node, hasty bool,
) (next *relaxation.Node, again bool, err error) {
	p := d.Problem
	step := d.roughStep(p.Free(at.Fixed), hasty)
	// A rough estimate would not notice a task that has no column left, so each task must keep one in the pool.
	stock := cover.NewStock(p.Model.Tasks, at.Columns)
	point := at.Point
	if p.Plan.Dive.Sharpens && point.Columns != nil {
		if point, err = d.sharpen(ctx, at); err != nil {
			return nil, false, err
		}
	}
	batch := d.batch(at, point, byValue(point), 1+int(step.Share*floats.Sum(at.Point.Values)), stock.Take)
	fixed, tolerated := slices.Concat(at.Fixed, batch), 0.002*math.Abs(at.Value)
	if p.Counts.Sets == nil {
		tolerated /= 20
	}
	effort := colgen.Effort{Error: tolerated, GuessError: tolerated / 5, MaxIterations: step.Iterations}
	again = batch != nil && p.Free(fixed) > p.Plan.Dive.CarefulTasks
	if !again {
		effort = colgen.Effort{
			Error: p.Accuracy(at), GuessError: 100 * p.Accuracy(at), Cutoff: new(d.Threshold(at.Box)), MaxIterations: 40,
		}
	}
	next, err = d.estimate(ctx, at, fixed, effort)
	isNearEnd := p.Free(at.Fixed) <= p.Plan.Dive.EndTasks
	if err == nil && isNearEnd && next.Value > at.Value+p.ColumnScale(at) && !d.isDeadEnd(at, next) {
		return at, false, nil // the last columns would not fit together
	}
	return next, again, err
}

// fixCarefully tries the best few columns, and then fewer and others, until the relaxation takes
// them well. It returns the best node of those tried, if any, and how many columns to try next.
func (d Diver) fixCarefully(
	ctx context.Context, at *relaxation.Node, size int, perturbed bool,
) (best *relaxation.Node, _ int, err error) {
	const greatestShare, mostSingles = 0.15, 3
	p, point := d.Problem, at.Point
	if perturbed && !p.Taskless { // nothing would limit the use of a cheapened column
		if point, err = d.perturb(ctx, at); err != nil {
			return nil, 0, err
		}
	}
	order, left := byValue(point), floats.Sum(point.Values)
	size = min(size, 1+int(left*greatestShare))
	// Rounding up the number of columns, or the cost, leaves slack which the steps share.
	rounded := max(at.Value, p.RoundedUp(at, p.Counts.Columns), p.Ledger.RoundUp(at.Value-p.Accuracy(at)))
	for try, singles := 0, 0; singles < min(mostSingles, len(order)); try++ {
		batch := d.batch(at, point, order[singles:], size, make(cover.Set, p.Model.Tasks).Claim)
		if try == 0 {
			batch = d.withWholeColumns(point, batch)
		}
		slack := (rounded - at.Value) * min(1.5*float64(len(batch))/left, 1)
		enough, cutoff := at.Value+slack+p.Accuracy(at), d.Threshold(at.Box)
		if len(batch) > 1 {
			cutoff = min(cutoff, enough)
		} else if best != nil {
			cutoff = min(cutoff, best.Value)
		}
		if len(batch) <= 1 {
			singles++
		}
		next, err := d.update(ctx, at, slices.Concat(at.Fixed, batch), cutoff)
		if err != nil {
			return nil, 0, err
		}
		if next.Value <= enough && !d.isCutOff(next) {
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
func (d Diver) update(
	ctx context.Context, from *relaxation.Node, fixed []spp.Column, cutoff float64,
) (*relaxation.Node, error) {
	p := d.Problem
	effort := colgen.Effort{Error: p.Accuracy(from), GuessError: 10 * p.Accuracy(from), Cutoff: &cutoff, MaxIterations: 20}
	if p.Counts.ColumnCost == 0 && p.Free(fixed) > p.Plan.Estimates.InteriorRows {
		effort.MaxIterations /= 2 // descent would seldom reach the finer accuracy
	}
	return d.estimate(ctx, from, fixed, effort)
}

// estimate needs no relaxation once the columns cover every task, unless more could be added.
func (d Diver) estimate(
	ctx context.Context, from *relaxation.Node, fixed []spp.Column, effort colgen.Effort,
) (*relaxation.Node, error) {
	if d.Problem.Free(fixed) > 0 || d.Problem.Taskless {
		return d.Estimator.Estimate(ctx, from, fixed, effort)
	}
	s, err := d.Problem.Ledger.Evaluate(ctx, fixed)
	e := &colgen.Estimation{Value: s.Cost, Point: spp.Fractional{Variables: s.Variables}}
	return &relaxation.Node{Estimation: e, Fixed: fixed, Box: from.Box}, err
}
