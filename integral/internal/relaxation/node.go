package relaxation

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Node is an estimate of the relaxation with some columns fixed and the counts in a box.
type Node struct {
	*colgen.Estimation
	Fixed []spp.Column
	Box   Box
	// Oracle prices its columns, and those of the nodes that come from it.
	Oracle pricing.Oracle
	// Aggregated keeps those to its partition, while very many tasks are free.
	Aggregated bool
	number     *number
}

// Origin is the node that a first estimate starts from.
func (r *Relaxer) Origin() *Node { return r.originAt(r.model.Guess, r.model.Oracle) }

func (r *Relaxer) originAt(duals spp.Duals, oracle pricing.Oracle) *Node {
	guess := spp.Duals{Tasks: make([]float64, r.model.Tasks), Side: make([]float64, len(r.model.Side.Rows)+len(r.counts.Sets))}
	copy(guess.Tasks, duals.Tasks)
	copy(guess.Side, duals.Side)
	return &Node{Estimation: &colgen.Estimation{Duals: guess, Columns: r.model.Columns, Partition: r.model.Partition}, Box: r.counts.Free(), Oracle: oracle}
}

// Reference is the node that any estimate can start from.
func (r *Relaxer) Reference() *Node {
	if r.root != nil {
		return r.root
	}
	return r.Origin()
}

// With returns the node with more columns in its pool.
func (n *Node) With(columns []spp.Column) *Node {
	e := *n.Estimation
	e.Columns = slices.Concat(e.Columns, columns)
	return &Node{&e, n.Fixed, n.Box, n.Oracle, n.Aggregated, n.number}
}

// ModelAt returns a relaxation that starts from where a like one ended.
func (r *Relaxer) ModelAt(from *Node, fixed []spp.Column, b Box) colgen.Model {
	model := r.model
	model.Side, model.Oracle = r.counts.Side(model.Side, b), boxOracle{from.Oracle, len(model.Side.Rows), &r.floored}
	model.Fixed, model.Guess, model.Partition, model.CostLimit = fixed, dual.Admissible(model.Side, from.Duals), from.Partition, 0
	model.Columns = from.Columns
	if model.MinCost > 0 && r.ledger.Solved() {
		// This can lift a bound too far only where that is above the best cost anyway.
		model.MaxColumns = min(cmp.Or(model.MaxColumns, math.Inf(1)), math.Floor(r.ledger.Plateau()/model.MinCost+1e-9))
	}
	return model
}

// Estimate solves a relaxation roughly.
func (r *Relaxer) Estimate(ctx context.Context, from *Node, fixed []spp.Column, b Box, effort colgen.Effort) (*Node, error) {
	opts := colgen.Options{Threads: r.opts.Threads, Progress: r.opts.Progress}
	if from.Point.Columns == nil && fixed == nil {
		opts = r.opts
	}
	if effort.From = from.Point; effort.MaxRows > 0 && (fixed != nil || r.Large()) {
		opts.Method = colgen.Standard
	}
	if effort.Aggregated = from.Aggregated && r.model.Tasks-subset.Entries(fixed) > strategy.LargeTasks; effort.Aggregated {
		opts.Method = colgen.Multiphase
	}
	opts.Gap = 0
	e, number, err := from.number.estimate(ctx, r.ModelAt(from, fixed, b), opts, effort)
	if e == nil {
		return nil, err
	}
	if r.plain {
		r.pool.add(e.Point)
		r.pool.calls += e.Statistics.Iterations
	}
	r.master, r.pricing = r.master+e.Statistics.Master, r.pricing+e.Statistics.Pricing
	return &Node{e, fixed, b, from.Oracle, effort.Aggregated, number}, err
}

// Count returns the value of a count at a node's point.
func (r *Relaxer) Count(n *Node, count int) float64 {
	if n.Point.Variables == nil {
		return 0
	}
	return r.counts.value(count, n.Point.Variables)
}

// Outlook is about the least that a solution at a node can cost, with the number
// of columns rounded up.
func (r *Relaxer) Outlook(n *Node) float64 {
	if r.counts.Columns < 0 {
		return n.Value
	}
	columns := r.Count(n, r.counts.Columns)
	return n.Value + r.counts.ColumnCost*(math.Ceil(columns-CountTolerance)-columns)
}

// ColumnScale is the size of a typical column's cost.
func (r *Relaxer) ColumnScale(n *Node) float64 {
	columns := slices.Concat(r.ledger.Best().Columns, n.Point.Columns, n.Fixed, n.Columns[:min(len(n.Columns), 100)])
	total := 0.0
	for _, column := range columns {
		total += math.Abs(column.Cost)
	}
	return total / float64(max(len(columns), 1))
}

// Accuracy is the error to allow in an estimate that steers a search: small
// beside a column, and beside what is left to gain.
func (r *Relaxer) Accuracy(n *Node) float64 {
	coarse := r.ColumnScale(n) / 100
	switch {
	case r.counts.Traded() && r.floored:
		coarse /= 3
	case r.Plain():
		coarse /= 4
	case r.counts.ColumnCost == 0:
		coarse /= 10
	}
	return max(min(coarse, (r.ledger.Cost()-r.ledger.Bound())/10), r.ledger.Step()/10)
}

// Held returns a node to start from when the given counts are kept from falling.
// Their rows then pay for them, and the other duals shrink to what is left of
// the cost. Such duals stay feasible, and spare the estimate a long walk.
func (r *Relaxer) Held(from *Node, counts ...int) *Node {
	paid := 0.0
	for _, count := range counts {
		paid += r.counts.UnitCost(r.model.Side, count) * r.Count(from, count)
	}
	share := min(max(1-paid/from.Value, 1e-3), 1)
	if !(share < 0.5) {
		return from
	}
	e := *from.Estimation
	e.Duals = dual.Toward(e.Duals, spp.Duals{Tasks: make([]float64, len(e.Duals.Tasks)), Side: make([]float64, len(e.Duals.Side))}, 1-share)
	for _, count := range counts {
		e.Duals.Side[len(r.model.Side.Rows)+count] += (1 - share) * r.counts.UnitCost(r.model.Side, count)
	}
	for _, variable := range slices.Concat(r.counts.Sets[r.counts.Own:max(r.counts.Columns+1, r.counts.Own)]...) {
		if entries := r.model.Side.Variables[variable].Entries; len(entries) > 0 && entries[0].Value != 0 {
			e.Duals.Side[entries[0].Row] -= (1 - share) * r.counts.ColumnCost / entries[0].Value
		}
	}
	return &Node{&e, from.Fixed, from.Box, from.Oracle, from.Aggregated, from.number}
}

// Matters reports whether a count is worth rounding.
func (r *Relaxer) Matters(count int) bool {
	return r.counts.Traded() || r.counts.UnitCost(r.model.Side, count) > 0
}
