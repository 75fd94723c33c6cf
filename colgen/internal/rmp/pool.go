package rmp

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/taskless"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Seed fills the pool, so that the scale of the costs is known. It returns the oracle's first answer.
func (p *Problem) Seed(ctx context.Context) (Priced, error) {
	if err := p.findLimit(ctx); err != nil {
		return Priced{}, err
	}
	var start []spp.Column
	if p.model.Start != nil {
		start = p.model.Start.Columns
	}
	for _, known := range [][]spp.Column{p.model.Columns, start} {
		if _, err := p.Admit(known); err != nil {
			return Priced{}, err
		}
		p.extent.Note(known)
	}
	for _, column := range start {
		p.Master.Pin(column)
	}
	penalty := 0.0
	if p.FixedPartition {
		penalty = p.Penalty
	}
	priced, err := p.Price(ctx, pricing.Request{Duals: p.Anchor, Threshold: math.MaxFloat64, Penalty: penalty})
	if err == nil {
		_, err = p.Admit(withoutBigM(priced.Columns))
	}
	return priced, err
}

// findLimit settles how many columns a solution can have, where the model does not say.
func (p *Problem) findLimit(ctx context.Context) (err error) {
	m := &p.model
	if m.MaxColumns > 0 {
		return nil
	}
	p.taskless, err = taskless.Exist(ctx, m.Oracle, m.Tasks, len(m.Side.Rows))
	if err == nil && p.taskless && m.MinCost <= 0 {
		m.MinCost, err = taskless.MinCost(ctx, m.Oracle, m.Tasks, len(m.Side.Rows))
	}
	return foreign.Seal(ctx, err)
}

// withoutBigM drops from a first pool the columns that would set the master's scale, and so hide the differences
// that matter. Pricing brings back those that are needed.
func withoutBigM(columns []spp.Column) []spp.Column {
	const bigM = 1e4 // times the median cost
	var sizes []float64
	for _, column := range columns {
		if column.Cost != 0 {
			sizes = append(sizes, math.Abs(column.Cost))
		}
	}
	if len(sizes) == 0 {
		return columns
	}
	slices.Sort(sizes)
	return slices.DeleteFunc(columns, func(c spp.Column) bool { return c.Cost > bigM*sizes[(len(sizes)-1)/2] })
}

// Admitted counts the columns that were put in the pool. A compatible column counts only if it is new, since a known
// one prices out only by rounding.
type Admitted struct{ Compatible, Incompatible int }

// None reports whether no column counted.
func (a Admitted) None() bool { return a == Admitted{} }

// Admit puts columns in the pool.
func (p *Problem) Admit(columns []spp.Column) (count Admitted, _ error) {
	for _, column := range columns {
		fresh, compatible, err := p.Master.Add(column)
		if err != nil {
			return count, fmt.Errorf("a bad column: %w", err)
		}
		if fresh {
			p.unpurged++
		}
		if fresh && p.settings.OnColumn != nil {
			p.settings.OnColumn(column)
		}
		if !compatible {
			count.Incompatible++
		} else if fresh {
			count.Compatible++
		}
	}
	return count, nil
}

// Purge keeps the best few columns for each row. It waits until there are enough new ones to repay its pass over all.
func (p *Problem) Purge(duals spp.Duals) {
	const keptPerNew = 6
	sideRows := min(len(p.side.Rows), max(p.model.Tasks/2, p.Size()/2, p.Plan.ActiveSideRows))
	keep := int(p.settings.PoolFactor*float64(p.Master.Rows()+sideRows)) + plan.Columns(0)
	if keptPerNew*p.unpurged > keep {
		p.Master.Purge(duals, keep)
		p.unpurged = 0
	}
}
