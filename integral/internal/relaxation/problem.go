package relaxation

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/spp"
)

// Problem is a model with all that its estimates need. It is a value: a copy may have another oracle and ledger.
type Problem struct {
	Model  colgen.Model
	Counts Counts
	// Taskless is true if some columns cover no task, and so may be used many times.
	Taskless bool
	Plan     plan.Search
	// Options are those of the first estimate. Later ones keep only their Threads and Progress.
	Options colgen.Options
	Ledger  *ledger.Generated
	// OnEstimate, if set, is shown each estimate at the true costs.
	OnEstimate func(*colgen.Estimation)
}

// Estimator solves a relaxation roughly, with some columns fixed, starting from a like node and in that node's box.
// If ctx ends first, it may return a node beside the error.
type Estimator interface {
	Estimate(ctx context.Context, from *Node, fixed []spp.Column, effort colgen.Effort) (*Node, error)
}

// Free returns the number of tasks that some columns leave.
func (p *Problem) Free(fixed []spp.Column) int { return p.Model.Tasks - subset.Entries(fixed) }

// Origin is the node that a first estimate starts from.
func (p *Problem) Origin() *Node {
	sideRows := len(p.Model.Side.Rows) + len(p.Counts.Sets)
	guess := spp.Duals{Tasks: make([]float64, p.Model.Tasks), Side: make([]float64, sideRows)}
	copy(guess.Tasks, p.Model.Guess.Tasks)
	copy(guess.Side, p.Model.Guess.Side)
	e := &colgen.Estimation{Duals: guess, Columns: p.Model.Columns, Partition: p.Model.Partition}
	return &Node{Estimation: e, Box: p.Counts.Free()}
}

// Own returns a node's duals without those of its box, as the oracle takes them.
func (p *Problem) Own(duals spp.Duals) spp.Duals {
	return spp.Duals{Tasks: duals.Tasks, Side: duals.Side[:len(p.Model.Side.Rows)]}
}

// ModelAt returns a relaxation that starts from where a like one ended.
func (p *Problem) ModelAt(from *Node, fixed []spp.Column) colgen.Model {
	model := p.Model
	model.Oracle = boxOracle{model.Oracle, len(model.Side.Rows)}
	model.Side = p.Counts.Side(model.Side, from.Box)
	model.Guess = dual.Admissible(model.Side, from.Duals)
	model.Fixed, model.Partition, model.Columns, model.CostLimit = fixed, from.Partition, from.Columns, 0
	if model.MinCost > 0 && p.Ledger.Solved() {
		// This can lift a bound too far only where the bound is above the best cost anyway.
		affordable := math.Floor(p.Ledger.Acceptable()/model.MinCost + 1e-9)
		model.MaxColumns = min(cmp.Or(model.MaxColumns, math.Inf(1)), affordable)
	}
	return model
}

// Count returns the value of a count at a node's point.
func (p *Problem) Count(n *Node, count int) float64 { return p.Counts.value(count, n.Point.Variables) }

// RoundedUp is about the least that a solution at a node can cost, with one of the counts of columns rounded up.
func (p *Problem) RoundedUp(n *Node, count int) float64 {
	if count < 0 {
		return n.Value
	}
	value := p.Count(n, count)
	return n.Value + p.Counts.ColumnCost*(math.Ceil(value-CountTolerance)-value)
}

// ColumnScale is the size of a typical column's cost.
func (p *Problem) ColumnScale(n *Node) float64 {
	columns := slices.Concat(p.Ledger.Best().Columns, n.Point.Columns, n.Fixed, n.Columns[:min(len(n.Columns), 100)])
	total := 0.0
	for _, column := range columns {
		total += math.Abs(column.Cost)
	}
	return total / float64(max(len(columns), 1))
}

// Accuracy is the error to allow in an estimate that steers a search: small beside a column, and beside what is left
// to gain. The error may be larger where the number of columns is rounded anyway.
func (p *Problem) Accuracy(n *Node) float64 {
	coarse := p.ColumnScale(n) / 100
	if p.Counts.ColumnCost == 0 {
		coarse /= 3.5
	}
	return min(coarse*p.Plan.Estimates.Coarseness, max(p.Ledger.Cost()-p.Ledger.Bound(), p.Ledger.Step())/10)
}

// RoughError is what a first estimate of a large problem aims at, as a share of the cost.
const RoughError = 0.01

// RoughEffort aims at a share of the cost.
func (p *Problem) RoughEffort(share float64, iterations int) colgen.Effort {
	size := min(floats.Norm(p.Model.Guess.Tasks, 1), math.Abs(p.Ledger.Cost()))
	return colgen.Effort{
		Error: share * size, GuessError: 3 * RoughError * size, Cutoff: new(p.Ledger.Enough()), MaxIterations: iterations,
	}
}

// BoundAtGuess raises the bound by what the oracle proves at the guessed duals.
func (p *Problem) BoundAtGuess(ctx context.Context) error {
	first, err := p.Estimate(ctx, p.Origin(), nil, p.RoughEffort(RoughError, 1))
	if first == nil {
		return err
	}
	return cmp.Or(p.Ledger.Raise(first.LowerBound), err)
}
