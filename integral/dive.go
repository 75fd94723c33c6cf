package integral

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/cover"
	"github.com/partita-solver/partita/spp"
)

// plungeFrom is the number of tasks from which the first dive begins with a plunge.
const plungeFrom = 1000

// sharpenFrom is the number of tasks from which sharpening saves time.
const sharpenFrom = 300

func (g *generator) diveFromRoot(ctx context.Context) error {
	// A start that is within a column or so of the bound is better mended than replaced.
	mendable := len(g.favoured) > 0 && g.cost-g.outlook(g.root) < 1.5*g.counts.columnCost
	if g.solved() && mendable {
		return nil
	}
	columns, err := g.dive(ctx, g.root, plungeFrom, g.model.Tasks > sharpenFrom || len(g.favoured) > 0)
	if err == nil {
		err = g.offer(ctx, columns, StepDive)
	}
	switch {
	case err != nil || g.outlook(g.root) >= g.cost-g.counts.columnCost/2:
	case len(g.favoured) > 0 && g.model.Tasks > plungeFrom:
		g.favoured = nil
		return g.diveFromRoot(ctx)
	case columns != nil && entriesOf(columns) < g.model.Tasks:
		return g.repair(ctx, columns)
	}
	return err
}

// dive fixes the columns that the relaxation favours, a few at a time, pricing
// anew after each step. With more than mostFree tasks free, it begins with a plunge.
// It returns the columns fixed, which are too few if it lost hope of reaching the plateau.
func (g *generator) dive(ctx context.Context, at *node, mostFree int, sharp bool) (_ []spp.Column, err error) {
	if g.model.Tasks-entriesOf(at.fixed) > mostFree {
		if at, err = g.plunge(ctx, at); err != nil {
			return nil, err
		}
	}
	for fixed, pace := at.fixed, g.model.Tasks; ; {
		if at, err = g.roundCounts(ctx, at); err != nil || g.hopeless(at) {
			return fixed, err
		}
		if fixed = at.fixed; entriesOf(fixed) == g.model.Tasks {
			return fixed, nil
		}
		point := at.Point
		if sharp {
			if point, err = g.sharpen(ctx, at); err != nil {
				return fixed, err
			}
		}
		if at, pace, err = g.descend(ctx, at, point, pace); err != nil || at == nil {
			return fixed, err
		}
	}
}

func (g *generator) hopeless(n *node) bool {
	return math.IsInf(n.Value, 1) || g.outlook(n) > g.diveCeiling(n.box)
}

// diveCeiling is the cost at which a dive gives up. One that is free to save a
// column is also of use if it only reaches the plateau.
func (g *generator) diveCeiling(b box) float64 {
	if !g.solved() || g.counts.columns < 0 || b[g.counts.columns].Lower == b[g.counts.columns].Upper {
		return g.ceiling()
	}
	return max(g.ceiling(), g.plateau())
}

// descend tries the best few columns, and then fewer and others, until the
// relaxation takes them well. It returns the best node of those tried, if any, and
// how many columns to try next.
func (g *generator) descend(ctx context.Context, at *node, point spp.Fractional, pace int) (best *node, _ int, err error) {
	const greatestShare, mostSingles, slackFactor = 0.15, 3, 1.5
	order, left := byValue(point), floats.Sum(point.Values)
	size := min(pace, 1+int(left*greatestShare))
	for try, singles := 0, 0; singles < mostSingles && singles < len(order); try++ {
		batch := g.batch(point, order[singles:], size, try == 0)
		// Rounding the number of columns up leaves slack, which the steps share.
		slack := max(g.outlook(at)-at.Value, 0) * min(slackFactor*float64(len(batch))/left, 1)
		enough, cutoff := at.Value+slack+g.accuracy(at), g.diveCeiling(at.box)
		if len(batch) > 1 {
			cutoff = min(cutoff, enough)
		} else if singles++; best != nil {
			cutoff = min(cutoff, best.Value)
		}
		next, err := g.refit(ctx, at, slices.Concat(at.fixed, batch), at.box, cutoff)
		if err != nil {
			return nil, 0, err
		}
		if next.Value <= enough && !g.hopeless(next) {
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
	order := count(len(point.Values))
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(point.Values[b], point.Values[a]) })
	return order
}

// batch takes disjoint columns in order: up to size of them, and if eager all that are nearly whole.
func (g *generator) batch(point spp.Fractional, order []int32, size int, eager bool) (batch []spp.Column) {
	const nearlyWhole = 0.95
	covered := make(cover.Set, g.model.Tasks)
	for _, k := range order {
		value := point.Values[k]
		if len(batch) >= size && (!eager || value < nearlyWhole) || value < point.Values[order[0]]/2 {
			break
		}
		if covered.Claim(point.Columns[k].Tasks) {
			batch = append(batch, point.Columns[k])
		}
	}
	return batch
}

// refit estimates a node after a small change.
func (g *generator) refit(ctx context.Context, from *node, fixed []spp.Column, b box, cutoff float64) (*node, error) {
	const mostIterations = 20
	accuracy := g.accuracy(from)
	return g.refitWith(ctx, from, fixed, b, colgen.Effort{
		Error: accuracy, GuessError: 10 * accuracy, Cutoff: &cutoff, MaxIterations: mostIterations, MaxRows: descentRows,
	})
}

func (g *generator) refitWith(ctx context.Context, from *node, fixed []spp.Column, b box, effort colgen.Effort) (*node, error) {
	if entriesOf(fixed) < g.model.Tasks {
		return g.estimate(ctx, from, fixed, b, effort)
	}
	s, err := g.evaluate(ctx, fixed)
	return &node{&colgen.Estimation{Value: s.cost, Point: spp.Fractional{Variables: s.variables}}, fixed, b, from.oracle}, err
}

// roundCounts holds each of the model's own counts that is fractional to its better side.
func (g *generator) roundCounts(ctx context.Context, at *node) (*node, error) {
	for count := range g.counts.own {
		value := g.count(at, count)
		if !at.box.cuttable(count, value, countTolerance) || math.IsInf(at.Value, 1) || g.counts.unitCost(g.model.Side, count) == 0 {
			continue
		}
		below, above := at.box.cut(count, value)
		up, err := g.refit(ctx, at, at.fixed, above, g.diveCeiling(at.box))
		if err != nil {
			return nil, err
		}
		down, err := g.refit(ctx, at, at.fixed, below, up.Value)
		if err != nil {
			return nil, err
		}
		if at = up; down.Value+down.Error < up.Value+up.Error {
			at = down
		}
	}
	return at, nil
}
