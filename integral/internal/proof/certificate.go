// Package proof has the bounds that hold at any duals: certificates for listed columns, and Theorem 4 of Rönnberg and
// Larsson for columns that are not listed.
package proof

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Certificate is a lower bound with its proof. A solution that costs no more than
// the ceiling it was made for costs at least the bound plus the reduced cost of
// any one of its columns.
type Certificate struct {
	Bound   float64
	Duals   spp.Duals
	Reduced []float64 // by column
}

// Certify prices every column, so it holds for any duals. This is ZOOM's
// Proposition 4, and beside it the like bounds that are summed by task and by column.
func Certify(problem *spp.Problem, duals spp.Duals, ceiling float64) *Certificate {
	duals = dual.Admissible(problem.Side(), duals)
	c, byColumn := &Certificate{Duals: duals, Reduced: make([]float64, problem.Len())}, dual.Value(problem.Side(), duals)
	worstShare, pricer := make([]float64, problem.Tasks()), dual.NewPricer(duals)
	least, shortest, cheapest := 0.0, math.Inf(1), math.Inf(1)
	for j := range c.Reduced {
		column := problem.Column(j)
		reduced, size := pricer.ReducedCost(column.Cost, column.Tasks, column.Side), float64(len(column.Tasks))
		c.Reduced[j], least, shortest, cheapest = reduced, min(least, reduced), min(shortest, size), min(cheapest, column.Cost)
		byColumn.Add(min(reduced, 0))
		for k := 0; reduced < 0 && k < len(column.Tasks); k++ {
			worstShare[column.Tasks[k]] = min(worstShare[column.Tasks[k]], reduced/size)
		}
	}
	if c.Bound = byColumn.Lower(); shortest == 0 {
		return c
	}
	mostColumns := math.Floor(float64(problem.Tasks()) / shortest)
	if cheapest > 0 {
		mostColumns = min(mostColumns, ceiling/cheapest)
	}
	const safety = 1 + 1e-9 // for the rounding in the quotients and their sum
	bound := dual.Value(problem.Side(), duals)
	bound.Add(safety * max(mostColumns*least, floats.Sum(worstShare)))
	c.Bound = max(c.Bound, bound.Lower())
	return c
}

// Promising returns the columns that reduced-cost fixing leaves, the best first.
func (c *Certificate) Promising(isCutOff func(bound float64) bool) []int32 {
	var left []subset.Scored
	for j, reduced := range c.Reduced {
		if !isCutOff(accurate.AddDown(c.Bound, max(reduced, 0))) {
			left = append(left, subset.Scored{Column: int32(j), Score: reduced})
		}
	}
	return subset.Lowest(left, len(left))
}

// ModelOf presents some of a problem's columns as an oracle.
func ModelOf(problem *spp.Problem, columns []spp.Column) colgen.Model {
	model := colgen.Model{Tasks: problem.Tasks(), Side: problem.Side(), Oracle: pricing.Explicit(columns), MinCost: math.Inf(1), MaxColumns: float64(problem.Tasks())}
	dearestShare, cheapestShare := make([]float64, model.Tasks), make([]float64, model.Tasks)
	for task := range cheapestShare {
		cheapestShare[task] = math.Inf(1)
	}
	entries, runs := 0, 0
	for _, column := range columns {
		share := column.Cost / float64(len(column.Tasks))
		model.MinCost, entries = min(model.MinCost, column.Cost), entries+len(column.Tasks)
		for k, task := range column.Tasks {
			dearestShare[task], cheapestShare[task] = max(dearestShare[task], share), min(cheapestShare[task], share)
			if k == 0 || column.Tasks[k-1] != task-1 {
				runs++
			}
		}
	}
	for task, share := range cheapestShare {
		cheapestShare[task] = min(share, dearestShare[task]) // 0 for a task with no column
	}
	model.CostLimit = floats.Sum(dearestShare) + 1
	for _, v := range model.Side.Variables {
		model.CostLimit += v.Cost * v.Limit
	}
	model.Guess = spp.Duals{Tasks: cheapestShare, Side: make([]float64, len(model.Side.Rows))}
	if 2*runs < entries {
		// Columns are mostly runs of tasks, so the master's differenced rows are sparser.
		model.Partition, _ = aggregation.New(model.Tasks, [][]int32{subset.Range(model.Tasks)}) // the sequence is valid
	}
	return model
}

// Relax solves the linear relaxation, as far as ctx allows. Its bound is +Inf if
// there is no solution.
func Relax(ctx context.Context, problem *spp.Problem, threads int) (*Certificate, error) {
	if subset.HasTaskless(problem) {
		return sift(ctx, problem)
	}
	model := ModelOf(problem, subset.Columns(problem, subset.Range(problem.Len())))
	opts := colgen.Options{Method: colgen.Standard, Threads: threads}
	if plan.ForList(ctx, model.Tasks, 0).Simplex {
		opts.Master = colgen.Simplex
	}
	result, err := colgen.Solve(ctx, model, opts)
	switch {
	case errors.Is(err, colgen.ErrUnproved) || errors.Is(err, coin.ErrGaveUp) || err == nil && result.Duals.Tasks == nil:
		return Certify(problem, model.Guess, math.Inf(1)), nil
	case err != nil:
		return nil, err
	}
	c := Certify(problem, result.Duals, math.Inf(1))
	if c.Bound > model.CostLimit*(1+1e-6) {
		return &Certificate{Bound: math.Inf(1)}, nil
	}
	return c, nil
}
