package dive

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/spp"
)

// diver is the diving heuristic: it fixes columns of the relaxation until it is whole.
type diver struct {
	ledger  *ledger.Generated
	relaxer *relaxation.Relaxer
	random  *rand.Rand
	// favoured is the start, until a dive that keeps to it has failed.
	favoured []spp.Column
}

// dive fixes the columns that the relaxation favours, a few at a time, pricing
// anew after each step. With more than mostFree tasks free, it begins with coarse fixing.
// It returns the columns fixed, which are too few if it lost hope of reaching the plateau.
func (d *diver) dive(ctx context.Context, at *relaxation.Node, mostFree int, perturbed bool) (_ []spp.Column, err error) {
	if d.relaxer.Plain() {
		mostFree = strategy.PlainCarefulTasks
	}
	if d.relaxer.Model().Tasks-subset.Entries(at.Fixed) > mostFree {
		if at, err = d.fixCoarsely(ctx, at); err != nil {
			return nil, err
		}
	}
	for fixed, pace := at.Fixed, d.relaxer.Model().Tasks; ; {
		if at, err = d.roundCounts(ctx, at); err != nil || d.hopeless(at) {
			return fixed, err
		}
		if fixed = at.Fixed; subset.Entries(fixed) == d.relaxer.Model().Tasks {
			return fixed, nil
		}
		point := at.Point
		if perturbed {
			if point, err = d.perturb(ctx, at); err != nil {
				return fixed, err
			}
		}
		before := at
		if at, pace, err = d.fixNext(ctx, at, point, pace); err != nil || at == nil {
			return fixed, err
		}
		if at, err = d.reconsider(ctx, before, at); err != nil {
			return fixed, err
		}
	}
}

func (d *diver) hopeless(n *relaxation.Node) bool {
	return math.IsInf(n.Value, 1) || d.relaxer.Outlook(n) > d.diveCeiling(n.Box)
}

// diveCeiling is the cost at which a dive gives up. One that is free to save a
// column is also of use if it only reaches the plateau.
func (d *diver) diveCeiling(b relaxation.Box) float64 {
	if !d.ledger.Solved() || d.relaxer.Counts().Columns < 0 || b[d.relaxer.Counts().Columns].Lower == b[d.relaxer.Counts().Columns].Upper {
		return d.ledger.Ceiling()
	}
	return max(d.ledger.Ceiling(), d.ledger.Plateau())
}

// fixNext tries the best few columns, and then fewer and others, until the
// relaxation takes them well. It returns the best node of those tried, if any, and
// how many columns to try next.
func (d *diver) fixNext(ctx context.Context, at *relaxation.Node, point spp.Fractional, pace int) (best *relaxation.Node, _ int, err error) {
	const greatestShare, mostSingles, slackFactor = 0.15, 3, 1.5
	order, left := byValue(point), floats.Sum(point.Values)
	size := min(pace, 1+int(left*greatestShare))
	for try, singles := 0, 0; singles < mostSingles && singles < len(order); try++ {
		batch := d.batch(point, order[singles:], size, try == 0, d.newSpacing(at))
		// Rounding the number of columns up leaves slack, which the steps share.
		slack := max(d.relaxer.Outlook(at)-at.Value, 0) * min(slackFactor*float64(len(batch))/left, 1)
		enough, cutoff := at.Value+slack+d.relaxer.Accuracy(at), d.diveCeiling(at.Box)
		if len(batch) > 1 {
			cutoff = min(cutoff, enough)
		} else if singles++; best != nil {
			cutoff = min(cutoff, best.Value)
		}
		next, err := d.refit(ctx, at, slices.Concat(at.Fixed, batch), at.Box, cutoff)
		if err != nil {
			return nil, 0, err
		}
		if next.Value <= enough && !d.hopeless(next) {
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

func byValue(point spp.Fractional) []int32 {
	order := subset.Range(len(point.Values))
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(point.Values[b], point.Values[a]) })
	return order
}

// batch takes disjoint columns in order: up to size of them, and if eager all that are nearly whole.
func (d *diver) batch(point spp.Fractional, order []int32, size int, eager bool, apart spacing) (batch []spp.Column) {
	const nearlyWhole = 0.95
	covered := make(cover.Set, d.relaxer.Model().Tasks)
	for _, k := range order {
		value := point.Values[k]
		if len(batch) >= size && (!eager || value < nearlyWhole) || value < point.Values[order[0]]/2 {
			break
		}
		if tasks := point.Columns[k].Tasks; (value >= nearlyWhole || apart.allows(tasks)) && covered.Claim(tasks) {
			apart.take(tasks)
			batch = append(batch, point.Columns[k])
		}
	}
	return batch
}

// refit estimates a node after a small change.
func (d *diver) refit(ctx context.Context, from *relaxation.Node, fixed []spp.Column, b relaxation.Box, cutoff float64) (*relaxation.Node, error) {
	mostIterations := 20
	if d.relaxer.Heuristic() && d.relaxer.Model().Tasks-subset.Entries(fixed) > strategy.DiveInteriorTasks {
		mostIterations /= 2
	}
	accuracy := d.relaxer.Accuracy(from)
	return d.refitWith(ctx, from, fixed, b, colgen.Effort{
		Error: accuracy, GuessError: 10 * accuracy, Cutoff: &cutoff, MaxIterations: mostIterations, MaxRows: strategy.DiveInteriorTasks,
	})
}

func (d *diver) refitWith(ctx context.Context, from *relaxation.Node, fixed []spp.Column, b relaxation.Box, effort colgen.Effort) (*relaxation.Node, error) {
	if subset.Entries(fixed) < d.relaxer.Model().Tasks {
		return d.relaxer.Estimate(ctx, from, fixed, b, effort)
	}
	s, err := d.ledger.Evaluate(ctx, fixed)
	return &relaxation.Node{Estimation: &colgen.Estimation{Value: s.Cost, Point: spp.Fractional{Variables: s.Variables}}, Fixed: fixed, Box: b, Oracle: from.Oracle}, err
}
