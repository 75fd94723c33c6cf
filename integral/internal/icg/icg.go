// Package icg is integral column generation: the integral simplex with pricing at its duals.
package icg

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/integral/internal/isud"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/lns"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/internal/refine"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Generation is integral column generation, after Tahir, Desaulniers and El Hallaoui. The solution gives
// the partition, the integral simplex gives directions and duals, and pricing at those duals brings new columns.
type Generation struct {
	*lns.Search
	Tally *isud.Tally
	// Zoom gives fractional directions ZOOM's neighbourhoods.
	Zoom bool
	// Failures counts the parts in a row that gained nothing.
	Failures int
	sizes    *search.Shares
}

// Improve takes one part of the solution, as the complementary problem is slow on all of a large one. With
// ZOOM, parts of a few sizes share the work by their gains.
func (g *Generation) Improve(ctx context.Context) error {
	const classes, fewestColumns = 4, 3
	best, bound := g.Ledger.Best(), g.Ledger.Bound()
	size := max(len(best.Columns)*tuning.Search.InteriorTasks/g.Model.Tasks, fewestColumns)
	if g.sizes == nil {
		g.sizes = search.NewShares(classes)
	}
	class := g.sizes.Choose(slices.Repeat([]float64{1}, classes))
	if g.Zoom {
		size = fewestColumns<<class + g.Random.IntN(fewestColumns<<class)
	}
	counted, spent := work.Count(ctx)
	fixed, err := g.Destroy(counted, best.Columns, size)
	if err == nil {
		err = g.improveWithPricing(counted, best.Columns, fixed)
	}
	g.sizes.Record(class, spent(), search.GapClosed(best.Cost, bound, g.Ledger))
	if g.Failures++; g.Ledger.Cost() < best.Cost {
		g.Failures = 0
	}
	return err
}

// openPart is the tasks that some fixed columns leave, as a problem with listed columns.
type openPart struct {
	problem *spp.Problem
	row     []int32      // by task, or -1
	columns []spp.Column // over the model's tasks
	known   map[uint64]bool
}

// add lists the columns that are new and lie in the part, and returns how many.
func (p *openPart) add(columns []spp.Column) (added int, err error) {
	for _, column := range columns {
		if rows, key := subset.Pick(p.row, column.Tasks), column.Fingerprint(); !slices.Contains(rows, -1) && !p.known[key] {
			if err := p.problem.Add(spp.Column{Cost: column.Cost, Tasks: rows, Side: column.Side}); err != nil {
				return 0, err
			}
			p.known[key], p.columns, added = true, append(p.columns, column), added+1
		}
	}
	return added, nil
}

func (g *Generation) improveWithPricing(ctx context.Context, start, fixed []spp.Column) (err error) {
	const maxPhase, idleRounds, mostRounds = 4, 4, 20
	part, rows := &openPart{row: make([]int32, g.Model.Tasks), known: make(map[uint64]bool)}, int32(0)
	for task, taken := range cover.By(g.Model.Tasks, fixed) {
		if part.row[task] = -1; !taken {
			part.row[task], rows = rows, rows+1
		}
	}
	if part.problem, err = spp.NewProblem(int(rows), siderow.Given(g.Model.Side, fixed)); err != nil {
		return err
	}
	inUse, err := part.add(start)
	if err != nil {
		return err
	}
	var s *isud.Search
	solution := func() []spp.Column {
		columns := slices.Clone(fixed)
		for _, j := range s.Solution() {
			columns = append(columns, part.columns[j])
		}
		return columns
	}
	var duals spp.Duals
	s, err = isud.New(ctx, part.problem, subset.Range(inUse), isud.Options{
		MaxPhase: maxPhase, Tally: g.Tally,
		OnMove:  func(step ledger.Step) error { return g.Ledger.Offer(ctx, solution(), step) },
		OnDuals: func(latest spp.Duals) error { duals = latest; return nil },
	})
	if err != nil {
		return err
	}
	defer s.Close()
	if before := s.Cost(); g.Zoom {
		// The complementary problem is the slower, so it has only some of the turns.
		const turns = 4
		if err := g.zoomWithPricing(ctx, s, part, fixed); err != nil || s.Cost() < before || g.Failures%turns != 0 || int(rows) > tuning.Search.InteriorTasks/2 {
			return err
		}
	}
	for round, idle, columns := 0, 0, g.Root.Columns; round < mostRounds && idle < idleRounds; round, idle = round+1, idle+1 {
		before := s.Cost()
		if added, err := part.add(columns); err != nil || added == 0 && round > 0 {
			return err
		}
		if err := s.CatchUp(ctx); err != nil {
			return err
		}
		if err := g.follow(ctx, s); err != nil || duals.Tasks == nil {
			return err
		}
		if work.Checkpoint(ctx); s.Cost() < before {
			idle = -1
		}
		if columns, err = g.priceAround(ctx, part, solution(), duals); err != nil {
			return err
		}
	}
	return nil
}

func (g *Generation) follow(ctx context.Context, s *isud.Search) error {
	const directionsPerPhase = 2
	if g.Zoom {
		return s.ZOOM(ctx, directionsPerPhase, 0)
	}
	return s.FollowIntegerDirections(ctx)
}

// priceAround prices at the complementary problem's duals, with a small charge for
// each incompatibility, since columns near the solution give integer directions.
func (g *Generation) priceAround(ctx context.Context, part *openPart, solution []spp.Column, duals spp.Duals) ([]spp.Column, error) {
	request := pricing.Request{Duals: spp.Duals{Tasks: make([]float64, g.Model.Tasks), Side: duals.Side}, Limit: 2 * len(duals.Tasks), Penalty: g.Accuracy(g.Root)}
	for task, row := range part.row {
		if request.Duals.Tasks[task] = math.Inf(-1); row >= 0 {
			request.Duals.Tasks[task] = duals.Tasks[row]
		}
	}
	var err error
	if request.Partition, err = aggregation.New(g.Model.Tasks, refine.TaskSets(solution)); err != nil {
		return nil, err
	}
	priced, err := g.Model.Oracle.Price(ctx, request)
	return priced.Columns, err
}
