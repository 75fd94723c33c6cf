package master

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/spp"
)

// maxPasses takes about as long as pricing does. More accuracy would be lost on
// the next columns.
const maxPasses = 100

// Descend moves towards a target by coordinate descent, from where the last call
// ended. It is far cheaper than Approach on thousands of rows, and rougher. Its proximal term
// is on the differenced rows, not on the tasks, which makes it converge much sooner.
// It ignores the target's RowError, and lists nothing as unmet.
func (m *Master) Descend(ctx context.Context, target Target) (*Solution, error) {
	if err := m.checkTarget(target); err != nil {
		return nil, err
	}
	members, p := m.inPlay(), &m.descent
	p.Reset()
	var sums stockSums
	isCrowded := plan.IsCrowded(ctx, m.Rows())
	if !isCrowded { // beside weakened rows, they would keep descent from converging
		sums = m.findStockSums(members)
	}
	for _, c := range members {
		sums.appendColumn(&p.Columns, c.vector)
		p.Cost, p.Values = append(p.Cost, c.Cost), append(p.Values, c.value)
	}
	if m.interior.Tasks == nil {
		m.interior = target.Anchor
	}
	p.Helpers, p.RHS, p.Weight = len(m.helpers), sums.summed(m.layout.rhs), target.Stiffness
	p.Anchor, p.Duals = sums.padded(m.layout.rowDuals(target.Anchor)), sums.padded(m.layout.rowDuals(m.interior))
	weights := slices.Repeat([]float64{1}, len(p.RHS))
	if isCrowded {
		m.weakenCrowdedRows(target, weights)
	}
	gap, err := p.Solve(ctx, target.Gap, maxPasses)
	if err != nil {
		return nil, err
	}
	for j, c := range members {
		c.value, c.slack = p.Values[j], 0
	}
	s := m.collect(members, p.Values)
	m.interior = dual.Repaired(m.layout.side, m.layout.duals(sums.fold(floats.MulTo(weights, weights, p.Duals)), target.Anchor))
	s.Objective, s.Duals, s.Gap = s.Cost, m.interior, gap
	for row, dual := range p.Duals {
		shortfall := (dual - p.Anchor[row]) * p.Weight
		s.ProximalTerm += shortfall * shortfall / p.Weight
		s.Objective += shortfall * dual
	}
	return s, nil
}

// weakenCrowdedRows scales down the side rows of a large problem that many columns
// share, and sets each row's weight. Every step would otherwise shake
// their duals, and so undo the steps of all other columns.
func (m *Master) weakenCrowdedRows(target Target, weights []float64) {
	p := &m.descent
	// A large proximal weight steadies them by itself.
	crowd := max(10, 20*target.Stiffness*math.Abs(floats.Sum(target.Anchor.Tasks))/float64(m.Rows()))
	entries := make([]float64, len(weights))
	for _, row := range p.Columns.Indices {
		entries[row]++
	}
	for row := m.Rows(); row < len(weights); row++ {
		weights[row] = math.Sqrt(crowd / max(entries[row], crowd))
	}
	for k, row := range p.Columns.Indices {
		p.Columns.Values[k] *= weights[row]
	}
	p.RHS = floats.MulTo(make([]float64, len(weights)), p.RHS, weights)
	floats.Div(p.Anchor, weights)
	floats.Div(p.Duals, weights)
}

// Resume gives the pool's columns and the side variables their values at a like
// problem's point, for Descend to start from.
func (m *Master) Resume(point spp.Fractional) {
	m.rescale()
	for k := range min(len(point.Values), len(point.Columns)) {
		if c := m.known[point.Columns[k].Fingerprint()]; c != nil {
			c.value = max(point.Values[k], 0)
		}
	}
	for j := range min(len(point.Variables), len(m.layout.side.Variables)) {
		m.helpers[j].value = max(point.Variables[j], 0) / m.scaling.units[j]
	}
}
