package dual

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/spp"
)

// Value is [spp.Side.DualValue] at admissible duals, for a bound: its Lower is never
// above the true value.
func Value(side spp.Side, duals spp.Duals) (value accurate.Sum) {
	for _, price := range duals.Tasks {
		value.Add(price)
	}
	for i, row := range side.Rows {
		if price := duals.Side[i]; price > 0 {
			value.AddProduct(price, row.Lower)
		} else if price < 0 {
			value.AddProduct(price, row.Upper)
		}
	}
	for _, v := range side.Variables {
		value.AddProduct(v.Limit, min(ReducedCost(duals, spp.Column{Cost: v.Cost, Side: v.Entries}), 0))
	}
	return value
}

// ReducedCost is never above the true one, and is within a few units of its last place.
func ReducedCost(duals spp.Duals, column spp.Column) float64 {
	var reduced accurate.Sum
	reduced.Add(column.Cost)
	for _, task := range column.Tasks {
		reduced.Add(-duals.Tasks[task])
	}
	for _, e := range column.Side {
		reduced.AddProduct(-e.Value, duals.Side[e.Row])
	}
	return reduced.Lower()
}

// Pricer works out many reduced costs at one dual point.
type Pricer struct {
	duals   spp.Duals
	largest float64 // of the tasks' duals
}

// NewPricer takes duals that must then not change.
func NewPricer(duals spp.Duals) *Pricer { return &Pricer{duals, floats.Norm(duals.Tasks, math.Inf(1))} }

// ReducedCost is like the function of that name, but may be a millionth too low where
// it is positive. That is as fast as a plain sum on nearly all columns.
func (p *Pricer) ReducedCost(cost float64, tasks []int32, side []spp.Entry) float64 {
	reduced, size := cost, math.Abs(cost)+float64(len(tasks))*p.largest
	for _, task := range tasks {
		reduced -= p.duals.Tasks[task]
	}
	for _, e := range side {
		price := e.Value * p.duals.Side[e.Row]
		reduced, size = reduced-price, size+math.Abs(price)
	}
	if doubt := 2 * accurate.Epsilon * float64(len(tasks)+len(side)+2) * size; reduced > 1e6*doubt {
		return reduced - doubt
	}
	return ReducedCost(p.duals, spp.Column{Cost: cost, Tasks: tasks, Side: side})
}

// Rounding returns how far off the reduced costs of one solution's columns may be in
// all, when an oracle adds them up in plain float64.
func Rounding(duals spp.Duals) (size float64) {
	const operations = 32 // the errors of longer sums mostly cancel
	for _, prices := range [][]float64{duals.Tasks, duals.Side} {
		for _, price := range prices {
			size += math.Abs(price)
		}
	}
	return operations * accurate.Epsilon * size
}

// Lagrangian is a bound at any admissible duals, given the least reduced cost, at most zero. A
// solution has at most so many columns, and each costs minCost or more if that is positive.
func Lagrangian(side spp.Side, duals spp.Duals, least, mostColumns, minCost float64) float64 {
	const safety = 4 * accurate.Epsilon
	value := accurate.AddDown(Value(side, duals).Lower(), -Rounding(duals))
	bound := value
	if least < 0 {
		bound = accurate.AddDown(value, (1+safety)*least*mostColumns)
	}
	if minCost > 0 {
		// Farley: a solution of cost z has at most z/minCost columns.
		bound = max(bound, (1-safety)*value/(1-least/minCost), 0)
	}
	return bound
}
