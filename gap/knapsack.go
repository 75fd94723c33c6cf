package gap

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/kbest"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// knapsack is a depth-first search over one agent's jobs, cut short by a table of
// the most that the rest can gain. The same search finds the best column, the K
// best, and the best that allows a pivot.
type knapsack struct {
	*oracle
	agent  int
	values []float64 // by job: its reduced cost
	// gains[job][room>>grain] is at most the reduced cost of any of the jobs from
	// there on that fit. Sizes are rounded down to the grain, which keeps it a bound.
	gains   [][]float64
	grain   int
	limits  []limit
	chosen  []int32
	found   *kbest.List[spp.Column]
	nodes   int // left to visit
	stopped bool
}

// limit is a pivot constraint, with its sum so far and what later jobs can add.
type limit struct {
	integral.PivotConstraint
	sum         int64
	least, most []int64
}

// tableWidth is the most levels of room that the table tells apart.
const tableWidth = 1024

func (o *oracle) search(ctx context.Context, agent int, duals []float64, constraints []integral.PivotConstraint, nodes int, found *kbest.List[spp.Column]) {
	jobs, capacity := o.jobs(), o.Capacities[agent]
	k := &knapsack{oracle: o, agent: agent, found: found, nodes: nodes, gains: make([][]float64, jobs+1)}
	for capacity>>k.grain >= tableWidth {
		k.grain++
	}
	for job := range jobs {
		k.values = append(k.values, o.cost(agent, job)-duals[job])
	}
	k.gains[jobs] = make([]float64, capacity>>k.grain+1)
	for job := jobs - 1; job >= 0; job-- {
		later, size := k.gains[job+1], o.Sizes[agent][job]>>k.grain
		if k.gains[job] = later; k.values[job] < 0 {
			k.gains[job] = slices.Clone(later)
			for room := size; room < int64(len(later)); room++ {
				k.gains[job][room] = min(later[room], later[room-size]+k.values[job])
			}
		}
	}
	for _, c := range constraints {
		l := limit{PivotConstraint: c, sum: c.Weights[jobs+agent], least: make([]int64, jobs+1), most: make([]int64, jobs+1)}
		for job := jobs - 1; job >= 0; job-- {
			l.least[job], l.most[job] = l.least[job+1]+min(c.Weights[job], 0), l.most[job+1]+max(c.Weights[job], 0)
		}
		k.limits = append(k.limits, l)
	}
	k.extend(ctx, 0, capacity, o.agentCost-duals[jobs+agent])
	work.Spend(ctx, jobs*(len(k.gains[jobs])+4*len(constraints))+(nodes-k.nodes)*(20+2*len(constraints)))
}

// extend decides the jobs from one on, the more promising way first.
func (k *knapsack) extend(ctx context.Context, job int, room int64, reduced float64) {
	if k.nodes--; k.nodes%4096 == 0 && ctx.Err() != nil {
		k.stopped = true
	}
	if k.nodes < 0 || k.stopped || !(reduced+k.gains[job][room>>k.grain] < k.found.Threshold) || !k.withinReach(job) {
		return
	}
	if job == len(k.values) {
		k.found.Add(reduced, k.column(k.agent, k.chosen))
		return
	}
	size, with := k.Sizes[k.agent][job], math.Inf(1)
	if size <= room {
		with = k.values[job] + k.gains[job+1][(room-size)>>k.grain]
	}
	skipFirst := with >= k.gains[job+1][room>>k.grain]
	if skipFirst {
		k.extend(ctx, job+1, room, reduced)
	}
	if !math.IsInf(with, 1) {
		k.chosen = append(k.chosen, int32(job))
		k.count(job, 1)
		k.extend(ctx, job+1, room-size, reduced+k.values[job])
		k.count(job, -1)
		k.chosen = k.chosen[:len(k.chosen)-1]
	}
	if !skipFirst {
		k.extend(ctx, job+1, room, reduced)
	}
}

func (k *knapsack) count(job int, sign int64) {
	for i := range k.limits {
		k.limits[i].sum += sign * k.limits[i].Weights[job]
	}
}

func (k *knapsack) withinReach(job int) bool {
	for i := range k.limits {
		if l := &k.limits[i]; l.sum+l.least[job] > l.Upper || l.sum+l.most[job] < l.Lower {
			return false
		}
	}
	return true
}
