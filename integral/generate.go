package integral

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/internal/taskless"
)

// errNoneFound ends a search that has neither a solution nor a proof that there is none.
var errNoneFound = fmt.Errorf("%w in whole columns", colgen.ErrUnproved)

// Generate finds ever better integer solutions of a problem whose columns come
// from an oracle, with no branch-and-price tree. If ctx ends first, it returns
// the best solution and bound so far. If it ends by itself with neither a solution
// nor a proof that there is none, the error wraps [colgen.ErrUnproved]. Any solution
// found before an error is returned beside it.
func Generate(ctx context.Context, model Model, opts GenerateOptions) (*Generated, error) {
	if err := errors.Join(model.validate(opts.Start), opts.Validate()); err != nil {
		return nil, err
	}
	repeats, err := taskless.Exist(ctx, sealOracle(model.Oracle, &foreign.Guard{}), model.Tasks, len(model.Side.Rows))
	if foreign.Is(err) {
		return nil, foreign.Open(err)
	}
	if !repeats {
		model.MaxColumns = min(cmp.Or(max(model.MaxColumns, 0), math.Inf(1)), float64(model.Tasks))
	}
	g := newCallersGenerator(model, opts)
	switch {
	case repeats:
		err = g.runTaskless(ctx)
	case model.plain():
		err = g.runPlain(ctx)
	default:
		err = g.run(ctx)
	}
	return g.explain(ctx, err)
}

func (g *generator) run(ctx context.Context) error {
	return g.finishWith(ctx, []stage{
		{StepStart, g.heuristics.Begin},
		{StepPivot, g.pivot},
		{"", g.improveGuess},
		{StepDive, g.diveRestricted},
		{"", g.relax},
		{StepDive, g.heuristics.DiveFromRoot},
		{StepNeighbourhood, g.mendDive},
		{"", g.certify},
		{"", g.roundCounts},
		{StepExact, g.proveEarly},
		{StepNeighbourhood, g.heuristics.SaveColumns},
		{StepComplementary, g.followDirections},
		{StepNeighbourhood, g.heuristics.Polish},
		{StepPivot, g.pivot},
		{"", g.boundAtVertex},
		{StepExact, g.prove},
		{StepNeighbourhood, g.persevere},
	})
}

// stage is some work, with the step that skipping turns it off by.
type stage struct {
	step Step
	run  func(context.Context) error
}

func (g *generator) runStages(ctx context.Context, stages []stage) error {
	for _, stage := range stages {
		if !slices.Contains(g.opts.Skip, stage.step) {
			if err := stage.run(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// finishWith runs the last stages, which must leave a solution.
func (g *generator) finishWith(ctx context.Context, stages []stage) error {
	if err := g.runStages(ctx, stages); err != nil || g.ledger.Solved() {
		return err
	}
	return errNoneFound
}
