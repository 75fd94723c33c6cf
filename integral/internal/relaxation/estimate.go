package relaxation

import (
	"context"
	"errors"
	"math"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/spp"
)

// Estimate implements [Estimator] on the whole problem.
func (p *Problem) Estimate(ctx context.Context, from *Node, fixed []spp.Column, effort colgen.Effort) (*Node, error) {
	if from.Aggregated {
		from = from.KeptTo(p.Model.Partition)
		from.Aggregated = false
	}
	opts, settings := p.options(from, fixed), p.Plan.Estimates
	if fixed != nil || !settings.Phases {
		opts.Method = colgen.Standard
	}
	mostRows := settings.InteriorRows
	if fixed == nil && (from.Point.Columns == nil || effort.Prove) {
		mostRows = settings.RootInteriorRows
	}
	// Where side rows far outnumber the tasks, a like share of them is in play.
	rowsPerTask := max((len(p.Model.Side.Rows)+len(p.Counts.Sets))/max(p.Model.Tasks, 1), 1)
	effort.Descend = effort.Descend || p.Free(fixed)*rowsPerTask > mostRows
	n, err := p.solve(ctx, from, fixed, opts, effort)
	if n != nil && !effort.Prove {
		n.ProximalWeight = from.ProximalWeight // a few iterations, or few rows, say nothing of the next problem
	}
	return n, err
}

// EstimateAggregated keeps the master and pricing to the node's partition, and so proves nothing.
func (p *Problem) EstimateAggregated(
	ctx context.Context, from *Node, fixed []spp.Column, effort colgen.Effort,
) (*Node, error) {
	opts := p.options(from, fixed)
	// An interior point's duals would stray too far from those of the whole problem.
	opts.Method, effort.Aggregated, effort.Descend = colgen.Multiphase, true, true
	return p.solve(ctx, from, fixed, opts, effort)
}

func (p *Problem) options(from *Node, fixed []spp.Column) colgen.Options {
	if from.Point.Columns == nil && fixed == nil {
		return p.Options
	}
	return colgen.Options{Threads: p.Options.Threads, Progress: p.Options.Progress}
}

func (p *Problem) solve(
	ctx context.Context, from *Node, fixed []spp.Column, opts colgen.Options, effort colgen.Effort,
) (_ *Node, err error) {
	opts.Gap, effort.From, effort.ProximalWeight = 0, from.Point, from.ProximalWeight
	n := *from
	n.Fixed, n.Aim = fixed, effort.Error
	if p.Plan.Estimates.ToVertex {
		n.Estimation, err = atVertex(ctx, p.ModelAt(from, fixed), opts, p.Ledger.Ceiling())
	} else {
		n.Estimation, err = colgen.Estimate(ctx, p.ModelAt(from, fixed), opts, effort)
	}
	if n.Estimation == nil {
		return nil, err
	}
	n.Age += n.Statistics.Iterations
	if p.OnEstimate != nil && !n.Discounted {
		p.OnEstimate(n.Estimation)
	}
	return &n, err
}

// atVertex solves a relaxation to the end, or until its bound passes a ceiling. Where a column may be
// used many times, a dive takes the whole part of its value, and a central point has few whole parts.
func atVertex(
	ctx context.Context, model colgen.Model, opts colgen.Options, ceiling float64,
) (*colgen.Estimation, error) {
	if ceiling > 0 && !math.IsInf(ceiling, 1) {
		model.CostLimit = ceiling
	}
	if model.Fixed != nil {
		model = withFittingColumns(model)
	}
	e := &colgen.Estimation{Value: math.Inf(1), LowerBound: math.Inf(-1), Duals: model.Guess, Columns: model.Columns}
	result, err := colgen.Solve(ctx, model, opts)
	if errors.Is(err, colgen.ErrUnproved) && model.Fixed != nil {
		return e, nil
	} else if err != nil {
		return nil, err
	}
	e.LowerBound, e.BoundDuals = result.LowerBound, result.Duals
	e.Columns, e.Statistics = result.Columns, result.Statistics
	if result.Duals.Side != nil {
		e.Duals = result.Duals
	}
	if result.Solution != nil {
		s := result.Solution
		free := len(s.Columns) - len(model.Fixed)
		e.Value = s.Cost
		e.Point = spp.Fractional{Columns: s.Columns[:free], Values: s.Values[:free], Variables: s.Variables}
	}
	return e, ctx.Err()
}
