package integral

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/bidca"
	"github.com/partita-solver/partita/integral/internal/isud"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/operator/icg"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/internal/callback"
	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/taskless"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// generator connects the state of [Generate] with its operators.
type generator struct {
	// model is as the caller gave it. Its code is only called through a guard.
	model Model
	opts  GenerateOptions
	state *state.State
	// guards are the generator's own, and then those of the operators that have had a turn.
	guards      []*callback.Guard
	directions  *icg.Operator
	pivots      *pivoting
	spent       func() float64
	longestPath float64
}

// newGenerator may take a callback for each better solution, whose error ends the search.
func newGenerator(model Model, opts GenerateOptions, onSolution func([]spp.Column, ledger.Step) error) *generator {
	onIncumbent := func(incumbent ledger.Incumbent, columns []spp.Column) error {
		if opts.OnIncumbent != nil {
			opts.OnIncumbent(incumbentOf(incumbent), slices.Clone(columns))
		}
		if onSolution != nil {
			return onSolution(columns, incumbent.Step)
		}
		return nil
	}
	counts := relaxation.CountsOf(model.Model, model.Counts, model.ColumnCount)
	book := ledger.NewGenerated(model.Model, opts.Gap, model.costStep(), counts.ColumnCost, onIncumbent)
	relaxing, iterations := opts.Relaxation, 0
	relaxing.Threads = opts.Threads
	relaxing.Progress = func(p colgen.Progress) {
		iterations++
		if opts.Progress != nil {
			opts.Progress(Progress{iterations, book.Elapsed(), book.Cost(), book.Bound(), p.Rows})
		}
	}
	a, skips := opts.Aggregation.WithDefaults(), opts.skips
	return &generator{
		model: model, opts: opts, spent: func() float64 { return 0 },
		guards:     []*callback.Guard{{Tasks: model.Tasks, SideRows: len(model.Side.Rows)}},
		directions: icg.New(skips(StepDive) && skips(StepNeighbourhood)), pivots: newPivoting(model),
		state: &state.State{
			Problem:  relaxation.Problem{Model: model.Model, Counts: counts, Options: relaxing, Ledger: book},
			Patience: opts.Patience, SkipsNeighbourhoods: skips(StepNeighbourhood),
			Aggregation: bidca.Settings{
				ClassesPerColumn: a.ClassesPerColumn, Growth: a.Growth, Iterations: a.Iterations, Runs: model.runs,
			},
		},
	}
}

// prepare finds out whether some columns cover no task, and what then limits their number. It then makes the plan.
func (g *generator) prepare(ctx context.Context) (err error) {
	p, oracle := &g.state.Problem, g.guards[0].Oracle(g.model.Oracle)
	m := &p.Model
	p.Taskless, err = taskless.Exist(ctx, oracle, m.Tasks, len(m.Side.Rows))
	if !p.Taskless {
		m.MaxColumns = min(cmp.Or(max(m.MaxColumns, 0), math.Inf(1)), float64(m.Tasks))
	} else if err == nil && m.MaxColumns <= 0 && m.MinCost <= 0 {
		m.MinCost, err = taskless.MinCost(ctx, oracle, m.Tasks, len(m.Side.Rows))
	}
	g.state.Begin(plan.ForSearch(ctx, plan.Model{
		Tasks: m.Tasks, SideRows: len(m.Side.Rows), Taskless: p.Taskless,
		PassesStock: slices.ContainsFunc(m.Side.Variables, func(v spp.SideVariable) bool { return len(v.Entries) > 1 }),
		HasCounts:   p.Counts.Sets != nil, CountsColumns: p.Counts.ColumnCost > 0, CountsTradeOff: p.Counts.TradeOff(),
		HasStart: g.opts.Start != nil, HasHeuristic: g.model.Likely != nil || g.model.Complete != nil,
		HasLikely: g.model.Likely != nil, HasSurvey: g.model.Survey != nil, HasRelaxed: g.model.Relaxed != nil,
		HasLocalSearch: g.model.Improve != nil,
		HasForks:       pricing.Forks(g.model.Oracle), Standard: g.opts.Relaxation.Method == colgen.Standard,
	}))
	return err
}

// callerError returns the first error of the caller's code, which a search that has just ended may have dropped.
func (g *generator) callerError() (err error) {
	for _, guard := range g.guards {
		err = cmp.Or(err, guard.Err())
	}
	return err
}

// result keeps the best solution even beside an error, though then with no bound.
func (g *generator) result(err error) (*Generated, error) {
	book := g.state.Ledger()
	status, err := book.Outcome(cmp.Or(g.callerError(), err))
	bound := book.Bound()
	if err = foreign.Open(err); err != nil && !book.Solved() {
		return nil, err
	} else if err != nil {
		status, bound = spp.Feasible, math.Inf(-1)
	}
	stats := statisticsOf(g.directions.Tally, book.Elapsed(), g.spent())
	stats.Master, stats.Pivots, stats.LongestPath = g.state.Master, g.pivots.search.Pivots(), g.longestPath
	for _, guard := range g.guards {
		stats.Pricing += guard.Pricing
	}
	return &Generated{
		Status: status, Columns: book.Best().Columns, Cost: book.Best().Cost, LowerBound: bound,
		Incumbents: incumbentsOf(&book.Ledger), Uncoverable: -1, Statistics: stats,
	}, err
}

func statisticsOf(t isud.Tally, total time.Duration, spent float64) Statistics {
	return Statistics{
		Directions: t.Directions, IntegerDirections: t.IntegerDirections, MIPs: t.MIPs, CBC: t.CBC, Total: total, Work: spent,
	}
}
