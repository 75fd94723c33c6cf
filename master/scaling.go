package master

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// scaling brings the side rows and variables to about the size of the partitioning rows, whatever units
// they are written in. The proximal term and the solvers' tolerances treat all rows alike, and so
// need that. Every factor is a power of two, which rounds nothing.
type scaling struct {
	// rows multiply the side rows, and units are the amounts of the side variables that count as one.
	rows, units []float64
	// columns has the size of the entries that columns have had, by side row.
	columns []meanSize
	// stale says that some row's entries have drifted from its factor.
	stale bool
}

// meanSize is the geometric mean of some numbers' sizes, which a few odd ones hardly move.
type meanSize struct{ exponents, count int }

func (m *meanSize) add(number float64) {
	if number != 0 && !math.IsInf(number, 0) {
		m.exponents, m.count = m.exponents+math.Ilogb(number), m.count+1
	}
}

// inverse returns the factor that brings the mean to one, or the present one if that is near enough.
func (m meanSize) inverse(present float64) float64 {
	const nearEnough, mostExponent = 2, 200 // in powers of two
	exponent := m.exponents / max(m.count, 1)
	if drift := exponent + math.Ilogb(present); -nearEnough <= drift && drift <= nearEnough {
		return present
	}
	return math.Ldexp(1, -min(max(exponent, -mostExponent), mostExponent))
}

func newScaling(side spp.Side) *scaling {
	ones := func(count int) []float64 { return slices.Repeat([]float64{1}, count) }
	s := &scaling{rows: ones(len(side.Rows)), units: ones(len(side.Variables)), columns: make([]meanSize, len(side.Rows))}
	s.update(side)
	return s
}

// note takes in a column's entries.
func (s *scaling) note(entries []spp.Entry) {
	for _, e := range entries {
		size := &s.columns[e.Row]
		size.add(e.Value)
		s.stale = s.stale || size.count > 0 && size.inverse(s.rows[e.Row]) != s.rows[e.Row]
	}
}

// update scales each row by its columns, and each variable by those rows. A row with no column
// then goes by its variables, or else by its bounds.
func (s *scaling) update(side spp.Side) {
	for i, size := range s.columns {
		s.rows[i] = size.inverse(s.rows[i])
	}
	variables := make([]meanSize, len(side.Rows))
	for k, v := range side.Variables {
		var size meanSize
		for _, e := range v.Entries {
			if s.columns[e.Row].count > 0 {
				size.add(e.Value * s.rows[e.Row])
			}
		}
		s.units[k] = size.inverse(s.units[k])
		for _, e := range v.Entries {
			variables[e.Row].add(e.Value * s.units[k])
		}
	}
	for i, size := range variables {
		if size.count == 0 {
			size.add(side.Rows[i].Lower)
			size.add(side.Rows[i].Upper)
		}
		if s.columns[i].count == 0 {
			s.rows[i] = size.inverse(1)
		}
	}
	s.stale = false
}

// variable returns one unit of a side variable, as a column.
func (s *scaling) variable(side spp.Side, k int) spp.Column {
	v, unit := side.Variables[k], s.units[k]
	column := spp.Column{Cost: v.Cost * unit, Side: slices.Clone(v.Entries)}
	for at := range column.Side {
		column.Side[at].Value *= unit
	}
	return column
}

// rescale writes the program again if the scaling has gone stale.
func (m *Master) rescale() {
	if !m.scaling.stale {
		return
	}
	m.scaling.update(m.layout.side)
	for _, helper := range m.helpers {
		helper.value, helper.slack = 0, 0
	}
	m.lay(m.layout.partition)
}
