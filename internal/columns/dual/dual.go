// Package dual moves and mends dual points, and prices at them with safe rounding.
package dual

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// Admissible zeroes each side dual that has the sign of a bound that its row
// lacks. However small, such a rounding error would void a bound.
func Admissible(s spp.Side, duals spp.Duals) spp.Duals {
	duals.Side = slices.Clone(duals.Side)
	for i, row := range s.Rows {
		if duals.Side[i] > 0 && math.IsInf(row.Lower, 0) || duals.Side[i] < 0 && math.IsInf(row.Upper, 0) {
			duals.Side[i] = 0
		}
	}
	return duals
}

// Repaired is Admissible, and also moves side duals until no side variable has a
// negative reduced cost, since a slight miss costs a bound dearly. Its one sweep
// each way is enough for a chain of stocks, though not for every side.
func Repaired(s spp.Side, duals spp.Duals) spp.Duals {
	mend := func(v spp.SideVariable, entry int) {
		if reduced := duals.ReducedCost(spp.Column{Cost: v.Cost, Side: v.Entries}); reduced < 0 && len(v.Entries) > 0 && v.Entries[entry].Value != 0 {
			duals.Side[v.Entries[entry].Row] += reduced / v.Entries[entry].Value
		}
	}
	duals = Admissible(s, duals)
	for _, v := range s.Variables {
		mend(v, len(v.Entries)-1)
	}
	duals = Admissible(s, duals)
	for _, v := range slices.Backward(s.Variables) {
		mend(v, 0)
	}
	return Admissible(s, duals)
}

// Toward returns the point that is a share of the way from d to other.
func Toward(d, other spp.Duals, share float64) spp.Duals {
	mixed := d.Clone()
	for i, price := range other.Tasks {
		mixed.Tasks[i] += share * (price - mixed.Tasks[i])
	}
	for i, price := range other.Side {
		mixed.Side[i] += share * (price - mixed.Side[i])
	}
	return mixed
}

// IsNowhereAbove reports whether no task's dual is higher than in other duals, and the side's are the same. No reduced
// cost is then lower.
func IsNowhereAbove(d, other spp.Duals) bool {
	isNoHigher := func(a, b float64) bool { return a <= b }
	return slices.Equal(d.Side, other.Side) && slices.EqualFunc(d.Tasks, other.Tasks, isNoHigher)
}
