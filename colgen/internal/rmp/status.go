package rmp

import (
	"math"

	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

// OptimalityTolerance is the share of its cost by which a fractional solution may exceed the bound and be called
// optimal: about what the simplex method supports.
const OptimalityTolerance = 2e-8

// Offer keeps a solution of the master if it solves the model and is the best yet.
func (p *Problem) Offer(solution *master.Solution) { p.ledger.offer(solution, p.fixedCost) }

// Bound returns the best lower bound, or -Inf.
func (p *Problem) Bound() float64 { return p.ledger.bound }

// BoundDuals returns the duals that prove the bound.
func (p *Problem) BoundDuals() spp.Duals { return p.ledger.duals }

// Solution returns the best one or nil, and an error if it refutes the bound.
func (p *Problem) Solution() (*spp.Fractional, error) {
	err := p.ledger.reconcile(p.side, p.fixedCost)
	return p.ledger.solution, err
}

// Tolerance is the least difference that matters in a total cost near a value.
func (p *Problem) Tolerance(value float64) float64 {
	return OptimalityTolerance * max(math.Abs(value), min(1e-3*p.Master.Scale(), 1))
}

// Concluded sets the status if the solution and the bound allow, and reports whether there is one.
func (p *Problem) Concluded() bool {
	solution, bound, limit := p.ledger.solution, p.ledger.bound, p.model.CostLimit
	switch {
	case solution == nil:
		if limit > 0 && bound > limit+p.Tolerance(limit) {
			p.Status = spp.Infeasible
		}
	case solution.Cost-bound <= p.Tolerance(sizeOf(solution))+p.roundingLoss():
		p.Status = spp.Optimal
	case solution.Cost-bound <= p.settings.Gap*math.Abs(solution.Cost):
		p.Status = spp.GapReached
	}
	return p.Status != ""
}

// roundingLoss is what the bound gives up for side entries that look rounded, which no search wins back.
func (p *Problem) roundingLoss() float64 {
	const mostShare = 1e-6
	if p.ledger.duals.Side == nil || p.extent.IsExact() {
		return 0
	}
	size, most := sizeOf(p.ledger.solution), p.mostColumns()
	if p.model.MinCost > 0 {
		most = min(most, size/p.model.MinCost)
	}
	return min(p.extent.Allowance(p.ledger.duals).Total(most), mostShare*size)
}
