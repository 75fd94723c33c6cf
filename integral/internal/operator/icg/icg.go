// Package icg is integral column generation, after Tahir, Desaulniers and El Hallaoui (2019). The solution gives the
// partition, the integral simplex gives directions and duals, and pricing at those duals brings new columns.
//
// It works on one part of the solution at a time, as the complementary problem is slow on all of a large one. Beside
// dives it is the last resort, since it is many times slower. Without them it does all the work, and then gives
// fractional directions ZOOM's neighbourhoods.
package icg

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/integral/internal/isud"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/operator/lns"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/refine"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Operator improves a part of the solution at each attempt.
type Operator struct {
	// Tally counts the work of the integral simplex.
	Tally isud.Tally
	zooms bool
	// failures counts the parts in a row that gained nothing.
	failures int
	sizes    *search.Shares
}

const classes = 4

// New returns an operator, which zooms if there are no dives beside it.
func New(zooms bool) *Operator { return &Operator{zooms: zooms, sizes: search.NewShares(classes)} }

// Claim implements [state.Operator].
func (o *Operator) Claim(s *state.State) search.Claim {
	solved := s.Ledger().Solved()
	if o.zooms {
		return search.Claim{Ready: solved && s.Root != nil, Weight: 3, Optional: o.failures >= s.MostFailures()}
	}
	ready := solved && s.IsStuck() && o.failures == 0 && s.Problem.Plan.Directions.BesideDives
	return search.Claim{Ready: ready, Weight: s.PrimalWeight()}
}

// Attempt implements [state.Operator]. With ZOOM, parts of a few sizes share the work by their gains.
func (o *Operator) Attempt(ctx context.Context, s *state.Snapshot) error {
	const fewestColumns = 3
	book := s.Ledger()
	best, bound := book.Best(), book.Bound()
	size := max(len(best.Columns)*s.Problem.Plan.Directions.PartTasks/s.Problem.Model.Tasks, fewestColumns)
	class := o.sizes.Choose(slices.Repeat([]float64{1}, classes))
	if o.zooms {
		size = fewestColumns<<class + s.Random.IntN(fewestColumns<<class)
	}
	ctx, spent := work.Count(ctx)
	fixed, err := lns.Destroy(ctx, s, best.Columns, size)
	if err == nil {
		err = o.improve(ctx, s, best.Columns, fixed)
	}
	o.sizes.Record(class, spent(), search.GapClosed(best.Cost, bound, book))
	o.failures++
	if book.Cost() < best.Cost {
		o.failures = 0
	}
	return err
}

// generation is the integral simplex on one part.
type generation struct {
	snapshot *state.Snapshot
	part     *openPart
	simplex  *isud.Search
	// duals are the complementary problem's latest.
	duals spp.Duals
}

func (o *Operator) improve(ctx context.Context, s *state.Snapshot, start, fixed []spp.Column) error {
	const maxPhase = 4
	part, err := newPart(s.Problem.Model, fixed)
	if err != nil {
		return err
	}
	inUse, err := part.add(start)
	if err != nil {
		return err
	}
	g := &generation{snapshot: s, part: part}
	g.simplex, err = isud.New(ctx, part.problem, subset.Range(inUse), isud.Options{
		MaxPhase: maxPhase, Tally: &o.Tally,
		OnMove:  func(step ledger.Step) error { return s.Ledger().Offer(ctx, g.solution(), step) },
		OnDuals: func(latest spp.Duals) error { g.duals = latest; return nil },
	})
	if err != nil {
		return err
	}
	defer g.simplex.Close()
	if !o.zooms {
		return g.run(ctx, g.simplex.FollowIntegerDirections)
	}
	const turns, directionsPerPhase = 4, 2
	before := g.simplex.Cost()
	if err := g.zoom(ctx); err != nil || g.simplex.Cost() < before {
		return err
	}
	// The complementary problem is the slower, so it has only some of the turns.
	if o.failures%turns != 0 || part.problem.Tasks() > s.Problem.Plan.Directions.PartTasks/2 {
		return nil
	}
	return g.run(ctx, func(ctx context.Context) error { return g.simplex.ZOOM(ctx, directionsPerPhase, 0) })
}

func (g *generation) solution() []spp.Column {
	return slices.Concat(g.part.fixed, g.part.pick(g.simplex.Solution()))
}

// run follows directions and prices by turns, until a few rounds have gained nothing.
func (g *generation) run(ctx context.Context, follow func(context.Context) error) error {
	const idleRounds, mostRounds = 4, 20
	columns := g.snapshot.Root.Columns
	for round, idle := 0, 0; round < mostRounds && idle < idleRounds; round, idle = round+1, idle+1 {
		before := g.simplex.Cost()
		added, err := g.part.add(columns)
		if err != nil || added == 0 && round > 0 {
			return err
		}
		if err := g.simplex.CatchUp(ctx); err != nil {
			return err
		}
		if err := follow(ctx); err != nil || g.duals.Tasks == nil {
			return err
		}
		work.Checkpoint(ctx)
		if g.simplex.Cost() < before {
			idle = -1
		}
		if columns, err = g.price(ctx); err != nil {
			return err
		}
	}
	return nil
}

// price asks at the complementary problem's duals, with a small charge for each incompatibility, since columns near the
// solution give integer directions.
func (g *generation) price(ctx context.Context) ([]spp.Column, error) {
	p := &g.snapshot.Problem
	duals := spp.Duals{Tasks: make([]float64, p.Model.Tasks), Side: g.duals.Side}
	for row, task := range g.part.taken.Missing() {
		duals.Tasks[task] = g.duals.Tasks[row]
	}
	partition, err := aggregation.New(p.Model.Tasks, refine.TaskSets(g.solution()))
	if err != nil {
		return nil, err
	}
	priced, err := p.Model.Oracle.Price(ctx, pricing.Request{
		Duals: g.part.taken.Hide(duals), Limit: 2 * len(g.duals.Tasks),
		Partition: partition, Penalty: p.Accuracy(g.snapshot.Root),
	})
	return priced.Columns, err
}
