// Package proof raises the bound: by duals, by rounding counts, and by over-generation
// with Theorem 4 of Rönnberg and Larsson.
package proof

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/spp"
)

// Prover raises the bound. It keeps regions which together hold every solution that
// is better than the best.
type Prover struct {
	ledger      *ledger.Generated
	relaxer     *relaxation.Relaxer
	threads     int
	regions     []*region
	refinements int
	exact       bool    // whether BoundExactly has ended
	loss        float64 // the next for Shrink, or negative once it has given up
}

// NewProver begins with one region, the root, which was estimated to the given accuracy.
func NewProver(book *ledger.Generated, r *relaxation.Relaxer, accuracy float64, threads int) *Prover {
	root := r.Root()
	return &Prover{ledger: book, relaxer: r, threads: threads, regions: []*region{{box: root.Box, bound: root.LowerBound, last: root, accuracy: accuracy}}}
}

// region is a box of counts with a bound on the solutions in it. Regions split
// only the few counts, never the columns, so pricing stays as it is.
type region struct {
	box   relaxation.Box
	bound float64
	// last is its own estimate if it has one, and otherwise its parent's.
	last *relaxation.Node
	// accuracy is what its own estimate aimed at, or +Inf.
	accuracy float64
}

// Gather drops the regions that hold no wanted solution, and takes the least bound of the rest.
func (p *Prover) Gather() error {
	p.regions = slices.DeleteFunc(p.regions, func(r *region) bool { return math.IsInf(r.bound, 1) || p.ledger.RoundUp(r.bound) > p.ledger.Ceiling() })
	slices.SortStableFunc(p.regions, func(a, b *region) int { return cmp.Compare(a.bound, b.bound) })
	if len(p.regions) == 0 {
		return p.ledger.RaiseWanted(math.Inf(1))
	}
	return p.ledger.RaiseWanted(p.regions[0].bound)
}

// Certify has a heuristic oracle prove the region of least bound, from a better estimate than the last.
func (p *Prover) Certify(ctx context.Context) error {
	if err := p.Gather(); err != nil || !p.relaxer.Heuristic() {
		return err
	}
	r := p.regions[0]
	r.last = r.last.With(p.ledger.Best().Columns)
	err := p.refine(ctx, r, p.accuracy(r))
	return cmp.Or(p.Gather(), err)
}

// Tighten is one step of rounding the counts, or of proving the least bound afresh.
func (p *Prover) Tighten(ctx context.Context) (err error) {
	if err := p.Gather(); err != nil {
		return err
	}
	if !math.IsInf(p.regions[0].accuracy, 1) && !p.relaxer.Large() && p.branchOnCount(p.regions[0]) {
		err = p.Certify(ctx)
	}
	if err != nil {
		return err
	}
	return p.Certify(ctx)
}

// accuracy is the error to allow in a region's estimate. Proofs from a heuristic oracle
// are dear, so there it is enough to be small beside the gap.
func (p *Prover) accuracy(r *region) float64 {
	accuracy := p.relaxer.Accuracy(r.last)
	if gap := p.ledger.Cost() - r.last.Value; p.relaxer.Heuristic() && (p.relaxer.Counts().Traded() || p.relaxer.Huge()) && gap < math.Inf(1) {
		return max(accuracy, min(gap/20, math.Abs(r.last.Value)/1000))
	}
	return accuracy
}

// RoundCounts raises the bound by rounding the counts. It refines or splits the
// region of least bound, until that one's counts are whole.
func (p *Prover) RoundCounts(ctx context.Context) error {
	const mostEstimates = 30 // in the whole search; a handful is usual
	for p.refinements < mostEstimates {
		if err := p.Gather(); err != nil || p.relaxer.Large() || p.dear() {
			return err
		}
		r := p.regions[0]
		if !math.IsInf(r.accuracy, 1) && p.branchOnCount(r) {
			continue
		}
		accuracy := p.accuracy(r)
		if r.accuracy <= 3*accuracy {
			return nil
		}
		if err := p.refine(ctx, r, accuracy); err != nil {
			return cmp.Or(p.Gather(), err)
		}
		p.refinements++
	}
	return p.Gather()
}

// dear reports whether rounding the counts takes too many proofs for what it gains.
func (p *Prover) dear() bool {
	return p.relaxer.Heuristic() && p.relaxer.Counts().Traded() && p.relaxer.Model().Tasks > strategy.DirectionTasks
}

// branchOnCount cuts the first region in two if one of its counts is fractional, by the total first.
func (p *Prover) branchOnCount(r *region) bool {
	tolerance := relaxation.CountTolerance
	if p.relaxer.Counts().ColumnCost > 0 {
		tolerance = min(max(2*r.accuracy/p.relaxer.Counts().ColumnCost, 1e-4), tolerance)
	}
	for k := range p.relaxer.Counts().Sets {
		count := (k + max(p.relaxer.Counts().Total, 0)) % len(p.relaxer.Counts().Sets)
		if value := p.relaxer.Count(r.last, count); r.box.Cuttable(count, value, tolerance) && p.relaxer.Matters(count) {
			below, above := r.box.Cut(count, value)
			p.regions = append(p.regions[1:], &region{below, r.bound, r.last, math.Inf(1)}, &region{above, r.bound, r.last, math.Inf(1)})
			return true
		}
	}
	return false
}

func (p *Prover) refine(ctx context.Context, r *region, accuracy float64) error {
	const mostIterations = 150
	effort := colgen.Effort{Error: accuracy, GuessError: 10 * accuracy, Cutoff: new(p.ledger.Enough()), MaxIterations: mostIterations, Prove: true, MaxRows: strategy.RootInteriorTasks}
	from := r.last
	if p.relaxer.Huge() || p.relaxer.Large() && p.relaxer.Width() > 1 {
		effort.MaxIterations = strategy.HugeIterations
	}
	if math.IsInf(r.accuracy, 1) {
		effort.GuessError = p.relaxer.ColumnScale(from)
		if total := p.relaxer.Counts().Total; total >= 0 && math.IsInf(from.Box[total].Lower, -1) && r.box[total].Lower > p.relaxer.Count(from, total) {
			from, effort.GuessError = p.relaxer.Held(from, total), 10*accuracy
		}
	}
	next, err := p.relaxer.Estimate(ctx, from, nil, r.box, effort)
	if next == nil {
		return err
	}
	r.bound, r.last, r.accuracy = max(r.bound, next.LowerBound), next, accuracy
	return err
}

// BoundAtVertex closes a gap that is too small for an estimate, with the simplex
// method's duals. Costs with no common step need it.
func (p *Prover) BoundAtVertex(ctx context.Context) error {
	const tiny = 1e-6
	if !p.ledger.Solved() || p.ledger.Cost()-p.ledger.Bound() > tiny*max(p.ledger.Size(), 1) || p.relaxer.Large() {
		return nil
	}
	for _, r := range p.regions {
		model := p.relaxer.ModelAt(r.last, nil, r.box)
		result, err := colgen.Solve(ctx, model, colgen.Options{Method: colgen.Standard, Master: colgen.Simplex, Smoothing: -1, Threads: p.threads})
		if err == nil {
			r.bound = max(r.bound, result.LowerBound)
		} else if !errors.Is(err, colgen.ErrUnproved) {
			return err
		}
	}
	return cmp.Or(p.Gather(), ctx.Err())
}

// BoundExactly solves the relaxation to the end, once. An estimate may fall just short of a bound
// that would round up.
func (p *Prover) BoundExactly(ctx context.Context) error {
	if p.exact {
		return nil
	}
	for _, r := range p.regions {
		result, err := colgen.Solve(ctx, p.relaxer.ModelAt(r.last, nil, r.box), colgen.Options{Method: colgen.Standard, Threads: p.threads})
		if errors.Is(err, colgen.ErrUnproved) {
			continue
		} else if err != nil {
			return err
		}
		if result.LowerBound > r.bound {
			r.bound, r.last = result.LowerBound, r.last.With(nil)
			r.last.Duals, r.last.BoundDuals, r.last.Columns = result.Duals, result.Duals, result.Columns
		}
	}
	p.exact = ctx.Err() == nil
	return cmp.Or(p.Gather(), ctx.Err())
}

// allowance is that for the oracle's rounding at some duals, going by the columns met so far and some more.
func (p *Prover) allowance(duals spp.Duals, more []spp.Column) dual.Allowance {
	return dual.ExtentOf(p.relaxer.Root().Columns, p.ledger.Best().Columns, more).Allowance(duals)
}
