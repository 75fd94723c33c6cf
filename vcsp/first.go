package vcsp

import (
	"context"

	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/blocks"
	"github.com/partita-solver/partita/vcsp/internal/duties"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// firstDuties adds to some duties quickly, and may leave tasks uncovered. Greedy duties
// are the better, but cutting up blocks takes linear time, and needs the fewest buses.
func (p *problem) firstDuties(ctx context.Context, given []spp.Column, threads int) ([]spp.Column, error) {
	if len(given) > 0 {
		return blocks.Greedy(ctx, p.Network, p.oracle, given)
	}
	var greedy []spp.Column
	if !p.Day.HasFleets() && p.Tasks() <= tuning.Day.HugeTasks && (duties.Suits(p.Day) || p.Tasks() <= tuning.Search.InteriorTasks) {
		var err error
		if greedy, err = blocks.Greedy(ctx, p.Network, p.oracle, nil); err != nil || p.solvedBy(greedy) {
			return greedy, err
		}
	}
	blocked, err := p.onCheapestBlocks(ctx, threads)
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

// onCheapestBlocks returns the network with the best blocks for buses alone fixed.
func (p *problem) onCheapestBlocks(ctx context.Context, threads int) (*network.Network, error) {
	if p.blocked == nil {
		next, err := blocks.Workable(ctx, p.Network, threads)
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
		next, err := blocks.Cheapest(ctx, n, threads)
		if err != nil {
			return err
		}
		n.FixBlocks(next)
	}
	return nil
}
