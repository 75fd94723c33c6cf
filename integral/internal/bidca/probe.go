package bidca

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/refine"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Finding is what a probe of the oracle has shown.
type Finding struct {
	Pays bool
	// Columns are those that the oracle gave, and First is for [Settings].
	Columns []spp.Column
	First   *aggregation.Partition
}

// Probe asks the oracle for columns, with and without a partition, and has the plan decide whether aggregation pays.
// The links are those of a [pricing.Linker], or nil.
func (m Method) Probe(ctx context.Context, links func() [][2]int32, to plan.Listener) (found Finding, _ error) {
	p, tasks := m.Problem, m.Problem.Model.Tasks
	request := pricing.Request{Duals: p.Own(p.Origin().Duals), Threshold: math.MaxFloat64, Limit: plan.Columns(tasks)}
	whole, err := p.Model.Oracle.Price(ctx, request)
	if err != nil || len(whole.Columns) == 0 {
		return found, err
	}
	probe := plan.Probe{
		PricedLength: meanLength(whole.Columns), SolutionLength: meanLength(p.Ledger.Best().Columns),
		IsExact: whole.Exhaustive && whole.Floor == nil, OffersLinks: links != nil,
		ClassesPerColumn: min(8, m.Settings.ClassesPerColumn),
	}
	if !probe.IsExact || probe.OffersLinks {
		found.Columns = whole.Columns
	}
	keeps := func() (bool, error) { return m.keepsToPartition(ctx, request, whole.Columns) }
	if found.Pays, err = plan.Aggregates(to, probe, keeps); err != nil || !found.Pays || links == nil {
		return found, err
	}
	offered := links()
	if len(offered) > 0 {
		classes := float64(m.Settings.ClassesPerColumn*tasks) / probe.PricedLength
		found.First, err = join(tasks, offered, tasks-int(classes))
	}
	return found, err
}

func meanLength(columns []spp.Column) float64 {
	return float64(subset.Entries(columns)) / float64(max(len(columns), 1))
}

// keepsToPartition reports whether the oracle gives only compatible columns when it is asked to. The partition is made
// of some of its columns.
func (m Method) keepsToPartition(ctx context.Context, request pricing.Request, columns []spp.Column) (bool, error) {
	tasks := m.Problem.Model.Tasks
	flow := newFlow(tasks)
	for _, column := range refine.SpreadOut(columns, tasks, 0) {
		runs, err := m.Settings.Runs(column)
		if err != nil {
			return false, err
		}
		flow.add(runs, 1, true)
	}
	partition, err := join(tasks, flow.ranked(m.Random), tasks)
	if err != nil {
		return false, err
	}
	request.Partition, request.Penalty = partition, math.Inf(1)
	kept, err := m.Problem.Model.Oracle.Price(ctx, request)
	strays := func(c spp.Column) bool { return partition.Incompatibility(c.Tasks) > 0 && !colgen.Uncovered(c) }
	return !slices.ContainsFunc(kept.Columns, strays), err
}
