package roster

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/pricing"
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

// complete adds the oracle's best lines to some columns, within the limits on each type, and leaves the
// other duties open if it may.
func (p *problem) complete(ctx context.Context, model colgen.Model, columns []spp.Column) ([]spp.Column, error) {
	const dutiesPerLine = 40 // of those left, for each line that a round adds
	g := &greedy{problem: p, covered: make([]bool, len(p.tasks)), counts: make([]float64, len(p.rules.LineTypes))}
	for _, task := range p.tasks {
		g.left[task.day]++
	}
	for _, line := range p.kept {
		g.counts[p.typeOf(line)]++
	}
	for _, column := range columns {
		g.take(column)
	}
	for before := -1; len(g.columns) > before; {
		before = len(g.columns)
		priced, err := model.Oracle.Price(ctx, pricing.Request{Duals: g.duals(model.Guess), Limit: len(p.tasks)})
		if err != nil {
			return nil, err
		}
		enough := before + 1 + int(floats.Sum(g.left[:]))/dutiesPerLine
		for _, column := range priced.Columns {
			if len(g.columns) < enough && !colgen.Uncovered(column) && g.isFree(column) && g.hasRoom(int(column.Path[0])) {
				g.take(column)
			}
		}
	}
	for _, open := range model.Columns {
		if g.isFree(open) {
			g.columns = append(g.columns, open)
		}
	}
	return g.columns, nil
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

// duals make every line gain, and most on the days that have most duties left. They rule out the types with no room.
func (g *greedy) duals(guess spp.Duals) spp.Duals {
	const markup, forBusyDays = 0.5, 0.2
	duals, busiest, ruledOut := guess.Clone(), slices.Max(g.left[:]), -4*g.costLimit()
	for k, task := range g.tasks {
		duals.Tasks[k] += (markup + forBusyDays*g.left[task.day]/max(busiest, 1)) * (g.leastLine()/daysInWeek + 1)
		if g.covered[k] {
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
