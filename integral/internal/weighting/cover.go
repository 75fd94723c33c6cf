// Package weighting holds local searches that weigh the rows which they fail to meet: Umetani's (2017), less its
// four-column moves, for partitioning, and row weighting for covering.
package weighting

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/spp"
)

// IsCovering reports whether each row asks only for one of its columns, whose costs are positive.
func IsCovering(p *spp.Problem) bool {
	side := p.Side()
	if p.Tasks() > 0 || len(side.Variables) > 0 || slices.ContainsFunc(side.Rows, func(r spp.SideRow) bool { return r.Lower != 1 && r.Lower > 0 || !math.IsInf(r.Upper, 1) }) {
		return false
	}
	for j := range p.Len() {
		if p.Cost(j) <= 0 || slices.ContainsFunc(p.Column(j).Side, func(e spp.Entry) bool { return e.Value != 1 }) {
			return false
		}
	}
	return true
}

// Cover is row-weighting local search. It keeps a set
// of columns that is cheaper than the best cover, and rows that stay uncovered grow heavier.
type Cover struct {
	numbers []int32 // in the problem
	columns []coverColumn
	rows    []coverRow
	// chosen and uncovered are in no order.
	chosen, uncovered []int32
	cost              float64
	step, work        int
}

type coverColumn struct {
	rows []int32
	cost float64
	// score is the weight that would be covered by taking it, or uncovered by dropping it.
	score   int64
	changed int
	chosen  bool
}

type coverRow struct {
	columns []int32
	weight  int64
	// covers counts its chosen columns, and sum adds their numbers, which names a sole one.
	covers, sum int32
}

// NewCover takes the columns to search, of which the first few are chosen. It returns nil if some row has none.
func NewCover(problem *spp.Problem, columns []int32, chosen int) *Cover {
	w := &Cover{numbers: columns, rows: make([]coverRow, len(problem.Side().Rows))}
	for k, j := range columns {
		c := coverColumn{cost: problem.Cost(int(j))}
		for _, e := range problem.Column(int(j)).Side {
			if problem.Side().Rows[e.Row].Lower > 0 {
				c.rows, c.score = append(c.rows, e.Row), c.score+1
				w.rows[e.Row].columns, w.rows[e.Row].weight = append(w.rows[e.Row].columns, int32(k)), 1
			}
		}
		w.columns = append(w.columns, c)
	}
	for i, row := range problem.Side().Rows {
		if row.Lower > 0 && w.rows[i].columns == nil {
			return nil
		} else if row.Lower > 0 {
			w.uncovered = append(w.uncovered, int32(i))
		}
	}
	for k := range int32(chosen) {
		w.flip(k)
	}
	return w
}

// Greedy covers each row in turn by its best column, and drops those that are then not needed.
func (w *Cover) Greedy() []int32 {
	for len(w.uncovered) > 0 {
		w.flip(w.bestFor(w.uncovered[0], math.Inf(1)))
	}
	for _, k := range slices.Clone(w.chosen) {
		if w.columns[k].score == 0 {
			w.flip(k)
		}
	}
	return subset.Pick(w.numbers, w.chosen)
}

// Run searches for about so many entries' work, and returns the last cover that it met within a
// budget, or nil. Each lowers the budget to a step below its cost.
func (w *Cover) Run(random *rand.Rand, budget, step float64, work int) (best []int32) {
	for w.work = 0; w.work < work && len(w.chosen)+len(w.uncovered) > 0; w.step++ {
		if len(w.uncovered) == 0 && w.cost <= budget {
			best, budget = subset.Pick(w.numbers, w.chosen), w.cost-max(step, 1e-9*w.cost)
		}
		w.move(random, budget)
	}
	return best
}

// move covers a random row, and drops what it must to stay within a budget.
func (w *Cover) move(random *rand.Rand, budget float64) {
	if w.work += 100; len(w.uncovered) > 0 {
		w.flip(w.bestFor(w.uncovered[random.IntN(len(w.uncovered))], budget))
	}
	for w.cost > budget && len(w.chosen) > 0 {
		w.flip(w.cheapestToDrop())
	}
	for _, row := range w.uncovered {
		w.rows[row].weight++
		w.work += 3 * len(w.rows[row].columns)
		for _, k := range w.rows[row].columns {
			w.columns[k].score++
		}
	}
}

// bestFor returns the column of a row that gains most for its cost, and was not just dropped.
func (w *Cover) bestFor(row int32, budget float64) int32 {
	const tabu = 3
	best, most := w.rows[row].columns[0], -1.0
	for _, k := range w.rows[row].columns {
		c := &w.columns[k]
		if gain := float64(c.score) / c.cost; (c.changed == 0 || w.step-c.changed > tabu) && c.cost <= budget && (gain > most || gain == most && c.changed < w.columns[best].changed) {
			best, most = k, gain
		}
	}
	return best
}

func (w *Cover) cheapestToDrop() int32 {
	best, least := w.chosen[0], math.Inf(1)
	w.work += 6 * len(w.chosen)
	for _, k := range w.chosen {
		c := &w.columns[k]
		if loss := float64(c.score) / c.cost; (c.changed < w.step || w.step == 0) && (loss < least || loss == least && c.changed < w.columns[best].changed) {
			best, least = k, loss
		}
	}
	return best
}

// flip takes or drops a column. Its own score is the same either way.
func (w *Cover) flip(k int32) {
	c, sign := &w.columns[k], int32(1)
	if c.chosen = !c.chosen; c.chosen {
		w.chosen = append(w.chosen, k)
	} else {
		w.chosen, sign = remove(w.chosen, k), -1
	}
	own := c.score
	for _, row := range c.rows {
		r := &w.rows[row]
		others, other := r.covers, r.sum
		if r.covers, r.sum = r.covers+sign, r.sum+sign*k; !c.chosen {
			others, other = r.covers, r.sum
		}
		switch change := int64(sign) * r.weight; others {
		case 0:
			w.work += 3 * len(r.columns)
			for _, rival := range r.columns {
				w.columns[rival].score -= change
			}
			if c.chosen {
				w.uncovered = remove(w.uncovered, row)
			} else {
				w.uncovered = append(w.uncovered, row)
			}
		case 1:
			w.columns[other].score -= change
		}
	}
	c.score, c.changed, w.cost = own, w.step, w.cost+float64(sign)*c.cost
}

func remove(list []int32, member int32) []int32 {
	list[slices.Index(list, member)] = list[len(list)-1]
	return list[:len(list)-1]
}
