package isud

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/program"
	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// complementary is the problem CP: the cheapest convex combination of
// incompatible columns that is compatible with the solution.
//
// Each task has a row which says that it is covered as much as the task before
// it in its column of the solution. A column's entries so depend only on the
// solution's columns that it meets, and after a move the program keeps all other
// columns and their basis. Side rows follow, and then the normalisation. Only a
// working set of columns is loaded, and grows by pricing the rest.
type complementary struct {
	*Search
	lp *coin.LP
	// largest is the size of the largest cost that is not too dear, and CLP sees it multiplied by scale.
	largest, scale float64
	builtAtSize    float64
	builtOn        []int32 // by task: the owner that the loaded columns were written for
	members        []int32 // the loaded columns, after the side variables and the null direction
	loaded         []bool  // by column
	banned         []bool  // by column
	sum            []float64
}

// direction is a solution of the complementary problem.
type direction struct {
	// columns is the support, the largest value first; it is empty if there is no descent.
	columns []int32
	duals   spp.Duals
	// slope is the least reduced cost among the columns that were allowed.
	slope float64
}

func newComplementary(s *Search) (*complementary, error) {
	tasks, side := len(s.owner), s.problem.Side()
	cp := &complementary{Search: s, builtAtSize: s.value.Size, builtOn: slices.Clone(s.owner), sum: make([]float64, tasks+len(side.Rows))}
	for j := range s.problem.Len() {
		if cost := s.problem.Cost(j); cost < s.tooDear() {
			cp.largest = max(cp.largest, math.Abs(cost))
		}
	}
	cp.scale = coin.CostScale(cp.largest)
	cone := spp.Side{Rows: append(make([]spp.SideRow, len(side.Rows)), spp.SideRow{Lower: 1, Upper: 1})}
	null := spp.SideVariable{Entries: []spp.Entry{{Row: int32(len(side.Rows)), Value: 1}}}
	cone.Variables = append(slices.Clone(side.Variables), null)
	var err error
	if cp.lp, err = program.New(tasks, cone, nil, cp.scale); err != nil {
		return nil, err
	}
	for task := range tasks {
		cp.lp.SetRowBounds(task, 0, 0)
	}
	cp.setCone()
	return cp, nil
}

func (cp *complementary) close() {
	if cp != nil {
		cp.lp.Close()
	}
}

func (cp *complementary) firstMember() int32 { return int32(len(cp.variables) + 1) }

// setCone lets side rows and variables move only away from the bounds that they are at.
func (cp *complementary) setCone() {
	const leastSlack = 1e-7 // what CLP can tell from none
	side, open := cp.problem.Side(), func(slack float64) float64 {
		if slack > leastSlack {
			return math.Inf(1)
		}
		return 0
	}
	left := side.Given(cp.columns(cp.solution)).Rows
	for k, value := range cp.variables {
		cp.lp.SetBounds([]int32{int32(k)}, -open(value), math.Inf(1))
		for _, e := range side.Variables[k].Entries {
			left[e.Row].Lower -= value * e.Value
			left[e.Row].Upper -= value * e.Value
		}
	}
	for i, row := range left {
		cp.lp.SetRowBounds(len(cp.owner)+i, -open(-row.Lower), open(row.Upper))
	}
}

// align drops the columns that the last moves have outdated, and lifts all bans.
func (cp *complementary) align() error {
	cp.banned = append(cp.banned[:0], make([]bool, len(cp.degree))...)
	cp.loaded = append(cp.loaded, make([]bool, len(cp.degree)-len(cp.loaded))...)
	err := cp.unload(func(_ int, j int32) bool {
		return slices.ContainsFunc(cp.covers(j), func(task int32) bool { return cp.builtOn[task] != cp.owner[task] })
	})
	copy(cp.builtOn, cp.owner)
	cp.setCone()
	return err
}

func (cp *complementary) unload(unwanted func(position int, j int32) bool) error {
	var positions []int32
	kept := cp.members[:0]
	for k, j := range cp.members {
		if position := cp.firstMember() + int32(k); unwanted(int(position), j) {
			positions, cp.loaded[j] = append(positions, position), false
		} else {
			kept = append(kept, j)
		}
	}
	cp.members = kept
	return cp.lp.DeleteColumns(positions)
}

// ban keeps columns out until the next align.
func (cp *complementary) ban(columns []int32) {
	for _, j := range columns {
		cp.banned[j] = true
	}
}

// solve finds the steepest direction among the columns of at most a degree.
func (cp *complementary) solve(ctx context.Context, phase int32) (direction, error) {
	var open, shut []int32
	for k, j := range cp.members {
		if position := cp.firstMember() + int32(k); cp.allows(j, phase) {
			open = append(open, position)
		} else {
			shut = append(shut, position)
		}
	}
	cp.lp.SetBounds(open, 0, 1)
	cp.lp.SetBounds(shut, 0, 0)
	for {
		if status, err := cp.lp.Solve(ctx, coin.Dual); err != nil || status != coin.Optimal {
			return direction{}, coin.UnlessGaveUp(err)
		}
		work.Spend(ctx, cp.lp.Work()+30*len(cp.loaded))
		d := cp.read()
		entering := cp.price(d, phase)
		if len(entering) == 0 {
			return d, cp.trim()
		}
		if err := cp.load(entering); err != nil {
			return direction{}, err
		}
	}
}

func (cp *complementary) allows(j, phase int32) bool {
	return cp.degree[j] > 0 && cp.degree[j] <= phase && !cp.banned[j] && cp.problem.Cost(int(j)) < cp.tooDear()
}

// slopeTolerance, as a share of the largest cost, is about CLP's accuracy.
const slopeTolerance = 1e-8

// read returns the program's solution. The duals give each column of the
// solution a reduced cost of zero.
func (cp *complementary) read() direction {
	y, tasks := cp.lp.Duals(), len(cp.owner)
	for i := range y {
		y[i] /= cp.scale
	}
	d := direction{slope: cp.lp.Objective() / cp.scale, duals: spp.Duals{Tasks: make([]float64, tasks), Side: y[tasks : len(y)-1]}}
	for _, l := range cp.solution {
		column := cp.problem.Column(int(l))
		before := d.duals.ReducedCost(column)
		for k, task := range column.Tasks {
			after := 0.0
			if k+1 < len(column.Tasks) {
				after = y[column.Tasks[k+1]]
			}
			d.duals.Tasks[task], before = before-after, after
		}
	}
	if d.slope > -slopeTolerance*cp.largest {
		return d
	}
	values := cp.lp.Values()[cp.firstMember():]
	support := slices.DeleteFunc(subset.Range(len(values)), func(k int32) bool { return values[k] < 1e-7 })
	slices.SortStableFunc(support, func(a, b int32) int { return cmp.Compare(values[b], values[a]) })
	d.columns = subset.Pick(cp.members, support)
	return d
}

// price returns the best of the allowed columns that would steepen a direction.
func (cp *complementary) price(d direction, phase int32) []int32 {
	var found []subset.Scored
	for j := range int32(len(cp.loaded)) {
		if !cp.loaded[j] && cp.allows(j, phase) {
			if reduced := d.duals.ReducedCost(cp.problem.Column(int(j))); reduced < d.slope-slopeTolerance*cp.largest {
				found = append(found, subset.Scored{Column: j, Score: reduced})
			}
		}
	}
	return subset.Lowest(found, 2*len(cp.sum)+100)
}

// trim keeps the working set to a few columns for each row.
func (cp *complementary) trim() error {
	keep := 5*len(cp.sum) + 500
	if len(cp.members) < 2*keep {
		return nil
	}
	reduced, basis := cp.lp.ReducedCosts(), cp.lp.Basis()
	cutoff := slices.Sorted(slices.Values(reduced))[keep]
	return cp.unload(func(position int, _ int32) bool {
		return basis.Columns[position] != coin.Basic && reduced[position] > cutoff
	})
}

// load writes each column less the solution's columns whose first tasks it covers.
func (cp *complementary) load(columns []int32) error {
	var batch coin.Columns
	var touched []int32
	tasks := int32(len(cp.owner))
	add := func(row int32, value float64) { cp.sum[row], touched = cp.sum[row]+value, append(touched, row) }
	for _, j := range columns {
		column := cp.problem.Column(int(j))
		for _, e := range column.Side {
			add(tasks+e.Row, e.Value)
			batch.Uneven = batch.Uneven || program.Uneven(e.Value)
		}
		for _, task := range column.Tasks {
			if next := cp.partition.Next(task); next >= 0 {
				add(next, -1)
			}
			if _, position := cp.partition.Locate(task); position > 0 {
				add(task, 1)
				continue
			}
			leaving := cp.problem.Column(int(cp.owner[task]))
			column.Cost -= leaving.Cost
			for _, e := range leaving.Side {
				add(tasks+e.Row, -e.Value)
			}
		}
		for _, row := range touched {
			if cp.sum[row] != 0 {
				batch.Put(row, cp.sum[row])
				cp.sum[row] = 0
			}
		}
		batch.Put(int32(len(cp.sum)), 1)
		batch.Finish(cp.scale * column.Cost)
		touched, cp.loaded[j], cp.members = touched[:0], true, append(cp.members, j)
	}
	batch.Upper = slices.Repeat([]float64{1}, len(columns))
	return cp.lp.AddColumns(&batch)
}
