package testkit

import (
	"context"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/spp"
)

// RandomColumns returns columns over a few tasks, with awkward features now and
// then: equal rows, more rows than columns, no solution, and costs that are zero,
// negative, fractional, tied or huge, or of several such kinds at once.
func RandomColumns(random *rand.Rand) (tasks int, columns []spp.Column) {
	tasks = 1 + random.IntN(14)
	cost := RandomCosts(random)
	add := func(covered []int) {
		column := spp.Column{Cost: cost(len(covered))}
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

// RandomColumnsAndSingles ends them with a free column for each task, so that there is a solution.
func RandomColumnsAndSingles(random *rand.Rand) (tasks int, columns []spp.Column) {
	tasks, columns = RandomColumns(random)
	for task := range int32(tasks) {
		columns = append(columns, spp.Column{Tasks: []int32{task}})
	}
	return tasks, columns
}

// RandomCosts returns a source of costs for columns of up to five tasks.
func RandomCosts(random *rand.Rand) func(tasks int) float64 {
	huge := Pick(random, 1e6, 1e9, 1e11, 1.9e11)
	kinds := []func(tasks int) float64{
		func(int) float64 { return float64(1 + random.IntN(40)) },
		func(int) float64 { return float64(random.IntN(3)) },
		func(int) float64 { return float64(random.IntN(21) - 10) },
		func(int) float64 { return 10 * random.Float64() },
		func(int) float64 { return 1e-4 * random.Float64() },
		func(int) float64 { return float64(random.IntN(2000)) / 100 },
		func(int) float64 { return float64(random.IntN(1e9)) },
		func(int) float64 { return huge + float64(random.IntN(5)) },
		func(tasks int) float64 { return huge*float64(tasks) + float64(random.IntN(9)) },
		func(tasks int) float64 { return huge*float64(tasks) + float64(random.IntN(30))/4 },
		func(tasks int) float64 { return huge*float64(tasks) + 10*random.Float64() },
		func(int) float64 { return -huge + float64(random.IntN(5)) },
	}
	usual, rare := Pick(random, kinds...), Pick(random, kinds...)
	switch random.IntN(4) {
	case 0:
		return func(tasks int) float64 { return Pick(random, usual, usual, usual, rare)(tasks) }
	case 1:
		bigM := Pick(random, 1e7, 1e10, 1e12)
		return func(tasks int) float64 {
			if tasks == 1 && random.IntN(3) > 0 || random.IntN(20) == 0 {
				return bigM
			}
			return usual(tasks)
		}
	}
	return usual
}

// Judge holds a solver to the tolerance that the manual states for whole columns.
type Judge struct{ Optimum, Slack float64 }

// NewJudge allows no error if all costs are whole, and otherwise a share of the size
// that a solution's costs can have.
func NewJudge(optimum float64, columns, solution []spp.Column) Judge {
	j := Judge{Optimum: optimum}
	if slices.ContainsFunc(columns, func(c spp.Column) bool { return c.Cost != math.Trunc(c.Cost) }) {
		j.Slack = Size(solution) * 1e-12
	}
	return j
}

// Size adds up the sizes of the costs, and is at least 1.
func Size(columns []spp.Column) (size float64) {
	for _, column := range columns {
		size += math.Abs(column.Cost)
	}
	return max(size, 1)
}

// Refutes reports whether the optimum shows a status, a cost or a bound to be false.
func (j Judge) Refutes(status spp.Status, cost, bound float64) bool {
	if status == spp.Infeasible || math.IsInf(j.Optimum, 1) {
		return status != spp.Infeasible && status != spp.Feasible || !math.IsInf(j.Optimum, 1)
	}
	return bound > j.Optimum+j.Slack/100 || cost < j.Optimum-j.Slack/100 || status == spp.Optimal && cost > j.Optimum+1.01*j.Slack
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

// Partitions yields every partition of at most 64 tasks, with its cost.
func Partitions(tasks int, columns []spp.Column) iter.Seq2[[]int, float64] {
	masks := masksOf(columns)
	return func(yield func([]int, float64) bool) {
		var extend func(covered uint64, chosen []int, cost float64) bool
		extend = func(covered uint64, chosen []int, cost float64) bool {
			if covered == 1<<tasks-1 {
				return yield(chosen, cost)
			}
			for j, mask := range masks {
				if fitsNext(mask, covered) && !extend(covered|mask, append(chosen, j), cost+columns[j].Cost) {
					return false
				}
			}
			return true
		}
		extend(0, nil, 0)
	}
}

func masksOf(columns []spp.Column) []uint64 {
	masks := make([]uint64, len(columns))
	for j, column := range columns {
		for _, task := range column.Tasks {
			masks[j] |= 1 << task
		}
	}
	return masks
}

// fitsNext reports whether a column takes the first free task, and no covered one.
func fitsNext(mask, covered uint64) bool { return mask&^covered&(covered+1) != 0 && mask&covered == 0 }

// Cheapest returns the least cost of a partition, or +Inf, and its columns. The
// columns may have entries in two side rows, whose sums cost what charge says.
func Cheapest(tasks int, columns []spp.Column, charge func(sums [2]float64) float64) (float64, []int) {
	type state struct {
		covered uint64
		sums    [2]float64
	}
	type ending struct {
		cost   accurate.Sum
		chosen []int // nil if there is none
	}
	masks, known := masksOf(columns), make(map[state]ending)
	var finish func(at state) ending
	finish = func(at state) (best ending) {
		if best, seen := known[at]; seen {
			return best
		}
		if last := charge(at.sums); at.covered == 1<<tasks-1 && !math.IsInf(last, 1) {
			best.cost.Add(last)
			best.chosen = []int{}
		}
		for j, mask := range masks {
			if !fitsNext(mask, at.covered) {
				continue
			}
			next := state{at.covered | mask, at.sums}
			for _, e := range columns[j].Side {
				next.sums[e.Row] += e.Value
			}
			rest := finish(next)
			if rest.cost.Add(columns[j].Cost); rest.chosen != nil && (best.chosen == nil || rest.cost.Value() < best.cost.Value()) {
				best = ending{rest.cost, append([]int{j}, rest.chosen...)}
			}
		}
		known[at] = best
		return best
	}
	if best := finish(state{}); best.chosen != nil {
		return best.cost.Value(), best.chosen
	}
	return math.Inf(1), nil
}

// Extremes returns the cheapest partition's cost, or +Inf, and the dearest partition.
func Extremes(tasks int, columns []spp.Column) (optimum float64, dearest []int) {
	free := func([2]float64) float64 { return 0 }
	optimum, _ = Cheapest(tasks, columns, free)
	negated := slices.Clone(columns)
	for j := range negated {
		negated[j].Cost *= -1
	}
	_, dearest = Cheapest(tasks, negated, free)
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
	// About one random problem in a thousand would take CBC hours.
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	cost := math.Inf(1)
	_, err := lp.SolveMIP(ctx, coin.MIP{Integers: len(columns), Cutoff: cost, OnSolution: func(values []float64) error {
		cost = 0
		for j, value := range values {
			cost += math.Round(value) * all[j].Cost
		}
		return nil
	}})
	if ctx.Err() != nil {
		t.Skip("CBC cannot settle this problem, so there is no answer to compare with")
	}
	NoError(t, err)
	return cost
}

// ColumnsOf lists a problem's columns.
func ColumnsOf(p *spp.Problem) (columns []spp.Column) {
	for j := range p.Len() {
		columns = append(columns, p.Column(j))
	}
	return columns
}

// TableOne is the worked example of Foutlane, El Hallaoui and Hansen.
func TableOne(t *testing.T) *spp.Problem {
	t.Helper()
	costs := []float64{3, 2, 2, 1, 2, 1, 1, 2, 1, 1}
	var columns []spp.Column
	for j, tasks := range [][]int32{{0, 1, 4}, {2, 3}, {6, 7}, {5}, {2, 6}, {3, 4}, {5, 6}, {7}, {0, 1, 2}, {7}} {
		columns = append(columns, spp.Column{Cost: costs[j], Tasks: tasks})
	}
	return Problem(t, 8, spp.Side{}, columns)
}

// Runs returns columns that are runs of one to six units of tasks, and their optimum,
// which is a shortest path.
func Runs(tasks, unit int) (columns []spp.Column, optimum float64) {
	random, cheapest := rand.New(rand.NewPCG(1, 0)), slices.Repeat([]float64{math.Inf(1)}, tasks+1)
	cheapest[0] = 0
	for from := 0; from < tasks; from += unit {
		for to := from + unit; to <= min(from+6*unit, tasks); to += unit {
			column := spp.Column{Cost: float64(50 + (to-from)/unit*100 + random.IntN(40))}
			for task := from; task < to; task++ {
				column.Tasks = append(column.Tasks, int32(task))
			}
			columns, cheapest[to] = append(columns, column), min(cheapest[to], cheapest[from]+column.Cost)
		}
	}
	return columns, cheapest[tasks]
}

// At returns the chosen columns.
func At(columns []spp.Column, chosen []int) (picked []spp.Column) {
	for _, j := range chosen {
		picked = append(picked, columns[j])
	}
	return picked
}

// CheapestWithin returns the column of least negative reduced cost whose weighted sums are allowed, or nil.
func CheapestWithin(columns []spp.Column, duals []int64, allowed func(sum func(weights []int64) int64) bool) (best *spp.Column) {
	least := int64(0)
	for _, column := range columns {
		sum := func(weights []int64) (total int64) {
			for _, task := range column.Tasks {
				total += weights[task]
			}
			return total
		}
		if reduced := int64(column.Cost) - sum(duals); reduced < least && allowed(sum) {
			best, least = &column, reduced
		}
	}
	return best
}

// RandomCover returns a set-covering problem with eight columns for each row.
func RandomCover(random *rand.Rand, rows int) (side spp.Side, columns []spp.Column) {
	for range 8 * rows {
		column := spp.Column{Cost: float64(3 + random.IntN(3))}
		for _, row := range slices.Sorted(slices.Values(random.Perm(rows)[:2+random.IntN(4)])) {
			column.Side = append(column.Side, spp.Entry{Row: int32(row), Value: 1})
		}
		columns = append(columns, column)
	}
	return spp.Side{Rows: slices.Repeat([]spp.SideRow{{Lower: 1, Upper: math.Inf(1)}}, rows)}, columns
}

// RandomPartition returns such columns as tasks, with a dear one for each task alone.
func RandomPartition(random *rand.Rand, tasks int) (columns []spp.Column) {
	_, covering := RandomCover(random, tasks)
	for _, c := range covering {
		column := spp.Column{Cost: c.Cost + float64(random.IntN(20))}
		for _, e := range c.Side {
			column.Tasks = append(column.Tasks, e.Row)
		}
		columns = append(columns, column)
	}
	for task := range int32(tasks) {
		columns = append(columns, spp.Column{Cost: 30, Tasks: []int32{task}})
	}
	return columns
}
