package exact

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/beam"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/spp"
)

const coreColumnsPerRow = 3

// core is a node's columns of least reduced cost, which are all that strong branching needs.
type core struct {
	*relaxation
	kept []int32 // the node's positions
	slot []int32 // by the node's position: the core's, or -1
	// reach is the greatest reduced cost that it keeps.
	reach float64
}

func (r *relaxation) shrink(reduced []float64) *core {
	size := coreColumnsPerRow*(r.Problem.Tasks()+len(r.Problem.Side().Rows)) + 200
	c := &core{relaxation: r, slot: slices.Repeat([]int32{-1}, len(reduced))}
	var open []float64
	for k, shut := range r.shut {
		if !shut {
			open = append(open, reduced[k])
		}
	}
	slices.Sort(open)
	c.reach = max(open[min(size, len(open)-1)], 0)
	for k := range int32(len(reduced)) {
		if r.basis.Columns[k] == coin.Basic || !r.shut[k] && (reduced[k] <= c.reach || r.held[k]) {
			c.slot[k], c.kept = int32(len(c.kept)), append(c.kept, k)
		}
	}
	return c
}

// leastGain is the rise in the bound below which trials are taken to tell nothing.
func (r *relaxation) leastGain() float64 { return 1e-7*math.Abs(r.bound-r.offset) + 1e-12 }

// prober returns one for the core, in costs less the tasks' duals.
func (c *core) prober(p proof, values []float64) (*beam.Prober, error) {
	const mostCost, penalty = 1e12, 3 // the second in reaches
	problem, err := spp.NewProblem(c.Problem.Tasks(), c.Problem.Side())
	var held []int32
	var kept []float64
	for slot, k := range c.kept {
		column := c.column(k)
		column.Cost = max(min(p.duals.ReducedCost(spp.Column{Cost: column.Cost, Tasks: column.Tasks}), mostCost), -mostCost)
		if c.shut[k] {
			column.Cost = mostCost
		} else if c.held[k] {
			held = append(held, int32(slot))
		}
		kept, err = append(kept, values[k]), cmp.Or(err, problem.Add(column))
	}
	if err != nil {
		return nil, err
	}
	duals := spp.Duals{Tasks: make([]float64, problem.Tasks()), Side: p.duals.Side}
	return beam.NewSpace(problem, duals, 0).NewProber(append(kept, values[len(c.columns):]...), held, max(penalty*c.reach, 1e-4*c.largest)), nil
}

// chooseSplit is strong branching. It estimates both sides of each candidate, and returns the one
// that raises the bound most, with the rises.
func (c *core) chooseSplit(ctx context.Context, prober *beam.Prober, candidates []candidate) (best split, bestRises [2]float64) {
	bestScore, least := -1.0, c.leastGain()
	for k, candidate := range candidates {
		var rises [2]float64
		for side := range rises {
			rises[side] = min(max(prober.Rise(c.slots(candidate.bans[side]), c.slots(candidate.takes[side])), least), 2*(c.cutoff-c.bound)+least)
		}
		score := rises[0] * rises[1]
		c.learnt[candidate.tasks] = score / (candidate.together * (1 - candidate.together))
		if score > bestScore || k == 0 {
			best, bestRises, bestScore = candidate.split, rises, score
		}
		if k > 2 && bestScore == least*least || ctx.Err() != nil {
			break // the relaxation is flat here, and trials tell nothing
		}
	}
	c.work += float64(prober.Work())
	return best, bestRises
}

// slots returns the core's places for those of the node's that it has.
func (c *core) slots(positions []int32) []int32 {
	return slices.DeleteFunc(subset.Pick(c.slot, positions), func(slot int32) bool { return slot < 0 })
}
