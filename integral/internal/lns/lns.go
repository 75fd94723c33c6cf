// Package lns is the adaptive large-neighbourhood search: it destroys a part of a solution, and dives to repair it.
package lns

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/dive"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// Search adapts the size of its neighbourhoods to what each has lately gained for its work.
type Search struct {
	dive.Diver
	// Failures counts the neighbourhoods since the last that closed a hundredth of the gap.
	Failures int
	// Recombine, if set, searches the known columns that fit beside some fixed ones, within so much work.
	Recombine func(ctx context.Context, fixed []spp.Column, mostWork float64) error
	sizes     *search.Shares
	mark      float64 // the cost then
}

// Each class of neighbourhoods is this many times as large as the one before.
const classes, growth = 3, 2.7

// New returns a search that has yet to fail.
func New(d dive.Diver) *Search {
	return &Search{Diver: d, sizes: search.NewShares(classes), mark: math.Inf(1)}
}

// CanSaveColumn reports whether the bound leaves room for a solution with fewer columns, or columns are not counted.
func (s *Search) CanSaveColumn() bool {
	return s.Ledger.Cost()-s.Ledger.Bound() > s.Counts.ColumnCost/2
}

// Improve solves one neighbourhood afresh, or with no solution the whole problem.
//
// Where columns are counted, a solution with as many is accepted too. A dive packs its first columns
// tightly, so the waste gathers in a few, until one can go. The smallest class instead holds every
// count, which leaves the relaxation only the rest of the cost to lower.
func (s *Search) Improve(ctx context.Context) error {
	const fewestColumns, worthwhile = 4, 0.01
	weights := slices.Repeat([]float64{1}, classes)
	if s.Counts.ColumnCost > 0 && s.Ledger.Solved() {
		if weights[0] = 0.1; !s.CanSaveColumn() {
			clear(weights[1:])
		}
	}
	class, columns, from := s.sizes.Choose(weights), s.Ledger.Current().Columns, s.Reference()
	tasks := float64(tuning.Search.NeighbourhoodTasks)
	if s.Aggregation.InUse {
		tasks *= 2
	}
	most := float64(len(columns)) * min(tasks/float64(s.Model.Tasks), 1)
	size := max(int(most*math.Pow(growth, float64(class-classes)+s.Random.Float64())), fewestColumns+s.Random.IntN(fewestColumns))
	if class == 0 && s.Counts.ColumnCost > 0 && s.Ledger.Solved() {
		columns, size = s.Ledger.Best().Columns, size+fewestColumns/2
		from = s.Held(from, subset.Convert[int](subset.Range(s.Counts.Columns+1))...).In(s.Counts.Pinned(s.Ledger.Best()))
	}
	counted, spent := work.Count(ctx)
	closed := 0.0
	at, columns, err := s.reoptimise(counted, from, columns, size, ledger.StepNeighbourhood)
	if at != nil {
		closed, err = s.conclude(counted, at, columns, spent())
	}
	s.sizes.Record(class, spent(), closed)
	bound := s.Ledger.Bound()
	if s.Failures++; s.Ledger.Cost() < s.mark && !(s.mark-s.Ledger.Cost() < worthwhile*min(s.mark-bound, math.Abs(s.mark))) {
		s.Failures, s.mark = 0, s.Ledger.Cost()
	}
	return err
}

// conclude offers the columns of a neighbourhood's dive, and returns the share of the gap that is closed. A dive that
// falls well short of its first estimate has often met the columns of a better solution, which are then recombined.
func (s *Search) conclude(ctx context.Context, at *relaxation.Node, columns []spp.Column, diveWork float64) (float64, error) {
	const wellShort, shareOfDive = 10, 0.5 // in errors of an estimate, and in work
	cost, bound := s.Ledger.Cost(), s.Ledger.Bound()
	err := s.Ledger.Offer(ctx, columns, ledger.StepNeighbourhood)
	if err == nil && s.Recombine != nil && s.Ledger.Solved() && s.Ledger.Cost()-s.RoundedUp(at, s.Counts.Columns) > wellShort*s.Accuracy(at) {
		err = s.Recombine(ctx, at.Fixed, shareOfDive*diveWork)
	}
	return search.GapClosed(cost, bound, s.Ledger), err
}

// Repair makes a solution of disjoint columns, giving up ever more of those near the tasks that they leave.
// It soon stops if there is a solution, or no relaxation yet: a whole dive would then be quicker and better.
func (s *Search) Repair(ctx context.Context, columns []spp.Column) error {
	before := s.Ledger.Cost()
	counted, spent := work.Count(ctx)
	for size := 2; size < len(columns) && s.Ledger.Cost() == before; size *= 2 {
		if size > 16 && (s.Root == nil && spent() > tuning.Search.BriefWork/3 || s.Ledger.Solved() && size > len(columns)/8) {
			break
		}
		if err := s.repair(counted, columns, size); err != nil {
			return err
		}
	}
	return nil
}

// Fill dives over the tasks that some columns leave.
func (s *Search) Fill(ctx context.Context, columns []spp.Column) error {
	return s.repair(ctx, columns, 0)
}

func (s *Search) repair(ctx context.Context, columns []spp.Column, size int) error {
	at, columns, err := s.reoptimise(ctx, s.Reference(), columns, size, ledger.StepRepair)
	if at == nil {
		return err
	}
	return s.Ledger.Offer(ctx, columns, ledger.StepRepair)
}

// reoptimise frees so many of some disjoint columns, and dives over all the tasks that the rest leave.
// It returns the dive's first estimate and its columns, or nil if there is an error or nothing to cover.
func (s *Search) reoptimise(ctx context.Context, from *relaxation.Node, columns []spp.Column, size int, step ledger.Step) (*relaxation.Node, []spp.Column, error) {
	fixed, err := s.Destroy(ctx, columns, size)
	free := s.Free(fixed)
	if err != nil || free == 0 && !s.Taskless {
		return nil, nil, err
	}
	from = from.With(s.Ledger.Current().Columns)
	effort := colgen.Effort{Error: s.Accuracy(from), Cutoff: new(s.Threshold(from.Box)), MaxIterations: 40}
	if s.Root != nil {
		effort.GuessError = 100 * effort.Error
	}
	at, err := s.Estimate(ctx, from, fixed, effort)
	if err != nil {
		return nil, nil, err
	}
	style := dive.Style{
		Rough:     s.Counts.Sets == nil || s.Aggregation.InUse || free > tuning.Search.LargeTasks,
		Hasty:     s.Aggregation.InUse && step == ledger.StepRepair,
		Perturbed: free > tuning.Search.InteriorTasks || step == ledger.StepNeighbourhood && s.Random.IntN(2) == 0,
	}
	if columns, err = s.Dive(ctx, at, style); err != nil {
		return nil, nil, err
	}
	return at, columns, nil
}
