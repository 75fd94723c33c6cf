package roster

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/roster/internal/lines"
	"github.com/partita-solver/partita/spp"
)

// greedy builds a first roster a few lines at a time.
type greedy struct {
	*problem
	columns []spp.Column
	covered []bool
	// left is the duties to place on each day, and counts the lines of each type.
	left   [daysInWeek]float64
	counts []float64
}

// These are numbers of tasks. Each round of the greedy method prices all that are on offer, so its time grows with
// their square. A larger week is offered in samples.
const mostTasksAtOnce, tasksInASample = 4000, 500

// complete adds the oracle's best lines to some columns, within the limits on each type, and leaves the
// other duties open if it may. If ctx ends, it returns the lines so far with the error.
func (p *problem) complete(ctx context.Context, model colgen.Model, given []spp.Column, threads int) ([]spp.Column, error) {
	g := &greedy{problem: p, covered: make([]bool, len(p.tasks)), counts: make([]float64, len(p.rules.LineTypes))}
	for _, line := range p.kept {
		g.counts[p.typeOf(line)]++
	}
	for _, column := range given {
		g.take(column)
	}
	var offered []int32
	for _, sample := range p.samples() {
		offered = slices.DeleteFunc(append(offered, sample...), func(task int32) bool { return g.covered[task] })
		if err := g.addLines(ctx, offered, model.Guess, threads); err != nil {
			return g.columns, err
		}
		offered = slices.DeleteFunc(offered, func(task int32) bool { return g.covered[task] })
		offered = offered[max(len(offered)-tasksInASample, 0):]
	}
	for _, open := range model.Columns {
		if g.isFree(open) {
			g.columns = append(g.columns, open)
		}
	}
	return g.columns, nil
}

// samples deals each depot's tasks like cards, so that every sample has the week's own mix of days and times.
func (p *problem) samples() (samples [][]int32) {
	byDepot := make(map[string][]int32)
	for k, task := range p.tasks {
		if len(p.tasks) <= mostTasksAtOnce {
			task.Depot = ""
		}
		byDepot[task.Depot] = append(byDepot[task.Depot], int32(k))
	}
	for _, depot := range slices.Sorted(maps.Keys(byDepot)) {
		tasks, hands := byDepot[depot], make([][]int32, 1)
		if len(p.tasks) > mostTasksAtOnce {
			hands = make([][]int32, 1+len(tasks)/tasksInASample)
		}
		slices.SortStableFunc(tasks, func(a, b int32) int {
			return cmp.Or(cmp.Compare(p.tasks[a].day, p.tasks[b].day), cmp.Compare(p.tasks[a].SignOn, p.tasks[b].SignOn))
		})
		for k, task := range tasks {
			hands[k%len(hands)] = append(hands[k%len(hands)], task)
		}
		samples = append(samples, hands...)
	}
	return samples
}

// addLines places as many of some free tasks as it can. It prices them as a small week of their own.
func (g *greedy) addLines(ctx context.Context, tasks []int32, guess spp.Duals, threads int) error {
	const dutiesPerLine = 40 // of those left, for each line that a round adds
	slices.Sort(tasks)
	part := &problem{rules: g.rules}
	clear(g.left[:])
	for _, k := range tasks {
		part.tasks = append(part.tasks, g.tasks[k])
		g.left[g.tasks[k].day]++
	}
	part.addKinds()
	oracle, ruledOut := lines.New(part.kinds, threads), -4*g.costLimit()
	for before := -1; len(g.columns) > before; {
		before = len(g.columns)
		priced, err := oracle.Price(ctx, pricing.Request{Duals: g.duals(guess, tasks, ruledOut), Limit: len(tasks)})
		if err != nil {
			return err
		}
		enough := before + 1 + int(floats.Sum(g.left[:]))/dutiesPerLine
		for _, column := range priced.Columns {
			for k, own := range column.Tasks {
				column.Tasks[k] = tasks[own]
			}
			if len(g.columns) < enough && g.isFree(column) && g.hasRoom(int(column.Path[0])) {
				g.take(column)
			}
		}
	}
	return nil
}

func (g *greedy) isFree(column spp.Column) bool {
	return !slices.ContainsFunc(column.Tasks, func(task int32) bool { return g.covered[task] })
}

func (g *greedy) take(column spp.Column) {
	g.columns = append(g.columns, column)
	g.counts[column.Path[0]]++
	for _, task := range column.Tasks {
		g.covered[task] = true
		g.left[g.tasks[task].day]--
	}
}

// hasRoom reports whether one more line of a type keeps to its maximum, and leaves the others their least shares.
func (g *greedy) hasRoom(lineType int) bool {
	t, count, all := g.rules.LineTypes[lineType], g.counts[lineType]+1, floats.Sum(g.counts)+1
	for k, other := range g.rules.LineTypes {
		if k != lineType && (g.counts[k] < float64(other.MinCount) || g.counts[k] < other.MinShare*all) {
			return count <= float64(t.MinCount) || count-1 < t.MinShare*all
		}
	}
	return (t.MaxCount == nil || count <= float64(*t.MaxCount)) && (t.MaxShare == nil || count <= *t.MaxShare*all)
}

// duals make every line of some tasks gain, and most on the days that have most duties left. The types with no
// room get the dual that rules them out.
func (g *greedy) duals(guess spp.Duals, tasks []int32, ruledOut float64) spp.Duals {
	const markup, forBusyDays = 0.5, 0.2
	duals := spp.Duals{Tasks: make([]float64, len(tasks)), Side: slices.Clone(guess.Side)}
	busiest, perDay := max(slices.Max(g.left[:]), 1), g.leastLine()/daysInWeek+1
	for k, task := range tasks {
		duals.Tasks[k] = guess.Tasks[task] + (markup+forBusyDays*g.left[g.tasks[task].day]/busiest)*perDay
		if g.covered[task] {
			duals.Tasks[k] = math.Inf(-1)
		}
	}
	for lineType := range g.counts {
		if !g.hasRoom(lineType) {
			duals.Side[lineType] = ruledOut
		}
	}
	return duals
}
