package prove

import (
	"math"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/state"
)

// prover is a problem with its regions.
type prover struct {
	problem *relaxation.Problem
	regions *state.Regions
	// propose changes the regions, given their ledger. It is nil if they are only read.
	propose func(func(*state.Regions, *ledger.Generated))
}

func reading(s *state.State) prover { return prover{problem: &s.Problem, regions: &s.Regions} }

func on(s *state.Snapshot) prover {
	return prover{&s.Problem, &s.Regions, func(change func(*state.Regions, *ledger.Generated)) {
		s.Propose(func(s *state.State) { change(&s.Regions, s.Ledger()) })
	}}
}

// change applies a function to a region and to the caller's copy of it, and gives the ledger the least bound of all.
func (p prover) change(r *state.Region, change func(*state.Region)) error {
	change(r)
	id := r.ID
	return p.gather(func(rs *state.Regions) { rs.Change(id, change) })
}

func (p prover) gather(change func(*state.Regions)) error {
	p.propose(func(rs *state.Regions, book *ledger.Generated) {
		change(rs)
		rs.Gather(book)
	})
	least, _ := p.regions.Least()
	return p.problem.Ledger.RaiseWanted(least.Bound)
}

// raise counts a bound on a region.
func (p prover) raise(r *state.Region, bound float64) error {
	return p.change(r, func(r *state.Region) { r.Bound = max(r.Bound, bound) })
}

// accuracy is the error to allow in a region's estimate.
func (p prover) accuracy(r state.Region) float64 {
	accuracy := p.problem.Accuracy(r.Node)
	if p.problem.Plan.Proofs.ToGap {
		book := p.problem.Ledger
		lacking := book.Enough() - book.Bound() // of the gap that is asked for
		return max(accuracy, min((book.Cost()-r.Node.Value)/20, math.Abs(r.Node.Value)/1000, lacking/6))
	}
	return accuracy
}

// isLoose reports whether the least bound could rise by a closer estimate, or by a closer proof of the last.
func (p prover) isLoose() bool {
	r, ok := p.regions.Least()
	if !ok {
		return false
	}
	allowed := 3 * p.accuracy(r)
	if !r.Estimated || r.Node.Aim > allowed {
		return true
	}
	// An estimate that its own proof has overtaken says nothing of what is left, so proofs go on while they gain.
	isOvertaken := r.Node.Value <= r.Node.LowerBound && r.Node.Error > allowed && p.regions.Failures == 0
	return !r.Solved && (r.Node.Value-r.Bound > allowed || isOvertaken)
}

// fractionalCount returns a count that is fractional in the least region, the total first, or -1.
func (p prover) fractionalCount() int {
	const mostSplits = 50 // where counts tie, splitting could go on for ever, and over-generation does better
	r, ok := p.regions.Least()
	if !ok || !r.Estimated || p.regions.Splits >= mostSplits {
		return -1
	}
	counts, tolerance := p.problem.Counts, relaxation.CountTolerance
	if counts.ColumnCost > 0 {
		tolerance = min(max(2*r.Node.Aim/counts.ColumnCost, 1e-4), tolerance)
	}
	for k := range counts.Sets {
		count := (k + max(counts.Total, 0)) % len(counts.Sets)
		if r.Node.Box.Cuttable(count, p.problem.Count(r.Node, count), tolerance) && p.problem.Matters(count) {
			return count
		}
	}
	return -1
}
