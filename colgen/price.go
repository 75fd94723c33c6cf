package colgen

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/promise"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// price calls the oracle, and raises the lower bound if the search was
// exhaustive. It returns the columns, cheapest first, and a bound at these duals
// on the problem that was searched, which is no proof in an early phase.
func (s *solver) price(ctx context.Context, duals spp.Duals, threshold, penalty float64, rigour pricing.Rigour) ([]spp.Column, float64, error) {
	work.Checkpoint(ctx)
	defer timed(&s.result.Statistics.Pricing)()
	duals = dual.Admissible(s.side, duals)
	request := pricing.Request{Duals: duals.Clone(), Threshold: threshold, Limit: tuning.Columns(s.size()), Partition: s.master.Partition(), Penalty: penalty, Rigour: rigour}
	for _, task := range s.taken {
		request.Duals.Tasks[task] = math.Inf(-1)
	}
	priced, err := s.model.Oracle.Price(ctx, request)
	// An oracle may be a heuristic until it is asked for an exact answer. That is due if a bound is wanted, or if
	// the heuristic has found nothing.
	provesNothing := !priced.Exhaustive && priced.Floor == nil && penalty == 0
	if err == nil && provesNothing && (rigour == pricing.Bounded || rigour < pricing.Exact && len(priced.Columns) == 0) {
		request.Rigour = pricing.Exact
		priced, err = s.model.Oracle.Price(ctx, request)
	}
	if err != nil {
		return nil, 0, foreign.Seal(ctx, err)
	}
	columns, least, err := s.rank(ctx, priced.Columns, request.Duals)
	if err != nil {
		return nil, 0, err
	}
	work.Spend(ctx, 30_000+200*(s.model.Tasks+len(s.side.Rows))+2000*len(columns)) // an oracle counts its own search
	s.taskless = s.taskless || slices.ContainsFunc(columns, func(c spp.Column) bool { return len(c.Tasks) == 0 })
	s.extent.Note(columns)
	bound := s.lagrangianBound(duals, min(least, threshold, 0))
	s.floored = priced.Floor != nil
	if s.heuristic = !priced.Exhaustive && penalty == 0; priced.Exhaustive {
		err = s.ledger.raise(bound, duals)
	} else if priced.Floor != nil && penalty == 0 {
		err = s.ledger.raise(s.lagrangianBound(duals, min(*priced.Floor, least, 0)), duals)
	}
	return columns, bound, foreign.Seal(ctx, err)
}

// rank checks an oracle's columns, and returns those that cover no taken task,
// cheapest first, with the least reduced cost.
func (s *solver) rank(ctx context.Context, columns []spp.Column, duals spp.Duals) (ranked []spp.Column, least float64, err error) {
	type candidate struct {
		reducedCost float64
		index       int
	}
	candidates, faults := make([]candidate, len(columns)), make([]error, len(columns))
	err = parallel.Batches(ctx, parallel.Workers(s.opts.Threads), len(columns), func(_, from, to int) {
		for j := from; j < to; j++ {
			faults[j] = cmp.Or(columns[j].Check(s.model.Tasks, len(s.side.Rows)), promise.CheckMinCost(columns[j].Cost, s.model.MinCost))
			if faults[j] == nil {
				candidates[j] = candidate{duals.ReducedCost(columns[j]), j}
			}
		}
	})
	if fault := cmp.Or(faults...); fault != nil {
		err = fmt.Errorf("the oracle returned a bad column: %w", fault)
	}
	if err != nil {
		return nil, 0, err
	}
	candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return !(c.reducedCost < math.Inf(1)) })
	slices.SortFunc(candidates, func(a, b candidate) int {
		if a.reducedCost == b.reducedCost {
			return a.index - b.index
		}
		return cmp.Compare(a.reducedCost, b.reducedCost)
	})
	ranked, least = make([]spp.Column, len(candidates)), math.Inf(1)
	for k, c := range candidates {
		ranked[k], least = columns[c.index], min(least, c.reducedCost)
	}
	return ranked, least, nil
}

// lagrangianBound holds for any duals, given the least reduced cost, at most zero.
func (s *solver) lagrangianBound(duals spp.Duals, least float64) float64 {
	return accurate.AddDown(s.fixedCost, dual.Lagrangian(s.provenSide, duals, least, s.extent.Allowance(duals), s.mostColumns(), s.model.MinCost))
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

// purge keeps some columns for each row. Of very many side rows, few are in play at a time.
func (s *solver) purge(duals spp.Duals) {
	sideRows := min(len(s.side.Rows), max(s.model.Tasks/2, s.size()/2, tuning.Search.LargeTasks))
	s.master.Purge(duals, int(s.opts.PoolFactor*float64(s.master.Rows()+sideRows))+tuning.Columns(0))
}
