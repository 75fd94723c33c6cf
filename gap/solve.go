package gap

import (
	"context"
	"math"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/spp"
)

// Options tune [Solve]. The zero value minimises, and tries for a proof.
type Options struct {
	Maximize bool
	// Pure runs the paper's experiment instead: up to Iterations (10,000)
	// all-integer pivots, and nothing else. It proves nothing.
	Pure       bool
	Iterations int
	// Transformed prices pivots by the paper's transformed integer program, with
	// CBC, and not by the much faster search in exact arithmetic.
	Transformed bool
	// Gap stops the search once the cost is within this share of the bound.
	Gap     float64
	Seed    int64
	Threads int
	// OnIncumbent is called with each better assignment's record. Like those of the
	// result, its cost and bound are the problem's own, so they rise when maximising.
	OnIncumbent func(integral.Incumbent)
	// OnChoice is as in [integral.GenerateOptions].
	OnChoice func(integral.Choice)
	// OnPivot is called in the pure experiment with the value after each pivot, in
	// which a job that has no agent yet counts as one worse than any could.
	OnPivot func(iteration int, value float64)
}

// Result is the outcome of [Solve].
type Result struct {
	Status spp.Status
	// Assignment has an agent, from 0, for each job, or is nil if none was found.
	Assignment []int
	Cost       float64
	// Bound is proved, or is infinite. It is an upper one when maximising.
	Bound      float64
	Incumbents []integral.Incumbent
	Statistics integral.Statistics
}

// Solve assigns the jobs by all-integer column generation, with surrogate columns
// and over-generation. If ctx ends first, it returns the best assignment so far.
func Solve(ctx context.Context, p *Problem, opts Options) (*Result, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	o := newOracle(p, opts)
	result := &Result{}
	record := func(incumbent integral.Incumbent, _ []spp.Column) {
		incumbent.Cost, incumbent.LowerBound = o.own(incumbent.Cost), o.own(incumbent.LowerBound)
		if result.Incumbents = append(result.Incumbents, incumbent); opts.OnIncumbent != nil {
			opts.OnIncumbent(incumbent)
		}
	}
	var found *integral.Generated
	var err error
	if opts.Pure {
		found, err = integral.Pivot(ctx, o.model(), integral.PivotOptions{Iterations: opts.Iterations, Seed: opts.Seed, OnIncumbent: record, Progress: func(at integral.Progress) {
			if opts.OnPivot != nil {
				opts.OnPivot(at.Iteration, o.own(at.Cost))
			}
		}})
	} else {
		found, err = integral.Generate(ctx, o.model(), integral.GenerateOptions{
			Gap: opts.Gap, Seed: opts.Seed, Threads: opts.Threads, Patience: 5, OnIncumbent: record, OnChoice: opts.OnChoice,
		})
	}
	if err != nil {
		return nil, err
	}
	result.Status, result.Bound, result.Statistics = found.Status, o.own(found.LowerBound), found.Statistics
	if found.Columns == nil {
		return result, nil
	}
	result.Assignment = make([]int, p.jobs())
	for _, column := range found.Columns {
		last := len(column.Tasks) - 1
		for _, job := range column.Tasks[:last] {
			result.Assignment[job] = int(column.Tasks[last]) - p.jobs()
		}
	}
	cost, err := p.Evaluate(result.Assignment)
	result.Cost = float64(cost)
	return result, err
}

func newOracle(p *Problem, opts Options) *oracle {
	o := &oracle{Problem: p, sign: 1, transformed: opts.Transformed, pivotNodes: 5000}
	if opts.Maximize {
		o.sign = -1
	}
	if opts.Pure {
		// The artificial columns cost nothing, so every real one must gain.
		worst := -1.0
		for job := range p.jobs() {
			_, dearest := o.costRange(job)
			worst = max(worst, dearest)
		}
		o.shift, o.agentCost, o.pivotNodes = -worst-1, -1, 1e6
	}
	return o
}

// own turns a cost of the master into the problem's.
func (o *oracle) own(cost float64) float64 {
	return o.sign*(cost-o.shift*float64(o.jobs())-o.agentCost*float64(o.agents())) + 0 // never -0
}

func (o *oracle) costRange(job int) (cheapest, dearest float64) {
	cheapest, dearest = math.Inf(1), math.Inf(-1)
	for agent := range o.agents() {
		cheapest, dearest = min(cheapest, o.cost(agent, job)), max(dearest, o.cost(agent, job))
	}
	return cheapest, dearest
}

func (o *oracle) model() integral.Model {
	model := colgen.Model{Tasks: o.jobs() + o.agents(), Oracle: o, MaxColumns: float64(o.agents()), CostLimit: 1}
	model.Guess.Tasks = make([]float64, model.Tasks)
	for job := range o.jobs() {
		cheapest, dearest := o.costRange(job)
		model.Guess.Tasks[job], model.CostLimit = cheapest, model.CostLimit+max(dearest, 0)
	}
	return integral.Model{Model: model, CostStep: 1, Complete: o.greedy}
}
