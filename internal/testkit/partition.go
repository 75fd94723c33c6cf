package testkit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/coin"
	"github.com/partita-solver/partita/spp"
)

// RandomColumns returns columns over a few tasks, with awkward features now and
// then: equal rows, more rows than columns, no solution, and costs that are zero,
// negative, fractional, tied or huge.
func RandomColumns(random *rand.Rand) (tasks int, columns []spp.Column) {
	tasks = 1 + random.IntN(14)
	cost := Pick(random,
		func() float64 { return float64(1 + random.IntN(20)) },
		func() float64 { return float64(random.IntN(3)) },
		func() float64 { return float64(random.IntN(21) - 10) },
		func() float64 { return 10 * random.Float64() },
		func() float64 { return 1e-4 * random.Float64() },
		func() float64 { return 1e6 + float64(random.IntN(5)) },
		func() float64 { return float64(random.IntN(1e9)) })
	add := func(covered []int) {
		column := spp.Column{Cost: cost()}
		for _, task := range covered {
			column.Tasks = append(column.Tasks, int32(task))
		}
		slices.Sort(column.Tasks)
		columns = append(columns, column)
	}
	for range Pick(random, 0, 1, 1, 3) {
		for chunk := range slices.Chunk(random.Perm(tasks), 1+random.IntN(4)) {
			add(chunk)
		}
	}
	for range Pick(random, 2, 10, 40, 90) {
		add(random.Perm(tasks)[:1+random.IntN(min(tasks, 5))])
	}
	if random.IntN(4) == 0 {
		for j, column := range columns {
			if column.Tasks[0] == 0 {
				columns[j].Tasks = append(columns[j].Tasks, int32(tasks))
			}
		}
		tasks++
	}
	random.Shuffle(len(columns), func(a, b int) { columns[a], columns[b] = columns[b], columns[a] })
	return tasks, columns
}

// Problem lists the columns in a problem.
func Problem(t testing.TB, tasks int, side spp.Side, columns []spp.Column) *spp.Problem {
	t.Helper()
	problem := Must(spp.NewProblem(tasks, side))(t)
	for _, column := range columns {
		NoError(t, problem.Add(column))
	}
	return problem
}

// Partitions calls visit with every partition of at most 64 tasks, and its cost.
func Partitions(tasks int, columns []spp.Column, visit func(chosen []int, cost float64)) {
	masks := make([]uint64, len(columns))
	for j, column := range columns {
		for _, task := range column.Tasks {
			masks[j] |= 1 << task
		}
	}
	var extend func(covered uint64, chosen []int, cost float64)
	extend = func(covered uint64, chosen []int, cost float64) {
		if covered == 1<<tasks-1 {
			visit(chosen, cost)
			return
		}
		for j, mask := range masks {
			if first := ^covered & (covered + 1); mask&first != 0 && mask&covered == 0 {
				extend(covered|mask, append(chosen, j), cost+columns[j].Cost)
			}
		}
	}
	extend(0, nil, 0)
}

// Extremes returns the cheapest partition's cost, or +Inf, and the dearest partition.
func Extremes(tasks int, columns []spp.Column) (optimum float64, dearest []int) {
	optimum, worst := math.Inf(1), math.Inf(-1)
	Partitions(tasks, columns, func(chosen []int, cost float64) {
		if optimum = min(optimum, cost); cost > worst {
			worst, dearest = cost, slices.Clone(chosen)
		}
	})
	return optimum, dearest
}

// Direct gives the whole problem to CLP, or to CBC if it is to be integral. It
// returns the optimal value, or +Inf.
func Direct(t testing.TB, tasks int, side spp.Side, columns []spp.Column, integral bool) float64 {
	t.Helper()
	if len(columns) == 0 {
		return math.Inf(1)
	}
	lower, upper := slices.Repeat([]float64{1}, tasks), slices.Repeat([]float64{1}, tasks)
	for _, row := range side.Rows {
		lower, upper = append(lower, row.Lower), append(upper, row.Upper)
	}
	lp := Must(coin.NewLP(lower, upper))(t)
	defer lp.Close()
	all := slices.Clone(columns)
	for _, v := range side.Variables {
		all = append(all, spp.Column{Cost: v.Cost, Side: v.Entries})
	}
	var batch coin.Columns
	for _, column := range all {
		for _, task := range column.Tasks {
			batch.Put(task, 1)
		}
		for _, e := range column.Side {
			batch.Put(int32(tasks)+e.Row, e.Value)
		}
		batch.Finish(column.Cost)
	}
	NoError(t, lp.AddColumns(&batch))
	if Must(lp.Solve(t.Context(), coin.Dual))(t) != coin.Optimal && Must(lp.Restart(t.Context(), coin.Primal))(t) != coin.Optimal {
		return math.Inf(1)
	}
	if !integral {
		return lp.Objective()
	}
	cost := math.Inf(1)
	Must(lp.SolveMIP(t.Context(), coin.MIP{Integers: len(columns), Cutoff: cost, OnSolution: func(values []float64) error {
		cost = 0
		for j, value := range values {
			cost += math.Round(value) * all[j].Cost
		}
		return nil
	}}))(t)
	return cost
}

// ColumnsOf lists a problem's columns.
func ColumnsOf(p *spp.Problem) (columns []spp.Column) {
	for j := range p.Len() {
		columns = append(columns, p.Column(j))
	}
	return columns
}
