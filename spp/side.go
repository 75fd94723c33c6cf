package spp

import (
	"fmt"
	"math"
	"slices"
)

// Side is what a problem has besides partitioning: linear rows over the columns
// and over variables of their own, such as a number of buses.
type Side struct {
	Rows      []SideRow
	Variables []SideVariable
}

// SideRow keeps the sum of its entries between two bounds, which may be infinite.
type SideRow struct {
	Lower, Upper float64
}

// SideVariable is a continuous variable, zero or more, that covers no task.
type SideVariable struct {
	// Cost must not be negative.
	Cost float64
	// Limit is a finite value that the variable need never exceed in an optimal
	// solution. It is no constraint: it keeps lower bounds valid when the duals
	// are slightly infeasible.
	Limit float64
	// Entries are in increasing order of row.
	Entries []Entry
}

// Check reports what is wrong with the rows or variables.
func (s Side) Check() error {
	for i, row := range s.Rows {
		if !(row.Lower <= row.Upper) || math.IsInf(row.Lower, 1) || math.IsInf(row.Upper, -1) {
			return fmt.Errorf("side row %d: no value lies between %v and %v", i, row.Lower, row.Upper)
		}
	}
	for j, v := range s.Variables {
		if !(v.Cost >= 0 && v.Limit > 0) || math.IsInf(v.Cost+v.Limit, 0) {
			return fmt.Errorf("side variable %d: it needs a finite cost of zero or more and a finite positive limit", j)
		}
		if err := checkEntries(v.Entries, len(s.Rows)); err != nil {
			return fmt.Errorf("side variable %d: %w", j, err)
		}
	}
	return nil
}

// DualValue returns the part of the Lagrangian bound that does not come from
// columns: the price of all right-hand sides, less the most that side variables
// of negative reduced cost could save. It is -Inf if a side row's dual has the
// sign of a bound that the row lacks.
func (s Side) DualValue(duals Duals) float64 {
	value := 0.0
	for _, dual := range duals.Tasks {
		value += dual
	}
	for i, row := range s.Rows {
		if dual := duals.Side[i]; dual > 0 {
			value += dual * row.Lower
		} else if dual < 0 {
			value += dual * row.Upper
		}
	}
	for _, v := range s.Variables {
		value += v.Limit * min(0, duals.ReducedCost(Column{Cost: v.Cost, Side: v.Entries}))
	}
	return value
}

// Given returns the side that is left once the columns are taken.
func (s Side) Given(columns []Column) Side {
	s.Rows = slices.Clone(s.Rows)
	for _, column := range columns {
		for _, e := range column.Side {
			s.Rows[e.Row].Lower -= e.Value
			s.Rows[e.Row].Upper -= e.Value
		}
	}
	return s
}
