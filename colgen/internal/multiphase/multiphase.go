// Package multiphase is multi-phase dynamic constraint aggregation, after Elhallaoui, Metrane, Soumis and Desaulniers
// (2010). Pricing first admits only compatible columns, then charges for each incompatibility, and ends exact.
//
// The paper's phase k admits columns with at most k incompatibilities. A charge does the same work with no resource
// to add to the oracle.
package multiphase

import (
	"context"
	"math"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen/internal/rmp"
	"github.com/partita-solver/partita/internal/refine"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Begin restricts pricing to compatible columns.
func Begin(p *rmp.Problem) {
	if p.IsAggregated() {
		p.Penalty = math.Inf(1)
	}
}

// Simplex is the variant of Algorithm 1 that has phases.
type Simplex struct {
	recent []float64 // the objectives of this phase's last iterations
}

// Widen lowers the charge once a phase has no column left, or has stalled.
func (s *Simplex) Widen(p *rmp.Problem, objective float64, exhausted bool) bool {
	const window, leastFall = 10, 1e-3
	s.recent = append(s.recent[max(len(s.recent)-window, 0):], objective)
	stalled := len(s.recent) > window && s.recent[0]-objective < leastFall*math.Abs(objective)
	if p.Penalty == 0 || !exhausted && !stalled {
		return false
	}
	shares := []float64{0.2, 0.04, 0.008, 0} // of a column's cost
	p.Penalty = shares[min(p.Phase, len(shares))-1] * p.Master.Scale()
	p.Phase++
	s.recent = nil
	return true
}

// Rank is the reduced cost for each incompatibility.
func (*Simplex) Rank(partition *aggregation.Partition, column spp.Column, reducedCost float64) float64 {
	return reducedCost / float64(partition.Incompatibility(column.Tasks))
}

// Refine keeps each class a run of consecutive tasks, which is what an oracle can charge for.
func (*Simplex) Refine(partition *aggregation.Partition, sets [][]int32) *aggregation.Partition {
	return partition.Cut(sets)
}

// Double runs phases for a master with no basis, until no task is aggregated. Each phase roughly solves the master
// over compatible columns, by a function, and then admits the best incompatible ones until there are twice the rows.
func Double(ctx context.Context, p *rmp.Problem, solve func(context.Context) error) error {
	for p.IsAggregated() {
		p.Penalty = math.Inf(1)
		if err := solve(ctx); err != nil {
			return err
		}
		p.Phase++
		if err := refineTo(ctx, p, 2*p.Master.Rows()); err != nil {
			return err
		}
	}
	p.Penalty = 0
	return nil
}

func refineTo(ctx context.Context, p *rmp.Problem, rows int) error {
	const penaltyShare = 0.01
	partition, more := p.Master.Partition(), rows-p.Master.Rows()
	if 2*rows > p.FreeTasks() {
		return p.Repartition(partition.Singletons) // aggregation would save too little
	}
	priced, err := p.Price(ctx, pricing.Request{Duals: p.Anchor, Penalty: penaltyShare * p.Master.Scale()})
	if err != nil {
		return err
	}
	return p.Repartition(func() *aggregation.Partition {
		refined := refine.Until(partition, priced.Columns, partition.Len()+more)
		cuts := refined.Len() - partition.Len()
		if cuts == 0 || 4*cuts < more {
			return partition.Singletons() // the columns cut so little that no class is worth keeping
		}
		return refined
	})
}
