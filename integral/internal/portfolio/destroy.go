package portfolio

import (
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// index lists some columns by row: the tasks, and then the side rows.
type index struct {
	problem *spp.Problem
	columns [][]int32
	size    int
}

func newIndex(problem *spp.Problem, columns []int32) *index {
	x := &index{problem, make([][]int32, problem.Tasks()+len(problem.Side().Rows)), len(columns)}
	for _, j := range columns {
		for _, row := range x.rows(j) {
			x.columns[row] = append(x.columns[row], j)
		}
	}
	return x
}

// rows returns a column's tasks, or its side rows if it has none.
func (x *index) rows(j int32) []int32 {
	column := x.problem.Column(int(j))
	if len(column.Tasks) > 0 {
		return column.Tasks
	}
	rows := make([]int32, len(column.Side))
	for k, e := range column.Side {
		rows[k] = int32(x.problem.Tasks()) + e.Row
	}
	return rows
}

// core returns the first few columns of each row, after Caprara, Fischetti and Toth.
func (x *index) core(perRow int) (core []int32) {
	for _, columns := range x.columns {
		core = append(core, columns[:min(len(columns), perRow)]...)
	}
	slices.Sort(core)
	return slices.Compact(core)
}

// destroy picks columns of a solution with about so many rows, in increasing order. It begins with
// wasteful ones, and goes on to those that stand in the way of a column over their rows.
func (x *index) destroy(solution []int32, reduced []float64, rows int, random *rand.Rand) (freed []int32) {
	const wasteful, samples = 3, 20
	owner, mean := slices.Repeat([]int32{-1}, len(x.columns)), 0.0
	for _, j := range solution {
		mean += max(reduced[j], 0) / float64(len(solution))
		for _, row := range x.rows(j) {
			owner[row] = j
		}
	}
	var frontier []int32
	free := func(j int32) {
		own := x.rows(j)
		if !slices.Contains(freed, j) && len(own) > 0 {
			freed, frontier = append(freed, j), append(frontier, own[random.IntN(len(own))])
		}
		for _, row := range own {
			if owner[row] == j {
				owner[row], rows = -1, rows-1
			}
		}
	}
	for _, k := range random.Perm(len(solution)) {
		if reduced[solution[k]] > wasteful*mean && len(freed) < rows/10 && random.IntN(8) > 0 {
			free(solution[k])
		}
	}
	for tries := 0; rows > 0 && tries < 2*len(solution); tries++ {
		var fewest []int32
		if len(frontier) > 0 {
			columns := x.columns[frontier[random.IntN(len(frontier))]]
			for k := 0; k < samples && len(columns) > 0; k++ {
				// The lists begin with the best, which the square favours.
				share := random.Float64()
				if rivals := x.owners(columns[int(share*share*float64(len(columns)))], owner); len(rivals) > 0 && (fewest == nil || len(rivals) < len(fewest)) {
					fewest = rivals
				}
			}
		}
		if fewest == nil {
			fewest = []int32{solution[random.IntN(len(solution))]}
		}
		for _, j := range fewest {
			free(j)
		}
	}
	slices.Sort(freed)
	return freed
}

func (x *index) owners(j int32, owner []int32) (owners []int32) {
	for _, row := range x.rows(j) {
		if owner[row] >= 0 && !slices.Contains(owners, owner[row]) {
			owners = append(owners, owner[row])
		}
	}
	return owners
}
