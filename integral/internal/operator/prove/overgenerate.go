package prove

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/exact"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/proof"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// OverGenerate must end in a proof if there is no solution, or if the plan says so. Where columns are counted, many
// solutions tie, and it gets a few seconds once all else has failed. Enumeration can take for ever even on a small
// problem, so the search waits only some ten seconds for the oracle.
type OverGenerate struct {
	// listing is the part of the work spent that went on enumeration.
	spent, listing float64
}

// Claim implements [state.Operator].
func (o *OverGenerate) Claim(s *state.State) search.Claim {
	p, settings, solved := reading(s), s.Problem.Plan, s.Ledger().Solved()
	isSettled := !p.isLoose() && p.fractionalCount() < 0 && !p.canSolve()
	isDue := settings.Proofs.Eager && isSettled || s.IsStuck() && (isSettled || s.Regions.Failures > 0)
	claim := search.Claim{
		Ready: (settings.Proofs.Near || !solved) && p.canOverGenerate() && isDue, Weight: 1,
		Optional: solved && !settings.Proofs.Persistent && o.spent > settings.BriefWork/3 || o.listing > 3*settings.BriefWork,
	}
	if claim.Optional {
		claim.Weight = s.PrimalWeight() / 8
	}
	return claim
}

// Attempt implements [state.Operator].
func (o *OverGenerate) Attempt(ctx context.Context, s *state.Snapshot) error {
	ctx, done := work.Totalling(ctx, &o.spent)
	defer done()
	p := on(s)
	r, _ := s.Regions.Least()
	limit := p.nextLimit(r)
	if err := p.change(&r, func(r *state.Region) { r.Listed = limit }); err != nil {
		return err
	}
	listing, listed := work.Totalling(ctx, &o.listing)
	columns, outside, err := p.listColumns(listing, r, r.Node.BoundDuals, limit)
	listed()
	if errors.Is(err, pricing.ErrTooMany) {
		err = p.change(&r, func(r *state.Region) { r.Listed = mostEntries })
	}
	if err != nil {
		return err
	}
	return p.searchColumns(ctx, r, columns, outside, 0)
}

// OverGenerateAt tries a short proof at the duals of an all-integer basis.
func OverGenerateAt(ctx context.Context, s *state.Snapshot, taskDuals []float64) error {
	const columnsPerTask, mostNodes = 10, 20
	p := on(s)
	if !p.canOverGenerate() {
		return nil
	}
	r, _ := s.Regions.Least()
	duals := spp.Duals{Tasks: taskDuals, Side: make([]float64, len(r.Node.Duals.Side))}
	columns, outside, err := p.listColumns(ctx, r, duals, columnsPerTask*len(taskDuals))
	if err != nil && !errors.Is(err, pricing.ErrTooMany) {
		return err
	}
	return p.searchColumns(ctx, r, columns, outside, mostNodes)
}

// nextLimit is the number of columns to list for a region: four times those that fell short.
func (p prover) nextLimit(r state.Region) int {
	return cmp.Or(4*r.Listed, 10*max(p.problem.Model.Tasks, len(p.problem.Model.Side.Rows))+100)
}

const mostEntries = 2e7

// canOverGenerate reports whether the oracle enumerates, and the columns of the next try would fit in memory.
func (p prover) canOverGenerate() bool {
	r, ok := p.regions.Least()
	_, enumerates := p.problem.Model.Oracle.(pricing.Enumerator)
	if !ok || !enumerates || r.Node.BoundDuals.Tasks == nil && r.Node.BoundDuals.Side == nil {
		return false
	}
	length := subset.Entries(r.Node.Columns) / max(len(r.Node.Columns), 1)
	return p.nextLimit(r)*(max(length, 10)+1) <= mostEntries
}

// listColumns returns up to limit columns that a wanted solution in a region could use, and by Theorem 4 a bound on the
// wanted solutions that use any other. Both hold beside [pricing.ErrTooMany] too.
func (p prover) listColumns(
	ctx context.Context, r state.Region, duals spp.Duals, limit int,
) (columns []spp.Column, outside float64, err error) {
	problem, book := p.problem, p.problem.Ledger
	side := problem.Counts.Side(problem.Model.Side, r.Node.Box)
	duals = dual.Admissible(side, duals)
	enumerator, _ := problem.Model.Oracle.(pricing.Enumerator)
	request := pricing.Request{Duals: problem.Own(duals), Limit: limit}
	if columns, err = enumerator.Enumerate(ctx, request); err != nil || len(columns) == limit {
		return columns, math.Inf(-1), err
	}
	allowance := dual.ExtentOf(r.Node.Columns, book.Best().Columns, columns).Allowance(duals).Total(problem.MostColumns())
	theorem := proof.NewCondition(side, duals, columns, allowance)
	floor, err := theorem.PackingFloor(ctx, nil)
	if err != nil {
		return nil, 0, err
	}
	floor = max(floor, theorem.CardinalityFloor(problem.MostColumns()))
	margin := allowance + 4*accurate.Epsilon*math.Abs(floor) + math.SmallestNonzeroFloat64
	request.Threshold = min(max(book.Ceiling()-floor, 0)*(1+1e-9)+2*margin, math.MaxFloat64)
	columns, shortfall := enumerator.Enumerate(ctx, request)
	if shortfall != nil && (!errors.Is(shortfall, pricing.ErrTooMany) || len(columns) == 0) {
		return nil, math.Inf(-1), shortfall
	}
	outside = math.Inf(1)
	if len(columns) == limit || shortfall != nil {
		outside = accurate.AddDown(floor-margin, dual.ReducedCost(duals, columns[len(columns)-1]))
	}
	unusable := theorem.Unusable(ctx, len(columns), floor, book.Ceiling())
	if unusable != nil && !problem.Taskless {
		columns = slices.DeleteFunc(columns, unusable)
	}
	return columns, outside, cmp.Or(ctx.Err(), shortfall)
}

// searchColumns searches some columns exactly. The region's bound rises to the lesser of what the search proves, and of
// a bound on the solutions that use other columns.
func (p prover) searchColumns(
	ctx context.Context, r state.Region, columns []spp.Column, outside float64, mostNodes int,
) error {
	book := p.problem.Ledger
	listed, complete, err := p.problem.List(p.problem.Counts.Side(p.problem.Model.Side, r.Node.Box), nil, columns)
	if err != nil {
		return err
	}
	if !complete {
		outside = math.Inf(-1)
	}
	err = exact.Search{
		Problem: listed, Columns: subset.Range(listed.Len()), MaxNodes: mostNodes, Threads: p.problem.Options.Threads,
		Round: book.RoundUp, Cutoff: book.Ceiling,
		OnSolution: func(chosen []int32) error { return book.Offer(ctx, subset.Columns(listed, chosen), ledger.StepExact) },
		OnBound:    func(inside float64) error { return p.raise(&r, min(inside, outside)) },
	}.Run(ctx)
	return cmp.Or(p.raise(&r, math.Inf(-1)), err) // a better solution may have closed regions
}
