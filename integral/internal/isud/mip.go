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

// solveMIP presolves a problem and gives it to CBC. It passes on each solution that is better than the present one.
func (s *Search) solveMIP(ctx context.Context, problem *spp.Problem, found func(columns []int) error) error {
	const mostNodes = 100 // most end at their root
	presolved, err := presolve.Run(ctx, problem)
	if err != nil || presolved.Problem == nil {
		return err
	}
	left := presolved.Problem
	if left.Len() == 0 {
		return found(presolved.Expand(nil))
	}
	scale := coin.CostScale(subset.LargestCost(left, subset.Range(left.Len())))
	lp, err := program.New(left.Tasks(), left.Side(), subset.Columns(left, subset.Range(left.Len())), scale)
	if err != nil {
		return err
	}
	defer lp.Close()
	s.opts.Tally.MIPs++
	defer func(began time.Time) { s.opts.Tally.CBC += time.Since(began) }(time.Now())
	_, err = lp.SolveMIP(ctx, coin.MIP{
		Integers: left.Len(), Cutoff: scale * (s.value.Cost - 1e-11*s.value.Size - presolved.Cost.Value()), MaxNodes: mostNodes,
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
	return coin.UnlessGaveUp(err)
}
