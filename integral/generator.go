package integral

import (
	"cmp"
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
	"github.com/partita-solver/partita/integral/internal/lns"
	"github.com/partita-solver/partita/integral/internal/pool"
	"github.com/partita-solver/partita/integral/internal/proof"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/internal/callback"
	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/spp"
)

// generator connects the parts of [Generate]. Each keeps its own state, and only the
// ledger holds the incumbent and the bound.
type generator struct {
	// model is as the caller gave it. Its code is only called through the guard.
	model      Model
	opts       GenerateOptions
	guard      *callback.Guard
	random     *rand.Rand
	ledger     *ledger.Generated
	relaxer    *relaxation.Relaxer
	lns        *lns.Search
	pool       *pool.Pool
	prover     *proof.Prover
	relaxed    *proof.Prover // with no relaxer until the relaxed model is known
	directions *icg.Generation
	pivots     *allinteger.Search // nil if the model allows none
	hasDived   bool               // from the root
	spent      func() float64
	master     time.Duration
}

// newGenerator may take a callback for each better solution, whose error ends the search.
func newGenerator(model Model, opts GenerateOptions, onSolution func([]spp.Column, ledger.Step) error) *generator {
	g := &generator{model: model, opts: opts, random: rand.New(rand.NewPCG(uint64(opts.Seed), 0)), spent: func() float64 { return 0 }}
	g.guard = &callback.Guard{Tasks: model.Tasks, SideRows: len(model.Side.Rows)}
	counts := relaxation.CountsOf(model.Model, model.Counts, model.ColumnCount)
	g.ledger = ledger.NewGenerated(model.Model, opts.Gap, model.costStep(), counts.ColumnCost, func(incumbent ledger.Incumbent, columns []spp.Column) error {
		if opts.OnIncumbent != nil {
			opts.OnIncumbent(incumbentOf(incumbent), slices.Clone(columns))
		}
		if onSolution != nil {
			return onSolution(columns, incumbent.Step)
		}
		return nil
	})
	g.relaxer = &relaxation.Relaxer{Model: model.Model, Counts: counts, Options: opts.Relaxation, Ledger: g.ledger}
	g.relaxer.Aggregation, g.relaxer.HasRelaxed = g.aggregation(), model.Relaxed != nil && model.Tasks > tuning.Search.InteriorTasks
	g.relaxer.Model.Oracle, g.relaxer.Options.Threads = g.guard.Oracle(model.Oracle), opts.Threads
	g.relaxer.HasHeuristic = model.Likely != nil || model.Complete != nil
	iterations := 0
	g.relaxer.Options.Progress = func(p colgen.Progress) {
		if iterations++; opts.Progress != nil {
			opts.Progress(Progress{Iteration: iterations, Elapsed: g.ledger.Elapsed(), Cost: g.ledger.Cost(), LowerBound: g.ledger.Bound(), Rows: p.Rows})
		}
	}
	g.relaxer.OnEstimate = func(e *colgen.Estimation) {
		if g.master += e.Statistics.Master; g.recombines() {
			g.pool.Note(e)
		}
	}
	g.lns, g.pool, g.prover = lns.New(dive.Diver{Relaxer: g.relaxer, Random: g.random}), &pool.Pool{Relaxer: g.relaxer}, &proof.Prover{Relaxer: g.relaxer}
	if g.recombines() {
		g.lns.Recombine = g.recombineBeside
	}
	g.relaxed = &proof.Prover{IsQuick: true}
	g.directions = &icg.Generation{Search: g.lns, Tally: &isud.Tally{}, Zoom: g.skips(StepDive) && g.skips(StepNeighbourhood)}
	// Artificial columns are dear here, so that pivots keep a solution whole.
	g.pivots = g.newPivots(min(model.CostLimit+floats.Norm(model.Guess.Tasks, 1)+1, 1e12))
	return g
}

func (g *generator) skips(step Step) bool { return slices.Contains(g.opts.Skip, step) }

// result keeps the best solution even beside an error, though then with no bound.
func (g *generator) result(err error) (*Generated, error) {
	status, err := g.ledger.Outcome(cmp.Or(g.guard.Err(), err))
	bound := g.ledger.Bound()
	if err = foreign.Open(err); err != nil && !g.ledger.Solved() {
		return nil, err
	} else if err != nil {
		status, bound = spp.Feasible, math.Inf(-1)
	}
	best, stats := g.ledger.Best(), statisticsOf(*g.directions.Tally, g.ledger.Elapsed(), g.spent())
	stats.Master, stats.Pricing, stats.Pivots = g.master, g.guard.Pricing, g.pivots.Pivots()
	return &Generated{Status: status, Columns: best.Columns, Cost: best.Cost, LowerBound: bound, Incumbents: incumbentsOf(g.ledger.Ledger), Uncoverable: -1, Statistics: stats}, err
}

func statisticsOf(t isud.Tally, total time.Duration, spent float64) Statistics {
	return Statistics{Directions: t.Directions, IntegerDirections: t.IntegerDirections, MIPs: t.MIPs, CBC: t.CBC, Total: total, Work: spent}
}
