// Package dca is dynamic constraint aggregation: Algorithm 1 of Elhallaoui, Villeneuve, Soumis and Desaulniers,
// "Dynamic aggregation of set-partitioning constraints in column generation" (2005). Comments give its step numbers.
// With a class for each task, it is plain column generation by the simplex method.
//
// It departs from the paper in two ways. The partition is coarsened only after the objective has fallen by 0.1%,
// since on any smaller fall a run can circle for thousands of iterations. And the oracle is called at smoothed duals
// (Wentges, 1997), unless Smoothing is zero.
package dca

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen/internal/rmp"
	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/refine"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Settings are as colgen.Options describes them.
type Settings struct {
	Lambda, Delta, Smoothing float64
	Gamma                    int
	Disaggregation           dualdisagg.Strategy
	Variant                  Variant
}

// Variant is the parts of the algorithm that later papers change.
type Variant interface {
	// Widen may lift a restriction on pricing after a minor iteration, and reports whether it did.
	Widen(p *rmp.Problem, objective float64, exhausted bool) bool
	// Rank orders incompatible columns, the lowest first.
	Rank(partition *aggregation.Partition, column spp.Column, reducedCost float64) float64
	// Refine makes a partition compatible with some sets of tasks.
	Refine(partition *aggregation.Partition, sets [][]int32) *aggregation.Partition
}

// Original is the algorithm of 2005.
type Original struct{}

// Widen has nothing to lift.
func (Original) Widen(*rmp.Problem, float64, bool) bool { return false }

// Rank is the reduced cost.
func (Original) Rank(_ *aggregation.Partition, _ spp.Column, reducedCost float64) float64 {
	return reducedCost
}

// Refine keeps two tasks together if each set has both or neither.
func (Original) Refine(partition *aggregation.Partition, sets [][]int32) *aggregation.Partition {
	return partition.Refine(sets)
}

type algorithm struct {
	p        *rmp.Problem
	settings Settings
	// previous is the objective of the last minor iteration.
	previous float64
}

// Solve runs until the problem has a status. Steps 1 and 2 are the problem's partition and pool.
func Solve(ctx context.Context, p *rmp.Problem, settings Settings) error {
	a := algorithm{p: p, settings: settings, previous: math.NaN()}
	old := math.Inf(1)   // step 3: Z_old
	for !p.Concluded() { // steps 4 and 5
		x, err := p.Vertex(ctx, (*master.Master).Solve) // step 6
		if err != nil {
			return err
		}
		duals, err := a.disaggregate(ctx, x.Duals) // step 7
		if err != nil {
			return err
		}
		generated, admitted, err := a.generate(ctx, duals) // steps 8 and 12
		if err != nil {
			return err
		}
		p.Record(x, len(generated))
		incompatible := a.attractive(duals, admitted)
		switch {
		case settings.Variant.Widen(p, x.Objective, admitted.None()):
			a.previous = math.NaN()
			continue
		case admitted.None(): // steps 9 and 10
			err = p.Exhausted(x)
		case admitted.Compatible == 0 || a.modify(duals, generated, incompatible): // step 13
			err = a.repartition(x, old, incompatible) // steps 14 to 20
			old = x.Objective                         // step 21
		default:
			a.purge(x.Objective, duals)
		}
		if err != nil {
			return err
		}
		a.previous = x.Objective
	}
	return nil
}

// disaggregate shares each class's dual among its tasks, as in section 4.2.2.
func (a *algorithm) disaggregate(ctx context.Context, duals spp.Duals) (spp.Duals, error) {
	if !a.p.IsAggregated() {
		return duals, nil
	}
	defer rmp.Timed(&a.p.Statistics.Disaggregation)()
	m := a.p.Master
	result, err := dualdisagg.Disaggregate(ctx, m.Partition(), duals, m.Incompatible(), a.settings.Disaggregation)
	return result.Duals, err
}

// generate puts columns of negative reduced cost in the pool, and returns them: the paper's P”. It prices between
// the anchor and the duals, and ever nearer the duals while it finds none.
func (a *algorithm) generate(ctx context.Context, duals spp.Duals) ([]spp.Column, rmp.Admitted, error) {
	const retreat = 0.3
	p, rigour := a.p, a.p.Rigour
	for weight := max(a.settings.Smoothing, 0); ; weight = max(weight-retreat, 0) {
		p.Anchor = dual.Toward(duals, p.Anchor, weight)
		priced, err := p.Price(ctx, pricing.Request{Duals: p.Anchor, Penalty: p.Penalty, Rigour: rigour})
		if err != nil {
			return nil, rmp.Admitted{}, err
		}
		columns := a.thin(slices.DeleteFunc(priced.Columns, func(c spp.Column) bool { return !p.PricesOut(duals, c) }))
		admitted, err := p.Admit(columns)
		if err != nil || !admitted.None() || weight == 0 && (!priced.IsHeuristic || rigour == pricing.Exact) {
			return columns, admitted, err
		}
		if weight == 0 {
			rigour = pricing.Exact
		}
	}
}

// thin keeps a few columns for each task. It takes compatible and incompatible columns apart, so that those which
// cannot enter do not crowd out those that can.
func (a *algorithm) thin(columns []spp.Column) []spp.Column {
	const usesPerTask = 2
	var byKind [2][]spp.Column
	for _, column := range columns {
		kind := min(a.p.Master.Partition().Incompatibility(column.Tasks), 1)
		byKind[kind] = append(byKind[kind], column)
	}
	compatible := refine.SpreadOut(byKind[0], a.p.Tasks(), usesPerTask)
	return append(compatible, refine.SpreadOut(byKind[1], a.p.Tasks(), usesPerTask)...)
}

// purge trims the pool now and then, but never at a standstill, which could bring the same columns back for ever.
func (a *algorithm) purge(objective float64, duals spp.Duals) {
	const interval = 3
	if objective < a.previous-1e-12*math.Abs(a.previous) && a.p.Statistics.Iterations%interval == 0 {
		a.p.Purge(duals)
	}
}
