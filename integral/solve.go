package integral

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/partita-solver/partita/integral/internal/isud"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/presolve"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// Solve finds ever better solutions of a problem with listed columns. If ctx
// ends first, it returns the best solution and bound so far.
func Solve(ctx context.Context, problem *spp.Problem, opts Options) (*Result, error) {
	return solveWithin(ctx, problem, opts, math.Inf(1))
}

// solveWithin gives up after some work.
func solveWithin(ctx context.Context, problem *spp.Problem, opts Options, mostWork float64) (*Result, error) {
	if problem == nil {
		return nil, errors.New("there is no problem")
	}
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	tell := func(incumbent ledger.Incumbent, columns []int) {
		if opts.OnIncumbent != nil {
			opts.OnIncumbent(incumbentOf(incumbent), columns)
		}
	}
	s := &solver{ledger: ledger.NewListed(problem, opts.Gap, tell), original: problem, opts: opts.WithDefaults(), mostWork: mostWork}
	if opts.Start != nil {
		if err := s.ledger.Offer(ctx, opts.Start, ledger.StepStart); err != nil {
			return nil, fmt.Errorf("the start is no solution: %w", err)
		}
	}
	defer func() { s.search.Close() }()
	outer := ctx
	ctx, s.spent = work.Pausing(outer, func() { work.Checkpoint(outer) })
	return s.result(s.run(ctx))
}

// SideVariables returns the cheapest values of a problem's side variables that meet its side
// rows beside some columns.
func SideVariables(ctx context.Context, problem *spp.Problem, columns []int) ([]float64, error) {
	if _, err := problem.Evaluate(columns); err != nil {
		return nil, err
	}
	side := siderow.NewProgram(problem.Side())
	defer side.Close()
	value, variables, err := side.Evaluate(ctx, subset.Columns(problem, subset.Convert[int32](columns)))
	if err == nil && math.IsInf(value.Cost, 1) {
		err = siderow.ErrUnmet
	}
	return variables, err
}

func (s *solver) run(ctx context.Context) (err error) {
	if s.taskless = subset.HasTaskless(s.original); s.taskless && s.opts.Method != Auto {
		return fmt.Errorf("the method %s needs each column to be in a partitioning row; use auto", s.opts.Method)
	}
	if s.presolved, err = presolve.Run(ctx, s.original); err != nil {
		return err
	}
	if s.presolved.Problem == nil {
		return s.ledger.Raise(math.Inf(1))
	}
	if s.presolved.Problem.Len() == 0 {
		return s.settleForced(ctx)
	}
	if s.opts.Start == nil && s.opts.Method == Auto {
		if err := s.takeLeadingColumns(ctx); err != nil {
			return err
		}
	}
	tasks, entries := s.presolved.Problem.Tasks(), s.entries(subset.Range(s.presolved.Problem.Len()))
	s.plan = plan.ForList(ctx, tasks, entries)
	s.plan.Report(ctx, s.opts.OnChoice, tasks, entries)
	if s.opts.Start != nil {
		err = s.adopt(ctx, subset.Convert[int32](s.presolved.Reduce(s.opts.Start)), ledger.StepReduced)
	} else if err = s.alongsideRelaxation(ctx, func() error { return s.coverGreedily(ctx) }); err == nil {
		err = s.findByBacktracking(ctx)
	}
	if err == nil && s.opts.Method != Auto && s.search == nil {
		err = s.auto(ctx) // only until there is a first solution
	}
	if err != nil {
		return err
	}
	const zoomRounds = 3
	switch s.opts.Method {
	case ISUD:
		return s.search.ISUD(ctx)
	case ZOOM:
		return s.search.ZOOM(ctx, zoomRounds, 0)
	case ISU2D:
		return s.isu2d(ctx)
	}
	return s.auto(ctx)
}

// isu2d is the double decomposition of Foutlane, El Hallaoui and Hansen, their Algorithm 2.
func (s *solver) isu2d(ctx context.Context) error {
	if err := s.alongsideRelaxation(ctx, func() error {
		return s.decompose(ctx, 2*plan.ComplementaryColumns)
	}); err != nil {
		return err
	}
	return s.search.IVD(ctx, s.promising)
}

// decompose is the part of ISU2D that needs no relaxation.
func (s *solver) decompose(ctx context.Context, mostPerTask int) error {
	stages := map[Weights][]isud.Weights{Count: {isud.ByCount}, Depth: {isud.ByDepth}, Multistage: {isud.ByDepth, isud.ByCount}}[s.opts.Weights]
	if err := s.search.DVD(ctx, stages, s.opts.Parts, s.opts.Threads); err != nil {
		return err
	}
	return s.search.IVDByWaste(ctx, mostPerTask, s.opts.Threads)
}
