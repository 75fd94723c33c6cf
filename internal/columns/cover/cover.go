// Package cover keeps track of the tasks that some columns cover.
package cover

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// Set marks the covered tasks.
type Set []bool

// By returns what some columns cover, leaving out each that meets an earlier one.
func By(tasks int, columns []spp.Column) Set {
	covered := make(Set, tasks)
	for _, column := range columns {
		covered.Claim(column.Tasks)
	}
	return covered
}

// Meets reports whether any of the tasks is covered.
func (s Set) Meets(tasks []int32) bool {
	return slices.ContainsFunc(tasks, func(task int32) bool { return s[task] })
}

// Disjoint returns a new list of the columns that have no covered task.
func (s Set) Disjoint(columns []spp.Column) (disjoint []spp.Column) {
	for _, column := range columns {
		if !s.Meets(column.Tasks) {
			disjoint = append(disjoint, column)
		}
	}
	return disjoint
}

// Claim marks the tasks if all are free, and reports whether they were.
func (s Set) Claim(tasks []int32) bool {
	if s.Meets(tasks) {
		return false
	}
	for _, task := range tasks {
		s[task] = true
	}
	return true
}

// Missing returns the tasks that are not covered.
func (s Set) Missing() (tasks []int32) {
	for task, covered := range s {
		if !covered {
			tasks = append(tasks, int32(task))
		}
	}
	return tasks
}

// Hide returns a copy of duals at which an oracle leaves the covered tasks alone: their duals are -Inf.
func (s Set) Hide(duals spp.Duals) spp.Duals {
	duals = duals.Clone()
	for task, covered := range s {
		if covered {
			duals.Tasks[task] = math.Inf(-1)
		}
	}
	return duals
}
