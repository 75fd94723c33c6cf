package beam

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	passesPerScan = 10
	// dualStep is how far the centre follows the duals in a pass. Longer steps circle.
	dualStep = 0.3
	// penaltyGrowth is the rise in the penalty for each unit by which the duals have left the guess. Those that
	// have far to go, as when few columns are left, so get there in a few passes.
	penaltyGrowth = 10
	// closed is the dual of a row that has no room left.
	closed = -1e150
)

// estimator minimises a node's augmented Lagrangian, one column at a time. That takes a
// small part of the simplex method's time, and ranks nodes about as well.
type estimator struct {
	*remainder
	random       *rand.Rand
	leastPenalty float64
	// work counts the entries that were read.
	work int

	penalty float64
	values  []float64 // by column
	// duals are by row. A side row's comes from its pull, which knows no limits.
	duals, pulls []float64
	active       []int32
}

func newEstimator(p *remainder, random *rand.Rand, leastPenalty float64) estimator {
	return estimator{remainder: p, random: random, leastPenalty: leastPenalty, values: make([]float64, len(p.columns)), duals: make([]float64, len(p.guess)), pulls: make([]float64, len(p.guess))}
}

// Work returns about how many entries were read since the last call.
func (e *estimator) Work() (work int) {
	work, e.work = e.work, 0
	return work
}

// estimate goes on from a node's point and centre, and gives it its value.
func (e *estimator) estimate(n *node, scans int) {
	e.load(n)
	for scan := range scans {
		if scan == 0 {
			n.open = e.scan(n.open, make([]int32, 0, len(n.open)))
		} else {
			n.open = e.scan(n.open, n.open[:0])
		}
		for pass := range passesPerScan {
			if pass%3 == 0 {
				e.random.Shuffle(len(e.active), func(a, b int) { e.active[a], e.active[b] = e.active[b], e.active[a] })
			}
			if pass+scan > 0 {
				e.follow(n.centre)
			}
			if e.pass(); pass == 0 && len(e.active) > 3*len(e.duals) {
				e.active = slices.DeleteFunc(e.active, func(k int32) bool { return e.values[k] == 0 })
			}
		}
	}
	e.unload(n)
}

// load works out the duals at a node's point, less the columns that its last choices rule out.
func (e *estimator) load(n *node) {
	shortfall := e.duals
	for task := range e.tasks {
		shortfall[task] = 1
	}
	for i, row := range e.sides {
		shortfall[e.tasks+i] = row.target
	}
	for _, k := range n.taken {
		e.subtract(shortfall, k, 1)
	}
	moved, rows := 0.0, 0.0
	for i, short := range shortfall {
		if i < e.tasks && short <= 0 || i >= e.tasks && e.sides[i-e.tasks].packing && short+e.sides[i-e.tasks].width < 1e-6 {
			n.centre[i] = closed
		} else {
			moved, rows = moved+(n.centre[i]-e.guess[i])*(n.centre[i]-e.guess[i]), rows+1
		}
	}
	e.penalty = max(e.leastPenalty, penaltyGrowth*math.Sqrt(moved/max(rows, 1)))
	for _, use := range n.point {
		if !slices.Contains(n.taken[n.earlier:], use.column) && e.reducedCost(use.column, n.centre) < -closed/1e50 {
			e.values[use.column] = use.value
			e.subtract(shortfall, use.column, use.value)
		}
	}
	for i, short := range shortfall {
		if e.duals[i] = n.centre[i] + e.penalty*short; i >= e.tasks && n.centre[i] != closed {
			e.pull(int32(i), e.duals[i])
		}
	}
	for _, k := range n.taken {
		e.values[k] = -1
	}
}

func (e *estimator) subtract(sums []float64, k int32, value float64) {
	for _, task := range e.tasksOf(k) {
		sums[task] -= value
	}
	for _, side := range e.sideOf(k) {
		sums[side.row] -= value * float64(side.weight)
	}
}

func (e *estimator) pull(i int32, pull float64) {
	row, dual := &e.sides[int(i)-e.tasks], pull
	if row.width > 0 && pull < 0 {
		dual = min(pull+e.penalty*row.width, 0)
	}
	if dual < row.low {
		dual = row.low
	} else if dual > row.high {
		dual = row.high
	}
	e.pulls[i], e.duals[i] = pull, dual
}

func (e *estimator) reducedCost(k int32, duals []float64) float64 {
	c, next := &e.columns[k], &e.columns[k+1]
	reduced := c.cost
	for _, task := range e.covers[c.covers:next.covers] {
		reduced -= duals[task]
	}
	for _, side := range e.entries[c.entries:next.entries] {
		reduced -= float64(side.weight) * duals[side.row]
	}
	return reduced
}

// scan finds the columns that are in use or want to be, and returns those still open.
func (e *estimator) scan(columns, open []int32) []int32 {
	e.active, e.work = e.active[:0], e.work+len(columns)*e.meanLength()
	for _, k := range columns {
		if reduced := e.reducedCost(k, e.duals); reduced < -closed/1e50 && e.values[k] >= 0 {
			if open = append(open, k); reduced < 0 || e.values[k] > 0 {
				e.active = append(e.active, k)
			}
		}
	}
	return open
}

// meanLength has a few entries added, for what a column costs by itself.
func (p *remainder) meanLength() int { return 6 + (len(p.covers)+2*len(p.entries))/len(p.columns) }

// pass gives each active column in turn its best value.
func (e *estimator) pass() {
	e.work += 3*len(e.active)*e.meanLength() + 4*len(e.duals)
	for _, k := range e.active {
		value := e.values[k] - e.reducedCost(k, e.duals)/(e.penalty*float64(e.columns[k].norm))
		if value < 0 {
			value = 0
		} else if value > 1 && k >= e.variables {
			value = 1
		}
		change := (value - e.values[k]) * e.penalty
		if e.values[k] = value; change == 0 {
			continue
		}
		for _, task := range e.tasksOf(k) {
			e.duals[task] -= change
		}
		for _, side := range e.sideOf(k) {
			e.pull(side.row, e.pulls[side.row]-change*float64(side.weight))
		}
	}
}

// follow moves the centre towards the duals, as the method of multipliers does.
func (e *estimator) follow(centre []float64) {
	for i, old := range centre {
		step := dualStep * (e.duals[i] - old)
		if centre[i] += step; i < e.tasks {
			e.duals[i] += step
		} else if old != closed {
			e.pull(int32(i), e.pulls[i]+step)
		}
	}
}

// unload moves the point and its value to the node.
func (e *estimator) unload(n *node) {
	n.point, n.value, n.mass = nil, e.offset, 0
	for _, k := range n.taken {
		n.value, e.values[k] = n.value+e.columns[k].cost, 0
	}
	for _, k := range e.active {
		if value := e.values[k]; value > 0 {
			n.point, n.value, e.values[k] = append(n.point, use{k, value}), n.value+value*e.columns[k].cost, 0
			if k >= e.variables {
				n.mass += value
			}
		}
	}
	for i, dual := range e.duals {
		if n.centre[i] == closed {
			continue
		}
		shortfall := (dual - n.centre[i]) / e.penalty
		if i >= e.tasks {
			if shortfall = (e.pulls[i] - n.centre[i]) / e.penalty; dual < 0 {
				shortfall += e.sides[i-e.tasks].width
			}
		}
		n.value += dual*shortfall - (dual-n.centre[i])*(dual-n.centre[i])/(2*e.penalty)
	}
}
