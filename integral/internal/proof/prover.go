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
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/internal/numeric/coin"
)

// Prover raises the bound. It keeps regions which together hold every solution that is better than the best.
type Prover struct {
	*relaxation.Relaxer
	// IsQuick says that the oracle proves a floor as soon as it prices.
	IsQuick bool
	regions []*region
	splits  int
	// Failures counts the refinements in a row that left a region's bound about as far from its estimate.
	Failures int
	// HasSettled says that a refinement has failed, or left little between a bound and its estimate.
	HasSettled bool
	// Listing is the work that the oracle has spent on enumeration.
	Listing  float64
	hasTried bool
}

// region is a box of counts with a bound on the solutions in it. Regions split
// only the few counts, never the columns, so pricing stays as it is.
type region struct {
	// Node is its own estimate if it has one, and otherwise its parent's in its own box.
	*relaxation.Node
	estimated, solved bool
	bound             float64
	// loss is what the last proof gave up to be quick.
	loss float64
	// listed is the limit of its last over-generation.
	listed int
}

// least returns the region of least bound, which at first is the root. It returns nil before that is solved.
func (p *Prover) least() *region {
	if p.regions == nil && p.Relaxer != nil && p.Root != nil {
		p.regions = []*region{{Node: p.Root, estimated: true, bound: p.Root.LowerBound, loss: math.Inf(1)}}
	}
	if len(p.regions) == 0 {
		return nil
	}
	return p.regions[0]
}

// gather drops the regions that hold no wanted solution, and takes the least bound of the rest.
func (p *Prover) gather() error {
	p.regions = slices.DeleteFunc(p.regions, func(r *region) bool { return math.IsInf(r.bound, 1) || p.Ledger.RoundUp(r.bound) > p.Ledger.Ceiling() })
	slices.SortStableFunc(p.regions, func(a, b *region) int { return cmp.Compare(a.bound, b.bound) })
	if len(p.regions) == 0 {
		return p.Ledger.RaiseWanted(math.Inf(1))
	}
	return p.Ledger.RaiseWanted(p.regions[0].bound)
}

// raise counts a bound on a region while its proof goes on.
func (p *Prover) raise(r *region, bound float64) error {
	r.bound = max(r.bound, bound)
	return p.gather()
}

// accuracy is the error to allow in a region's estimate. Where no count is rounded, it is enough to be small beside the gap.
func (p *Prover) accuracy(r *region) float64 {
	if gap := p.Ledger.Cost() - r.Value; p.Counts.ColumnCost == 0 || p.Large() {
		return max(p.Accuracy(r.Node), min(gap/20, math.Abs(r.Value)/1000))
	}
	return p.Accuracy(r.Node)
}

// IsLoose reports whether the least bound could rise by a closer estimate, or by a closer proof of the last.
func (p *Prover) IsLoose() bool {
	r := p.least()
	if r == nil {
		return false
	}
	allowed := 3 * p.accuracy(r)
	return !r.estimated || r.Aim > allowed || r.Value-r.bound > allowed && !r.solved
}

// CanSplit reports whether the region of least bound has a fractional count.
func (p *Prover) CanSplit() bool { return p.least() != nil && p.fractionalCount(p.least()) >= 0 }

// fractionalCount returns one of a region's, the total first, or -1.
func (p *Prover) fractionalCount(r *region) int {
	const mostSplits = 50 // where counts tie, splitting could go on for ever, and over-generation does better
	if p.splits == mostSplits {
		return -1
	}
	tolerance := relaxation.CountTolerance
	if p.Counts.ColumnCost > 0 {
		tolerance = min(max(2*r.Aim/p.Counts.ColumnCost, 1e-4), tolerance)
	}
	for k := range p.Counts.Sets {
		count := (k + max(p.Counts.Total, 0)) % len(p.Counts.Sets)
		if r.estimated && r.Box.Cuttable(count, p.Count(r.Node, count), tolerance) && p.Matters(count) {
			return count
		}
	}
	return -1
}

// Tighten estimates and proves the region of least bound again. If that could gain little beside
// rounding one of its counts, it first cuts the region in two.
func (p *Prover) Tighten(ctx context.Context) error {
	r := p.least()
	if count := p.fractionalCount(r); count >= 0 && (!p.IsLoose() || r.Value-r.bound < p.Counts.ColumnCost/2) {
		p.splits++
		below, above := r.Box.Cut(count, p.Count(r.Node, count))
		p.regions = append(p.regions[1:], &region{Node: r.In(below), bound: r.bound}, &region{Node: r.In(above), bound: r.bound})
		if err := p.gather(); err != nil {
			return err
		}
	}
	err := p.refine(ctx, p.least())
	return cmp.Or(p.gather(), err)
}

// refine estimates a region, and proves it. An oracle that is a heuristic proves a bound the sooner the
// more it may lose, so each try gives up a third of what the last one did.
func (p *Prover) refine(ctx context.Context, r *region) error {
	mostLoss := 0.1
	if p.IsQuick {
		mostLoss /= 10
	}
	accuracy, from := p.accuracy(r), r.With(p.Ledger.Best().Columns)
	r.loss = max(min(r.loss/3, (r.Value-max(r.bound, p.Ledger.Bound()))/3, mostLoss*math.Abs(r.Value)), accuracy)
	if spare := p.spare(r); spare > 0 {
		r.loss = min(r.loss, spare)
	}
	effort := colgen.Effort{Error: r.loss, GuessError: 10 * accuracy, Cutoff: new(p.Ledger.Enough()), MaxIterations: max(p.Iterations()/2, 50), Prove: true}
	before := r.bound
	effort.OnBound = func(bound float64) error { return p.raise(r, bound) }
	if total := p.Counts.Total; !r.estimated && total >= 0 && r.Box[total].Lower > p.Count(from, total) {
		from = p.Held(from, total)
	} else if !r.estimated {
		effort.GuessError = p.ColumnScale(from)
	}
	next, err := p.Estimate(ctx, from, nil, effort)
	if next == nil {
		return err
	}
	if p.Failures++; !r.estimated || next.LowerBound-before > (next.Value-next.LowerBound)/10 {
		p.Failures = 0
	}
	next.Aim, p.hasTried = min(next.Aim, accuracy), true
	r.Node, r.estimated, r.bound = next, true, max(r.bound, next.LowerBound)
	p.HasSettled = p.HasSettled || p.Failures > 0 || !p.IsLoose() || r.Value-r.bound < (p.Ledger.Cost()-r.bound)/5
	return err
}

// spare is half of what a region's proof may lose, and still reach the gap that is asked for. It is zero if that is
// too little to aim at. A rough estimate may be above the best cost, which no bound can be.
func (p *Prover) spare(r *region) float64 {
	spare := (min(r.Value, p.Ledger.Cost()) - p.Ledger.Enough()) / 2
	if p.Ledger.Solved() && spare > p.accuracy(r) {
		return spare
	}
	return 0
}

// Urgency is a factor for the weight of tightening. It is high if a proof of the estimate would end the search, and before the
// first proof, while the bound says little of the solutions.
func (p *Prover) Urgency() float64 {
	switch r := p.least(); {
	case r == nil, p.Aggregation.InUse && !p.hasTried: // an aggregated root expects too much
	case p.spare(r) > 0:
		return 10
	case !p.hasTried && p.Ledger.Solved() && p.Ledger.Cost()-r.Value < r.Value-p.Ledger.Bound():
		return 3
	}
	return 1
}

// IsOvertaken reports whether another prover's bound is above the least region's estimate.
func (p *Prover) IsOvertaken() bool {
	r := p.least()
	return r != nil && r.estimated && p.HasSettled && p.Ledger.Bound() > p.Ledger.RoundUp(r.Value+r.Aim)
}

// Potential is the share of the gap that lies below the least region's estimate. It is never small, since a split may raise that.
func (p *Prover) Potential() float64 {
	const least = 0.15
	r := p.least()
	if r == nil || !p.Ledger.Solved() || math.IsInf(p.Ledger.Bound(), -1) || !p.Counts.TradeOff() {
		return 1
	}
	return min(max(2*(r.Value-p.Ledger.Bound())/(p.Ledger.Cost()-p.Ledger.Bound()), least), 1)
}

// CanSolve reports whether the exact relaxation of the least region could close a fair part of the
// gap. An estimate may fall just short of a bound that would round up.
func (p *Prover) CanSolve() bool {
	r := p.least()
	if r == nil || r.solved || p.IsLoose() || p.Large() || !p.Ledger.Solved() {
		return false
	}
	return p.Ledger.RoundUp(r.Value+r.Error+r.Aim)-p.Ledger.Bound() > (p.Ledger.Cost()-p.Ledger.Bound())/4
}

// Solve solves that relaxation to the end. A tiny gap, as costs with no common step leave, needs the simplex method's duals.
func (p *Prover) Solve(ctx context.Context) error {
	const tiny = 1e-6
	r := p.least()
	r.solved = true
	for _, opts := range []colgen.Options{{}, {Master: colgen.Simplex, Smoothing: -1}} {
		if opts.Master == colgen.Simplex && p.Ledger.Cost()-r.bound > tiny*max(p.Ledger.Size(), 1) {
			break
		}
		opts.Method, opts.Threads = colgen.Standard, p.Options.Threads
		before := r.bound
		result, err := p.solveRaising(ctx, r, opts)
		if err == nil && result.LowerBound > before {
			r.bound, r.Node = max(r.bound, result.LowerBound), r.With(nil)
			r.Duals, r.BoundDuals, r.Columns = result.Duals, result.Duals, result.Columns
		} else if errors.Is(err, colgen.ErrUnproved) {
			err = nil
		}
		if err = cmp.Or(p.gather(), coin.UnlessGaveUp(err), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// solveRaising counts each bound as soon as it is proved, since the last iterations can take most of the time.
func (p *Prover) solveRaising(ctx context.Context, r *region, opts colgen.Options) (*colgen.Result, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var ended error
	opts.Progress = func(progress colgen.Progress) {
		if ended = cmp.Or(ended, p.raise(r, progress.LowerBound)); ended != nil {
			stop()
		}
	}
	result, err := colgen.Solve(ctx, p.ModelAt(r.Node, nil), opts)
	return result, cmp.Or(ended, err)
}
