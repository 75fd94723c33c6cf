package portfolio

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/integral/internal/beam"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/siderow"
)

// diver runs one beam search after another: mostly in parts of a solution, which may grow a
// little dearer as in annealing, and now and then in the whole problem.
type diver struct {
	*Portfolio
	random *rand.Rand
	side   *siderow.Program

	// solution is where it stands, and known the best cost that it has heard of.
	solution    []int32
	cost, known float64
	// search is under way, for a solution within the ceiling.
	search  *beam.Search
	step    ledger.Step
	ceiling float64
	// width is that of its last search of the whole.
	width, dives int
	// debt is work done ahead, and lead that in parts less that owed to the whole.
	debt, lead int
}

func (d *diver) run(ctx context.Context, work int) (best find, err error) {
	const partsToWhole = 6
	if d.standing.Best != nil && (d.solution == nil || d.standing.Cost < d.known) {
		d.solution, d.cost, d.known = d.standing.Best, d.standing.Cost, d.standing.Cost
	}
	cutoff := d.standing.Cutoff
	for d.debt -= work; d.debt < 0 && ctx.Err() == nil; {
		if d.search == nil {
			d.search = d.space.Begin(ctx, d.plan(), d.random)
		}
		for _, columns := range d.search.Step(ctx) {
			cost, err := d.evaluate(ctx, columns)
			if err != nil {
				return best, err
			}
			if cost <= d.ceiling && !math.IsInf(cost, 1) {
				if d.solution, d.cost, d.ceiling = columns, cost, cost; cost <= cutoff {
					best, cutoff = find{columns, d.step}, cost
				}
			}
		}
		done := d.search.Work() + 1000
		if d.debt, d.lead = d.debt+done, d.lead+done; d.step == ledger.StepDive {
			d.lead -= (partsToWhole + 1) * done
		}
		if d.search.Done() {
			d.search, d.dives = nil, d.dives+1
		}
	}
	return best, nil
}

// plan draws the next search. No one setting suits all problems, or all parts of one.
func (d *diver) plan() beam.Plan {
	const temperature, mostRows, widest = 0.03, 700, 100 // the first as a share of the gap
	plan := beam.Plan{Candidates: d.standing.Promising, Width: 2 + d.random.IntN(4), PerRow: []int{8, 20, 150}[d.random.IntN(3)], Penalty: math.Pow(8, d.random.Float64())}
	if gap := d.standing.Cost - d.Root.Bound; gap > d.Root.Bound/10 || d.dives == 0 {
		plan.PerRow = 150 // reduced costs then say little
	}
	if d.solution == nil || d.lead >= 0 {
		d.width = min(d.width+1+d.width/2, widest)
		d.step, d.ceiling, plan.Width, plan.Cutoff = ledger.StepDive, d.cost, d.width, d.cost
		return plan
	}
	freed := d.index.destroy(d.solution, d.Root.Reduced, int((0.25+d.random.Float64()/2)*float64(min(len(d.index.columns), mostRows))), d.random)
	plan.Held = subset.Without(d.solution, freed)
	plan.Candidates = append(subset.Without(plan.Candidates, slices.Sorted(slices.Values(d.solution))), freed...)
	d.step, d.ceiling = ledger.StepNeighbourhood, d.cost+temperature*d.random.ExpFloat64()*max(min(d.cost, d.standing.Cost)-d.Root.Bound, 0)
	plan.Cutoff = d.ceiling + d.slack()
	return plan
}

// slack allows for the error of an estimate.
func (d *diver) slack() float64 { return max(d.cost-d.Root.Bound, 0) / 50 }

// evaluate returns the cost of disjoint columns, or +Inf if they are no solution.
func (d *diver) evaluate(ctx context.Context, solution []int32) (float64, error) {
	columns := subset.Columns(d.Problem, solution)
	if subset.Entries(columns) != d.Problem.Tasks() {
		return math.Inf(1), nil
	}
	d.debt += 2000 * len(d.Problem.Side().Variables)
	value, _, err := d.side.Evaluate(ctx, columns)
	return value.Cost, err
}
