package recombine

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// fitsEasily reports whether columns that price well at the root may make a good solution by themselves, and so long
// before a dive does. Many long columns seldom fit together.
func fitsEasily(s *state.State) bool {
	const shortColumn = 6
	areShort := float64(s.Problem.Model.Tasks) <= shortColumn*floats.Sum(s.Root.Point.Values)
	return !s.Ledger().Solved() || s.Problem.Plan.Recombination.FewTasks || areShort
}

// isNarrow reports whether a better solution would be within a small part of a column of the relaxation.
func isNarrow(s *state.State) bool {
	return s.Ledger().Cutoff()-s.Root.Value < s.Problem.ColumnScale(s.Root)/10
}

// candidates returns the pool's columns, less some that no better solution made of them could use.
//
// That matters where such a solution must waste nothing. The relaxation may then have optimal duals at which wasteful
// columns are free too, as when each bin holds three items, but central duals tell them apart.
func candidates(ctx context.Context, s *state.Snapshot) ([]spp.Column, error) {
	if fitsEasily(&s.State) {
		if err := priceNearRoot(ctx, s); err != nil {
			return nil, err
		}
	}
	s.Propose(func(s *state.State) { s.Pool.Calls = 0 })
	p, columns := &s.Problem, s.Pool.Beside(nil)
	if !isNarrow(&s.State) {
		return columns, nil
	}
	model, scale, cutoff := p.ModelAt(s.Root, nil), p.ColumnScale(s.Root), p.Ledger.Cutoff()
	model.Oracle = pricing.Explicit(columns)
	effort := colgen.Effort{
		Error: 1e-5 * scale, GuessError: scale, Cutoff: &cutoff, MaxIterations: 100,
		Descend: model.Tasks > p.Plan.Recombination.InteriorRows,
	}
	e, err := colgen.Estimate(ctx, model, colgen.Options{Method: colgen.Standard, Threads: p.Options.Threads}, effort)
	if err != nil || e.BoundDuals.Tasks == nil {
		return columns, err
	}
	return slices.DeleteFunc(columns, func(c spp.Column) bool {
		return e.LowerBound+e.BoundDuals.ReducedCost(c) > cutoff+effort.Error
	}), nil
}

// priceNearRoot puts in the pool the columns that a better solution could use, among those that price well at duals a
// little off the root's, with some tasks hidden. It calls the oracle a fifth as often as the estimates have.
func priceNearRoot(ctx context.Context, s *state.Snapshot) error {
	p, random := &s.Problem, s.Random
	noise, duals := p.ColumnScale(s.Root)/1000, p.Own(s.Root.Duals)
	gap := max(p.Ledger.Cutoff()-s.Root.Value, 0) + 10*noise // the duals are rough
	keep := func(columns []spp.Column) { s.Propose(func(s *state.State) { s.Pool = s.Pool.With(columns) }) }
	keep(s.Root.Columns)
	for range (s.Pool.Calls + 4) / 5 {
		shaken, hidden := duals.Clone(), make(cover.Set, p.Model.Tasks)
		spread, share := noise*math.Pow(8, random.Float64()-0.3), 0.7*random.Float64()
		for task := range hidden {
			shaken.Tasks[task] += spread * random.NormFloat64()
			hidden[task] = random.Float64() < share
		}
		request := pricing.Request{Duals: hidden.Hide(shaken), Threshold: 10 * noise, Limit: plan.Columns(len(hidden))}
		priced, err := p.Model.Oracle.Price(ctx, request)
		if err != nil {
			return err
		}
		keep(slices.DeleteFunc(slices.Clone(priced.Columns), func(c spp.Column) bool { return duals.ReducedCost(c) >= gap }))
		work.Checkpoint(ctx)
	}
	return nil
}
