package integral

import (
	"context"
	"errors"
	"math"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/portfolio"
	"github.com/partita-solver/partita/integral/internal/proof"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/spp"
)

// auto is the default method: the integral simplex on a given start, dives by column generation
// on a large problem, and then heuristics beside an exact search of what reduced-cost fixing leaves.
func (s *solver) auto(ctx context.Context) error {
	when := func(ready func() bool) func() search.Claim {
		return func() search.Claim { return search.Claim{Ready: ready(), Weight: 1} }
	}
	if err := s.alongsideRelaxation(ctx, func() error { return s.improveStart(ctx) }); err != nil {
		return err
	}
	h := portfolio.New(portfolio.Search{Problem: s.presolved.Problem, Root: s.proof, Standing: s.standing, Offer: s.offerFound, Seed: s.opts.Seed, Threads: s.opts.Threads})
	defer h.Close()
	var batch float64 // the work of the exact search's last
	operators := []search.Operator{
		{Attempt: s.diveIfLarge, Opening: true, Once: true},
		{Attempt: s.findByBacktracking, Opening: true, Once: true, Claim: when(func() bool { return s.opts.Start != nil })},
		{Attempt: h.Round, Opening: true, Claim: when(func() bool { return !h.Dived() })},
		{Attempt: s.zoom, Opening: true, Once: true, Claim: when(s.followsStart)},
		{Attempt: h.Round, Claim: func() search.Claim {
			return search.Claim{Ready: true, Weight: h.Weight(s.gap(), batch, s.spent()), Optional: true}
		}},
		{
			Attempt: func(ctx context.Context) error { return s.searchExactly(ctx, func(work float64) { batch = work }) },
			Once:    true, Claim: when(func() bool { return h.HasHadTrial(s.gap()) }),
		},
	}
	stop := func(allOptional bool) bool {
		return allOptional && batch > 0 || s.spent() > s.mostWork || s.opts.Method != Auto && s.search != nil
	}
	return search.Search{Operators: operators, Standing: s.ledger, Threads: s.opts.Threads, Stop: stop}.Run(ctx)
}

// offerFound takes a heuristic's solution. The integral simplex stays where it is, unless it has no start yet.
func (s *solver) offerFound(ctx context.Context, solution []int32, step ledger.Step) error {
	if s.opts.Method != Auto {
		return s.adopt(ctx, solution, step)
	}
	return s.consider(ctx, solution, step)
}

// followsStart reports whether the integral simplex runs. Its work is not counted, so it is left out where that is limited.
func (s *solver) followsStart() bool {
	return s.opts.Start != nil && !s.taskless && math.IsInf(s.mostWork, 1)
}

// improveStart runs ISU2D while the relaxation is solved, or on a smaller problem only its quickest increments.
// Their sizes are such that they end about when the relaxation does.
func (s *solver) improveStart(ctx context.Context) error {
	const perTask = plan.ComplementaryColumns
	switch {
	case !s.followsStart():
	case s.plan.Large:
		return s.decompose(ctx, perTask/2)
	case s.plan.QuickIncrements:
		return s.search.IVDByWaste(ctx, perTask/10, 1)
	}
	return nil
}

// zoom goes on from the start, which may be far dearer than the heuristics' solutions and yet nearer
// the optimum. Under a gap of half a percent, the exact search gets there sooner.
func (s *solver) zoom(ctx context.Context) error {
	if s.gap() < 0.005 || s.plan.Large {
		return nil
	}
	return s.search.ZOOM(ctx, 1, plan.ComplementaryColumns*s.presolved.Problem.Tasks())
}

// entries counts the tasks of some columns.
func (s *solver) entries(columns []int32) (entries int) {
	for _, j := range columns {
		entries += len(s.presolved.Problem.Covers(int(j)))
	}
	return entries
}

// diveIfLarge runs the heuristics of [Generate], with the list as their oracle.
func (s *solver) diveIfLarge(ctx context.Context) error {
	columns := s.promising()
	if s.taskless || !plan.ForList(ctx, s.presolved.Problem.Tasks(), s.entries(columns)).Large ||
		!math.IsInf(s.mostWork, 1) {
		return nil
	}
	numbered := func(columns []int32) []spp.Column {
		list := subset.Columns(s.presolved.Problem, columns)
		for k, j := range columns {
			list[k].Path = []int32{j}
		}
		return list
	}
	opts := GenerateOptions{Gap: s.opts.Gap, Seed: s.opts.Seed, Threads: s.opts.Threads, Skip: []Step{StepComplementary, StepExact}}
	if s.search != nil {
		columns, opts.Start = append(subset.Without(columns, s.search.Solution()), s.search.Solution()...), numbered(s.search.Solution())
	}
	g := newGenerator(Model{Model: proof.ModelOf(s.presolved.Problem, numbered(columns)), CostStep: s.ledger.Step()}, opts, func(solution []spp.Column, step ledger.Step) error {
		numbers := make([]int32, len(solution))
		for k, column := range solution {
			numbers[k] = column.Path[0]
		}
		return s.adopt(ctx, numbers, step)
	})
	// Its bounds are for fewer columns, so only this solver's ledger may conclude.
	if err := g.run(ctx, false); !errors.Is(err, ledger.ErrConcluded) && !errors.As(err, new(NoneFound)) {
		return err
	}
	return s.ledger.Check()
}

// gap is the share of the cost that the bound leaves open, from 0 to 1.
func (s *solver) gap() float64 {
	if gap := (s.ledger.Cost() - s.ledger.Bound()) / math.Abs(s.ledger.Cost()); gap < 1 {
		return gap
	}
	return 1
}

func (s *solver) standing(known float64) (standing portfolio.Standing, changed bool) {
	forced := s.presolved.Cost.Value()
	if s.ledger.Cost()-forced == known {
		return standing, false
	}
	standing = portfolio.Standing{Cost: s.ledger.Cost() - forced, Cutoff: s.ledger.Cutoff() - forced, Promising: s.promising()}
	if s.ledger.Solved() {
		standing.Best = subset.Convert[int32](s.presolved.Reduce(s.ledger.Columns()))
	}
	return standing, true
}
