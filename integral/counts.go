package integral

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// counts are the sums of side variables that are whole in every solution: first
// the model's own, then the number of columns, and then the sum of them all.
type counts struct {
	sets [][]int
	own  int
	// columns is the place of the number of columns, or -1. Each column costs at
	// least columnCost, which is zero if they are not counted.
	columns    int
	columnCost float64
	// total is the place of the sum, or -1. It is kept only if all counts cost the
	// same, for then it is what the relaxation minimises.
	total int
}

func countsOf(model Model) counts {
	c := counts{sets: slices.Clone(model.Counts), own: len(model.Counts), columns: -1, total: -1}
	if model.ColumnCount == nil {
		return c
	}
	c.columns, c.columnCost, c.sets = c.own, max(model.MinCost, 0), append(c.sets, model.ColumnCount)
	own := slices.Concat(model.Counts...)
	if len(own) > 0 && !slices.ContainsFunc(own, func(v int) bool { return model.Side.Variables[v].Cost != c.columnCost }) {
		c.total, c.sets = len(c.sets), append(c.sets, slices.Concat(c.sets...))
	}
	return c
}

func (c counts) value(count int, variables []float64) (sum float64) {
	for _, v := range c.sets[count] {
		sum += variables[v]
	}
	return sum
}

// unitCost is what one more of a count costs at least.
func (c counts) unitCost(side spp.Side, count int) float64 {
	if count >= c.own {
		return c.columnCost
	}
	least := math.Inf(1)
	for _, v := range c.sets[count] {
		least = min(least, side.Variables[v].Cost)
	}
	return least
}

// box has a range for each count.
type box []spp.SideRow

func (c counts) free() box {
	return slices.Repeat(box{{Lower: math.Inf(-1), Upper: math.Inf(1)}}, len(c.sets))
}

// pinned returns the box that holds only the counts of a solution.
func (c counts) pinned(s solution) box {
	b := c.free()
	for count := range b {
		if count != c.total {
			value := math.Round(c.value(count, s.variables))
			b[count] = spp.SideRow{Lower: value, Upper: value}
		}
	}
	return b
}

// cut returns the parts of a box below and above a fractional value of a count.
func (b box) cut(count int, value float64) (below, above box) {
	below, above = slices.Clone(b), slices.Clone(b)
	below[count].Upper, above[count].Lower = math.Floor(value), math.Floor(value)+1
	return below, above
}

// countTolerance is above the error in a count that an estimate leaves.
const countTolerance = 0.03

// cuttable reports whether a count's value is fractional, and between whole ones of its range.
func (b box) cuttable(count int, value, tolerance float64) bool {
	return math.Abs(value-math.Round(value)) > tolerance && value > b[count].Lower && value < b[count].Upper
}

// side adds the box's rows to a model's.
func (c counts) side(side spp.Side, b box) spp.Side {
	side.Variables = slices.Clone(side.Variables)
	for count, set := range c.sets {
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

// blinkered hides the duals of a box's rows, in which no column has an entry.
type blinkered struct {
	pricing.Oracle
	sideRows int
}

func (b blinkered) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	request.Duals.Side = request.Duals.Side[:b.sideRows]
	return b.Oracle.Price(ctx, request)
}
