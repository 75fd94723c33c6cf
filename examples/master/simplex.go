package main

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/spp"
)

const tolerance = 1e-6

// simplex is the revised simplex method with a dense inverse, which will do for a few hundred rows. The tasks' rows
// come first and the side rows after them. Each is an equation.
type simplex struct {
	tasks   int
	side    spp.Side
	columns []spp.Column
	// basis has a column for each row.
	basis   []int
	inverse [][]float64
	values  []float64
}

// newSimplex starts from a basis of artificial columns, at a cost that no solution reaches.
func newSimplex(tasks int, side spp.Side, bigM float64) *simplex {
	s := &simplex{tasks: tasks, side: side, values: slices.Repeat([]float64{1}, tasks)}
	for task := range int32(tasks) {
		s.columns = append(s.columns, spp.Column{Cost: bigM, Tasks: []int32{task}})
	}
	var others []spp.Column
	for i, row := range side.Rows { // a day's side rows have one bound each, or are equations, and none is below zero
		unit := func(cost, sign float64) spp.Column {
			return spp.Column{Cost: cost, Side: []spp.Entry{{Row: int32(i), Value: sign}}}
		}
		s.columns, others = append(s.columns, unit(bigM, 1)), append(others, unit(bigM, -1))
		switch {
		case math.IsInf(row.Lower, -1):
			s.values, others = append(s.values, row.Upper), append(others, unit(0, 1))
		case math.IsInf(row.Upper, 1):
			s.values, others = append(s.values, row.Lower), append(others, unit(0, -1))
		default:
			s.values = append(s.values, row.Lower)
		}
	}
	for _, v := range side.Variables {
		others = append(others, spp.Column{Cost: v.Cost, Side: v.Entries})
	}
	s.columns = append(s.columns, others...)
	random := rand.New(rand.NewPCG(1, 1))
	for row := range s.values {
		s.basis, s.inverse = append(s.basis, row), append(s.inverse, make([]float64, len(s.values)))
		s.inverse[row][row] = 1
		s.values[row] += 1e-9 * random.Float64() // so that a degenerate basis cannot cycle
	}
	return s
}

// solve pivots until no column prices out, and returns the duals.
func (s *simplex) solve() (spp.Duals, error) {
	for {
		y := make([]float64, len(s.basis))
		for row, j := range s.basis {
			floats.AddScaled(y, s.columns[j].Cost, s.inverse[row])
		}
		duals, entering, least := spp.Duals{Tasks: y[:s.tasks], Side: y[s.tasks:]}, -1, -tolerance
		for j, column := range s.columns {
			if reduced := duals.ReducedCost(column); reduced < least {
				entering, least = j, reduced
			}
		}
		if entering < 0 {
			return s.signed(duals), nil
		}
		if err := s.pivot(entering); err != nil {
			return duals, err
		}
	}
}

// signed removes the rounding that would give an inequality's dual the wrong sign.
func (s *simplex) signed(duals spp.Duals) spp.Duals {
	for i, row := range s.side.Rows {
		if math.IsInf(row.Lower, -1) {
			duals.Side[i] = min(duals.Side[i], 0)
		} else if math.IsInf(row.Upper, 1) {
			duals.Side[i] = max(duals.Side[i], 0)
		}
	}
	return duals
}

func (s *simplex) pivot(entering int) error {
	direction, leaving := make([]float64, len(s.basis)), -1
	for row, weights := range s.inverse {
		// With a row of the inverse for duals, a column's cost less its reduced cost is its entry in that row.
		column := s.columns[entering]
		column.Cost = 0
		direction[row] = -spp.Duals{Tasks: weights[:s.tasks], Side: weights[s.tasks:]}.ReducedCost(column)
		if direction[row] > tolerance &&
			(leaving < 0 || s.values[row]/direction[row] < s.values[leaving]/direction[leaving]) {
			leaving = row
		}
	}
	if leaving < 0 {
		return errors.New("the master is unbounded")
	}
	floats.Scale(1/direction[leaving], s.inverse[leaving])
	s.basis[leaving], s.values[leaving] = entering, s.values[leaving]/direction[leaving]
	for row, step := range direction {
		if row != leaving && step != 0 {
			floats.AddScaled(s.inverse[row], -step, s.inverse[leaving])
			s.values[row] -= step * s.values[leaving]
		}
	}
	return nil
}

func (s *simplex) usesArtificials() bool {
	for row, j := range s.basis {
		if s.columns[j].Cost == s.columns[0].Cost && s.values[row] > tolerance {
			return true
		}
	}
	return false
}
