// Package lns is the adaptive large-neighbourhood search: it destroys a part of a solution, and dives to repair it.
//
// Where columns are counted, a solution with as many as the best is accepted too. A dive packs its first columns
// tightly, so the waste gathers in a few, until one can go. The smallest neighbourhoods instead hold every count, which
// leaves the relaxation only the rest of the cost to lower.
package lns

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// Operator adapts the size of its neighbourhoods to what each has lately gained for its work.
type Operator struct {
	recombine Recombine
	sizes     *search.Shares
}

// Recombine searches the known columns that fit beside some fixed ones, within so much work.
type Recombine func(ctx context.Context, s *state.Snapshot, fixed []spp.Column, mostWork float64) error

// Each class of neighbourhoods is this many times as large as the one before.
const classes, growth = 3, 2.7

// New returns an operator. The function may be nil.
func New(recombine Recombine) *Operator { return &Operator{recombine, search.NewShares(classes)} }

// Claim implements [state.Operator].
func (*Operator) Claim(s *state.State) search.Claim {
	return search.Claim{Ready: s.Ledger().Solved() || s.Root != nil, Weight: s.PrimalWeight(), Optional: s.IsStuck()}
}

// Attempt solves one neighbourhood afresh, or with no solution the whole problem.
func (o *Operator) Attempt(ctx context.Context, s *state.Snapshot) error {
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
	class, columns, from := o.sizes.Choose(weights), book.Current().Columns, s.Reference()
	most := float64(len(columns)) * min(float64(p.Plan.Neighbourhoods.Tasks)/float64(p.Model.Tasks), 1)
	size := int(most * math.Pow(growth, float64(class-classes)+s.Random.Float64()))
	size = max(size, fewestColumns+s.Random.IntN(fewestColumns))
	if class == 0 && isCounted {
		columns, size = book.Best().Columns, size+fewestColumns/2
		from = p.Held(from, subset.Convert[int](subset.Range(p.Counts.Columns+1))...).In(p.Counts.Pinned(book.Best()))
	}
	ctx, spent := work.Count(ctx)
	closed := 0.0
	at, columns, err := reoptimise(ctx, s, from, columns, size, ledger.StepNeighbourhood)
	if at != nil {
		closed, err = o.conclude(ctx, s, at, columns, spent())
	}
	o.sizes.Record(class, spent(), closed)
	s.Propose(countFailure)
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
	ctx context.Context, s *state.Snapshot, at *relaxation.Node, columns []spp.Column, diveWork float64,
) (float64, error) {
	const wellShort, shareOfDive = 10, 0.5 // in errors of an estimate, and in work
	p, book := &s.Problem, s.Ledger()
	cost, bound := book.Cost(), book.Bound()
	err := book.Offer(ctx, columns, ledger.StepNeighbourhood)
	fellShort := book.Solved() && book.Cost()-p.RoundedUp(at, p.Counts.Columns) > wellShort*p.Accuracy(at)
	if err == nil && o.recombine != nil && fellShort {
		err = o.recombine(ctx, s, at.Fixed, shareOfDive*diveWork)
	}
	return search.GapClosed(cost, bound, book), err
}
