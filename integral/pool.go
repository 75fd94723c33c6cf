package integral

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/integral/internal/residual"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/integral/internal/subset"
)

// harvests reports whether columns that price well at the root may make a good solution by
// themselves, and so long before a dive does. Many long ones seldom fit together.
func (g *generator) harvests() bool {
	return !g.ledger.Solved() || float64(g.model.Tasks) <= max(strategy.HarvestTasks, strategy.ShortColumn*g.relaxer.Root().Number())
}

func (g *generator) searchFirstPool(ctx context.Context) error {
	if !g.harvests() {
		return nil
	}
	return g.searchPool(ctx)
}

// searchPool combines the columns that the dives have used, and others that are nearly as good.
func (g *generator) searchPool(ctx context.Context) error {
	if g.harvests() {
		if err := g.relaxer.Harvest(ctx, g.random); err != nil {
			return err
		}
	}
	pool, err := g.relaxer.Remembered(ctx)
	if err != nil {
		return err
	}
	best := g.ledger.Best().Columns
	list := residual.List{Columns: slices.Concat(best, pool)}
	if best != nil {
		list.Start = subset.Convert[int](subset.Range(len(best)))
	}
	_, err = g.searchList(ctx, list, min(strategy.PoolWork, 3e4*float64(subset.Entries(list.Columns))))
	return err
}

// poolSchedule searches the pool every few turns, and ever less often while that neither gains nor
// is the best hope of closing a narrow gap.
type poolSchedule struct {
	*generator
	interval, waited int
}

const poolInterval = 4

func (p *poolSchedule) takeTurn(ctx context.Context) error {
	if p.waited++; p.waited < p.interval {
		return nil
	}
	before := p.ledger.Cost()
	err := p.searchPool(ctx)
	if p.interval, p.waited = 2*p.interval, 0; p.ledger.Cost() < before || !p.ledger.Solved() || p.relaxer.Narrow() {
		p.interval = poolInterval
	}
	return err
}
