package rmp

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
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/promise"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Priced is an oracle's answer, checked.
type Priced struct {
	// Columns come cheapest first.
	Columns []spp.Column
	// Bound is the Lagrangian one as far as these columns show. It is proved only if the search was exhaustive.
	Bound float64
	// IsHeuristic is true if the oracle searched the whole problem, but not exhaustively. HasFloor is true if it gave
	// a floor, as an oracle does that searches just as hard as it is asked.
	IsHeuristic, HasFloor bool
}

// Price calls the oracle, and raises the lower bound by what the answer proves. It sets the request's limit and
// partition.
func (p *Problem) Price(ctx context.Context, request pricing.Request) (Priced, error) {
	work.Checkpoint(ctx)
	defer Timed(&p.Statistics.Pricing)()
	duals := dual.Admissible(p.side, request.Duals)
	request.Duals, request.Limit, request.Partition = duals.Clone(), plan.Columns(p.Size()), p.Master.Partition()
	for _, task := range p.taken {
		request.Duals.Tasks[task] = math.Inf(-1)
	}
	result, err := p.ask(ctx, request)
	if err != nil {
		return Priced{}, foreign.Seal(ctx, err)
	}
	columns, least, err := p.rank(ctx, result.Columns, request.Duals)
	if err != nil {
		return Priced{}, err
	}
	work.Spend(ctx, 30_000+200*(p.model.Tasks+len(p.side.Rows))+2000*len(columns)) // an oracle counts its own search
	p.taskless = p.taskless || slices.ContainsFunc(columns, func(c spp.Column) bool { return len(c.Tasks) == 0 })
	p.extent.Note(columns)
	priced := Priced{
		Columns: columns, Bound: p.lagrangianBound(duals, min(least, request.Threshold, 0)),
		IsHeuristic: !result.Exhaustive && request.Penalty == 0, HasFloor: result.Floor != nil,
	}
	if result.Exhaustive {
		err = p.ledger.raise(priced.Bound, duals)
	} else if priced.HasFloor && request.Penalty == 0 {
		err = p.ledger.raise(p.lagrangianBound(duals, min(*result.Floor, least, 0)), duals)
	}
	return priced, foreign.Seal(ctx, err)
}

// ask allows for an oracle that is a heuristic until it is asked for an exact answer. That answer is due if a bound
// is wanted, or if the heuristic has found nothing.
func (p *Problem) ask(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	result, err := p.model.Oracle.Price(ctx, request)
	provesNothing := !result.Exhaustive && result.Floor == nil && request.Penalty == 0
	isDue := request.Rigour == pricing.Bounded || request.Rigour < pricing.Exact && len(result.Columns) == 0
	if err != nil || !provesNothing || !isDue {
		return result, err
	}
	request.Rigour = pricing.Exact
	return p.model.Oracle.Price(ctx, request)
}

// rank checks an oracle's columns. It returns those that cover no taken task, cheapest first, and the least
// reduced cost.
func (p *Problem) rank(ctx context.Context, columns []spp.Column, duals spp.Duals) ([]spp.Column, float64, error) {
	type candidate struct {
		reducedCost float64
		index       int
	}
	candidates, faults := make([]candidate, len(columns)), make([]error, len(columns))
	err := parallel.Batches(ctx, parallel.Workers(p.settings.Threads), len(columns), func(_, from, to int) {
		for j := from; j < to; j++ {
			c := columns[j]
			faults[j] = cmp.Or(c.Check(p.model.Tasks, len(p.side.Rows)), promise.CheckMinCost(c.Cost, p.model.MinCost))
			if faults[j] == nil {
				candidates[j] = candidate{duals.ReducedCost(c), j}
			}
		}
	})
	if err := cmp.Or(faults...); err != nil {
		return nil, 0, fmt.Errorf("the oracle returned a bad column: %w", err)
	}
	if err != nil {
		return nil, 0, err
	}
	candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return !(c.reducedCost < math.Inf(1)) })
	slices.SortFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.reducedCost, b.reducedCost), a.index-b.index)
	})
	ranked, least := make([]spp.Column, len(candidates)), math.Inf(1)
	for k, c := range candidates {
		ranked[k], least = columns[c.index], min(least, c.reducedCost)
	}
	return ranked, least, nil
}

// lagrangianBound holds for any duals, given the least reduced cost, which must be at most zero.
func (p *Problem) lagrangianBound(duals spp.Duals, least float64) float64 {
	rest := dual.Lagrangian(p.provenSide, duals, least, p.extent.Allowance(duals), p.mostColumns(), p.model.MinCost)
	return accurate.AddDown(p.fixedCost, rest)
}

// mostColumns limits the sum of the values of the columns that are not fixed. It may be +Inf.
func (p *Problem) mostColumns() float64 {
	most := cmp.Or(max(p.model.MaxColumns, 0), math.Inf(1))
	if p.taskless || p.model.MaxColumns > float64(p.model.Tasks) && len(p.side.Rows) > 0 {
		return most
	}
	return min(most, float64(p.FreeTasks()))
}

// Certify proves a bound near some duals, by lowering them until no column is violated or the bound passes a cutoff.
//
// It first takes the loss that is allowed off all the duals, as a share. That gives each column slack in proportion
// to its cost, and so shortens the exact search. The violated columns' tasks then give up the rest. That costs about
// the violations of disjoint columns, where Farley's bound would charge the worst violation to every column.
func (p *Problem) Certify(ctx context.Context, duals spp.Duals, allowed, cutoff float64) error {
	const mostRounds, forRounding = 2000, 0.05
	value := p.side.DualValue(duals)
	if value > 2*allowed {
		duals = dual.Toward(duals, p.zeroDuals(), (1-forRounding)*allowed/value)
	}
	duals = dual.Admissible(p.side, duals).Clone()
	threshold := forRounding * allowed / (p.lagrangianBound(duals, -1) - p.lagrangianBound(duals, 0))
	if !(threshold < 0) || math.IsInf(threshold, -1) {
		threshold = 0
	}
	for range mostRounds {
		priced, err := p.Price(ctx, pricing.Request{Duals: duals, Threshold: threshold, Rigour: pricing.Bounded})
		if err != nil || len(priced.Columns) == 0 || p.Bound() > cutoff {
			return err
		}
		if _, err := p.Admit(dual.Lower(duals, priced.Columns)); err != nil {
			return err
		}
	}
	return nil
}
