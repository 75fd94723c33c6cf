package master

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/spp"
)

// layout numbers the rows of the linear program, all of them equations.
//
// Each class's row is written less its parent's, so that a column has entries
// only where it joins or leaves a sequence of tasks. That halves the time of
// the simplex method, and cuts more from forming the normal equations.
type layout struct {
	partition *aggregation.Partition
	side      spp.Side
	factors   []float64 // by side row: what it is multiplied by
	classes   []int32   // by row: its class, for the classes not taken
	rowOf     []int32   // by class; -1 if taken
	children  [][]int32 // by row
	sideStart []int32   // side row i is written as rows sideStart[i]:sideStart[i+1]
	rhs       []float64
	slacks    []vector

	sum     []float64 // scratch, all zero between calls
	touched []int32
}

// vector is a column in the layout's rows, which increase.
type vector struct {
	rows   []int32
	values []float64
}

func newLayout(partition *aggregation.Partition, side spp.Side, factors []float64, taken []bool) *layout {
	l := &layout{partition: partition, side: side, factors: factors, rowOf: slices.Repeat([]int32{-1}, partition.Len())}
	for class := range partition.Len() {
		if taken[partition.Class(class)[0]] {
			continue
		}
		row, rhs := int32(len(l.classes)), 1.0
		if parent := partition.Parent(class); parent >= 0 && l.rowOf[parent] >= 0 {
			l.children[l.rowOf[parent]], rhs = append(l.children[l.rowOf[parent]], row), 0
		}
		l.rowOf[class], l.classes = row, append(l.classes, int32(class))
		l.children, l.rhs = append(l.children, nil), append(l.rhs, rhs)
	}
	for i, row := range side.Rows {
		l.sideStart = append(l.sideStart, int32(len(l.rhs)))
		if row.Lower == row.Upper {
			l.rhs = append(l.rhs, factors[i]*row.Lower)
			continue
		}
		l.addInequality(factors[i]*row.Lower, -1)
		l.addInequality(factors[i]*row.Upper, 1)
	}
	l.sideStart = append(l.sideStart, int32(len(l.rhs)))
	l.sum = make([]float64, len(l.rhs))
	return l
}

func (l *layout) addInequality(bound, slack float64) {
	if !math.IsInf(bound, 0) {
		l.slacks = append(l.slacks, unit(len(l.rhs), slack))
		l.rhs = append(l.rhs, bound)
	}
}

func unit(row int, value float64) vector { return vector{[]int32{int32(row)}, []float64{value}} }

// tasks returns the tasks of a partitioning row.
func (l *layout) tasks(row int) []int32 { return l.partition.Class(int(l.classes[row])) }

// write returns the vector of a compatible column with no taken task.
func (l *layout) write(tasks []int32, side []spp.Entry) vector {
	l.touched = l.touched[:0]
	for _, task := range tasks {
		if class, position := l.partition.Locate(task); position == 0 {
			row := l.rowOf[class]
			l.sum[row]++
			l.touched = append(l.touched, row)
			for _, child := range l.children[row] {
				l.sum[child]--
				l.touched = append(l.touched, child)
			}
		}
	}
	rows := slices.DeleteFunc(l.touched, func(row int32) bool { return l.sum[row] == 0 })
	slices.Sort(rows)
	size := len(rows) + len(side)
	v := vector{append(make([]int32, 0, size), rows...), make([]float64, len(rows), size)}
	for k, row := range rows {
		v.values[k], l.sum[row] = l.sum[row], 0
	}
	for _, e := range side {
		for row := l.sideStart[e.Row]; row < l.sideStart[e.Row+1]; row++ {
			v.rows, v.values = append(v.rows, row), append(v.values, l.factors[e.Row]*e.Value)
		}
	}
	return v
}

// duals turns the rows' duals into those of tasks and side rows. Each class's
// dual is shared among its tasks so that they move equally from near.
func (l *layout) duals(y []float64, near spp.Duals) spp.Duals {
	duals := spp.Duals{Tasks: make([]float64, len(near.Tasks)), Side: l.sideDuals(y[len(l.classes):])}
	for row := range l.classes {
		tasks, total, nearTotal := l.tasks(row), y[row], 0.0
		for _, child := range l.children[row] {
			total -= y[child]
		}
		for _, task := range tasks {
			nearTotal += near.Tasks[task]
		}
		// In this order a lone task's dual is exact, however large near is.
		for _, task := range tasks {
			duals.Tasks[task] = near.Tasks[task] - nearTotal/float64(len(tasks)) + total/float64(len(tasks))
		}
	}
	return dual.Admissible(l.side, duals)
}

// sideDuals adds up the duals of the rows that each side row is written as, given
// those of the rows after the partitioning ones.
func (l *layout) sideDuals(y []float64) []float64 {
	duals := make([]float64, len(l.side.Rows))
	for i := range duals {
		for row := l.sideStart[i]; row < l.sideStart[i+1]; row++ {
			duals[i] += l.factors[i] * y[row-l.sideStart[0]]
		}
	}
	return duals
}

// rowDuals is the inverse of duals.
func (l *layout) rowDuals(duals spp.Duals) []float64 {
	y := make([]float64, len(l.rhs))
	for row := range slices.Backward(l.classes) {
		for _, task := range l.tasks(row) {
			y[row] += duals.Tasks[task]
		}
		for _, child := range l.children[row] {
			y[row] += y[child]
		}
	}
	for i, dual := range duals.Side {
		if first, last := l.sideStart[i], l.sideStart[i+1]-1; first <= last && dual > 0 {
			y[first] = dual / l.factors[i]
		} else if first <= last {
			y[last] = dual / l.factors[i]
		}
	}
	return y
}

func (v vector) dot(dense []float64) float64 {
	sum := 0.0
	for k, row := range v.rows {
		sum += v.values[k] * dense[row]
	}
	return sum
}
