package gap

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/kbest"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// oracle prices the master, whose tasks are the jobs and then the agents. A job
// costs sign times its own cost plus shift, and an agent costs agentCost.
type oracle struct {
	*Problem
	sign, shift, agentCost float64
	transformed            bool
	// pivotNodes ends a search for a pivot, which need not be the best one.
	pivotNodes int
}

func (o *oracle) cost(agent, job int) float64 { return o.sign*float64(o.Costs[agent][job]) + o.shift }

func (o *oracle) column(agent int, jobs []int32) spp.Column {
	column := spp.Column{Cost: o.agentCost, Tasks: append(slices.Clone(jobs), int32(o.jobs()+agent))}
	for _, job := range jobs {
		column.Cost += o.cost(agent, int(job))
	}
	return column
}

// Price implements pricing.Oracle.
func (o *oracle) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	const perAgent = 10
	result := pricing.Result{Exhaustive: true}
	for agent := range o.agents() {
		found := kbest.List[spp.Column]{Threshold: request.Threshold, Limit: perAgent}
		o.search(ctx, agent, request.Duals.Tasks, nil, math.MaxInt, &found)
		result.Columns = append(result.Columns, found.Sorted()...)
	}
	return result, ctx.Err()
}

// Enumerate implements pricing.Enumerator.
func (o *oracle) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	found := kbest.List[spp.Column]{Threshold: request.Threshold, Limit: request.Limit}
	for agent := range o.agents() {
		o.search(ctx, agent, request.Duals.Tasks, nil, math.MaxInt, &found)
	}
	return found.Sorted(), ctx.Err()
}

// Blocks implements integral.PivotOracle.
func (o *oracle) Blocks() int { return o.agents() }

// PricePivot implements integral.PivotOracle.
func (o *oracle) PricePivot(ctx context.Context, agent int, subproblem integral.Subproblem) (*spp.Column, error) {
	if o.transformed {
		return subproblem.SolveTransformed(ctx, o.program(agent))
	}
	duals := make([]float64, len(subproblem.Duals))
	for task, dual := range subproblem.Duals {
		duals[task] = float64(dual)
	}
	found := kbest.List[spp.Column]{Limit: 1}
	o.search(ctx, agent, duals, subproblem.Constraints, o.pivotNodes, &found)
	for _, column := range found.Sorted() {
		return &column, nil
	}
	return nil, ctx.Err()
}

// program is the paper's SUB for one agent.
func (o *oracle) program(agent int) integral.Program {
	row := func() []float64 { return make([]float64, o.jobs()+o.agents()) }
	costs, sizes, own, others := row(), row(), row(), row()
	for job := range o.jobs() {
		costs[job], sizes[job] = o.cost(agent, job), float64(o.Sizes[agent][job])
	}
	for other := range o.agents() {
		others[o.jobs()+other] = 1
	}
	costs[o.jobs()+agent], own[o.jobs()+agent], others[o.jobs()+agent] = o.agentCost, 1, 0
	return integral.Program{Costs: costs, Rows: []integral.ProgramRow{
		{Weights: sizes, Lower: math.Inf(-1), Upper: float64(o.Capacities[agent])}, {Weights: own, Lower: 1, Upper: 1}, {Weights: others},
	}}
}
