package integral

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Aggregation tunes how [Generate] aggregates a problem whose columns are long and dear to price. It joins
// the tasks that the relaxation does one after the other, solves and prices over those classes for some
// iterations, disaggregates the duals, and cuts the classes where the whole problem's best columns ask.
// Zero values mean the defaults. The method [colgen.Standard] turns it off.
type Aggregation struct {
	// ClassesPerColumn is the size of a new partition, for each column of a solution. By default it is 8.
	ClassesPerColumn int
	// Growth is the share of classes that the whole problem's columns may add to that. By default it is 0.2.
	Growth float64
	// Iterations are those of column generation on one partition. By default there are 12.
	Iterations int
}

// WithDefaults returns the settings with each zero replaced by its default.
func (a Aggregation) WithDefaults() Aggregation {
	return Aggregation{cmp.Or(a.ClassesPerColumn, 8), cmp.Or(a.Growth, 0.2), cmp.Or(a.Iterations, 12)}
}

func (a Aggregation) validate() error {
	const most = 10_000
	switch {
	case a.ClassesPerColumn < 0 || a.ClassesPerColumn > most:
		return fmt.Errorf("the classes per column are %d, and must be from 1 to %d", a.ClassesPerColumn, most)
	case !(a.Growth >= 0 && a.Growth <= most):
		return fmt.Errorf("the growth of a partition is %v, and must be above 0 and at most %d", a.Growth, most)
	case a.Iterations < 0 || a.Iterations > most:
		return fmt.Errorf("the iterations on a partition are %d, and must be from 1 to %d", a.Iterations, most)
	}
	return nil
}

func (g *generator) aggregation() relaxation.Aggregation {
	a := g.opts.Aggregation.WithDefaults()
	return relaxation.Aggregation{ClassesPerColumn: a.ClassesPerColumn, Growth: a.Growth, Iterations: a.Iterations, Runs: g.model.runs, Random: g.random}
}

func (m Model) runs(column spp.Column) ([][]int32, error) {
	if m.Pieces == nil {
		return [][]int32{column.Tasks}, nil
	}
	runs := m.Pieces(column)
	if tasks := slices.Sorted(slices.Values(slices.Concat(runs...))); !slices.Equal(tasks, slices.Sorted(slices.Values(column.Tasks))) {
		return nil, fmt.Errorf("the pieces of a column have the tasks %v, but it has %v", tasks, column.Tasks)
	}
	return runs, nil
}

// mayAggregate reports whether the options and the model's size allow it.
func (g *generator) mayAggregate() bool {
	return g.opts.Relaxation.Method != colgen.Standard && !g.relaxer.Taskless && g.model.Tasks > tuning.Search.InteriorTasks
}

func (g *generator) chooseAggregation(ctx context.Context) error {
	if linker, able := g.model.Oracle.(pricing.Linker); able {
		return g.relaxer.TryAggregation(ctx, linker.Links)
	}
	return g.relaxer.TryAggregation(ctx, nil)
}

// divingAgain estimates a hasty root more closely, through more partitions if it is aggregated, and dives from it with more care.
func (g *generator) divingAgain() search.Operator {
	const partitions, worthwhile = 6, 0.05
	r, failures := g.relaxer, 0
	return search.Operator{
		Ready:    func() bool { return r.IsHasty() && g.hasDived },
		Weight:   func() float64 { return 2 * g.primalWeight() / float64(1+2*failures) },
		Optional: func() bool { return failures > 0 && g.isStuck() },
		Attempt: func(ctx context.Context) error {
			effort := colgen.Effort{MaxIterations: partitions * r.Aggregation.Iterations}
			root, err := r.Estimate(ctx, r.Root.With(g.ledger.Best().Columns), nil, effort)
			if err != nil {
				return err
			}
			r.Root = root
			cost, bound := g.ledger.Cost(), g.ledger.Bound()
			if err = g.dive(ctx, r, root, false); cost-g.ledger.Cost() <= worthwhile*min(cost-bound, math.Abs(cost)) && g.ledger.Solved() {
				failures++
			}
			return err
		},
	}
}
