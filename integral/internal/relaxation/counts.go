package relaxation

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Counts are the sums of side variables that are whole in every solution: first
// the model's own, then the number of columns, and then the sum of them all.
type Counts struct {
	Sets [][]int
	Own  int
	// Columns is the place of the number of columns, or -1. Each column costs at
	// least columnCost, which is zero if they are not counted.
	Columns    int
	ColumnCost float64
	// Total is the place of the sum, or -1. It is kept only if all counts cost the
	// same, for then it is what the relaxation minimises.
	Total int
}

// CountsOf takes the sets that integral.Model calls Counts and ColumnCount.
func CountsOf(model colgen.Model, own [][]int, columnCount []int) Counts {
	c := Counts{Sets: slices.Clone(own), Own: len(own), Columns: -1, Total: -1}
	if columnCount == nil {
		return c
	}
	c.Columns, c.ColumnCost, c.Sets = c.Own, max(model.MinCost, 0), append(c.Sets, columnCount)
	variables := slices.Concat(own...)
	if len(variables) > 0 && !slices.ContainsFunc(variables, func(v int) bool { return model.Side.Variables[v].Cost != c.ColumnCost }) {
		c.Total, c.Sets = len(c.Sets), append(c.Sets, slices.Concat(c.Sets...))
	}
	return c
}

func (c Counts) value(count int, variables []float64) (sum float64) {
	for k := 0; k < len(c.Sets[count]) && variables != nil; k++ {
		sum += variables[c.Sets[count][k]]
	}
	return sum
}

// UnitCost is what one more of a count costs at least.
func (c Counts) UnitCost(side spp.Side, count int) float64 {
	if count >= c.Own {
		return c.ColumnCost
	}
	least := math.Inf(1)
	for _, v := range c.Sets[count] {
		least = min(least, side.Variables[v].Cost)
	}
	return least
}

// TradeOff reports whether the counts trade against the other costs, so that none comes first.
func (c Counts) TradeOff() bool { return c.Own > 0 && c.Columns < 0 }

// Box has a range for each count.
type Box []spp.SideRow

// Free returns the box that holds every solution.
func (c Counts) Free() Box {
	return slices.Repeat(Box{{Lower: math.Inf(-1), Upper: math.Inf(1)}}, len(c.Sets))
}

// Pinned returns the box that holds only the counts of a solution.
func (c Counts) Pinned(s ledger.Solution) Box {
	b := c.Free()
	for count := range b {
		if count != c.Total {
			value := math.Round(c.value(count, s.Variables))
			b[count] = spp.SideRow{Lower: value, Upper: value}
		}
	}
	return b
}

// Cut returns the parts of a box below and above a fractional value of a count.
func (b Box) Cut(count int, value float64) (below, above Box) {
	below, above = slices.Clone(b), slices.Clone(b)
	below[count].Upper, above[count].Lower = math.Floor(value), math.Floor(value)+1
	return below, above
}

// CountTolerance is above the error in a count that an estimate leaves.
const CountTolerance = 0.03

// Cuttable reports whether a count's value is fractional, and between whole ones of its range.
func (b Box) Cuttable(count int, value, tolerance float64) bool {
	return math.Abs(value-math.Round(value)) > tolerance && value > b[count].Lower && value < b[count].Upper
}

// Side adds the box's rows to a model's.
func (c Counts) Side(side spp.Side, b Box) spp.Side {
	side.Variables = slices.Clone(side.Variables)
	for count, set := range c.Sets {
		row := int32(len(side.Rows) + count)
		for _, variable := range set {
			v := &side.Variables[variable]
			if last := len(v.Entries) - 1; last >= 0 && v.Entries[last].Row == row {
				v.Entries[last].Value++
			} else {
				v.Entries = append(slices.Clip(v.Entries), spp.Entry{Row: row, Value: 1})
			}
			v.Limit = max(v.Limit, b[count].Lower)
		}
	}
	side.Rows = slices.Concat(side.Rows, b)
	return side
}

// boxOracle hides the duals of a box's rows, in which no column has an entry.
type boxOracle struct {
	pricing.Oracle
	sideRows int
}

func (b boxOracle) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	request.Duals.Side = request.Duals.Side[:b.sideRows]
	return b.Oracle.Price(ctx, request)
}

// Held returns a node to start from when the given counts are kept from falling.
// Their rows then pay for them, and the other duals shrink to what is left of
// the cost. Such duals stay feasible, and spare the estimate a long walk.
func (p *Problem) Held(from *Node, counts ...int) *Node {
	paid := 0.0
	for _, count := range counts {
		paid += p.Counts.UnitCost(p.Model.Side, count) * p.Count(from, count)
	}
	share := min(max(1-paid/from.Value, 1e-3), 1)
	if !(share < 0.5) {
		return from
	}
	e := from.With(nil)
	e.Duals = dual.Toward(e.Duals, spp.Duals{Tasks: make([]float64, len(e.Duals.Tasks)), Side: make([]float64, len(e.Duals.Side))}, 1-share)
	for _, count := range counts {
		e.Duals.Side[len(p.Model.Side.Rows)+count] += (1 - share) * p.Counts.UnitCost(p.Model.Side, count)
	}
	for _, variable := range slices.Concat(p.Counts.Sets[p.Counts.Own:max(p.Counts.Columns+1, p.Counts.Own)]...) {
		if entries := p.Model.Side.Variables[variable].Entries; len(entries) > 0 && entries[0].Value != 0 {
			e.Duals.Side[entries[0].Row] -= (1 - share) * p.Counts.ColumnCost / entries[0].Value
		}
	}
	return e
}

// Matters reports whether a count is worth rounding.
func (p *Problem) Matters(count int) bool {
	return p.Counts.TradeOff() || p.Counts.UnitCost(p.Model.Side, count) > 0
}
