package vcsp

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/blocks"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// integerModel returns the day as the integer layer sees it.
func (p *problem) integerModel(first []spp.Column, opts SolveOptions) integral.Model {
	model := integral.Model{Model: p.model(network.LimitsOf(p.Day)), CostStep: p.CostStep()}
	model.Counts, model.ColumnCount = p.counts()
	if opts.FirstPartition == ByBlock {
		model.Partition = p.PartitionByBlock()
	}
	model.Pieces = p.TasksByPiece
	model.Complete = func(context.Context, []spp.Column) ([]spp.Column, error) { return first, nil }
	model.Survey = func(ctx context.Context) (spp.Duals, error) { return p.survey(ctx, model.Side, opts.Threads) }
	if !p.traits.Plain {
		model.Relaxed = func(ctx context.Context) (colgen.Model, error) { return p.relaxed(ctx, model.Model, opts.Threads) }
		return model
	}
	// Plain duties lose little on fixed blocks, but under an agreement the blocks must suit the duties.
	model.Likely = func(ctx context.Context) (pricing.Oracle, spp.Duals, error) {
		return p.onFixedBlocks(ctx, model.Side, opts.Threads)
	}
	return model
}

// counts returns the sets of side variables that count buses and duties.
func (p *problem) counts() (counts [][]int, byType []int) {
	var buses []int
	for fleet := range p.Day.Fleets {
		buses, counts = append(buses, fleet), append(counts, []int{fleet})
	}
	for kind := range p.Day.Rules.DutyTypes {
		byType = append(byType, p.Rows.CountVariable(kind))
	}
	if fewestDutiesFirst(p.Network) {
		return counts, byType
	}
	if counts = append(counts, byType); len(buses) > 1 {
		counts = slices.Insert(counts, 0, buses)
	}
	for _, group := range p.Day.Rules.Mix() {
		var own []int
		for kind, has := range group.Has {
			if has {
				own = append(own, byType[kind])
			}
		}
		isNew := own != nil && !slices.ContainsFunc(counts, func(known []int) bool { return slices.Equal(known, own) })
		if isNew && (group.MinShare > 0 || group.MaxShare < 1) {
			counts = append(counts, own)
		}
	}
	return counts, nil
}

// onFixedBlocks offers the duties on the best blocks for buses alone, each in one fleet, with classes
// that span their trips. Column generation converges many times sooner on those.
func (p *problem) onFixedBlocks(ctx context.Context, side spp.Side, threads int) (pricing.Oracle, spp.Duals, error) {
	blocked, err := p.onCheapestBlocks(ctx, threads)
	if err != nil {
		return nil, spp.Duals{}, err
	}
	prices, err := blocks.FlowPrices(ctx, blocked, side, false, threads)
	if err != nil {
		return nil, spp.Duals{}, err
	}
	easier := newProblem(ctx, blocked, threads)
	if len(p.Day.Fleets) > 1 {
		easier.parts.KeepTo(prices.Chains())
	}
	partition := blocks.Partition(blocked, p.settings.ClassMinutes, blocks.CutUp(blocked, nil))
	return aggregated{easier.oracle, partition}, prices.Duals, nil
}

type aggregated struct {
	pricing.Oracle
	partition *aggregation.Partition
}

// Partition is as integral.Model.Likely describes.
func (a aggregated) Partition() *aggregation.Partition { return a.partition }

// fewestDutiesFirst reports whether a duty's fixed cost is most of its cost. The search
// then aims at saving duties. Otherwise their number trades against overtime.
func fewestDutiesFirst(n *network.Network) bool {
	isPaid := func(t timetable.DutyType) bool { return t.Pay.Minute > 0 }
	return !slices.ContainsFunc(n.Day.Rules.DutyTypes, isPaid) || n.Day.Costs.Duty > 0.8*n.DearestDuty()
}
