// Package descent minimises the augmented Lagrangian of a linear program one column
// at a time. A pass takes time in proportion to the entries, where an interior-point
// step takes the cube of the rows. It mostly converges at a steady rate, but
// may also stall, and its point is no vertex.
package descent

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/internal/numeric/sparse"
	"github.com/partita-solver/partita/internal/work"
)

const (
	// passesPerScan go over only the columns that the last scan found active.
	passesPerScan = 10
	// runLength columns lie together in memory, and a pass takes the runs in random
	// order. In a fixed one, like columns would undo each other's steps.
	runLength = 16
	// A change passes slowly along a chain of helpers, so they get more and longer steps.
	helperPasses, helperStride = 10, 1.8
)

// Problem is to meet the rows with nonnegative values of the columns. A row may be
// missed, and its dual then leaves the anchor by the shortfall over the proximal weight.
//
// A small weight lets the duals move far, but makes the values' steps short. So the steps
// use a larger one, the penalty, about a centre that keeps following the duals.
type Problem struct {
	// Columns begin with the Helpers: slacks and stocks, which are few and short.
	Columns     sparse.Matrix
	Cost        []float64
	Helpers     int
	RHS, Anchor []float64
	Weight      float64
	// Values and Duals are where a solve begins, and then where it ended.
	Values, Duals []float64

	penalty         float64
	centre          []float64
	helpers, active workload
}

// workload is a packed copy of some columns.
type workload struct {
	columns []column
	entries []entry
}

type column struct {
	cost, value float64
	pace        float64 // the change in value that a unit of reduced cost calls for
	index, end  int32   // in the problem, and of its entries
}

type entry struct {
	row    int32
	weight float32 // exact for most, and the others only guide a step
}

// Reset removes the columns, and keeps what solves have learnt of the penalty.
func (p *Problem) Reset() {
	p.Columns.Reset()
	p.Cost, p.Values = p.Cost[:0], p.Values[:0]
}

// Solve moves the values and duals until the gap is small enough or the passes are
// spent. It returns an estimate of the gap.
func (p *Problem) Solve(ctx context.Context, gap float64, passes int) (reached float64, err error) {
	values, duals := slices.Clone(p.Values), slices.Clone(p.Duals)
	p.start()
	random := rand.New(rand.NewPCG(1, uint64(len(p.Cost))))
	var active []int32
	for pass := 0; ; pass += passesPerScan {
		if active, reached = p.scan(active[:0]); pass >= passes || pass > 0 && reached <= gap || ctx.Err() != nil {
			p.balance(values, duals)
			return reached, ctx.Err()
		}
		random.Shuffle(len(active), func(a, b int) { active[a], active[b] = active[b], active[a] })
		p.pack(&p.active, active, 1)
		runs := random.Perm((len(active) + runLength - 1) / runLength)
		for k := 0; k < passesPerScan && ctx.Err() == nil; k++ {
			if k%2 == 0 && pass+k > 0 {
				p.follow()
			}
			random.Shuffle(len(runs), func(a, b int) { runs[a], runs[b] = runs[b], runs[a] })
			for _, run := range runs {
				p.step(&p.active, run*runLength, min((run+1)*runLength, len(active)))
			}
			for range helperPasses {
				p.step(&p.helpers, 0, p.Helpers)
			}
		}
		work.Spend(ctx, 2*len(p.Columns.Indices)+2*passesPerScan*(len(p.active.entries)+4*len(active)+helperPasses*len(p.helpers.entries)))
		p.unpack(&p.active)
		p.unpack(&p.helpers)
	}
}

func (p *Problem) start() {
	const leastPenalty = 3
	p.penalty = max(p.penalty, leastPenalty*p.Weight)
	p.centre = slices.Grow(p.centre[:0], len(p.RHS))[:len(p.RHS)]
	for i, rhs := range p.RHS {
		p.centre[i] = p.centreFor(i)
		p.Duals[i] = p.centre[i] + rhs/p.penalty
	}
	helpers := make([]int32, 0, p.Helpers)
	for j, value := range p.Values {
		if value > 0 {
			p.Columns.AddTo(p.Duals, j, -value/p.penalty)
		}
		if j < p.Helpers {
			helpers = append(helpers, int32(j))
		}
	}
	p.pack(&p.helpers, helpers, helperStride)
}

// centreFor is where the penalty term has the same slope at a row's dual as the proximal term has.
func (p *Problem) centreFor(row int) float64 {
	return p.Duals[row] + (p.Anchor[row]-p.Duals[row])*p.Weight/p.penalty
}

func (p *Problem) follow() {
	for row, old := range p.centre {
		p.centre[row] = p.centreFor(row)
		p.Duals[row] += p.centre[row] - old
	}
}

// balance draws the penalty towards the ratio of the values' move to the duals', as
// PDLP does its primal weight (Applegate et al., 2021), so that neither lags.
func (p *Problem) balance(values, duals []float64) {
	const ratio, pace = 0.6, 0.3
	primal := 0.0
	for j := p.Helpers; j < len(values); j++ {
		rows, _ := p.Columns.Vector(j)
		primal += (p.Values[j] - values[j]) * (p.Values[j] - values[j]) * float64(len(rows))
	}
	if dual := floats.Distance(p.Duals, duals, 2); primal > 0 && dual > 0 {
		p.penalty *= math.Pow(ratio*math.Sqrt(primal)/dual/p.penalty, pace)
	}
}

// scan lists the columns that are in use or want to be, and estimates the gap.
func (p *Problem) scan(active []int32) (_ []int32, gap float64) {
	least, total := 0.0, 0.0
	for j, value := range p.Values {
		reduced := p.Cost[j] - p.Columns.Dot(j, p.Duals)
		if gap += value * math.Abs(reduced); j >= p.Helpers && (value > 0 || reduced < 0) {
			least, total, active = min(least, reduced), total+value, append(active, int32(j))
		}
	}
	return active, gap - least*total
}

// pack keeps values in units of the penalty, in which a step is also the duals' move.
func (p *Problem) pack(w *workload, columns []int32, stride float64) {
	w.columns, w.entries = w.columns[:0], w.entries[:0]
	for _, j := range columns {
		rows, weights := p.Columns.Vector(int(j))
		norm, pace := 0.0, 0.0
		for k, row := range rows {
			w.entries, norm = append(w.entries, entry{row, float32(weights[k])}), norm+weights[k]*weights[k]
		}
		if norm > 0 {
			pace = stride / norm
		}
		w.columns = append(w.columns, column{p.Cost[j], p.Values[j] / p.penalty, pace, j, int32(len(w.entries))})
	}
}

func (p *Problem) unpack(w *workload) {
	for _, c := range w.columns {
		p.Values[c.index] = c.value * p.penalty
	}
}

// step gives each of some columns in turn its best value.
func (p *Problem) step(w *workload, from, to int) {
	duals, start := p.Duals, int32(0)
	if from > 0 {
		start = w.columns[from-1].end
	}
	for k := from; k < to; k++ {
		c := &w.columns[k]
		entries, price := w.entries[start:c.end], 0.0
		for _, e := range entries {
			price += float64(e.weight) * duals[e.row]
		}
		change := c.pace * (price - c.cost)
		if start = c.end; change < -c.value {
			change = -c.value
		}
		if change == 0 {
			continue
		}
		c.value += change
		for _, e := range entries {
			duals[e.row] -= change * float64(e.weight)
		}
	}
}
