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
	"github.com/partita-solver/partita/vcsp/internal/labelling"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/pieces"
	"github.com/partita-solver/partita/vcsp/internal/rules"
)

// newProblem prices duties by their pieces if no rule looks inside one, and otherwise by labelling.
func newProblem(ctx context.Context, n *network.Network, threads int) *problem {
	p := &problem{Network: n, traits: plan.Timetable{
		Tasks: n.Tasks(), Nodes: len(n.Nodes), Events: n.Events(), Links: n.EstimateLinks(), Fleets: len(n.Day.Fleets),
		Plain: rules.IsPlain(n.Day), ByPieces: pieces.Suits(n.Day), HasFleets: n.Day.HasFleets(),
	}}
	p.settings = plan.ForDay(ctx, p.traits)
	var pricer districts.Pricer = labelling.New(n, threads)
	if p.traits.ByPieces {
		pricer = pieces.New(n, threads)
	}
	p.oracle = pricer
	if p.settings.InDistricts {
		p.parts = districts.New(n, p.districtSizes(), pricer, threads)
		p.oracle = p.parts
	}
	if !p.settings.Enumerates {
		p.oracle = unlisted{p.oracle}
	}
	return p
}

// unlisted is an oracle that does not offer to enumerate.
type unlisted struct{ pricing.Oracle }

// Fork implements pricing.Forker.
func (u unlisted) Fork() pricing.Oracle { return unlisted{pricing.Fork(u.Oracle)} }

func (p *problem) districtSizes() districts.Sizes {
	return districts.Sizes{District: p.settings.DistrictNodes, Links: p.settings.PricedLinks}
}

// relaxed returns a day's model with relaxed paths for its duties. Pricing by pieces is so quick that it need relax
// nothing.
func (p *problem) relaxed(ctx context.Context, model colgen.Model, threads int) (colgen.Model, error) {
	if p.traits.ByPieces && !p.settings.InDistricts {
		model.Oracle = pricing.Fork(model.Oracle)
		return model, nil
	}
	rows := labelling.NewBandRows(p.Network, model.Side, p.settings.BandMinutes)
	sizes := p.districtSizes()
	sizes.Thorough = true
	oracle := districts.New(p.Network, sizes, labelling.NewRelaxed(p.Network, rows, threads), threads)
	own := model.Side
	model.Side, model.Oracle = rows.Side, unlisted{oracle}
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
