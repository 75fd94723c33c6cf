package isud

import (
	"context"
	"time"

	"github.com/partita-solver/partita/integral/internal/presolve"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/program"
	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/spp"
)

type mipSettings struct {
	// cutoff is the cost to get below, and step the least that a gain can be.
	cutoff, step float64
	maxNodes     int
	stats        *Tally
}

// solveMIP presolves a problem and gives it to CBC. It passes on each better
// solution, and reports whether the search was complete.
func solveMIP(ctx context.Context, problem *spp.Problem, settings mipSettings, found func(columns []int) error) (complete bool, err error) {
	presolved, err := presolve.Run(ctx, problem)
	if err != nil || presolved.Problem == nil {
		return err == nil, err
	}
	left := presolved.Problem
	if left.Len() == 0 {
		return true, found(presolved.Expand(nil))
	}
	scale := coin.CostScale(subset.LargestCost(left, subset.Range(left.Len())))
	lp, err := program.New(left.Tasks(), left.Side(), subset.Columns(left, subset.Range(left.Len())), scale)
	if err != nil {
		return false, err
	}
	defer lp.Close()
	settings.stats.MIPs++
	defer func(began time.Time) { settings.stats.CBC += time.Since(began) }(time.Now())
	status, err := lp.SolveMIP(ctx, coin.MIP{
		Integers: left.Len(), Cutoff: scale * (settings.cutoff - presolved.Cost.Value()), Step: scale * settings.step, MaxNodes: settings.maxNodes,
		OnSolution: func(values []float64) error {
			var columns []int
			for j, value := range values[:left.Len()] {
				if value > 0.5 {
					columns = append(columns, j)
				}
			}
			return found(presolved.Expand(columns))
		},
	})
	return err == nil && status != coin.Stopped, coin.UnlessGaveUp(err)
}
