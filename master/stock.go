package master

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/sparse"
)

// stockSums are redundant rows for descent, each the sum of a run of rows along which side
// variables pass a stock. Without them the proximal term lets every row of a long run be missed
// by a little, which adds up to stock for nothing: several buses, on a large day.
type stockSums struct {
	// of is by row: the row of its sum, or 0 if it is in none. Sums follow the layout's rows.
	of    []int32
	count int
}

// findStockSums ends each run before the columns in use would share it much, since
// every step would then shake its dual.
func (m *Master) findStockSums(members []*member) stockSums {
	const mostUse, mostRows = 2, 64
	rows := len(m.layout.rhs)
	s, use := stockSums{of: make([]int32, rows)}, make([]float64, rows)
	for _, c := range members[len(m.helpers):] {
		for k := 0; k < len(c.rows) && c.value > 0; k++ {
			use[c.rows[k]] += c.value * math.Abs(c.values[k])
		}
	}
	used, length := make([]float64, rows), make([]int, rows) // of the run up to a row
	for _, v := range members[:len(m.layout.side.Variables)] {
		if len(v.rows) != 2 || v.values[0] != -v.values[1] || v.rows[1] != v.rows[0]+1 || s.of[v.rows[1]] != 0 {
			continue
		}
		from, to := v.rows[0], v.rows[1]
		if s.of[from] == 0 {
			used[from], length[from] = use[from], 1
		}
		if used[from]+use[to] > mostUse || length[from] == mostRows {
			continue
		}
		if s.of[from] == 0 {
			s.of[from], s.count = int32(rows+s.count), s.count+1
		}
		s.of[to], used[to], length[to] = s.of[from], used[from]+use[to], length[from]+1
	}
	return s
}

// appendColumn adds a column with its entries in the sums.
func (s stockSums) appendColumn(columns *sparse.Matrix, v vector) {
	if s.count == 0 {
		columns.Append(v.rows, v.values)
		return
	}
	for k, row := range v.rows {
		columns.Put(row, v.values[k])
	}
	total := 0.0
	for k, row := range v.rows {
		sum := s.of[row]
		if total += v.values[k]; k+1 < len(v.rows) && s.of[v.rows[k+1]] == sum {
			continue
		}
		if sum != 0 && total != 0 {
			columns.Put(sum, total)
		}
		total = 0
	}
	columns.Finish()
}

// padded returns the rows' duals with those of the sums, which are zero.
func (s stockSums) padded(duals []float64) []float64 {
	return slices.Concat(duals, make([]float64, s.count))
}

// summed returns the rows' right-hand sides with those of the sums.
func (s stockSums) summed(rhs []float64) []float64 {
	rhs = s.padded(rhs)
	for row, sum := range s.of {
		if sum != 0 {
			rhs[sum] += rhs[row]
		}
	}
	return rhs
}

// fold adds the dual of each sum to those of its rows.
func (s stockSums) fold(duals []float64) []float64 {
	for row, sum := range s.of {
		if sum != 0 {
			duals[row] += duals[sum]
		}
	}
	return duals[:len(duals)-s.count]
}
