package master

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/internal/descent"
	"github.com/partita-solver/partita/spp"
)

// maxPasses takes about as long as pricing does. More accuracy would be lost on
// the next columns.
const maxPasses = 100

// Descend moves towards a target by coordinate descent, from where the last call
// ended. It is far cheaper than Approach on thousands of rows, and far rougher.
// It ignores the target's RowError, and lists nothing as unmet.
func (m *Master) Descend(ctx context.Context, target Target) (*Solution, error) {
	if err := m.checkTarget(target); err != nil {
		return nil, err
	}
	members, tasks := m.inPlay(), len(m.taken)
	p := m.descentProblem(members, target)
	y, gap, err := p.Solve(ctx, target.Gap, maxPasses)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(members))
	for j, c := range members {
		c.value, c.slack, values[j] = p.Columns[j].Value, 0, p.Columns[j].Value
	}
	s := m.collect(members, values)
	m.interior = m.layout.side.Mended(spp.Duals{Tasks: y[:tasks], Side: m.layout.sideDuals(y[tasks:])})
	s.Objective, s.Duals, s.Gap = s.Cost, m.interior, gap
	for row, dual := range y {
		force := (dual - p.Anchor[row]) * p.Stiffness
		s.Strain += force * force / p.Stiffness
		s.Objective += force * dual
	}
	return s, nil
}

// descentProblem has a plain row for each task, and then the layout's side rows.
func (m *Master) descentProblem(members []*member, target Target) *descent.Problem {
	tasks, rows := len(m.taken), m.Rows()
	p := &descent.Problem{
		Columns: make([]descent.Column, len(members)), Helpers: len(m.helpers), Stiffness: target.Stiffness,
		RHS:    append(make([]float64, tasks), m.layout.rhs[rows:]...),
		Anchor: slices.Concat(target.Anchor.Tasks, m.layout.rowDuals(target.Anchor)[rows:]),
	}
	for task, taken := range m.taken {
		if !taken {
			p.RHS[task] = 1
		}
	}
	for j, c := range members {
		first, _ := slices.BinarySearch(c.rows, int32(rows))
		side := slices.Clone(c.rows[first:])
		for k := range side {
			side[k] += int32(tasks - rows)
		}
		p.Columns[j] = descent.Column{Cost: c.Cost, Value: c.value, Ones: c.Tasks, Rows: side, Weights: c.values[first:]}
	}
	return p
}

// Resume gives the pool's columns and the side variables their values at a like
// problem's point, for Descend to start from.
func (m *Master) Resume(point spp.Fractional) {
	for k := range min(len(point.Values), len(point.Columns)) {
		if c := m.known[point.Columns[k].Fingerprint()]; c != nil {
			c.value = max(point.Values[k], 0)
		}
	}
	for j := range min(len(point.Variables), len(m.layout.side.Variables)) {
		m.helpers[j].value = max(point.Variables[j], 0)
	}
}
