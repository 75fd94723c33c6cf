package colgen

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// price calls the oracle, and raises the lower bound if the search was
// exhaustive. It returns the columns, cheapest first, and a bound at these duals
// on the problem that was searched, which is no proof in an early phase.
func (s *solver) price(ctx context.Context, duals spp.Duals, threshold, penalty float64) ([]spp.Column, float64, error) {
	defer timed(&s.result.Statistics.Pricing)()
	request := pricing.Request{Duals: duals.Clone(), Threshold: threshold, Limit: columnsPerTask*s.freeTasks() + minimumColumns, Partition: s.master.Partition(), Penalty: penalty}
	for _, task := range s.taken {
		request.Duals.Tasks[task] = math.Inf(-1)
	}
	priced, err := s.model.Oracle.Price(ctx, request)
	if err != nil {
		return nil, 0, err
	}
	type candidate struct {
		index       int
		reducedCost float64
	}
	candidates := make([]candidate, 0, len(priced.Columns))
	for j, column := range priced.Columns {
		if err := column.Check(s.model.Tasks, len(s.side.Rows)); err != nil {
			return nil, 0, fmt.Errorf("the oracle returned a bad column: %w", err)
		}
		if reduced := request.Duals.ReducedCost(column); reduced < math.Inf(1) {
			candidates = append(candidates, candidate{j, reduced})
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.reducedCost, b.reducedCost), cmp.Compare(a.index, b.index))
	})
	columns, least := make([]spp.Column, len(candidates)), min(threshold, 0)
	for k, c := range candidates {
		columns[k], least = priced.Columns[c.index], min(least, c.reducedCost)
	}
	bound := s.lagrangianBound(duals, least)
	if priced.Exhaustive && bound > s.result.LowerBound {
		s.result.LowerBound, s.result.Duals = bound, duals
	}
	return columns, bound, nil
}

// An oracle is asked for as many columns as the master can use well.
const (
	columnsPerTask = 2
	minimumColumns = 100
)

// lagrangianBound holds for any duals, given the least reduced cost, at most zero.
func (s *solver) lagrangianBound(duals spp.Duals, least float64) float64 {
	value := s.side.DualValue(duals)
	bound := value + least*min(cmp.Or(s.model.MaxColumns, math.Inf(1)), float64(s.freeTasks()))
	if s.model.MinCost > 0 {
		// Farley: a solution of cost z has at most z/MinCost columns.
		bound = max(bound, value/(1-least/s.model.MinCost), 0)
	}
	return s.fixedCost + bound
}

// admission counts the columns that were put in the pool.
type admission struct{ playable, incompatible int }

func (s *solver) admit(columns []spp.Column) (admission, error) {
	var count admission
	for _, column := range columns {
		fresh, compatible, err := s.master.Add(column)
		if err != nil {
			return count, fmt.Errorf("a bad column: %w", err)
		}
		if fresh && s.opts.OnColumn != nil {
			s.opts.OnColumn(column)
		}
		// A compatible column that is known already only prices out by rounding.
		if !compatible {
			count.incompatible++
		} else if fresh {
			count.playable++
		}
	}
	return count, nil
}

// spreadOut thins columns, best first, so that no task is in many of them.
func spreadOut(columns []spp.Column, tasks int, meanUses float64) []spp.Column {
	uses := make([]int, tasks)
	return slices.DeleteFunc(columns, func(column spp.Column) bool {
		used := 0
		for _, task := range column.Tasks {
			used += uses[task]
		}
		if float64(used) > meanUses*float64(len(column.Tasks)) {
			return true
		}
		for _, task := range column.Tasks {
			uses[task]++
		}
		return false
	})
}

func (s *solver) purge(duals spp.Duals) {
	s.master.Purge(duals, int(s.opts.PoolFactor*float64(s.master.Rows()+len(s.side.Rows)))+minimumColumns)
}
