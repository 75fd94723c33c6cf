package prove

import (
	"cmp"
	"context"
	"math"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/internal/work"
)

// Tighten has ever less weight while its proofs fail. It waits for [Relaxed], whose proofs are quicker.
type Tighten struct{ spent float64 }

// Claim implements [state.Operator].
func (t *Tighten) Claim(s *state.State) search.Claim {
	claim := reading(s).claimToTighten(t.spent)
	claim.Ready = claim.Ready && !s.AwaitsRelaxed && s.Problem.Plan.Proofs.OfOwnModel
	return claim
}

// Attempt implements [state.Operator].
func (t *Tighten) Attempt(ctx context.Context, s *state.Snapshot) error {
	ctx, done := work.Totalling(ctx, &t.spent)
	defer done()
	return on(s).tighten(ctx)
}

func (p prover) claimToTighten(spent float64) search.Claim {
	failures, isLoose := p.regions.Failures, p.isLoose()
	return search.Claim{
		Ready:    isLoose || p.fractionalCount() >= 0,
		Weight:   p.urgency() * p.potential() / float64(1+failures*failures),
		Optional: failures > 1 || !isLoose && spent > p.problem.Plan.BriefWork,
	}
}

// urgency is high if a proof of the estimate would end the search, and before the first proof, while the bound says
// little of the solutions.
func (p prover) urgency() float64 {
	book, isFirst := p.problem.Ledger, !p.regions.HasTried
	switch r, ok := p.regions.Least(); {
	case !ok, isFirst && p.problem.Plan.Root.Overestimates:
	case isFirst && p.problem.Plan.Model.ProvesAtOnce:
		return 3
	case p.spare(r) > 0:
		return 10
	case isFirst && book.Solved() && book.Cost()-r.Node.Value < r.Node.Value-book.Bound():
		return 3
	}
	return 1
}

// potential is the share of the gap that lies below the least region's estimate. It is never small, since a split may
// raise the estimate.
func (p prover) potential() float64 {
	const least = 0.15
	book := p.problem.Ledger
	r, ok := p.regions.Least()
	if !ok || !book.Solved() || math.IsInf(book.Bound(), -1) || !p.problem.Counts.TradeOff() {
		return 1
	}
	return min(max(2*(r.Node.Value-book.Bound())/(book.Cost()-book.Bound()), least), 1)
}

// spare is half of what a region's proof may lose, and still reach the gap that is asked for. It is zero if that is
// too little to aim at. A rough estimate may be above the best cost, which no bound can be.
func (p prover) spare(r state.Region) float64 {
	book := p.problem.Ledger
	spare := (min(r.Node.Value, book.Cost()) - book.Enough()) / 2
	if book.Solved() && spare > p.accuracy(r) {
		return spare
	}
	return 0
}

// tighten estimates and proves the least region again. If that could gain little
// beside rounding one of its counts, it first cuts the region in two.
func (p prover) tighten(ctx context.Context) error {
	r, _ := p.regions.Least()
	count := p.fractionalCount()
	if count >= 0 && (!p.isLoose() || r.Node.Value-r.Bound < p.problem.Counts.ColumnCost/2) {
		below, above := r.Node.Box.Cut(count, p.problem.Count(r.Node, count))
		if err := p.gather(func(rs *state.Regions) { rs.Split(r.ID, below, above) }); err != nil {
			return err
		}
	}
	return p.refine(ctx)
}

// refine estimates the least region, and proves it. An oracle that is a heuristic proves a bound the sooner the more it
// may lose, so each try gives up a third of what the last one did.
func (p prover) refine(ctx context.Context) error {
	problem, book := p.problem, p.problem.Ledger
	r, _ := p.regions.Least()
	accuracy, from, before := p.accuracy(r), r.Node.With(book.Best().Columns), r.Bound
	loss := max(min(r.Loss/3, (from.Value-max(r.Bound, book.Bound()))/3,
		problem.Plan.Proofs.MostLoss*math.Abs(from.Value)), accuracy)
	loss = min(loss, cmp.Or(p.spare(r), loss))
	effort := colgen.Effort{
		Error: loss, GuessError: 10 * accuracy, Cutoff: new(book.Enough()), Prove: true,
		MaxIterations: max(problem.Plan.Estimates.Iterations/2, 50), Anneal: problem.Plan.Proofs.Anneal,
		OnBound: func(bound float64) error { return p.raise(&r, bound) },
	}
	total := problem.Counts.Total
	if !r.Estimated && total >= 0 && from.Box[total].Lower > problem.Count(from, total) {
		from = problem.Held(from, total)
	} else if !r.Estimated {
		effort.GuessError = problem.ColumnScale(from)
	}
	if settings := problem.Plan.Proofs; settings.FirstWeight > 0 {
		from.ProximalWeight = settings.FirstWeight
	}
	next, err := problem.Estimate(ctx, from, nil, effort)
	if next == nil {
		return err
	}
	next.Aim = min(next.Aim, accuracy)
	hasGained := !r.Estimated || next.LowerBound-before > max(next.Value-next.LowerBound, accuracy)/10
	return cmp.Or(p.gather(func(rs *state.Regions) {
		rs.Failures, rs.HasTried = rs.Failures+1, true
		if hasGained {
			rs.Failures = 0
		}
		rs.Change(r.ID, func(r *state.Region) {
			r.Node, r.Estimated, r.Loss, r.Bound = next, true, loss, max(r.Bound, next.LowerBound)
		})
	}), err)
}
