package integral

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// resolve solves afresh the tasks that some columns leave, by a dive. It reports
// whether the relaxation there gave hope of saving a column.
func (g *generator) resolve(ctx context.Context, from *node, fixed []spp.Column, b box, step Step) (hopeful bool, err error) {
	const firstIterations = 40
	if entriesOf(fixed) == g.model.Tasks {
		return false, nil
	}
	from = from.with(g.current.columns)
	effort := colgen.Effort{Error: g.accuracy(from), Cutoff: new(g.diveCeiling(b)), MaxIterations: firstIterations, MaxRows: descentRows}
	if g.root != nil {
		effort.GuessError = 100 * effort.Error
	}
	at, err := g.estimate(ctx, from, fixed, b, effort)
	if err != nil || g.hopeless(at) {
		return false, err
	}
	hopeful = g.outlook(at) < g.cost-g.counts.columnCost/2
	columns, err := g.dive(ctx, at, largeFrom, g.model.Tasks-entriesOf(fixed) > sharpenFrom || step == StepNeighbourhood && g.random.IntN(2) == 0)
	if err == nil {
		err = g.offer(ctx, columns, step)
	}
	return hopeful, err
}

// repair makes a solution of disjoint columns, giving up ever more of those near what they leave.
func (g *generator) repair(ctx context.Context, columns []spp.Column) error {
	before := g.cost
	most := max(16, len(columns)/8)
	for size := 2; size < len(columns) && g.cost == before && (size <= most || !g.solved()); size *= 2 {
		fixed, err := g.loosen(ctx, columns, size)
		if err == nil {
			_, err = g.resolve(ctx, g.reference(), fixed, g.counts.free(), StepRepair)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// saveColumns re-solves parts of the solution while the bound leaves room for one
// with fewer columns, and for as long as there is time if that is limited. One with
// as many is kept too: a dive packs its first columns tightly, so the waste gathers
// in a few, until one can go. The parts grow from a share of the most tasks, and
// faster while their relaxations give no hope.
func (g *generator) saveColumns(ctx context.Context) error {
	const mostTasks, firstShare, slowGrowth, fastGrowth, unsolvedPatience = 1500, 0.25, 1.03, 1.15, 3
	patience := g.patience()
	if _, timed := ctx.Deadline(); !g.solved() {
		patience = unsolvedPatience
	} else if timed && g.opts.Patience == 0 && g.counts.columnCost > 0 {
		patience = math.MaxInt
	}
	share, mark := firstShare, g.cost
	for failures := 0; failures < patience && g.cost-g.bound > g.counts.columnCost/2; failures++ {
		columns := g.current.columns
		most := min(len(columns), len(columns)*mostTasks/g.model.Tasks)
		size := max(int(share*float64(most)*(0.75+g.random.Float64()/2)), 3)
		fixed, err := g.loosen(ctx, columns, size)
		if err != nil {
			return err
		}
		hopeful, err := g.resolve(ctx, g.reference(), fixed, g.counts.free(), StepNeighbourhood)
		switch {
		case err != nil:
			return err
		case g.cost < mark-g.counts.columnCost/2:
			failures, mark = -1, g.cost
		case hopeful:
			share *= slowGrowth
		default:
			share *= fastGrowth
		}
		if share > 1 {
			share = firstShare
		}
	}
	return nil
}

// polish re-solves small neighbourhoods with every count held, which leaves the
// relaxation only the rest of the cost to lower.
func (g *generator) polish(ctx context.Context) error {
	const size, worthwhile = 6, 0.02 // as a share of the gap
	if g.counts.columnCost == 0 || !g.solved() {
		return nil
	}
	mark, from := g.cost, g.held(g.root, convert[int](count(g.counts.columns+1))...)
	for failures := 0; failures < g.patience()/3; failures++ {
		g.current = g.best
		fixed, err := g.loosen(ctx, g.best.columns, size+g.random.IntN(size))
		if err == nil {
			_, err = g.resolve(ctx, from, fixed, g.counts.pinned(g.best), StepNeighbourhood)
		}
		if err != nil {
			return err
		}
		if g.cost < mark-worthwhile*(mark-g.bound) {
			failures, mark = -1, g.cost
		}
	}
	return nil
}

// loosen returns disjoint columns less about size that belong together. It begins
// with the tasks that they leave uncovered, or else with a wasteful column, and
// frees those whose tasks the relaxation would combine with what is free.
func (g *generator) loosen(ctx context.Context, columns []spp.Column, size int) ([]spp.Column, error) {
	if size >= len(columns) {
		return nil, nil
	}
	owner := slices.Repeat([]int{-1}, g.model.Tasks)
	for k, column := range columns {
		for _, task := range column.Tasks {
			owner[task] = k
		}
	}
	duals, guide, err := g.guide(ctx, owner)
	if err != nil {
		return nil, err
	}
	waste, scale := make([]float64, len(columns)), 0.0
	for k, column := range columns {
		waste[k], scale = max(duals.ReducedCost(column), 0), scale+math.Abs(column.Cost)/float64(len(columns))
	}
	freed := make([]bool, len(columns))
	for range size {
		weights := affinities(guide, owner, freed)
		for k := range weights {
			if weights[k] = (weights[k] + 1e-6) * (waste[k] + scale/50 + 1e-9); freed[k] {
				weights[k] = 0
			}
		}
		freed[g.draw(weights)] = true
	}
	var fixed []spp.Column
	for k, column := range columns {
		if !freed[k] {
			fixed = append(fixed, column)
		}
	}
	return fixed, nil
}

// guide returns duals and a fractional solution to steer by: the relaxation's, or
// before there is one the guessed duals and columns that cover the unowned tasks.
func (g *generator) guide(ctx context.Context, owner []int) (spp.Duals, spp.Fractional, error) {
	if g.root != nil {
		return g.root.Duals, g.root.Point, nil
	}
	origin := g.origin()
	if g.scouted.Columns != nil && !slices.Contains(owner, -1) {
		return origin.Duals, g.scouted, nil
	}
	request := pricing.Request{Duals: origin.Duals.Clone(), Threshold: math.MaxFloat64, Limit: g.model.Tasks}
	request.Duals.Side = request.Duals.Side[:len(g.model.Side.Rows)]
	reward := slices.Max(request.Duals.Tasks) + 1
	for task, k := range owner {
		if k < 0 {
			request.Duals.Tasks[task] += reward
		}
	}
	priced, err := g.model.Oracle.Price(ctx, request)
	columns := slices.DeleteFunc(priced.Columns, func(c spp.Column) bool { return c.Check(g.model.Tasks, len(g.model.Side.Rows)) != nil })
	g.scouted = spp.Fractional{Columns: columns, Values: slices.Repeat([]float64{1}, len(columns))}
	return origin.Duals, g.scouted, err
}

// affinities weighs each owner of tasks by how much the guide joins them to free ones.
func affinities(guide spp.Fractional, owner []int, freed []bool) []float64 {
	weights := make([]float64, len(freed))
	for j, column := range guide.Columns {
		free := 0.0
		for _, task := range column.Tasks {
			if owner[task] < 0 || freed[owner[task]] {
				free++
			}
		}
		size := float64(len(column.Tasks))
		for _, task := range column.Tasks {
			if k := owner[task]; k >= 0 && free > 0 {
				weights[k] += guide.Values[j] * free * free / (size * size * size)
			}
		}
	}
	return weights
}

// draw picks an index at random, in proportion to weights of which some are positive.
func (g *generator) draw(weights []float64) (chosen int) {
	total := 0.0
	for k, weight := range weights {
		if total += weight; weight > 0 && g.random.Float64()*total <= weight {
			chosen = k
		}
	}
	return chosen
}
