package relaxation

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// pool has the columns that estimates have used, the latest last.
type pool struct {
	columns []spp.Column
	// calls counts those to the oracle since the last harvest.
	calls int
	known map[uint64]bool
}

// Narrow reports whether a better solution would be within a small part of a column of the relaxation.
func (r *Relaxer) Narrow() bool { return r.ledger.Cutoff()-r.root.Value < r.ColumnScale(r.root)/10 }

// Remembered returns the columns kept, less some that no better solution made of them could use.
//
// That matters where such a solution must waste nothing. The relaxation may then have optimal duals
// at which wasteful columns are free too, as when each box holds three items, but central ones
// tell them apart.
func (r *Relaxer) Remembered(ctx context.Context) ([]spp.Column, error) {
	const precision, mostIterations = 1e-5, 100 // the first of a column's cost
	scale, cutoff := r.ColumnScale(r.root), r.ledger.Cutoff()
	if !r.Narrow() {
		return r.pool.columns, nil
	}
	from := *r.root
	from.Oracle = pricing.Explicit(r.pool.columns)
	model := r.ModelAt(&from, nil, from.Box)
	e, err := colgen.Estimate(ctx, model, colgen.Options{Method: colgen.Standard, Threads: r.opts.Threads},
		colgen.Effort{Error: precision * scale, GuessError: scale, Cutoff: &cutoff, MaxIterations: mostIterations, MaxRows: strategy.LargeTasks})
	if err != nil || e.BoundDuals.Tasks == nil {
		return r.pool.columns, err
	}
	return slices.DeleteFunc(slices.Clone(r.pool.columns), func(c spp.Column) bool {
		return e.LowerBound+e.BoundDuals.ReducedCost(c) > cutoff+precision*scale
	}), nil
}

func (p *pool) add(point spp.Fractional) {
	const leastValue = 0.02
	for k, column := range point.Columns {
		if point.Values[k] > leastValue {
			p.keep(column)
		}
	}
}

func (p *pool) keep(columns ...spp.Column) {
	const most = 200_000
	for _, column := range columns {
		if key := column.Fingerprint(); !p.known[key] {
			p.columns, p.known[key] = append(p.columns, column), true
		}
	}
	if len(p.columns) > most {
		for _, column := range p.columns[:most/2] {
			delete(p.known, column.Fingerprint())
		}
		p.columns = slices.Clone(p.columns[most/2:])
	}
}

// Disregard keeps columns out of those remembered, because their costs are not the true ones.
func (r *Relaxer) Disregard(columns []spp.Column) {
	for k := 0; k < len(columns) && r.plain; k++ {
		r.pool.known[columns[k].Fingerprint()] = true
	}
}

// Harvest remembers the columns that a better solution could use, among those that price well at
// duals a little off the root's, with some tasks hidden.
// It calls the oracle a share of the times that the estimates have.
func (r *Relaxer) Harvest(ctx context.Context, random *rand.Rand) error {
	const callsPerRound = 5
	noise, duals := r.ColumnScale(r.root)/1000, spp.Duals{Tasks: r.root.Duals.Tasks, Side: r.root.Duals.Side[:len(r.model.Side.Rows)]}
	gap := max(r.ledger.Cutoff()-r.root.Value, 0) + 10*noise // the duals are rough
	for r.pool.keep(r.root.Columns...); r.pool.calls > 0; r.pool.calls -= callsPerRound {
		request := pricing.Request{Duals: duals.Clone(), Threshold: 10 * noise, Limit: strategy.Columns(r.model.Tasks)}
		spread, hidden := noise*math.Pow(8, random.Float64()-0.3), 0.7*random.Float64()
		for task := range request.Duals.Tasks {
			if request.Duals.Tasks[task] += spread * random.NormFloat64(); random.Float64() < hidden {
				request.Duals.Tasks[task] = math.Inf(-1)
			}
		}
		priced, err := r.model.Oracle.Price(ctx, request)
		if err != nil {
			return err
		}
		for _, column := range priced.Columns {
			if column.Check(r.model.Tasks, len(duals.Side)) == nil && duals.ReducedCost(column) < gap {
				r.pool.keep(column)
			}
		}
	}
	return nil
}
