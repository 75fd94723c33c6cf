package relaxation

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Node is an estimate of the relaxation with some columns fixed and the counts in a box.
type Node struct {
	*colgen.Estimation
	Fixed []spp.Column
	Box   Box
	// Aim is the error that the estimate aimed at.
	Aim float64
	// oracle prices its columns, and those of the nodes that come from it.
	oracle pricing.Oracle
	// aggregated says that it keeps to its partition, and age is the iterations since that was made.
	aggregated bool
	age        int
	// incompatible are the columns that the whole problem last offered.
	incompatible []spp.Column
}

// Origin is the node that a first estimate starts from.
func (r *Relaxer) Origin() *Node { return r.originAt(r.Model.Guess, r.Model.Oracle) }

func (r *Relaxer) originAt(duals spp.Duals, oracle pricing.Oracle) *Node {
	guess := spp.Duals{Tasks: make([]float64, r.Model.Tasks), Side: make([]float64, len(r.Model.Side.Rows)+len(r.Counts.Sets))}
	copy(guess.Tasks, duals.Tasks)
	copy(guess.Side, duals.Side)
	e := &colgen.Estimation{Duals: guess, Columns: r.Model.Columns, Partition: r.Model.Partition}
	return &Node{Estimation: e, Box: r.Counts.Free(), oracle: oracle}
}

// Reference is the node that any estimate can start from.
func (r *Relaxer) Reference() *Node {
	if r.Root != nil {
		return r.Root
	}
	return r.Origin()
}

// With returns a copy of the node with more columns in its pool.
func (n *Node) With(columns []spp.Column) *Node {
	with := *n
	with.Estimation = new(*n.Estimation)
	with.Columns = slices.Concat(n.Columns, columns)
	return &with
}

// In returns the node with another box.
func (n Node) In(box Box) *Node {
	n.Box = box
	return &n
}

// Free returns the number of tasks that some columns leave.
func (r *Relaxer) Free(fixed []spp.Column) int { return r.Model.Tasks - subset.Entries(fixed) }

// ModelAt returns a relaxation that starts from where a like one ended.
func (r *Relaxer) ModelAt(from *Node, fixed []spp.Column) colgen.Model {
	model := r.Model
	model.Side, model.Oracle = r.Counts.Side(model.Side, from.Box), boxOracle{from.oracle, len(model.Side.Rows)}
	model.Fixed, model.Guess, model.Partition, model.CostLimit = fixed, dual.Admissible(model.Side, from.Duals), from.Partition, 0
	model.Columns = from.Columns
	if model.MinCost > 0 && r.Ledger.Solved() {
		// This can lift a bound too far only where that is above the best cost anyway.
		model.MaxColumns = min(cmp.Or(model.MaxColumns, math.Inf(1)), math.Floor(r.Ledger.Acceptable()/model.MinCost+1e-9))
	}
	return model
}

// Estimate solves a relaxation roughly, from a like one and in its box.
func (r *Relaxer) Estimate(ctx context.Context, from *Node, fixed []spp.Column, effort colgen.Effort) (*Node, error) {
	switch a, free := &r.Aggregation, r.Free(fixed); {
	case effort.Prove:
	case a.Kept != nil && free > min(a.Kept.Len(), tuning.Search.LargeTasks):
		effort.Aggregated = true
		return r.estimate(ctx, from.keptTo(a.Kept), fixed, effort)
	case a.InUse && free*r.Width() > tuning.Search.InteriorTasks:
		return r.estimateInRounds(ctx, from, fixed, effort)
	}
	return r.estimate(ctx, r.whole(from), fixed, effort)
}

func (r *Relaxer) estimate(ctx context.Context, from *Node, fixed []spp.Column, effort colgen.Effort) (_ *Node, err error) {
	opts := colgen.Options{Threads: r.Options.Threads, Progress: r.Options.Progress}
	isFirst := from.Point.Columns == nil && fixed == nil
	if isFirst {
		opts = r.Options
	}
	opts.Gap, effort.From, effort.Stiffness = 0, from.Point, from.Stiffness
	switch {
	case effort.Aggregated:
		// An interior point's duals would stray too far from those of the whole problem.
		opts.Method, effort.MaxRows = colgen.Multiphase, 1
	case fixed != nil || r.Large() || r.Aggregation.InUse || r.Options.Method == colgen.Standard:
		opts.Method = colgen.Standard
	}
	if effort.MaxRows == 0 {
		if effort.MaxRows = tuning.Search.InteriorTasks; fixed == nil && !r.Large() && (isFirst || effort.Prove) {
			effort.MaxRows += 2 * effort.MaxRows / 3 // a bound needs more accuracy
		}
	}
	n := *from
	n.Fixed, n.Aim = fixed, effort.Error
	if r.Taskless {
		n.Estimation, err = atVertex(ctx, r.ModelAt(from, fixed), opts, r.Ledger.Ceiling())
	} else {
		n.Estimation, err = colgen.Estimate(ctx, r.ModelAt(from, fixed), opts, effort)
	}
	if n.Estimation == nil {
		return nil, err
	}
	if !effort.Aggregated && !effort.Prove {
		n.Stiffness = from.Stiffness // a few iterations, or few rows, say nothing of the next problem
	}
	n.age += n.Statistics.Iterations
	if r.OnEstimate != nil {
		r.OnEstimate(n.Estimation)
	}
	return &n, err
}

// atVertex solves a relaxation to the end, or until its bound passes a ceiling. Where a column may be
// used many times, a dive takes the whole part of its value, and a central point has too little of that.
func atVertex(ctx context.Context, model colgen.Model, opts colgen.Options, ceiling float64) (*colgen.Estimation, error) {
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
	e.LowerBound, e.BoundDuals, e.Columns, e.Statistics = result.LowerBound, result.Duals, result.Columns, result.Statistics
	if result.Duals.Side != nil {
		e.Duals = result.Duals
	}
	if s := result.Solution; s != nil {
		free := len(s.Columns) - len(model.Fixed)
		e.Value, e.Point = s.Cost, spp.Fractional{Columns: s.Columns[:free], Values: s.Values[:free], Variables: s.Variables}
	}
	return e, ctx.Err()
}

// Count returns the value of a count at a node's point.
func (r *Relaxer) Count(n *Node, count int) float64 { return r.Counts.value(count, n.Point.Variables) }

// RoundedUp is about the least that a solution at a node can cost, with one of the counts of columns rounded up.
func (r *Relaxer) RoundedUp(n *Node, count int) float64 {
	if count < 0 {
		return n.Value
	}
	value := r.Count(n, count)
	return n.Value + r.Counts.ColumnCost*(math.Ceil(value-CountTolerance)-value)
}

// ColumnScale is the size of a typical column's cost.
func (r *Relaxer) ColumnScale(n *Node) float64 {
	columns := slices.Concat(r.Ledger.Best().Columns, n.Point.Columns, n.Fixed, n.Columns[:min(len(n.Columns), 100)])
	total := 0.0
	for _, column := range columns {
		total += math.Abs(column.Cost)
	}
	return total / float64(max(len(columns), 1))
}

// Accuracy is the error to allow in an estimate that steers a search: small beside a column, and
// beside what is left to gain. It may be larger where the number of columns is rounded anyway.
func (r *Relaxer) Accuracy(n *Node) float64 {
	coarse := r.ColumnScale(n) / 100
	if r.Counts.ColumnCost == 0 {
		coarse /= 3.5
	}
	if r.Aggregation.InUse { // a closer estimate would only be of one partition
		coarse *= 5
	}
	return min(coarse, max(r.Ledger.Cost()-r.Ledger.Bound(), r.Ledger.Step())/10)
}
