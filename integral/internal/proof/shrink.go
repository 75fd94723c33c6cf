package proof

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Shrink proves bounds from an oracle that is too slow to price exactly at the root's duals.
// With a share taken off them, every dear column has some slack, and the search is short.
// The share is halved down to the least given, while the oracle can keep up.
func (p *Prover) Shrink(ctx context.Context, leastLoss float64) error {
	const firstLoss = 0.16
	model, root := p.relaxer.Model(), p.relaxer.Root()
	whole := dual.Admissible(model.Side, spp.Duals{Tasks: root.Duals.Tasks, Side: root.Duals.Side[:len(model.Side.Rows)]})
	nothing := spp.Duals{Tasks: make([]float64, len(whole.Tasks)), Side: make([]float64, len(whole.Side))}
	for p.loss = cmp.Or(p.loss, firstLoss); p.loss >= leastLoss && p.relaxer.Heuristic(); p.loss /= 2 {
		duals := dual.Toward(whole, nothing, p.loss)
		if model.Side.DualValue(duals) <= p.ledger.Bound() {
			continue
		}
		if settled, err := p.lower(ctx, duals); err != nil {
			return err
		} else if !settled {
			p.loss = -1
		}
	}
	return nil
}

// lower takes from some duals until no column is violated, and reports whether that is proved.
func (p *Prover) lower(ctx context.Context, duals spp.Duals) (settled bool, err error) {
	const mostRounds, slight = 20, 0.1 // the last as a share of the loss
	model := p.relaxer.Model()
	for range mostRounds {
		priced, err := model.Oracle.Price(ctx, pricing.Request{Duals: duals.Clone(), Limit: strategy.Columns(model.Tasks), Rigour: pricing.Bounded})
		if err != nil {
			return false, err
		}
		least := math.Inf(-1)
		if priced.Exhaustive {
			least = 0
		} else if priced.Floor != nil {
			least = min(*priced.Floor, 0)
		}
		for _, column := range priced.Columns {
			if err := column.Check(model.Tasks, len(duals.Side)); err != nil {
				return false, fmt.Errorf("the oracle returned a bad column: %w", err)
			}
			least = min(least, duals.ReducedCost(column))
		}
		bound := dual.Lagrangian(model.Side, duals, least, p.allowance(duals, priced.Columns), model.MaxColumns, model.MinCost)
		value := model.Side.DualValue(duals)
		for _, r := range p.regions {
			r.bound = max(r.bound, bound)
		}
		if err := p.Gather(); err != nil || value-bound <= slight*p.loss*math.Abs(value) {
			return true, err
		}
		slices.SortStableFunc(priced.Columns, func(a, b spp.Column) int { return cmp.Compare(duals.ReducedCost(a), duals.ReducedCost(b)) })
		if dual.Lower(duals, priced.Columns) == nil {
			break
		}
	}
	return false, nil
}
