// Package relaxation estimates the linear relaxation that dives and proofs rest on.
package relaxation

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Relaxer estimates the relaxation, whole or with columns fixed, counts held and tasks aggregated.
type Relaxer struct {
	// Model is the problem. Its guess and columns improve until the root is solved.
	Model  colgen.Model
	Counts Counts
	// Taskless says that some columns cover no task, and so may be used many times.
	Taskless bool
	// HasRelaxed says that the first bounds will come from a relaxed model.
	HasRelaxed bool
	// HasHeuristic says that the model has its own way to a first solution.
	HasHeuristic bool
	// Root is the whole relaxation, whose duals and columns guide the search. It is nil before SolveRoot.
	Root *Node
	// Options are those of the root. Other estimates keep only their Threads and Progress.
	Options colgen.Options
	// OnEstimate, if set, is shown each one.
	OnEstimate  func(*colgen.Estimation)
	Ledger      *ledger.Generated
	Aggregation Aggregation
	// restricted is the point that a restricted oracle's columns reached.
	restricted spp.Fractional
}

// roughError is what a first estimate of a large problem aims at, as a share of the cost.
const roughError = 0.01

// hastyIterations bring a point near enough to a solution for a first dive.
const hastyIterations = 25

// Large reports whether the relaxation is too slow to solve closely.
func (r *Relaxer) Large() bool { return r.Model.Tasks > tuning.Search.LargeTasks }

// Width is the number of side rows for each task if there are several, as with fleets, and otherwise 1.
// A few free tasks are then as much work as so many times more.
func (r *Relaxer) Width() int {
	if r.Model.Tasks == 0 {
		return 1
	}
	return max(len(r.Model.Side.Rows)/r.Model.Tasks, 1)
}

// IsHasty reports whether the root and its dive aim only at a first good solution, which later dives improve.
func (r *Relaxer) IsHasty() bool { return r.Aggregation.InUse || r.Large() && !r.HasHeuristic }

// Iterations limits an estimate of the whole problem. The more rows, the slower is each.
func (r *Relaxer) Iterations() int {
	return min(max(tuning.Search.RootRows/(r.Model.Tasks+len(r.Model.Side.Rows)), 50), 300)
}

// roughEffort aims at a share of the cost.
func (r *Relaxer) roughEffort(share float64, iterations int) colgen.Effort {
	size := min(floats.Norm(r.Model.Guess.Tasks, 1), math.Abs(r.Ledger.Cost()))
	return colgen.Effort{Error: share * size, GuessError: 3 * roughError * size, Cutoff: new(r.Ledger.Enough()), MaxIterations: iterations}
}

// StartFrom replaces the guessed duals, and on a large problem may take a first bound from them.
func (r *Relaxer) StartFrom(ctx context.Context, duals spp.Duals) error {
	if len(duals.Tasks) != r.Model.Tasks || len(duals.Side) != len(r.Model.Side.Rows) {
		return errors.New("the guessed duals do not match the tasks and side rows")
	}
	if r.Model.Guess = duals; !r.Large() || r.HasRelaxed {
		return nil
	}
	return r.BoundAtGuess(ctx)
}

// BoundAtGuess takes what the oracle proves at the guessed duals.
func (r *Relaxer) BoundAtGuess(ctx context.Context) error {
	first, err := r.estimate(ctx, r.Origin(), nil, r.roughEffort(roughError, 1))
	if first == nil {
		return err
	}
	return cmp.Or(r.Ledger.Raise(first.LowerBound), err)
}

// SolveRestricted roughly solves the relaxation over an oracle that knows only some columns.
func (r *Relaxer) SolveRestricted(ctx context.Context, oracle pricing.Oracle, duals spp.Duals) (*Node, error) {
	return r.Estimate(ctx, r.originAt(duals, oracle), nil, r.roughEffort(roughError, 25))
}

// Remember has the root start from such a node's columns and point.
func (r *Relaxer) Remember(restricted *Node) {
	r.Model.Columns, r.restricted = slices.Concat(r.Model.Columns, restricted.Columns), restricted.Point
}

// SolveRoot estimates the whole relaxation, as closely as the search needs.
func (r *Relaxer) SolveRoot(ctx context.Context) error {
	from := r.Origin().With(r.Ledger.Best().Columns)
	effort := colgen.Effort{Error: r.Accuracy(from), Cutoff: new(r.Ledger.Enough())}
	if r.Large() {
		effort, from.Point = r.roughEffort(0, 0), r.restricted
	}
	if r.Large() || r.Counts.TradeOff() {
		effort.Error, effort.MaxIterations = max(effort.Error, r.roughEffort(roughError/10, 0).Error), r.Iterations()
	}
	if 2*r.Model.Tasks > 3*tuning.Search.CarefulTasks { // the dive begins on rough estimates anyway
		effort.Error = max(effort.Error, r.roughEffort(r.Ledger.Gap()/10, 0).Error)
	}
	if r.Aggregation.InUse {
		effort.Error, effort.MaxIterations = r.Accuracy(from), 0
	} else if r.IsHasty() {
		effort.MaxIterations = hastyIterations
	}
	root, err := r.Estimate(ctx, from, nil, effort)
	// From a poor guess the duals may stall far from the optimum, and a restart resets the proximal weight.
	for k := 0; k < 5 && err == nil && effort.MaxIterations == 0 && !root.aggregated && root.Error > 100*effort.Error && root.LowerBound <= r.Ledger.Enough(); k++ {
		root, err = r.Estimate(ctx, root, nil, effort)
	}
	if root == nil {
		return err
	}
	r.Root = root
	return cmp.Or(r.Ledger.Raise(root.LowerBound), err)
}
