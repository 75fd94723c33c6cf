package vcsp

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/blocks"
	"github.com/partita-solver/partita/vcsp/internal/districts"
	"github.com/partita-solver/partita/vcsp/internal/duties"
	"github.com/partita-solver/partita/vcsp/internal/labelling"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// newProblem prices plain duties by their pieces, and all others by labelling.
func newProblem(ctx context.Context, n *network.Network, threads int) *problem {
	p := &problem{Network: n, traits: plan.Timetable{
		Tasks: n.Tasks(), Nodes: len(n.Nodes), Links: n.EstimateLinks(), Fleets: len(n.Day.Fleets),
		Plain: duties.Suits(n.Day), HasFleets: n.Day.HasFleets(),
	}}
	p.settings = plan.ForDay(ctx, p.traits)
	newPricer := func(part *network.Network) districts.Pricer { return duties.New(part, threads) }
	if !p.traits.Plain {
		newPricer = func(part *network.Network) districts.Pricer { return labelling.New(part, threads) }
	}
	if p.settings.InDistricts {
		p.parts = districts.New(n, p.districtSizes(), newPricer)
		p.oracle = p.parts
	} else {
		p.oracle = newPricer(n)
	}
	if !p.settings.Enumerates {
		p.oracle = struct{ pricing.Oracle }{p.oracle}
	}
	return p
}

func (p *problem) districtSizes() districts.Sizes {
	return districts.Sizes{District: p.settings.DistrictNodes, Links: p.settings.PricedLinks}
}

// relaxed returns a day's model with relaxed paths for its duties.
func (p *problem) relaxed(ctx context.Context, model colgen.Model, threads int) (colgen.Model, error) {
	rows := labelling.NewBandRows(p.Network, model.Side)
	sizes := p.districtSizes()
	sizes.District /= 2 // a proof searches carefully
	sizes.Thorough = true
	oracle := districts.New(p.Network, sizes, func(part *network.Network) districts.Pricer {
		return labelling.NewRelaxed(part, rows, threads)
	})
	own := model.Side
	model.Side, model.Oracle = rows.Side, struct{ pricing.Oracle }{oracle}
	model.Guess.Side = slices.Concat(model.Guess.Side, rows.Guess)
	if !p.settings.LooseFlow {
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
