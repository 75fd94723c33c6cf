package master

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/internal/numeric/barrier"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// Target is where Approach or Descend should go.
type Target struct {
	// Anchor and Stiffness are the stability centre and the proximal weight: the dual objective loses half the
	// weight times the squared distance from the anchor. In the primal, each
	// row may then be missed at a price.
	Anchor    spp.Duals
	Stiffness float64
	// Gap is the duality gap to stop at. A wider one gives more central duals.
	Gap float64
	// RowError is the error to allow in a row, besides what the proximal term pays for.
	RowError float64
}

func (m *Master) checkTarget(target Target) error {
	if !(target.Stiffness > 0 && target.Gap > 0) {
		return errors.New("the target's Stiffness and Gap must be positive")
	}
	return m.checkDuals(target.Anchor)
}

// ErrUnstable says that rounding defeated the interior-point method.
var ErrUnstable = errors.New("the interior-point method lost its accuracy")

// maxSteps ends an Approach that has stalled; a few steps are usual.
const maxSteps = 30

// divergentDual is the multiple of the largest cost past which stalled steps have diverged.
const divergentDual = 1e9

// Approach takes interior-point steps towards a target, from where the last call ended.
func (m *Master) Approach(ctx context.Context, target Target) (*Solution, error) {
	if err := m.checkTarget(target); err != nil {
		return nil, err
	}
	members := m.inPlay()
	m.loadInterior(members, target)
	point := m.warmPoint(members, target)
	for step := 0; ; step++ {
		rowError, dualError := m.solver.Measure(point)
		gap := point.Gap()
		if math.IsNaN(rowError+dualError+gap) || math.IsInf(gap, 0) {
			return nil, ErrUnstable
		}
		if step == maxSteps && floats.Norm(point.Y, math.Inf(1)) > divergentDual*m.Scale() {
			return nil, ErrUnstable
		}
		if step == maxSteps || step > 0 && rowError <= target.RowError && gap <= 2*target.Gap && dualError <= target.Gap {
			return m.readInterior(members, point, target), nil
		}
		rows := m.solver.DenseRows()
		work.Spend(ctx, rows*rows*(rows/100+4)+400*(len(m.live)-rows)+40*len(m.problem.Columns.Indices))
		if err := m.solver.Step(ctx, point, target.Gap); err != nil {
			return nil, err
		}
	}
}

// warmPoint makes room for the new columns. They cut the last point off, so all
// slacks grow by a share of the deepest cut, and each product of value and slack
// is brought near the mean.
func (m *Master) warmPoint(members []*member, target Target) *barrier.Point {
	const cutShare, leastProduct, greatestProduct = 0.01, 0.3, 3
	if m.interior.Tasks == nil {
		m.interior = target.Anchor
	}
	elastics, y := len(m.live), m.layout.rowDuals(m.interior)
	p := &barrier.Point{Y: make([]float64, elastics), X: make([]float64, elastics+len(members)), S: make([]float64, elastics+len(members))}
	for k, row := range m.live {
		p.Y[k] = y[row]
	}
	x, s := p.X[elastics:], p.S[elastics:]
	deepest := 0.0
	for j, c := range members {
		if s[j] = c.slack; c.slack == 0 {
			s[j] = c.Cost - c.dot(y)
			deepest = max(deepest, -s[j])
		}
	}
	mean, shift := max(m.gap, target.Gap)/float64(len(members)), cutShare*deepest
	for j, c := range members {
		if s[j] = math.Abs(s[j]) + shift; c.slack == 0 {
			// Descend may have given it a value.
			s[j] = max(min(s[j], greatestProduct*mean/c.value), mean)
			x[j] = max(mean/s[j], c.value)
		} else {
			x[j] = max(c.value, leastProduct*mean/s[j])
		}
	}
	return p
}

// findLiveRows leaves out the side rows that are empty and met, as most balance rows are
// once few tasks are free. It returns each other row's place among the live ones.
func (m *Master) findLiveRows(members []*member) (place []int32) {
	place, m.live = make([]int32, len(m.layout.rhs)), m.live[:0]
	for _, c := range members {
		for _, row := range c.rows {
			place[row] = 1
		}
	}
	for row, rhs := range m.layout.rhs {
		if place[row] > 0 || row < m.Rows() || rhs != 0 {
			place[row], m.live = int32(len(m.live)), append(m.live, row)
		}
	}
	return place
}

// loadInterior gives the solver an elastic column for each live row, and then the members.
func (m *Master) loadInterior(members []*member, target Target) {
	p, anchor := &m.problem, m.layout.rowDuals(target.Anchor)
	p.Columns.Reset()
	p.RHS, p.Cost, p.Weights = p.RHS[:0], p.Cost[:0], p.Weights[:0]
	place := m.findLiveRows(members)
	for _, row := range m.live {
		elastic, weight := unit(row, 1), target.Stiffness
		if row < m.Rows() {
			// The tasks of a class share its dual's move, so each bears a part of the weight.
			elastic, weight = m.layout.write(m.layout.tasks(row), nil), target.Stiffness/float64(len(m.layout.tasks(row)))
		}
		p.Columns.Append(elastic.rows, elastic.values)
		p.RHS, p.Cost, p.Weights = append(p.RHS, m.layout.rhs[row]), append(p.Cost, elastic.dot(anchor)), append(p.Weights, weight)
	}
	for _, c := range members {
		p.Columns.Append(c.rows, c.values)
		p.Cost = append(p.Cost, c.Cost)
	}
	for k, row := range p.Columns.Indices {
		p.Columns.Indices[k] = place[row]
	}
	m.solver.Load(p)
}

func (m *Master) readInterior(members []*member, p *barrier.Point, target Target) *Solution {
	elastics, y := len(m.live), m.layout.rowDuals(target.Anchor)
	for k, row := range m.live {
		y[row] = p.Y[k]
	}
	for j, c := range members {
		c.value, c.slack = p.X[elastics+j], p.S[elastics+j]
	}
	s := m.collect(members, p.X[elastics:])
	m.interior, m.gap = m.layout.duals(y, target.Anchor), p.Gap()
	s.Objective, s.Duals, s.Gap = s.Cost, m.interior, m.gap
	for row, shortfall := range p.X[:elastics] {
		term := shortfall * shortfall / m.problem.Weights[row]
		s.ProximalTerm += term
		s.Objective += shortfall*m.problem.Cost[row] + term
		if math.Abs(shortfall) > unmetTolerance {
			m.noteUnmet(s, m.live[row])
		}
	}
	return s
}
