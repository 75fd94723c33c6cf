package siderow

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/spp"
)

// corrector is the linear program of the side variables alone. It solves for a change to their levels,
// magnified so that CLP's absolute tolerances suit it, which is iterative refinement.
//
// Variables that no row links form separate programs, the components. Each is scaled by itself, so
// that a slack in millionths is not lost beside one in euros. Every factor is a power of two.
type corrector struct {
	lp *coin.LP
	// rowFactors multiply the rows, and units are the amounts of the variables that count as one.
	rowFactors, units []float64
	// componentOfRow is -1 for a row with no variable. A component is named by one of its variables.
	componentOfRow, componentOfVariable []int
}

func newCorrector(side spp.Side) (*corrector, error) {
	c := &corrector{}
	c.findComponents(side)
	c.equilibrate(side)
	dearest := make([]float64, len(side.Variables))
	for k, v := range side.Variables {
		component := c.componentOfVariable[k]
		dearest[component] = max(dearest[component], v.Cost*c.units[k])
	}
	var batch coin.Columns
	for k, v := range side.Variables {
		for _, e := range v.Entries {
			batch.Put(e.Row, e.Value*c.rowFactors[e.Row]*c.units[k])
		}
		const largestCost = 0x1p20
		batch.Finish(largestCost * v.Cost * c.units[k] * inverseSize(dearest[c.componentOfVariable[k]]))
	}
	var err error
	if c.lp, err = coin.NewLP(make([]float64, len(side.Rows)), make([]float64, len(side.Rows))); err != nil {
		return nil, err
	}
	if err = c.lp.AddColumns(&batch); err != nil {
		c.lp.Close()
		return nil, err
	}
	return c, nil
}

// inverseSize returns the power of two that brings a number to between one and two. That of zero is one.
func inverseSize(number float64) float64 {
	const mostExponent = 500
	if number == 0 {
		return 1
	}
	return math.Ldexp(1, -min(max(math.Ilogb(number), -mostExponent), mostExponent))
}

func (c *corrector) findComponents(side spp.Side) {
	parent := make([]int, len(side.Variables))
	for k := range parent {
		parent[k] = k
	}
	root := func(k int) int {
		for parent[k] != k {
			parent[k] = parent[parent[k]]
			k = parent[k]
		}
		return k
	}
	c.componentOfRow = slices.Repeat([]int{-1}, len(side.Rows))
	for k, v := range side.Variables {
		for _, e := range v.Entries {
			if other := c.componentOfRow[e.Row]; other >= 0 {
				parent[root(k)] = root(other)
			}
			c.componentOfRow[e.Row] = k
		}
	}
	for i, k := range c.componentOfRow {
		if k >= 0 {
			c.componentOfRow[i] = root(k)
		}
	}
	for k := range parent {
		c.componentOfVariable = append(c.componentOfVariable, root(k))
	}
}

// equilibrate brings the geometric mean of each row's and each variable's extreme entries to about one.
func (c *corrector) equilibrate(side spp.Side) {
	const passes = 8
	c.rowFactors, c.units = slices.Repeat([]float64{1}, len(side.Rows)), slices.Repeat([]float64{1}, len(side.Variables))
	for range passes {
		rows := make([]extremes, len(side.Rows))
		for k, v := range side.Variables {
			for _, e := range v.Entries {
				rows[e.Row].note(e.Value * c.units[k])
			}
		}
		for i, row := range rows {
			c.rowFactors[i] = row.inverseMean()
		}
		for k, v := range side.Variables {
			var own extremes
			for _, e := range v.Entries {
				own.note(e.Value * c.rowFactors[e.Row])
			}
			c.units[k] = own.inverseMean()
		}
	}
}

// extremes are the least and the greatest size of some numbers other than zero.
type extremes struct{ least, greatest float64 }

func (e *extremes) note(number float64) {
	if size := math.Abs(number); size > 0 {
		e.least, e.greatest = min(cmp.Or(e.least, size), size), max(e.greatest, size)
	}
}

func (e extremes) inverseMean() float64 {
	return inverseSize(math.Sqrt(e.least) * math.Sqrt(e.greatest))
}

// correct returns the cheapest levels whose change from the given ones meets the rows that those
// leave, to CLP's accuracy. It returns nil if there are none. Rows with no variable are ignored.
func (c *corrector) correct(ctx context.Context, levels []float64, left []spp.SideRow) ([]float64, error) {
	misses := make([]float64, len(levels)) // by component
	for i, component := range c.componentOfRow {
		if component >= 0 {
			misses[component] = max(misses[component], c.rowFactors[i]*missOf(left[i]))
		}
	}
	for i, component := range c.componentOfRow {
		lower, upper := math.Inf(-1), math.Inf(1)
		if component >= 0 {
			factor := c.rowFactors[i] * inverseSize(misses[component])
			lower, upper = withinReach(factor*left[i].Lower), withinReach(factor*left[i].Upper)
		}
		c.lp.SetRowBounds(i, lower, upper)
	}
	unitOf := func(k int) float64 { return c.units[k] / inverseSize(misses[c.componentOfVariable[k]]) }
	for k, level := range levels {
		c.lp.SetBounds([]int32{int32(k)}, max(-level/unitOf(k), -farthest), math.Inf(1))
	}
	status, err := c.lp.Solve(ctx, coin.Dual)
	if status != coin.Optimal {
		// The primal method gives a second opinion, though it may give up on a program that is barely infeasible.
		if status, _ = c.lp.Restart(ctx, coin.Primal); status != coin.Optimal {
			return nil, err
		}
	}
	corrected := c.lp.Values()
	for k, change := range corrected {
		corrected[k] = max(levels[k]+change*unitOf(k), 0)
	}
	return corrected, nil
}

// farthest is the multiple of a miss beyond which a bound is as good as none, and would only cost CLP its accuracy.
const farthest = 1e9

func withinReach(bound float64) float64 {
	if math.Abs(bound) > farthest {
		return math.Copysign(math.Inf(1), bound)
	}
	return bound
}
