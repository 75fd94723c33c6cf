package master

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// unmetTolerance is the value at which an artificial column counts as used.
const unmetTolerance = 1e-7

// rowBasis is the part of a basis that belongs to rows, kept by task so that it
// outlives a partition. Side rows follow the tasks.
type rowBasis struct{ slack, artificial []bool }

// Solve finds an optimal vertex, from the last basis. An artificial column costs
// penalty for each task that it covers. The duals of a class's tasks differ from
// near by equal amounts.
func (m *Master) Solve(ctx context.Context, penalty float64, near spp.Duals) (*Solution, error) {
	return m.simplex(ctx, m.inPlay(), penalty, near, false)
}

// Crossover is Solve from the point of the last Approach, over the columns that
// matter there. Its vertex is optimal for the pool only if that point nearly was.
func (m *Master) Crossover(ctx context.Context, penalty float64, near spp.Duals) (*Solution, error) {
	members := m.inPlay()
	for _, c := range members {
		c.basic = false
	}
	m.basis = rowBasis{}
	support := slices.DeleteFunc(members[len(m.helpers):], func(c *member) bool {
		return (c.value == 0 || c.slack > crossoverSlack*c.value*m.Scale()) && !c.pinned
	})
	return m.simplex(ctx, members[:len(m.helpers)+len(support)], penalty, near, true)
}

// crossoverSlack is the ratio of scaled dual slack to value above which a column
// is taken to be zero in every optimal solution.
const crossoverSlack = 1

// simplex loads a new program for each solve. That costs less than the pivots,
// and CLP would refactorise anyway.
func (m *Master) simplex(ctx context.Context, members []*member, penalty float64, near spp.Duals, fromValues bool) (*Solution, error) {
	if err := m.checkDuals(near); err != nil {
		return nil, err
	}
	// CLP's tolerances are absolute, and suit a largest cost near a million.
	_, exponent := math.Frexp(max(penalty, m.Scale()))
	scale := math.Ldexp(1, 20-exponent)
	lp, err := m.load(members, penalty, scale)
	if err != nil {
		return nil, err
	}
	defer lp.Close()
	algorithm := coin.Primal
	if fromValues {
		algorithm = coin.PrimalFromValues
		values := make([]float64, lp.NumColumns())
		for j, c := range members {
			values[j] = c.value
		}
		lp.SetValues(values)
	} else if err := lp.SetBasis(m.lastBasis(members)); err != nil {
		return nil, err
	}
	status, err := lp.Solve(ctx, algorithm)
	if err == nil && status != coin.Optimal {
		status, err = lp.Restart(ctx, coin.Primal)
	}
	if err == nil && len(m.layout.side.Rows) > 0 && (status != coin.Optimal || slices.Min(lp.Values()) < -negligible) {
		status, err = sharpen(ctx, lp)
	}
	if err != nil {
		return nil, err
	}
	work.Spend(ctx, lp.Work())
	if status != coin.Optimal {
		return nil, fmt.Errorf("%w: it found no optimum of a master problem that has one", coin.ErrGaveUp)
	}
	return m.readVertex(lp, members, scale, near), nil
}

// sharpen solves again with a finer tolerance, and by either method. Where a side row's entries differ
// a millionfold, a value just below zero can meet the row by itself, and the vertex is then no solution.
func sharpen(ctx context.Context, lp *coin.LP) (status coin.Status, err error) {
	const fine, usual = 1e-11, 1e-7
	for _, tolerance := range []float64{fine, negligible, usual} {
		for _, algorithm := range []coin.Algorithm{coin.Dual, coin.Primal} {
			lp.SetTolerance(tolerance)
			status, err = lp.Restart(ctx, algorithm)
			if coin.UnlessGaveUp(err) != nil || status == coin.Optimal && slices.Min(lp.Values()) >= -2*tolerance {
				return status, err
			}
		}
	}
	return status, err
}

// load makes the program: the members, and then an artificial column for each row.
func (m *Master) load(members []*member, penalty, scale float64) (*coin.LP, error) {
	var columns coin.Columns
	put := func(v vector, cost float64) {
		columns.Append(v.rows, v.values)
		columns.Cost = append(columns.Cost, cost*scale)
	}
	for _, c := range members {
		put(c.vector, c.Cost)
	}
	for row, rhs := range m.layout.rhs {
		switch {
		case row < m.Rows():
			put(m.layout.write(m.layout.tasks(row), nil), penalty*float64(len(m.layout.tasks(row))))
		case rhs != 0:
			put(unit(row, math.Copysign(1, rhs)), penalty)
		default:
			put(vector{}, penalty)
		}
	}
	lp, err := coin.NewLP(m.layout.rhs, m.layout.rhs)
	if err == nil {
		if err = lp.AddColumns(&columns); err != nil {
			lp.Close()
		}
	}
	return lp, err
}

// basisKeys returns the places of a row in a rowBasis.
func (m *Master) basisKeys(row int) []int32 {
	if row < m.Rows() {
		return m.layout.tasks(row)
	}
	return []int32{int32(len(m.taken) + row - m.Rows())}
}

// lastBasis fits the last basis to the present rows. A row that a split has made
// gets its slack, or an artificial column if its class had one, and so the basis
// stays feasible.
func (m *Master) lastBasis(members []*member) coin.Basis {
	var basis coin.Basis
	for _, c := range members {
		basis.Columns = append(basis.Columns, state(c.basic))
	}
	for row, rhs := range m.layout.rhs {
		artificial := row < m.Rows() || rhs != 0
		slack := !artificial
		if key := m.basisKeys(row)[0]; m.basis.slack != nil {
			artificial, slack = m.basis.artificial[key], m.basis.slack[key]
		}
		basis.Columns, basis.Rows = append(basis.Columns, state(artificial)), append(basis.Rows, state(slack))
	}
	return basis
}

func (m *Master) readVertex(lp *coin.LP, members []*member, scale float64, near spp.Duals) *Solution {
	values, basis, y := lp.Values(), lp.Basis(), lp.Duals()
	for j, c := range members {
		c.basic = basis.Columns[j] == coin.Basic
	}
	s := m.collect(members, values)
	for row := range y {
		y[row] /= scale
	}
	s.Objective, s.Duals = lp.Objective()/scale, m.layout.duals(y, near)
	keys := len(m.taken) + len(y) - m.Rows()
	m.basis = rowBasis{make([]bool, keys), make([]bool, keys)}
	for row := range y {
		artificial := basis.Columns[len(members)+row] == coin.Basic
		for k, key := range m.basisKeys(row) {
			m.basis.artificial[key] = artificial
			m.basis.slack[key] = k > 0 && !artificial || k == 0 && basis.Rows[row] == coin.Basic
		}
		if values[len(members)+row] > unmetTolerance {
			m.noteUnmet(s, row)
		}
	}
	s.Degenerate = len(y)
	for _, value := range values {
		if value > unmetTolerance {
			s.Degenerate--
		}
	}
	return s
}

func (m *Master) checkDuals(duals spp.Duals) error {
	if len(duals.Tasks) != len(m.taken) || len(duals.Side) != len(m.layout.side.Rows) {
		return errors.New("the duals do not match the master's tasks and side rows")
	}
	return nil
}
