package proof

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/exact"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// ProveWithin over-generates ever more columns in the region of least bound, until
// Theorem 4 closes it or the effort is spent.
func (p *Prover) ProveWithin(ctx context.Context, effort strategy.Proof) error {
	const growth = 4
	if _, able := p.relaxer.Model().Oracle.(pricing.Enumerator); !able || effort == (strategy.Proof{}) {
		return nil
	}
	rounds := make(map[*region]int)
	for {
		if err := p.RoundCounts(ctx); err != nil {
			return err
		}
		r := p.regions[0]
		limit := cmp.Or(growth*rounds[r], 10*p.relaxer.Model().Tasks+100)
		meanSize := subset.Entries(p.relaxer.Root().Columns)/max(len(p.relaxer.Root().Columns), 1) + 1
		if rounds[r] = limit; limit*meanSize > effort.Entries || r.last.BoundDuals.Tasks == nil {
			return nil
		}
		finished, err := p.overGenerate(ctx, r, r.last.BoundDuals, limit, effort.Pivots/(p.relaxer.Model().Tasks*p.relaxer.Model().Tasks)+1)
		if err = cmp.Or(p.Gather(), err); err != nil || !finished {
			return err
		}
	}
}

// overGenerate lists the best columns at some duals, and searches them exactly.
// The region's bound rises to the lesser of what the search proves, and of what
// Theorem 4 proves of solutions that use other columns.
func (p *Prover) overGenerate(ctx context.Context, r *region, duals spp.Duals, limit, maxNodes int) (finished bool, err error) {
	side := p.relaxer.Counts().Side(p.relaxer.Model().Side, r.box)
	columns, outside, err := p.listColumns(ctx, side, dual.Admissible(side, duals), limit)
	if err != nil {
		return false, err
	}
	problem, err := subset.ProblemOf(p.relaxer.Model().Tasks, side, columns)
	if err != nil {
		return false, err
	}
	err = exact.Search{
		Problem: problem, Columns: subset.Range(problem.Len()), MaxNodes: maxNodes, Threads: p.threads, Round: p.ledger.RoundUp,
		Cutoff: p.ledger.Ceiling,
		OnSolution: func(chosen []int32) error {
			return p.ledger.Offer(ctx, subset.Columns(problem, chosen), ledger.StepExact)
		},
		OnBound: func(inside float64) error {
			r.bound, finished = max(r.bound, min(inside, outside)), math.IsInf(inside, 1)
			return nil
		},
	}.Run(ctx)
	return finished, err
}

// listColumns returns up to limit columns that a wanted solution could use, and a
// bound on the wanted solutions that use any other.
func (p *Prover) listColumns(ctx context.Context, side spp.Side, duals spp.Duals, limit int) (columns []spp.Column, outside float64, err error) {
	enumerator, _ := p.relaxer.Model().Oracle.(pricing.Enumerator)
	request := pricing.Request{Duals: spp.Duals{Tasks: duals.Tasks, Side: duals.Side[:len(p.relaxer.Model().Side.Rows)]}, Limit: limit}
	if columns, err = enumerator.Enumerate(ctx, request); err != nil || len(columns) == limit {
		return columns, math.Inf(-1), err
	}
	allowance := p.allowance(duals, columns).Total(float64(p.mostColumns()))
	theorem := newCondition(side, duals, columns, allowance)
	floor, err := theorem.packingFloor(ctx, nil)
	if err != nil {
		return nil, 0, err
	}
	floor = max(floor, theorem.cardinalityFloor(p.mostColumns()))
	margin := allowance + 4*accurate.Epsilon*math.Abs(floor) + math.SmallestNonzeroFloat64
	request.Threshold = min(max(p.ledger.Ceiling()-floor, 0)*(1+1e-9)+2*margin, math.MaxFloat64)
	if columns, err = enumerator.Enumerate(ctx, request); err != nil {
		return nil, 0, err
	}
	if outside = math.Inf(1); len(columns) == limit {
		outside = accurate.AddDown(floor-margin, dual.ReducedCost(duals, columns[limit-1]))
	}
	return p.dropHopeless(ctx, theorem, columns, floor), outside, ctx.Err()
}

// dropHopeless applies Example 2 to each column, where the gains are large and few
// enough for that to pay.
func (p *Prover) dropHopeless(ctx context.Context, theorem condition, columns []spp.Column, floor float64) []spp.Column {
	const mostEntries = 2e6
	if theorem.value-floor < (p.ledger.Ceiling()-floor)/4 || len(columns)*(subset.Entries(theorem.gaining)+p.relaxer.Model().Tasks) > mostEntries {
		return columns
	}
	return slices.DeleteFunc(columns, func(column spp.Column) bool {
		own, err := theorem.packingFloor(ctx, column.Tasks)
		return err == nil && accurate.AddDown(own, dual.ReducedCost(theorem.duals, column)) > p.ledger.Ceiling()
	})
}

// mostColumns returns a limit on the columns of a wanted solution.
func (p *Prover) mostColumns() int {
	most := min(float64(p.relaxer.Model().Tasks), cmp.Or(max(p.relaxer.Model().MaxColumns, 0), math.Inf(1)))
	if p.relaxer.Model().MinCost > 0 {
		most = min(most, max(p.ledger.Ceiling(), 0)/p.relaxer.Model().MinCost+1e-9)
	}
	return int(most)
}

// OverGenerateAt tries a short proof at the duals of an all-integer basis.
func (p *Prover) OverGenerateAt(ctx context.Context, taskDuals []float64) error {
	const columnsPerTask, nodes = 10, 20
	if _, able := p.relaxer.Model().Oracle.(pricing.Enumerator); !able {
		return nil
	}
	duals := spp.Duals{Tasks: taskDuals, Side: make([]float64, len(p.relaxer.Model().Side.Rows)+len(p.relaxer.Counts().Sets))}
	_, err := p.overGenerate(ctx, p.regions[0], duals, columnsPerTask*p.relaxer.Model().Tasks, nodes)
	return cmp.Or(p.Gather(), err)
}
