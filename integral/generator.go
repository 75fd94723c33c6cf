package integral

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/allinteger"
	"github.com/partita-solver/partita/integral/internal/dive"
	"github.com/partita-solver/partita/integral/internal/icg"
	"github.com/partita-solver/partita/integral/internal/isud"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/proof"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/internal/promise"
	"github.com/partita-solver/partita/internal/technique"
	"github.com/partita-solver/partita/spp"
)

// generator connects the parts of [Generate]. Each keeps its own state, and only the
// ledger holds the incumbent and the bound.
type generator struct {
	model      Model
	opts       GenerateOptions
	random     *rand.Rand
	ledger     *ledger.Generated
	relaxer    *relaxation.Relaxer
	heuristics *dive.Heuristics
	prover     *proof.Prover      // nil before the relaxation
	pivots     *allinteger.Search // nil if the model allows none
	promises   promise.Made
	guard      *foreign.Guard
	tally      isud.Tally
}

// newGenerator may take a callback for each better solution, whose error ends the search.
func newGenerator(model Model, opts GenerateOptions, onSolution func([]spp.Column, ledger.Step) error) *generator {
	g, counts := &generator{guard: &foreign.Guard{}, model: model, opts: opts, random: rand.New(rand.NewPCG(uint64(opts.Seed), 0))}, relaxation.CountsOf(model.Model, model.Counts, model.ColumnCount)
	g.ledger = ledger.NewGenerated(model.Model, opts.Gap, model.CostStep, counts.ColumnCost, func(incumbent ledger.Incumbent, columns []spp.Column) error {
		if opts.OnIncumbent != nil {
			opts.OnIncumbent(incumbentOf(incumbent), slices.Clone(columns))
		}
		if onSolution != nil {
			return onSolution(columns, incumbent.Step)
		}
		return nil
	})
	first, iterations := opts.Relaxation, 0
	first.Threads, first.Progress = opts.Threads, func(p colgen.Progress) {
		if iterations++; opts.Progress != nil {
			opts.Progress(Progress{Iteration: iterations, Elapsed: g.ledger.Elapsed(), Cost: g.ledger.Cost(), LowerBound: g.ledger.Bound(), Rows: p.Rows})
		}
	}
	g.relaxer = relaxation.New(g.ledger, model.Model, counts, first)
	g.heuristics = dive.New(g.ledger, g.relaxer, g.random, dive.Options{Start: opts.Start, Complete: model.Complete, Patience: opts.Patience})
	return g
}

// newCallersGenerator is for a model that comes from outside the package.
func newCallersGenerator(model Model, opts GenerateOptions) *generator {
	guard := &foreign.Guard{}
	sealed := model.withSealedErrors(guard)
	sealed.CostStep = model.costStep()
	g := newGenerator(sealed, opts, nil)
	g.guard = guard
	g.promises = promise.Made{
		MinCost: model.MinCost > 0, MaxColumns: model.MaxColumns > 0 && model.MaxColumns != float64(model.Tasks),
		CostLimit: model.CostLimit > 0, CostStep: model.CostStep > 0, Limits: len(model.Side.Variables) > 0,
	}
	// Artificial columns are dear here, so that pivots keep a solution whole.
	g.pivots = g.newPivots(model.Oracle, min(model.CostLimit+floats.Norm(model.Guess.Tasks, 1)+1, 1e12))
	return g
}

// result keeps the best solution even beside an error, though then with no bound.
func (g *generator) result(err error) (*Generated, error) {
	status, err := g.ledger.Outcome(cmp.Or(g.guard.Err(), err))
	bound := g.ledger.Bound()
	err = foreign.Open(err)
	if err != nil && !g.ledger.Solved() {
		return nil, err
	} else if err != nil {
		status, bound = spp.Feasible, math.Inf(-1)
	}
	best, stats := g.ledger.Best(), statisticsOf(g.tally, g.ledger.Elapsed())
	stats.Master, stats.Pricing = g.relaxer.Times()
	stats.Pivots = g.pivots.Pivots()
	return &Generated{Status: status, Columns: best.Columns, Cost: best.Cost, LowerBound: bound, Incumbents: incumbentsOf(g.ledger.Ledger), Uncoverable: -1, Statistics: stats}, err
}

func statisticsOf(t isud.Tally, total time.Duration) Statistics {
	return Statistics{Directions: t.Directions, IntegerDirections: t.IntegerDirections, MIPs: t.MIPs, CBC: t.CBC, Total: total}
}

// pivot goes on from the best solution by all-integer pivots, and over-generates at their duals.
func (g *generator) pivot(ctx context.Context) error {
	if g.pivots == nil {
		return nil
	}
	duals, err := g.pivots.Improve(ctx)
	if err != nil || g.prover == nil {
		return err
	}
	return g.prover.OverGenerateAt(ctx, duals)
}

func (g *generator) improveGuess(ctx context.Context) error {
	if g.model.Tasks <= strategy.RootInteriorTasks || g.model.Survey == nil {
		return nil
	}
	duals, err := g.model.Survey(ctx)
	if err != nil {
		return err
	}
	return g.relaxer.StartFrom(ctx, duals)
}

// diveRestricted gets a good solution of a large problem from the model's easier one.
func (g *generator) diveRestricted(ctx context.Context) error {
	if !g.relaxer.Large() || g.model.Likely == nil || g.opts.Start != nil || !technique.FixedBlocks.On() {
		return nil
	}
	oracle, duals, err := g.model.Likely(ctx)
	if err != nil || oracle == nil {
		return err
	}
	at, err := g.relaxer.SolveRestricted(ctx, oracle, duals)
	if err != nil {
		return err
	}
	return g.heuristics.DiveFrom(ctx, at)
}

func (g *generator) relax(ctx context.Context) error {
	accuracy, err := g.relaxer.SolveRoot(ctx)
	if g.relaxer.Root() == nil {
		return err
	}
	g.prover = proof.NewProver(g.ledger, g.relaxer, accuracy, g.opts.Threads)
	return cmp.Or(err, g.prover.Gather())
}

// mendDive improves the small parts where a dive's last columns went badly together.
func (g *generator) mendDive(ctx context.Context) error {
	const share = 0.25
	if !g.relaxer.Heuristic() || g.relaxer.Large() && g.relaxer.Width() > 1 {
		return nil // there the bound is the more urgent
	}
	return g.heuristics.Improve(ctx, share)
}

func (g *generator) certify(ctx context.Context) error       { return g.prover.Certify(ctx) }
func (g *generator) roundCounts(ctx context.Context) error   { return g.prover.RoundCounts(ctx) }
func (g *generator) boundAtVertex(ctx context.Context) error { return g.prover.BoundAtVertex(ctx) }

func (g *generator) followDirections(ctx context.Context) error {
	alone := slices.Contains(g.opts.Skip, StepDive) && slices.Contains(g.opts.Skip, StepNeighbourhood)
	if !alone && (g.relaxer.Large() || g.relaxer.Counts().Traded() && g.relaxer.Model().Tasks > strategy.DirectionTasks) {
		return nil // neighbourhoods gain more in the time
	}
	return (&icg.Generation{Ledger: g.ledger, Relaxer: g.relaxer, Tally: &g.tally, Loosen: g.heuristics.Loosen, Alone: alone, Patience: g.heuristics.Patience()}).Run(ctx)
}

func (g *generator) proveEarly(ctx context.Context) error {
	return g.prover.ProveWithin(ctx, strategy.EarlyProof(g.model.Tasks))
}

func (g *generator) prove(ctx context.Context) error {
	effort := strategy.LastProof(g.model.Tasks, g.relaxer.Counts().ColumnCost > 0 || g.relaxer.Counts().Traded(), g.ledger.Solved())
	if effort == (strategy.Proof{}) {
		return g.prover.RoundCounts(ctx)
	}
	return g.prover.ProveWithin(ctx, effort)
}

// persevere spends the rest of a time limit on the cost and on the bound in turn, where the
// oracle is a heuristic. With an exact one the bound is as good as it gets, and SaveColumns takes the time.
func (g *generator) persevere(ctx context.Context) (err error) {
	if _, timed := ctx.Deadline(); !timed || g.opts.Patience != 0 || !g.relaxer.Heuristic() || !g.ledger.Solved() {
		return nil
	}
	for err == nil && g.ledger.Cost()-g.ledger.Bound() > g.relaxer.Counts().ColumnCost/2 {
		if err = g.prover.Tighten(ctx); err == nil {
			err = cmp.Or(g.heuristics.SaveColumns(ctx), ctx.Err())
		}
	}
	return err
}
