// Package pool keeps the columns that a search has met, so that they can be combined as listed ones.
package pool

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Pool has the columns that estimates have used, the latest last.
type Pool struct {
	*relaxation.Relaxer
	columns []spp.Column
	known   map[uint64]bool
	// Calls counts those to the oracle since the columns were last handed out.
	Calls int
}

// Note takes the columns that an estimate uses.
func (p *Pool) Note(e *colgen.Estimation) {
	const leastValue = 0.02
	for k, column := range e.Point.Columns {
		if e.Point.Values[k] > leastValue {
			p.keep(column)
		}
	}
	p.Calls += e.Statistics.Iterations
}

func (p *Pool) keep(column spp.Column) {
	const most = 200_000
	if p.known == nil {
		p.known = make(map[uint64]bool)
	}
	if key := column.Fingerprint(); !p.known[key] {
		p.columns, p.known[key] = append(p.columns, column), true
	}
	if len(p.columns) > most {
		for _, column := range p.columns[:most/2] {
			delete(p.known, column.Fingerprint())
		}
		p.columns = slices.Clone(p.columns[most/2:])
	}
}

// Beside returns the columns that share no task with some fixed ones.
func (p *Pool) Beside(fixed []spp.Column) []spp.Column {
	return cover.By(p.Model.Tasks, fixed).Disjoint(p.columns)
}

// FitsEasily reports whether columns that price well at the root may make a good solution by
// themselves, and so long before a dive does. Many long ones seldom fit together.
func (p *Pool) FitsEasily() bool {
	const shortColumn = 6
	return !p.Ledger.Solved() || float64(p.Model.Tasks) <= max(2*float64(tuning.Search.ProofTasks), shortColumn*floats.Sum(p.Root.Point.Values))
}

// IsNarrow reports whether a better solution would be within a small part of a column of the relaxation.
func (p *Pool) IsNarrow() bool { return p.Ledger.Cutoff()-p.Root.Value < p.ColumnScale(p.Root)/10 }

// Columns returns those kept, less some that no better solution made of them could use.
//
// That matters where such a solution must waste nothing. The relaxation may then have optimal duals
// at which wasteful columns are free too, as when each bin holds three items, but central ones tell them apart.
func (p *Pool) Columns(ctx context.Context, random *rand.Rand) ([]spp.Column, error) {
	if p.FitsEasily() {
		if err := p.priceNearRoot(ctx, random); err != nil {
			return nil, err
		}
	}
	columns, precision, cutoff := slices.Clone(p.columns), 1e-5*p.ColumnScale(p.Root), p.Ledger.Cutoff()
	if p.Calls = 0; !p.IsNarrow() {
		return columns, nil
	}
	model := p.ModelAt(p.Root, nil)
	model.Oracle = pricing.Explicit(columns)
	effort := colgen.Effort{Error: precision, GuessError: p.ColumnScale(p.Root), Cutoff: &cutoff, MaxIterations: 100, MaxRows: tuning.Search.LargeTasks}
	e, err := colgen.Estimate(ctx, model, colgen.Options{Method: colgen.Standard, Threads: p.Options.Threads}, effort)
	if err != nil || e.BoundDuals.Tasks == nil {
		return columns, err
	}
	return slices.DeleteFunc(columns, func(c spp.Column) bool { return e.LowerBound+e.BoundDuals.ReducedCost(c) > cutoff+precision }), nil
}

// priceNearRoot keeps the columns that a better solution could use, among those that price well at duals a
// little off the root's, with some tasks hidden. It calls the oracle a fifth as often as the estimates have.
func (p *Pool) priceNearRoot(ctx context.Context, random *rand.Rand) error {
	noise, duals := p.ColumnScale(p.Root)/1000, spp.Duals{Tasks: p.Root.Duals.Tasks, Side: p.Root.Duals.Side[:len(p.Model.Side.Rows)]}
	gap := max(p.Ledger.Cutoff()-p.Root.Value, 0) + 10*noise // the duals are rough
	for _, column := range p.Root.Columns {
		p.keep(column)
	}
	for range (p.Calls + 4) / 5 {
		request := pricing.Request{Duals: duals.Clone(), Threshold: 10 * noise, Limit: tuning.Columns(p.Model.Tasks)}
		spread, hidden := noise*math.Pow(8, random.Float64()-0.3), 0.7*random.Float64()
		for task := range request.Duals.Tasks {
			if request.Duals.Tasks[task] += spread * random.NormFloat64(); random.Float64() < hidden {
				request.Duals.Tasks[task] = math.Inf(-1)
			}
		}
		priced, err := p.Model.Oracle.Price(ctx, request)
		if err != nil {
			return err
		}
		for _, column := range priced.Columns {
			if duals.ReducedCost(column) < gap {
				p.keep(column)
			}
		}
		work.Checkpoint(ctx)
	}
	return nil
}
