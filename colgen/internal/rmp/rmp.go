// Package rmp is what every method of column generation shares: the restricted master problem with its pool of
// columns, the call to the oracle, and the best solution and bound.
//
// At duals u of the tasks and v of the side rows, a column of cost c with the entries a and d has the reduced cost
//
//	c − u·a − v·d.
//
// If no reduced cost is below z ≤ 0, and the values of an optimal solution's columns sum to at most K, then
//
//	u·1 + v·b + K z
//
// is a lower bound, where b is the side rows' bounds. Every bound here is of that kind, rounded down, or Farley's
// where the model promises a least cost.
package rmp

import (
	"context"
	"math"
	"time"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Model is a colgen.Model.
type Model struct {
	Tasks                          int
	Side                           spp.Side
	Oracle                         pricing.Oracle
	Partition                      *aggregation.Partition
	Start                          *spp.Fractional
	Columns                        []spp.Column
	Guess                          spp.Duals
	Fixed                          []spp.Column
	MinCost, MaxColumns, CostLimit float64
}

// Statistics are colgen.Statistics.
type Statistics struct {
	Iterations, PartitionChanges                      int
	LastDegenerate                                    *int
	MeanRows, MeanDegenerate                          float64
	Total, Master, Pricing, Disaggregation, Partition time.Duration
}

// Settings are those that do not depend on the method. Any callback may be nil.
type Settings struct {
	PoolFactor, Gap float64
	Threads         int
	OnIteration     func(p *Problem, objective float64, newColumns int)
	OnColumn        func(spp.Column)
	OnBound         func(float64) error
}

// Problem is a restricted master problem. One method may take it over from another.
type Problem struct {
	Master *master.Master
	Plan   plan.Relaxation
	// FixedPartition is true if the aggregated problem is the one to solve, and no phase on the way to another.
	FixedPartition bool
	// Anchor is the stability centre: where the duals have recently been.
	Anchor spp.Duals
	// Phase counts from 1. Penalty is what pricing charges in it for each incompatibility with the partition.
	Phase   int
	Penalty float64
	// Rigour is that of routine pricing.
	Rigour pricing.Rigour
	// Status is empty until the solve is over.
	Status     spp.Status
	Statistics Statistics
	// Last is the master's latest solution.
	Last *master.Solution
	// lastVertex is the latest solution that has a basis.
	lastVertex *master.Solution

	model    Model
	settings Settings
	ledger   ledger
	// The fixed columns take some tasks, cost something, and leave some of each side row. Bounds see those rows
	// widened by the errors of the columns' entries.
	taken            []int32
	fixedCost        float64
	side, provenSide spp.Side
	extent           dual.Extent
	// taskless is true if the oracle has columns that cover no task.
	taskless bool
	// artificialFactor times the largest cost is the price of missing a row.
	artificialFactor   float64
	vertices, rescales int
	// unpurged counts the new columns since the last purge.
	unpurged int
}

// New returns a problem with an empty pool. The model must have a partition.
func New(ctx context.Context, model Model, settings Settings) (*Problem, error) {
	p := &Problem{
		model: model, settings: settings, Phase: 1, artificialFactor: firstArtificialFactor,
		side: model.Side.Given(model.Fixed), provenSide: siderow.Given(model.Side, model.Fixed),
		ledger: ledger{model: model, solution: model.Start, bound: math.Inf(-1), onBound: settings.OnBound},
	}
	p.Anchor = p.zeroDuals()
	if model.Guess.Tasks != nil {
		p.Anchor = model.Guess.Clone()
	}
	for _, column := range model.Fixed {
		p.taken, p.fixedCost = append(p.taken, column.Tasks...), p.fixedCost+column.Cost
	}
	for _, task := range p.taken {
		p.Anchor.Tasks[task] = 0
	}
	p.Plan = plan.ForRelaxation(ctx, p.FreeTasks())
	return p, p.newMaster(model.Partition)
}

func (p *Problem) zeroDuals() spp.Duals {
	return spp.Duals{Tasks: make([]float64, p.model.Tasks), Side: make([]float64, len(p.side.Rows))}
}

func (p *Problem) newMaster(partition *aggregation.Partition) (err error) {
	config := master.Config{Partition: partition, Side: p.side, Taken: p.taken, Threads: p.settings.Threads}
	p.Master, err = master.New(config)
	return err
}

// Tasks counts them all.
func (p *Problem) Tasks() int { return p.model.Tasks }

// FreeTasks counts those that no fixed column covers.
func (p *Problem) FreeTasks() int { return p.model.Tasks - len(p.taken) }

// Size is the most rows that the master will have.
func (p *Problem) Size() int {
	switch {
	case p.FixedPartition:
		return p.Master.Rows()
	case p.taskless || p.model.Tasks == 0:
		return p.FreeTasks() + len(p.side.Rows)
	}
	return p.FreeTasks()
}

// IsAggregated reports whether some class has several tasks.
func (p *Problem) IsAggregated() bool { return p.Master.Rows() < p.FreeTasks() }

// Repartition gives the master the partition that a function makes.
func (p *Problem) Repartition(next func() *aggregation.Partition) error {
	defer Timed(&p.Statistics.Partition)()
	p.Statistics.PartitionChanges++
	return p.Master.Repartition(next())
}

// FixedCost is that of the fixed columns.
func (p *Problem) FixedCost() float64 { return p.fixedCost }

// Value returns the dual objective, with the cost of the fixed columns.
func (p *Problem) Value(duals spp.Duals) float64 { return p.fixedCost + p.side.DualValue(duals) }

// Record counts an iteration and reports it.
func (p *Problem) Record(solution *master.Solution, newColumns int) {
	stats := &p.Statistics
	stats.Iterations++
	stats.MeanRows += (float64(p.Master.Rows()) - stats.MeanRows) / float64(stats.Iterations)
	p.Last = solution
	if p.settings.OnIteration != nil {
		p.settings.OnIteration(p, solution.Objective+p.fixedCost, newColumns)
	}
}

// Timed adds the time until its result is called to a total.
func Timed(total *time.Duration) (stop func()) {
	began := time.Now()
	return func() { *total += time.Since(began) }
}
