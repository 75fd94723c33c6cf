package proof

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/exact"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// nextLimit is the number of columns to list for a region: four times those that fell short.
func (p *Prover) nextLimit(r *region) int {
	return cmp.Or(4*r.listed, 10*max(p.Model.Tasks, len(p.Model.Side.Rows))+100)
}

// CanOverGenerate reports whether the oracle enumerates, and the columns of the next try would fit in memory.
func (p *Prover) CanOverGenerate() bool {
	const mostEntries = 2e7
	r := p.least()
	if _, able := p.Model.Oracle.(pricing.Enumerator); !able || r == nil || r.BoundDuals.Tasks == nil && r.BoundDuals.Side == nil {
		return false
	}
	return p.nextLimit(r)*(max(subset.Entries(r.Columns)/max(len(r.Columns), 1), 10)+1) <= mostEntries
}

// OverGenerate tries to close the region of least bound by Theorem 4.
func (p *Prover) OverGenerate(ctx context.Context) error {
	r := p.least()
	r.listed = p.nextLimit(r)
	err := p.overGenerate(ctx, r, r.BoundDuals, r.listed, 0)
	return cmp.Or(p.gather(), err)
}

// OverGenerateAt tries a short proof at the duals of an all-integer basis.
func (p *Prover) OverGenerateAt(ctx context.Context, taskDuals []float64) error {
	if !p.CanOverGenerate() {
		return nil
	}
	duals := spp.Duals{Tasks: taskDuals, Side: make([]float64, len(p.Model.Side.Rows)+len(p.Counts.Sets))}
	err := p.overGenerate(ctx, p.least(), duals, 10*p.Model.Tasks, 20)
	return cmp.Or(p.gather(), err)
}

// overGenerate lists the best columns at some duals, and searches them exactly. The region's bound rises to
// the lesser of what the search proves, and of what Theorem 4 proves of solutions that use other columns.
func (p *Prover) overGenerate(ctx context.Context, r *region, duals spp.Duals, limit, maxNodes int) error {
	side := p.Counts.Side(p.Model.Side, r.Box)
	columns, outside, err := p.listColumns(ctx, side, dual.Admissible(side, duals), limit)
	if err != nil {
		return err
	}
	problem, complete, err := p.List(side, nil, columns)
	if err != nil {
		return err
	}
	return exact.Search{
		Problem: problem, Columns: subset.Range(problem.Len()), MaxNodes: maxNodes, Threads: p.Options.Threads,
		Round: p.Ledger.RoundUp, Cutoff: p.Ledger.Ceiling,
		OnSolution: func(chosen []int32) error {
			return p.Ledger.Offer(ctx, subset.Columns(problem, chosen), ledger.StepExact)
		},
		OnBound: func(inside float64) error {
			if complete {
				r.bound = max(r.bound, min(inside, outside))
			}
			return p.gather()
		},
	}.Run(ctx)
}

// listColumns returns up to limit columns that a wanted solution could use, and a
// bound on the wanted solutions that use any other.
func (p *Prover) listColumns(ctx context.Context, side spp.Side, duals spp.Duals, limit int) (columns []spp.Column, outside float64, err error) {
	enumerator, _ := p.Model.Oracle.(pricing.Enumerator)
	ctx, done := work.Totalling(ctx, &p.Listing)
	defer done()
	request := pricing.Request{Duals: spp.Duals{Tasks: duals.Tasks, Side: duals.Side[:len(p.Model.Side.Rows)]}, Limit: limit}
	if columns, err = enumerator.Enumerate(ctx, request); err != nil || len(columns) == limit {
		return columns, math.Inf(-1), err
	}
	allowance := dual.ExtentOf(p.Root.Columns, p.Ledger.Best().Columns, columns).Allowance(duals).Total(p.MostColumns())
	theorem := newCondition(side, duals, columns, allowance)
	floor, err := theorem.packingFloor(ctx, nil)
	if err != nil {
		return nil, 0, err
	}
	floor = max(floor, theorem.cardinalityFloor(p.MostColumns()))
	margin := allowance + 4*accurate.Epsilon*math.Abs(floor) + math.SmallestNonzeroFloat64
	request.Threshold = min(max(p.Ledger.Ceiling()-floor, 0)*(1+1e-9)+2*margin, math.MaxFloat64)
	if columns, err = enumerator.Enumerate(ctx, request); err != nil {
		return nil, 0, err
	}
	if outside = math.Inf(1); len(columns) == limit {
		outside = accurate.AddDown(floor-margin, dual.ReducedCost(duals, columns[limit-1]))
	}
	return p.dropByPacking(ctx, theorem, columns, floor), outside, ctx.Err()
}

// dropByPacking applies Example 2 to each column, where the gains are large and few enough for that to pay.
func (p *Prover) dropByPacking(ctx context.Context, theorem condition, columns []spp.Column, floor float64) []spp.Column {
	const mostEntries = 2e6
	if p.Taskless || theorem.value-floor < (p.Ledger.Ceiling()-floor)/4 || len(columns)*(subset.Entries(theorem.gaining)+p.Model.Tasks) > mostEntries {
		return columns
	}
	return slices.DeleteFunc(columns, func(column spp.Column) bool {
		own, err := theorem.packingFloor(ctx, column.Tasks)
		return err == nil && accurate.AddDown(own, dual.ReducedCost(theorem.duals, column)) > p.Ledger.Ceiling()
	})
}
