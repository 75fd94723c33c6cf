package vcsp

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/blocks"
	"github.com/partita-solver/partita/vcsp/internal/districts"
	"github.com/partita-solver/partita/vcsp/internal/duties"
	"github.com/partita-solver/partita/vcsp/internal/labelling"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// newProblem prices plain duties by their pieces, and all others by labelling.
func newProblem(n *network.Network, threads int) *problem {
	sizes := districtSizes(n)
	newPricer := func(part *network.Network) districts.Pricer { return duties.New(part, threads) }
	if !duties.Suits(n.Day) {
		newPricer = func(part *network.Network) districts.Pricer { return labelling.New(part, threads) }
	}
	p := &problem{Network: n}
	if len(n.Day.Fleets) > 1 || len(n.Nodes) > 2*tuning.Day.DistrictNodes {
		p.parts = districts.New(n, sizes, newPricer)
		p.oracle = p.parts
	} else {
		p.oracle = newPricer(n)
	}
	if !duties.Suits(n.Day) && n.Tasks() > tuning.Search.ProofTasks || n.EstimateLinks() > sizes.Links {
		p.oracle = struct{ pricing.Oracle }{p.oracle} // it could not list the duties that a proof needs
	}
	return p
}

func districtSizes(n *network.Network) districts.Sizes {
	if duties.Suits(n.Day) {
		return districts.Sizes{District: tuning.Day.DistrictNodes, Links: tuning.Day.MostLinks}
	}
	// Labelling is slower for each node, and takes half the memory for each link.
	return districts.Sizes{District: 3 * tuning.Day.DistrictNodes / 4, Links: 2 * tuning.Day.MostLinks}
}

// relaxed returns a day's model with relaxed paths for its duties.
func (p *problem) relaxed(ctx context.Context, model colgen.Model, threads int) (colgen.Model, error) {
	rows := labelling.NewBandRows(p.Network, model.Side)
	sizes := districtSizes(p.Network)
	sizes.District /= 2 // a proof searches carefully
	sizes.Thorough = true
	oracle := districts.New(p.Network, sizes, func(part *network.Network) districts.Pricer {
		return labelling.NewRelaxed(part, rows, threads)
	})
	own := model.Side
	model.Side, model.Oracle = rows.Side, struct{ pricing.Oracle }{oracle}
	model.Guess.Side = slices.Concat(model.Guess.Side, rows.Guess)
	if p.Tasks() <= tuning.Day.HugeTasks {
		return model, nil
	}
	prices, err := blocks.FlowPrices(ctx, p.Network, own, true, threads)
	if err != nil {
		return model, err
	}
	model.Guess = spp.Duals{Tasks: prices.Tasks, Side: slices.Concat(prices.Side, rows.Guess)}
	oracle.Promise(model.Guess, prices.Floor(false))
	return model, nil
}
