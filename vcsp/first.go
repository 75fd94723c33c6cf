package vcsp

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/blocks"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// firstDuties adds to some duties quickly, and may leave tasks uncovered. Greedy duties
// are the better, but cutting up blocks takes linear time, and needs the fewest buses.
func (p *problem) firstDuties(ctx context.Context, given []spp.Column, threads int) ([]spp.Column, error) {
	if len(given) > 0 {
		return blocks.Greedy(ctx, p.Network, p.oracle, given)
	}
	var greedy []spp.Column
	if p.settings.GreedyDuties {
		var err error
		if greedy, err = blocks.Greedy(ctx, p.Network, p.oracle, nil); err != nil || p.solvedBy(greedy) {
			return greedy, err
		}
	}
	blocked, err := p.onFirstBlocks(ctx, threads)
	if err != nil {
		return nil, err
	}
	cut := blocks.CutUp(blocked, nil)
	if !p.solvedBy(cut) {
		cut, err = blocks.Greedy(ctx, p.Network, p.oracle, cut)
	}
	if greedy != nil && !p.solvedBy(cut) {
		return greedy, err
	}
	return cut, err
}

func (p *problem) solvedBy(columns []spp.Column) bool {
	return p.Whole(columns).Check(p.Tasks(), p.Side(network.LimitsOf(p.Day))) == nil
}

// onFirstBlocks is onCheapestBlocks, unless a first schedule would have to wait too long for those.
func (p *problem) onFirstBlocks(ctx context.Context, threads int) (*network.Network, error) {
	if !p.settings.GreedyFirstBlocks {
		return p.onCheapestBlocks(ctx, threads)
	}
	next, err := blocks.Quick(ctx, p.Network)
	if err != nil {
		return nil, err
	}
	blocked := p.Clone()
	blocked.FixBlocks(next)
	return blocked, nil
}

// bestBlocks runs one of the flows for buses alone, or the quick method where that would take many minutes.
func bestBlocks(ctx context.Context, n *network.Network, threads int, flow blockPlanner) ([]int32, error) {
	if plan.ForFlow(ctx, len(n.Trips), n.EstimateLinks()).Greedy {
		return blocks.Quick(ctx, n)
	}
	return flow(ctx, n, threads)
}

type blockPlanner func(ctx context.Context, n *network.Network, threads int) ([]int32, error)

// onCheapestBlocks returns the network with the best blocks for buses alone fixed.
func (p *problem) onCheapestBlocks(ctx context.Context, threads int) (*network.Network, error) {
	if !slices.ContainsFunc(p.Trips, func(chain network.Chain) bool { return !chain.Held }) && p.settings.ReusesBlocks {
		return p.Network, nil // its blocks are all fixed already
	}
	if p.blocked == nil {
		next, err := bestBlocks(ctx, p.Network, threads, blocks.Workable)
		if err != nil {
			return nil, err
		}
		p.blocked = p.Clone()
		p.blocked.FixBlocks(next)
	}
	return p.blocked, nil
}

// fixBlocks leaves the network only the links and depot runs that the planning allows.
func fixBlocks(ctx context.Context, n *network.Network, planning Planning, threads int) error {
	switch planning {
	case KeepBlocks:
		return n.KeepBlocks()
	case Sequential:
		next, err := bestBlocks(ctx, n, threads, blocks.Cheapest)
		if err != nil {
			return err
		}
		n.FixBlocks(next)
	}
	return nil
}
