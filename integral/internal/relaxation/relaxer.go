// Package relaxation estimates the linear relaxation that dives and proofs rest on.
package relaxation

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Relaxer estimates the relaxation, whole or with columns fixed and counts held.
type Relaxer struct {
	ledger *ledger.Generated
	model  colgen.Model
	counts Counts
	opts   colgen.Options
	root   *Node
	// restricted is the point that the restricted oracle's columns reached.
	restricted      spp.Fractional
	pool            pool
	plain, floored  bool
	master, pricing time.Duration
}

// New takes the options of the first relaxation. The others keep only their Threads and Progress.
func New(book *ledger.Generated, model colgen.Model, c Counts, opts colgen.Options) *Relaxer {
	return &Relaxer{ledger: book, model: model, counts: c, opts: opts}
}

// MarkPlain says that the model has little but an oracle. The columns that estimates use are then remembered.
func (r *Relaxer) MarkPlain() { r.plain, r.pool.known = true, make(map[uint64]bool) }

// Plain reports whether it has been so marked.
func (r *Relaxer) Plain() bool { return r.plain }

// Model returns the problem.
func (r *Relaxer) Model() colgen.Model { return r.model }

// Counts returns the problem's whole sums.
func (r *Relaxer) Counts() Counts { return r.counts }

// Root returns the whole relaxation, whose duals and columns guide the search, or nil before SolveRoot.
func (r *Relaxer) Root() *Node { return r.root }

// Heuristic reports whether the oracle proves little unless it is asked to, at some expense.
func (r *Relaxer) Heuristic() bool { return r.floored }

// Times returns the time so far in the master and in pricing.
func (r *Relaxer) Times() (master, pricing time.Duration) { return r.master, r.pricing }

// roughError is what a first estimate of a large problem aims at, as a share of the cost.
const roughError = 0.01

// Large reports whether the relaxation is too slow to wait for.
func (r *Relaxer) Large() bool { return r.model.Tasks > strategy.LargeTasks }

// Huge reports whether the relaxation is too slow to solve closely at all.
func (r *Relaxer) Huge() bool { return r.model.Tasks > strategy.HugeTasks }

// Width is how many times the side rows outnumber the tasks, and at least 1. Several fleets make
// a problem wide, and each iteration that much slower.
func (r *Relaxer) Width() int { return max(len(r.model.Side.Rows)/r.model.Tasks, 1) }

// roughEffort is for a first estimate of a large problem, to a share of the cost.
func (r *Relaxer) roughEffort(share float64, iterations int) colgen.Effort {
	size := min(floats.Norm(r.model.Guess.Tasks, 1), math.Abs(r.ledger.Cost()))
	return colgen.Effort{Error: share * size, GuessError: 3 * roughError * size, Cutoff: new(r.ledger.Enough()), MaxIterations: iterations, MaxRows: strategy.LargeTasks}
}

// StartFrom replaces the guessed duals, and on a large problem takes a first bound from them.
func (r *Relaxer) StartFrom(ctx context.Context, duals spp.Duals) error {
	if len(duals.Tasks) != r.model.Tasks || len(duals.Side) != len(r.model.Side.Rows) {
		return errors.New("the guessed duals do not match the tasks and side rows")
	}
	if r.model.Guess = duals; !r.Large() {
		return nil
	}
	first, err := r.Estimate(ctx, r.Origin(), nil, r.counts.Free(), r.roughEffort(roughError, 1))
	if first == nil {
		return err
	}
	return cmp.Or(r.ledger.Raise(first.LowerBound), err)
}

// SolveRestricted roughly solves the relaxation over an oracle that knows only some
// columns. The whole relaxation later starts from there.
func (r *Relaxer) SolveRestricted(ctx context.Context, oracle pricing.Oracle, duals spp.Duals) (*Node, error) {
	const iterations = 25
	from := r.originAt(duals, unproved{oracle})
	if p, has := oracle.(partitioned); has {
		if from.Partition, from.Aggregated = p.Partition(), r.opts.Method != colgen.Standard; from.Partition == nil {
			return nil, errors.New("the likely oracle has no partition")
		}
	}
	at, err := r.Estimate(ctx, from, nil, r.counts.Free(), r.roughEffort(roughError, iterations))
	if err == nil {
		r.model.Columns, r.restricted = slices.Concat(r.model.Columns, at.Columns), at.Point
	}
	return at, err
}

// partitioned is an oracle whose compatible columns are enough for a good solution.
type partitioned interface {
	Partition() *aggregation.Partition
}

// unproved keeps an oracle that knows only some columns from moving a bound.
type unproved struct{ pricing.Oracle }

func (u unproved) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	result, err := u.Oracle.Price(ctx, request)
	return pricing.Result{Columns: result.Columns}, foreign.Seal(ctx, err)
}

// SolveRoot estimates the relaxation, whose duals and columns guide the search.
func (r *Relaxer) SolveRoot(ctx context.Context) (accuracy float64, err error) {
	const roughIterations = 300
	from := r.Reference().With(r.ledger.Best().Columns)
	effort := colgen.Effort{Error: r.Accuracy(from), Cutoff: new(r.ledger.Enough()), MaxRows: strategy.RootInteriorTasks}
	if r.Large() {
		effort, from.Point = r.roughEffort(roughError/10, roughIterations), r.restricted
	}
	if r.counts.Traded() {
		effort.Error, effort.MaxIterations = max(effort.Error, r.roughEffort(roughError/10, 0).Error), roughIterations
	}
	if r.model.Tasks > strategy.CoarseTasks {
		// The dive begins on rough estimates anyway.
		effort.Error = max(effort.Error, r.roughEffort(r.ledger.Gap()/10, 0).Error)
	}
	if r.Huge() {
		effort.MaxIterations = strategy.HugeIterations
	} else if r.Large() && r.Width() > 1 {
		effort.MaxIterations = roughIterations / 2
	}
	root, err := r.Estimate(ctx, from, nil, from.Box, effort)
	// With no good guess to start from, the duals may stall on their long way.
	const restarts, far = 5, 100
	for k := 0; k < restarts && err == nil && r.Plain() && root.Error > far*effort.Error && root.LowerBound <= r.ledger.Enough(); k++ {
		root, err = r.Estimate(ctx, root, nil, from.Box, effort)
	}
	if root == nil {
		return 0, err
	}
	r.root = root
	return effort.Error, cmp.Or(r.ledger.Raise(root.LowerBound), err)
}

// Options returns those of the first relaxation.
func (r *Relaxer) Options() colgen.Options { return r.opts }
