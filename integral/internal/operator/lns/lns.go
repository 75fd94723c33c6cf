// Package lns is the adaptive large-neighbourhood search: it destroys a part of a solution, and dives to repair it.
//
// Where columns are counted, a solution with as many as the best is accepted too. A dive packs its first columns
// tightly, so the waste gathers in a few, until one can go. The smallest neighbourhoods instead hold every count, which
// leaves the relaxation only the rest of the cost to lower.
package lns

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// Operator is one lane of neighbourhoods. It adapts their size to what each has lately gained for its work.
type Operator struct {
	lane      int
	recombine Recombine
	sizes     *search.Shares
	next      neighbourhood
}

// neighbourhood is what an attempt will solve afresh: so many of some columns.
type neighbourhood struct {
	class, size int
	columns     []spp.Column
	from        *relaxation.Node
	// fixed are the other columns, once they are chosen.
	fixed    []spp.Column
	isChosen bool
}

// Recombine searches the known columns that fit beside some fixed ones, within so much work.
type Recombine func(ctx context.Context, s *state.Snapshot, fixed []spp.Column, mostWork float64) error

// Each class of neighbourhoods is this many times as large as the one before.
const classes, growth = 3, 2.7

// New returns the operator of a lane, counted from 0. The function may be nil.
func New(lane int, recombine Recombine) *Operator {
	return &Operator{lane: lane, recombine: recombine, sizes: search.NewShares(classes)}
}

// Claim implements [state.Operator].
func (o *Operator) Claim(s *state.State) search.Claim {
	lanes := float64(s.Problem.Plan.Neighbourhoods.Lanes)
	return search.Claim{
		Ready:  s.Root != nil || s.Ledger().Solved() && o.lane == 0,
		Weight: s.PrimalWeight() * s.Problem.Plan.Neighbourhoods.Weight / lanes, Optional: s.IsStuck(),
	}
}

// Plan implements [state.Planner]. It chooses columns that no other lane is working on, and reserves them.
func (o *Operator) Plan(s *state.State, random *rand.Rand) {
	const fewestColumns = 4
	p, book := &s.Problem, s.Ledger()
	isCounted := p.Counts.ColumnCost > 0 && book.Solved()
	weights := slices.Repeat([]float64{1}, classes)
	if isCounted {
		weights[0] = 0.1
	}
	if isCounted && !s.CanSaveColumn() {
		clear(weights[1:])
	}
	n := neighbourhood{class: o.sizes.Choose(weights), columns: book.Current().Columns, from: s.Reference()}
	most := float64(len(n.columns)) * min(float64(p.Plan.Neighbourhoods.Tasks)/float64(p.Model.Tasks), 1)
	n.size = int(most * math.Pow(growth, float64(n.class-classes)+random.Float64()))
	n.size = max(n.size, fewestColumns+random.IntN(fewestColumns))
	if n.class == 0 && isCounted {
		n.columns, n.size = book.Best().Columns, n.size+fewestColumns/2
		n.from = p.Held(n.from, subset.Convert[int](subset.Range(p.Counts.Columns+1))...).In(p.Counts.Pinned(book.Best()))
	}
	if s.Root != nil {
		n.fixed, n.isChosen = guide{s.Root.Duals, s.Root.Point}.destroy(n.columns, n.size, s.Reserved(), random), true
		s.Reserve(o.lane, cover.By(p.Model.Tasks, n.fixed).Missing())
	}
	o.next = n
}

// Attempt solves the planned neighbourhood afresh, or with no solution the whole problem.
func (o *Operator) Attempt(ctx context.Context, s *state.Snapshot) (err error) {
	n, closed := o.next, 0.0
	ctx, spent := work.Count(ctx)
	if !n.isChosen {
		if n.fixed, err = Destroy(ctx, s, n.columns, n.size); err != nil {
			return err
		}
	}
	at, columns, err := reoptimise(ctx, s, n.from, n.fixed, ledger.StepNeighbourhood)
	if at != nil {
		closed, err = o.conclude(ctx, s, n.columns, at, columns, spent())
	}
	o.sizes.Record(n.class, spent(), closed)
	s.Propose(func(s *state.State) {
		s.Reserve(o.lane, nil)
		countFailure(s)
	})
	return err
}

// countFailure counts a neighbourhood, and starts again from zero once the cost has fallen by enough.
func countFailure(s *state.State) {
	const worthwhile = 0.01
	s.Failures++
	fall, gap := s.Mark-s.Ledger().Cost(), min(s.Mark-s.Ledger().Bound(), math.Abs(s.Mark))
	if fall > 0 && fall >= worthwhile*gap {
		s.Failures, s.Mark = 0, s.Ledger().Cost()
	}
}

// conclude offers the columns of a neighbourhood's dive, and returns the share of the gap that is closed. A dive that
// falls well short of its first estimate has often met the columns of a better solution, which are then recombined.
func (o *Operator) conclude(
	ctx context.Context, s *state.Snapshot, old []spp.Column, at *relaxation.Node, columns []spp.Column, diveWork float64,
) (float64, error) {
	const wellShort, shareOfDive = 10, 0.5 // in errors of an estimate, and in work
	p, book := &s.Problem, s.Ledger()
	cost, bound := book.Cost(), book.Bound()
	err := book.OfferChange(ctx, old, columns, ledger.StepNeighbourhood)
	fellShort := book.Solved() && book.Cost()-p.RoundedUp(at, p.Counts.Columns) > wellShort*p.Accuracy(at)
	if err == nil && o.recombine != nil && fellShort {
		err = o.recombine(ctx, s, at.Fixed, shareOfDive*diveWork)
	}
	return search.GapClosed(cost, bound, book), err
}
