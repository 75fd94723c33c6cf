package rmp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

const firstArtificialFactor = 4

// ErrUnproved is colgen.ErrUnproved.
var ErrUnproved = errors.New("no solution was found, and none was ruled out")

// artificialCost is the price of missing a row: the M of the big-M method.
func (p *Problem) artificialCost() float64 { return p.artificialFactor * p.Master.Scale() }

// PricesOut reports whether a column's reduced cost is negative by more than the simplex method's tolerance.
func (p *Problem) PricesOut(duals spp.Duals, column spp.Column) bool {
	return duals.ReducedCost(column) < -1e-12*p.artificialCost()
}

// SimplexMethod is master.Master.Solve or master.Master.Crossover.
type SimplexMethod func(*master.Master, context.Context, float64, spp.Duals) (*master.Solution, error)

// Vertex solves the master to a vertex, and keeps that if it is the best solution yet.
func (p *Problem) Vertex(ctx context.Context, method SimplexMethod) (*master.Solution, error) {
	defer Timed(&p.Statistics.Master)()
	solution, err := method(p.Master, ctx, p.artificialCost(), p.Anchor)
	if err != nil {
		return nil, err
	}
	p.vertices++
	p.lastVertex, p.Statistics.LastDegenerate = solution, new(solution.Degenerate)
	mean := &p.Statistics.MeanDegenerate
	*mean += (float64(solution.Degenerate) - *mean) / float64(p.vertices)
	p.Offer(solution)
	return solution, nil
}

// Degenerate counts the basic variables at zero in the master's latest solution. It is nil if that has no basis.
func (p *Problem) Degenerate() *int {
	if p.Last != p.lastVertex {
		return nil
	}
	return p.Statistics.LastDegenerate
}

// Exhausted handles a vertex that no column improves. Unless that ends the solve, the artificial columns were too
// cheap, or very dear columns have cost the duals their accuracy.
func (p *Problem) Exhausted(solution *master.Solution) error {
	const growth, largestFactor, mostRescales = 32, 1e22, 4
	unmet := len(solution.UnmetTasks)+len(solution.UnmetRows) > 0
	switch {
	case p.Concluded():
	case (unmet || p.ledger.solution == nil) && p.artificialFactor < largestFactor:
		p.artificialFactor *= growth
	case p.ledger.solution == nil:
		return fmt.Errorf("%w: tasks %v and side rows %v stay unmet at any price",
			ErrUnproved, solution.UnmetTasks, solution.UnmetRows)
	case math.IsInf(p.ledger.bound, -1) || p.rescales == mostRescales:
		p.Status = spp.Feasible
	default:
		return p.rescale()
	}
	return nil
}

// rescale starts the master afresh, without the columns that cost far more than the best solution.
func (p *Problem) rescale() error {
	const farMore = 16
	limit := farMore * sizeOf(p.ledger.solution)
	kept := slices.DeleteFunc(p.Master.Columns(), func(c spp.Column) bool { return math.Abs(c.Cost) > limit })
	if err := p.newMaster(p.Master.Partition().Singletons()); err != nil {
		return err
	}
	p.rescales++
	p.artificialFactor, p.Anchor = firstArtificialFactor, p.zeroDuals()
	_, err := p.Admit(kept)
	return err
}
