package dual

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/spp"
)

// Allowance is what a bound gives up because an oracle adds in plain float64, and takes side entries as exact.
//
// A sum of n terms, in any order, is off by at most n·ε/(1 − n·ε) of the sum of their sizes.
// In size, a column's cost is at most its reduced cost plus its duals. So the reduced cost is off
// by at most that share of itself, and twice that share of the duals. A solution covers each task
// once, so the tasks' duals count once in all.
//
// What this assumes is that the columns which were never returned are like those that were: none has more than twice
// the terms of the longest, or more side entries, or a larger entry in any row.
type Allowance struct {
	// Tasks is for the tasks' duals, over a whole solution.
	Tasks float64
	// PerColumn is for the side entries of any one column.
	PerColumn float64
	// Relative is the share of a reduced cost itself.
	Relative float64
}

// Total returns the allowance for a solution of at most so many columns, each of reduced cost zero.
func (a Allowance) Total(mostColumns float64) float64 {
	if a.PerColumn == 0 {
		return a.Tasks
	}
	return a.Tasks + a.PerColumn*mostColumns
}

// Extent sums up the columns that an oracle has returned. The zero value has seen none.
type Extent struct {
	terms, entries int
	// largest and errors are the greatest size and error of an entry, by side row.
	largest, errors []float64
}

// ExtentOf sums up some lists of columns.
func ExtentOf(lists ...[]spp.Column) *Extent {
	e := &Extent{}
	for _, columns := range lists {
		e.Note(columns)
	}
	return e
}

// Note takes in columns that have been checked.
func (e *Extent) Note(columns []spp.Column) {
	for _, column := range columns {
		e.terms, e.entries = max(e.terms, len(column.Tasks)+len(column.Side)), max(e.entries, len(column.Side))
		for _, entry := range column.Side {
			for int(entry.Row) >= len(e.largest) {
				e.largest, e.errors = append(e.largest, 0), append(e.errors, 0)
			}
			e.largest[entry.Row] = max(e.largest[entry.Row], math.Abs(entry.Value))
			e.errors[entry.Row] = max(e.errors[entry.Row], siderow.Error(entry.Value))
		}
	}
}

// IsExact reports whether every side entry stands for itself.
func (e *Extent) IsExact() bool { return floats.Sum(e.errors) == 0 }

// Allowance returns that for pricing at some duals.
func (e *Extent) Allowance(duals spp.Duals) Allowance {
	const spareTerms = 16 // for the parts of a cost, and for the rounding here
	share := float64(2*e.terms+spareTerms) * accurate.Epsilon
	all, worst := 0.0, 0.0
	for i, largest := range e.largest {
		doubt := math.Abs(duals.Side[i]) * (2*share*largest + e.errors[i])
		all, worst = all+doubt, max(worst, doubt)
	}
	return Allowance{Tasks: 2 * share * floats.Norm(duals.Tasks, 1), PerColumn: min(all, float64(e.entries)*worst), Relative: share}
}
