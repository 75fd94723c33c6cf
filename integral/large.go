package integral

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// diveRows is the most tasks for an interior-point master in a search, which
// factorises it hundreds of times. With more, the master is solved roughly, by
// coordinate descent.
const diveRows = 2000

// roughError is what such an estimate aims at, as a share of the cost.
const roughError = 0.01

func (g *generator) large() bool { return g.model.Tasks > diveRows }

// roughEffort is for a first estimate of a large problem.
func (g *generator) roughEffort(iterations int) colgen.Effort {
	size := min(floats.Norm(g.model.Guess.Tasks, 1), math.Abs(g.cost))
	return colgen.Effort{Error: roughError * size, GuessError: 3 * roughError * size, Cutoff: new(g.enough()), MaxIterations: iterations, MaxRows: diveRows}
}

// settled reports whether a rough estimate came near enough to dive from.
func settled(n *node) bool { return n.Error <= 3*roughError*math.Abs(n.Value) }

// survey takes the model's own look at a large problem: a bound from its duals,
// and a dive among its likely columns.
func (g *generator) survey(ctx context.Context) error {
	const likelyIterations = 60
	if !g.large() || g.model.Survey == nil {
		return nil
	}
	survey, err := g.model.Survey(ctx)
	if err != nil {
		return err
	}
	g.model.Guess = survey.Duals
	if err := g.model.validate(nil); err != nil {
		return err
	}
	first, err := g.estimate(ctx, g.origin(), nil, g.counts.free(), g.roughEffort(1))
	if first != nil && err == nil {
		err = g.raise(first.LowerBound)
	}
	if err != nil || survey.Likely == nil || slices.Contains(g.opts.Skip, StepDive) || g.opts.Start != nil {
		return err
	}
	full := g.model.Oracle
	g.model.Oracle = unproved{survey.Likely}
	defer func() { g.model.Oracle = full }()
	at, err := g.estimate(ctx, g.origin(), nil, g.counts.free(), g.roughEffort(likelyIterations))
	if err != nil || !settled(at) {
		return err
	}
	g.model.Columns, g.likely = at.Columns, at.Point
	columns, err := g.dive(ctx, at, plungeFrom, true)
	if err != nil {
		return err
	}
	return g.offer(ctx, columns, StepDive)
}

// unproved keeps an oracle that knows only some columns from moving a bound.
type unproved struct{ pricing.Oracle }

func (u unproved) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	result, err := u.Oracle.Price(ctx, request)
	result.Exhaustive = false
	return result, err
}

// plunge is the first part of a large dive. While most tasks are free almost any
// column of the relaxation will do, so it fixes them with no second thoughts, on
// rough estimates. It returns an accurate estimate of the tasks that are left.
func (g *generator) plunge(ctx context.Context, at *node) (_ *node, err error) {
	const tasksLeft, share, roughIterations, fineIterations = 700, 0.05, 12, 40
	for g.model.Tasks-entriesOf(at.fixed) > tasksLeft {
		batch := g.keepable(at)
		if batch == nil {
			batch = g.batch(at.Point, byValue(at.Point), 1+int(share*floats.Sum(at.Point.Values)), false)
		}
		if batch == nil || !settled(at) {
			return nil, nil
		}
		tolerated := roughError * math.Abs(at.Value)
		effort := colgen.Effort{Error: tolerated, GuessError: tolerated / 5, MaxIterations: roughIterations, MaxRows: tasksLeft}
		if at, err = g.refitWith(ctx, at, slices.Concat(at.fixed, batch), at.box, effort); err != nil {
			return nil, err
		}
	}
	accuracy := g.accuracy(at)
	return g.refitWith(ctx, at, at.fixed, at.box, colgen.Effort{Error: accuracy, GuessError: 100 * accuracy, MaxIterations: fineIterations, MaxRows: diveRows})
}

// keepable returns the favoured columns that a plunge begins with: those that waste
// least, while they use up little of what rounding the number of columns leaves spare.
func (g *generator) keepable(at *node) (kept []spp.Column) {
	if at.fixed != nil {
		return nil
	}
	var wastes []scored
	for k, column := range g.favoured {
		wastes = append(wastes, scored{int32(k), max(at.Duals.ReducedCost(column), 0)})
	}
	spare := max(g.outlook(at)-at.Value, g.accuracy(at)) / 10
	for _, k := range lowest(slices.Clone(wastes), len(wastes)/2) {
		if spare -= wastes[k].score; spare >= 0 {
			kept = append(kept, g.favoured[k])
		}
	}
	return kept
}
