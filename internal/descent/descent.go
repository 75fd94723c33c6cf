// Package descent minimises the augmented Lagrangian of a linear program one column
// at a time. A pass takes time in proportion to the entries, where an interior-point
// step takes the cube of the rows. It reaches a percent quickly and a millionth
// never, so it is the master for rough answers to large problems.
package descent

import (
	"context"
	"math"
	"math/rand/v2"
)

const (
	// passesPerSurvey go over only the columns that the last survey found active.
	passesPerSurvey = 10
	// A change creeps along a chain of helpers, so they get more and longer steps.
	helperPasses, helperStride = 10, 1.8
)

// Column has a one in each of its Ones, and Weights in its Rows.
type Column struct {
	Cost, Value float64
	Ones, Rows  []int32
	Weights     []float64

	pace float64 // the change in value that a unit of reduced cost calls for
}

// Put adds a weight in a row that the column has none in, or in its last one.
func (c *Column) Put(row int32, weight float64) {
	if last := len(c.Rows) - 1; last >= 0 && c.Rows[last] == row {
		c.Weights[last] += weight
	} else {
		c.Rows, c.Weights = append(c.Rows, row), append(c.Weights, weight)
	}
}

// Problem is to meet the rows with nonnegative values of the columns. A row may be
// missed, and its dual then leaves the anchor by the shortfall over the stiffness.
type Problem struct {
	// Columns begin with the Helpers: slacks and stocks, which are few and short.
	Columns     []Column
	Helpers     int
	RHS, Anchor []float64
	Stiffness   float64

	duals []float64
}

// Solve changes the columns' values until the gap is small enough or the passes are
// spent. It returns the duals, and an estimate of the gap.
func (p *Problem) Solve(ctx context.Context, gap float64, passes int) (duals []float64, reached float64, err error) {
	p.start()
	// In a fixed order, like columns would undo each other's steps.
	random := rand.New(rand.NewPCG(1, uint64(len(p.Columns))))
	var active []int32
	for pass := 0; ; pass += passesPerSurvey {
		if active, reached = p.survey(active[:0]); pass >= passes || pass > 0 && reached <= gap || ctx.Err() != nil {
			return p.duals, reached, ctx.Err()
		}
		for k := 0; k < passesPerSurvey && ctx.Err() == nil; k++ {
			random.Shuffle(len(active), func(a, b int) { active[a], active[b] = active[b], active[a] })
			for _, j := range active {
				p.step(&p.Columns[j], 1)
			}
			for range helperPasses {
				for j := range p.Helpers {
					p.step(&p.Columns[j], helperStride)
				}
			}
		}
	}
}

func (p *Problem) start() {
	p.duals = make([]float64, len(p.RHS))
	for i, rhs := range p.RHS {
		p.duals[i] = p.Anchor[i] + rhs/p.Stiffness
	}
	for j := range p.Columns {
		c := &p.Columns[j]
		norm := float64(len(c.Ones))
		for _, weight := range c.Weights {
			norm += weight * weight
		}
		if norm > 0 {
			c.pace = p.Stiffness / norm
		}
		if c.Value > 0 {
			p.push(c, c.Value)
		}
	}
}

// survey lists the columns that are in use or want to be, and estimates the gap.
func (p *Problem) survey(active []int32) (_ []int32, gap float64) {
	least, total := 0.0, 0.0
	for j := range p.Columns {
		c := &p.Columns[j]
		reduced := p.reducedCost(c)
		if gap += c.Value * math.Abs(reduced); j >= p.Helpers && (c.Value > 0 || reduced < 0) {
			least, total, active = min(least, reduced), total+c.Value, append(active, int32(j))
		}
	}
	return active, gap - least*total
}

func (p *Problem) step(c *Column, stride float64) {
	change := -stride * c.pace * p.reducedCost(c)
	if change < -c.Value {
		change = -c.Value
	}
	if change != 0 {
		c.Value += change
		p.push(c, change)
	}
}

func (p *Problem) reducedCost(c *Column) float64 {
	duals, ones := p.duals, c.Ones
	var even, odd float64 // two sums, which the processor can overlap
	for ; len(ones) > 1; ones = ones[2:] {
		even, odd = even+duals[ones[0]], odd+duals[ones[1]]
	}
	if len(ones) > 0 {
		even += duals[ones[0]]
	}
	for k, row := range c.Rows {
		odd += c.Weights[k] * duals[row]
	}
	return c.Cost - even - odd
}

// push moves the duals for a change in a column's value.
func (p *Problem) push(c *Column, change float64) {
	duals, drop := p.duals, change/p.Stiffness
	for _, row := range c.Ones {
		duals[row] -= drop
	}
	for k, row := range c.Rows {
		duals[row] -= drop * c.Weights[k]
	}
}
