package dual

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/spp"
)

// Value is [spp.Side.DualValue] at admissible duals, for a bound: its Lower is never
// above the true value, whatever numbers the side rows stand for.
func Value(side spp.Side, duals spp.Duals) (value accurate.Sum) {
	for _, price := range duals.Tasks {
		value.Add(price)
	}
	for i, row := range side.Rows {
		price, bound := duals.Side[i], row.Lower
		if price < 0 {
			bound = row.Upper
		}
		if price != 0 {
			value.AddProduct(price, bound)
			takeOff(&value, price, siderow.BoundError(bound))
		}
	}
	for _, v := range side.Variables {
		value.AddProduct(v.Limit, min(ReducedCost(duals, spp.Column{Cost: v.Cost, Side: v.Entries}), 0))
	}
	return value
}

// takeOff subtracts the most that an error in a row's number is worth at the row's dual.
func takeOff(sum *accurate.Sum, price, numberError float64) {
	if numberError > 0 {
		sum.AddProduct(-math.Abs(price), numberError)
	}
}

// ReducedCost is never above the true one, whatever numbers the side entries stand for.
func ReducedCost(duals spp.Duals, column spp.Column) float64 {
	var reduced accurate.Sum
	reduced.Add(column.Cost)
	for _, task := range column.Tasks {
		reduced.Add(-duals.Tasks[task])
	}
	for _, e := range column.Side {
		reduced.AddProduct(-e.Value, duals.Side[e.Row])
		takeOff(&reduced, duals.Side[e.Row], siderow.Error(e.Value))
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
		if e.Value != 1 {
			reduced -= math.Abs(p.duals.Side[e.Row]) * siderow.Error(e.Value)
		}
	}
	if doubt := 2 * accurate.Epsilon * float64(len(tasks)+2*len(side)+2) * size; reduced > 1e6*doubt {
		return reduced - doubt
	}
	return ReducedCost(p.duals, spp.Column{Cost: cost, Tasks: tasks, Side: side})
}

// Lagrangian is a bound at any admissible duals, given an oracle's least reduced cost, at most zero. A
// solution has at most so many columns, and each costs minCost or more if that is positive.
func Lagrangian(side spp.Side, duals spp.Duals, least float64, allowance Allowance, mostColumns, minCost float64) float64 {
	const safety = 4 * accurate.Epsilon
	value := accurate.AddDown(Value(side, duals).Lower(), -allowance.Tasks)
	least = (1+allowance.Relative)*least - allowance.PerColumn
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
