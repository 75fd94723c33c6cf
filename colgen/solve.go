package colgen

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen/internal/bundle"
	"github.com/partita-solver/partita/colgen/internal/dca"
	"github.com/partita-solver/partita/colgen/internal/multiphase"
	"github.com/partita-solver/partita/colgen/internal/rmp"
	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// ErrUnproved says that a model seems to have no solution, but that its oracle
// or its lack of a CostLimit allows no proof.
var ErrUnproved = rmp.ErrUnproved

// ErrFalseBound says that a solution costs less than a bound. Either a promise of the model or its
// oracle is untrue, or there is a fault in Partita. The error that wraps it names the promises.
var ErrFalseBound = rmp.ErrFalseBound

// Solve optimises the linear relaxation of model. If ctx ends first, it returns
// the best solution and bound so far, and Result.Status says why it stopped.
func Solve(ctx context.Context, model Model, opts Options) (*Result, error) {
	began := time.Now()
	p, err := newProblem(ctx, model, opts, nil, false)
	if err != nil {
		return nil, err
	}
	err = solve(ctx, p, opts.WithDefaults())
	if status, ok := spp.StatusOf(err); ok && ctx.Err() != nil {
		p.Status = status
	} else if err != nil {
		return nil, foreign.Open(err)
	}
	solution, err := p.Solution()
	if err != nil {
		return nil, err
	}
	p.Statistics.Total = time.Since(began)
	result := &Result{
		Status: p.Status, Solution: solution, LowerBound: p.Bound(), Duals: p.BoundDuals(),
		Columns: p.Master.Columns(), Statistics: Statistics(p.Statistics),
	}
	if p.Status == spp.Infeasible && p.Last != nil {
		result.UnmetTasks, result.UnmetRows = p.Last.UnmetTasks, p.Last.UnmetRows
	}
	return result, nil
}

// newProblem checks its arguments, and returns the restricted master that the methods work on.
func newProblem(
	ctx context.Context, model Model, opts Options, onBound func(float64) error, keepsPartition bool,
) (*rmp.Problem, error) {
	if err := errors.Join(model.validate(), opts.Validate()); err != nil {
		return nil, err
	}
	opts = opts.WithDefaults()
	if model.Partition == nil {
		model.Partition, _ = aggregation.New(model.Tasks, nil) // only sequences can be wrong
	}
	if opts.Method == Standard {
		model.Partition = model.Partition.Singletons()
	}
	began := time.Now()
	settings := rmp.Settings{
		PoolFactor: opts.PoolFactor, Gap: opts.Gap, Threads: opts.Threads, OnColumn: opts.OnColumn, OnBound: onBound,
	}
	if opts.Progress != nil {
		settings.OnIteration = func(p *rmp.Problem, objective float64, newColumns int) {
			opts.Progress(Progress{
				Iteration: p.Statistics.Iterations, Elapsed: time.Since(began), Phase: p.Phase, Exact: p.Penalty == 0,
				Objective: objective, LowerBound: p.Bound(), Rows: p.Master.Rows(), NewColumns: newColumns,
				Degenerate: p.Degenerate(),
			})
		}
	}
	p, err := rmp.New(ctx, rmp.Model(model), settings)
	if err != nil {
		return nil, err
	}
	p.FixedPartition = keepsPartition && p.IsAggregated()
	if opts.Method == Multiphase || p.FixedPartition {
		multiphase.Begin(p)
	}
	return p, nil
}

// solve runs the proximal method if the options allow it, and leaves the rest to the simplex method.
func solve(ctx context.Context, p *rmp.Problem, opts Options) error {
	if _, err := p.Seed(ctx); err != nil {
		return err
	}
	if opts.Master == Interior && opts.Method != DCA {
		p.Plan.Report(ctx, opts.OnChoice, p.FreeTasks())
		method := &bundle.Method{Problem: p, Proof: pricing.Exact, Cutoff: math.Inf(1)}
		err := solveProximally(ctx, method, max(opts.Gap, rmp.OptimalityTolerance))
		if err != nil && ctx.Err() != nil && p.Master.Rows() <= p.Plan.SettledRows {
			method.Settle(ctx)
		}
		if err != nil && !errors.Is(err, master.ErrUnstable) {
			return err
		}
	}
	settings := dca.Settings{
		Lambda: opts.Lambda, Delta: opts.Delta, Gamma: opts.Gamma, Smoothing: opts.Smoothing,
		Disaggregation: opts.Disaggregation, Variant: dca.Original{},
	}
	if opts.Method == Multiphase {
		settings.Variant = &multiphase.Simplex{}
	}
	return dca.Solve(ctx, p, settings)
}

// solveProximally goes on until the problem has a status, or the method stalls.
func solveProximally(ctx context.Context, method *bundle.Method, accuracy float64) error {
	const descentIterations, attempts, tightening = 500, 4, 4
	p := method.Problem
	if p.Plan.Descend {
		method.Steering = bundle.NewDescent(p.Anchor, p.Master.Scale(), p.FreeTasks())
		if err := multiphase.Double(ctx, p, method.RunPhase); err != nil {
			return err
		}
		converged, err := method.Run(ctx, method.Within(accuracy/2, descentIterations))
		if err == nil && converged && !p.Concluded() {
			_, err = p.Vertex(ctx, (*master.Master).Crossover)
		}
		if err != nil || p.Concluded() {
			return err
		}
	}
	interior := bundle.NewInterior(p.Anchor, p.Master.Scale(), p.FreeTasks())
	if p.Plan.Descend {
		interior.TakeOver(method.Steering)
	}
	method.Steering = interior
	if err := multiphase.Double(ctx, p, method.RunPhase); err != nil {
		return err
	}
	for range attempts {
		converged, err := method.Run(ctx, method.Within(accuracy, math.MaxInt))
		if err == nil && !p.Concluded() {
			_, err = p.Vertex(ctx, (*master.Master).Crossover)
		}
		if err != nil || !converged || p.Concluded() {
			return err
		}
		accuracy /= tightening
	}
	return nil
}
