package integral

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/cover"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// followDirections is integral column generation, after Tahir, Desaulniers and
// El Hallaoui. The solution gives the partition, the integral simplex gives
// directions and duals, and pricing at those duals brings new columns. A large
// solution is taken a part at a time, as the complementary problem is slow on all.
func (g *generator) followDirections(ctx context.Context) error {
	const tasksAtOnce = 300
	if !g.solved() {
		return nil
	}
	for range (g.model.Tasks + tasksAtOnce - 1) / tasksAtOnce {
		fixed, err := g.loosen(ctx, g.best.columns, max(len(g.best.columns)*tasksAtOnce/g.model.Tasks, 3))
		if err == nil {
			err = g.descendWithPricing(ctx, fixed)
		}
		if err != nil {
			return err
		}
	}
	return nil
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
		if err := column.Check(len(p.row), len(p.problem.Side().Rows)); err != nil {
			return 0, err
		}
		if rows, key := pick(p.row, column.Tasks), column.Fingerprint(); !slices.Contains(rows, -1) && !p.known[key] {
			if err := p.problem.Add(spp.Column{Cost: column.Cost, Tasks: rows, Side: column.Side}); err != nil {
				return 0, err
			}
			p.known[key], p.columns, added = true, append(p.columns, column), added+1
		}
	}
	return added, nil
}

func (g *generator) descendWithPricing(ctx context.Context, fixed []spp.Column) (err error) {
	const maxPhase, idleRounds, mostRounds = 4, 4, 20
	part, rows := &openPart{row: make([]int32, g.model.Tasks), known: make(map[uint64]bool)}, int32(0)
	for task, taken := range cover.By(g.model.Tasks, fixed) {
		if part.row[task] = -1; !taken {
			part.row[task], rows = rows, rows+1
		}
	}
	if part.problem, err = spp.NewProblem(int(rows), g.model.Side.Given(fixed)); err != nil {
		return err
	}
	inUse, err := part.add(g.best.columns)
	if err != nil {
		return err
	}
	s, err := newSearch(ctx, part.problem, count(inUse), maxPhase, &g.stats)
	if err != nil {
		return err
	}
	defer s.close()
	solution := func() []spp.Column {
		columns := slices.Clone(fixed)
		for _, j := range s.solution {
			columns = append(columns, part.columns[j])
		}
		return columns
	}
	var duals spp.Duals
	s.onMove = func(step Step) error { return g.offer(ctx, solution(), step) }
	s.onDuals = func(latest spp.Duals) error { duals = latest; return nil }
	for round, idle, columns := 0, 0, g.root.Columns; round < mostRounds && idle < idleRounds; round, idle = round+1, idle+1 {
		before := s.cost
		if added, err := part.add(columns); err != nil || added == 0 && round > 0 {
			return err
		}
		if err := s.catchUp(ctx); err != nil {
			return err
		}
		if err := s.descend(ctx, s.glance); err != nil || duals.Tasks == nil {
			return err
		}
		if s.cost < before {
			idle = -1
		}
		if columns, err = g.priceAround(ctx, part, solution(), duals); err != nil {
			return err
		}
	}
	return nil
}

// glance follows a phase's direction if it is integer, and does not branch.
func (s *search) glance(ctx context.Context, phase int32) (bool, error) {
	d, err := s.direction(ctx, phase, true)
	if err != nil {
		return false, err
	}
	entered, err := s.follow(ctx, d)
	return len(entered) > 0, err
}

// priceAround prices at the complementary problem's duals, with a small charge for
// each incompatibility, since columns near the solution give integer directions.
func (g *generator) priceAround(ctx context.Context, part *openPart, solution []spp.Column, duals spp.Duals) ([]spp.Column, error) {
	request := pricing.Request{Duals: spp.Duals{Tasks: make([]float64, g.model.Tasks), Side: duals.Side}, Limit: 2 * len(duals.Tasks), Penalty: g.accuracy(g.root)}
	for task, row := range part.row {
		if request.Duals.Tasks[task] = math.Inf(-1); row >= 0 {
			request.Duals.Tasks[task] = duals.Tasks[row]
		}
	}
	sets := make([][]int32, len(solution))
	for k, column := range solution {
		sets[k] = column.Tasks
	}
	var err error
	if request.Partition, err = aggregation.New(g.model.Tasks, sets); err != nil {
		return nil, err
	}
	priced, err := g.model.Oracle.Price(ctx, request)
	return priced.Columns, err
}
