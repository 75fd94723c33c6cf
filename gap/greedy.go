package gap

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// greedy gives each job to the agent that it burdens least, and then moves jobs
// to cheaper agents while there is room. It returns nothing if a job fits nowhere.
func (o *oracle) greedy(ctx context.Context, _ []spp.Column) ([]spp.Column, error) {
	room, agentOf := slices.Clone(o.Capacities), make([]int, o.jobs())
	// place gives a job to the agent of least score among those with room for it.
	place := func(job int, score func(agent int) float64) bool {
		best := -1
		for agent := range o.agents() {
			if o.Sizes[agent][job] <= room[agent] && (best < 0 || score(agent) < score(best)) {
				best = agent
			}
		}
		if best >= 0 {
			agentOf[job], room[best] = best, room[best]-o.Sizes[best][job]
		}
		return best >= 0
	}
	for job := range agentOf {
		if !place(job, func(agent int) float64 { return float64(o.Sizes[agent][job]) / float64(room[agent]+1) }) {
			return nil, nil
		}
	}
	jobsOf := make([][]int32, o.agents())
	for job, agent := range agentOf {
		room[agent] += o.Sizes[agent][job]
		place(job, func(agent int) float64 { return o.cost(agent, job) })
		jobsOf[agentOf[job]] = append(jobsOf[agentOf[job]], int32(job))
	}
	columns := make([]spp.Column, len(jobsOf))
	for agent, jobs := range jobsOf {
		columns[agent] = o.column(agent, jobs)
	}
	return columns, ctx.Err()
}
