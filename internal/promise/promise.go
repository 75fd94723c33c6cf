// Package promise names what a caller has promised of a model, for the error of a bound that turned out false.
package promise

import "fmt"

// Made says which of a model's optional promises a solve relied on.
type Made struct{ MinCost, MaxColumns, CostLimit, CostStep, Limits bool }

// String lists them, after those that every oracle makes.
func (m Made) String() string {
	text := "the oracle's Exhaustive and Floor (with pricing/paths, Dominates and LeastFinish)"
	for _, p := range []struct {
		made bool
		name string
	}{
		{m.MinCost, "MinCost"}, {m.MaxColumns, "MaxColumns"}, {m.CostLimit, "CostLimit"},
		{m.CostStep, "CostStep"}, {m.Limits, "each side variable's Limit"},
	} {
		if p.made {
			text += ", " + p.name
		}
	}
	return "the promises to check are " + text
}

// CheckMinCost refuses a column that costs less than a positive minimum.
func CheckMinCost(cost, minCost float64) error {
	const rounding = 1e-12
	if minCost > 0 && cost < minCost*(1-rounding) {
		return fmt.Errorf("it costs %v, and the model's MinCost promises %v or more", cost, minCost)
	}
	return nil
}
