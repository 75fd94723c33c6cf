// Package beam dives among listed columns, along several paths at once. Its relaxations are
// rough and prove nothing. It takes any side rows, and columns with no task.
//
// Thirty passes of coordinate descent on an augmented Lagrangian rank nodes about as well as the simplex method, in far
// less time. The search works on a core of columns (Caprara, Fischetti and Toth, 1999). It mostly solves parts of a
// solution afresh, and lets the solution grow a little dearer, as annealing does.
package beam

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/spp"
)

// Space is a problem with its relaxation's duals. Searches only read it.
type Space struct {
	Problem *spp.Problem
	Duals   spp.Duals
	// Unit is about what it costs to meet one row.
	Unit   float64
	shapes []shape
}

// NewSpace takes duals that need not be optimal, and the relaxation's value.
func NewSpace(problem *spp.Problem, duals spp.Duals, value float64) *Space {
	s := &Space{Problem: problem, Duals: duals, shapes: shapesOf(problem)}
	s.Unit = math.Abs(value-problem.Constant()) / float64(max(len(duals.Tasks)+len(duals.Side), 1))
	if !(s.Unit > 1e-9) || math.IsInf(s.Unit, 1) {
		s.Unit = 1
	}
	return s
}

// Plan says what to search, and how.
type Plan struct {
	// Held columns are in every solution, and the rest come from the Candidates.
	Held, Candidates []int32
	// Width is the number of paths, and PerRow the size of the core.
	Width, PerRow int
	// Penalty is the least on a row's squared shortfall, in the cost of meeting one row.
	Penalty float64
	// Cutoff is the value past which a path is given up.
	Cutoff float64
}

// node is a path: some columns taken, and an estimate of the rest.
type node struct {
	// taken are columns of the remainder. The first few, earlier, are the parent's.
	taken   []int32
	earlier int
	hash    uint64
	open    []int32
	point   []use
	centre  []float64
	// mass is the sum of the open columns' values.
	value, mass float64
}

type use struct {
	column int32
	value  float64
}

// Search is a beam search in progress.
type Search struct {
	estimator
	plan  Plan
	unit  float64
	level []*node
}

// Begin estimates the relaxation of what a plan leaves.
func (s *Space) Begin(ctx context.Context, plan Plan, random *rand.Rand) *Search {
	const rootRounds = 6
	p := s.pack(plan.Held)
	p.addCore(s.Problem, plan.Candidates, plan.PerRow)
	b := &Search{plan: plan, unit: s.Unit, estimator: newEstimator(p.remainder, random, plan.Penalty*s.Unit)}
	b.work = 30*len(plan.Candidates) + len(p.columns)*(300+5*p.meanLength())
	root := &node{open: subset.Range(len(p.columns) - 1), centre: slices.Clone(p.guess)}
	for round := 0; round < rootRounds && ctx.Err() == nil; round++ {
		b.estimate(root, scansPerNode)
	}
	if root.value <= plan.Cutoff {
		b.level = []*node{root}
	}
	return b
}

const scansPerNode = 3

// Done reports whether every path has ended.
func (b *Search) Done() bool { return len(b.level) == 0 }

// Step takes each path further, and keeps the best. It returns the columns of those that ended.
// They are disjoint, but may leave a task or break a side row.
func (b *Search) Step(ctx context.Context) (ended [][]int32) {
	const leastMass = 0.3
	var next []*node
	seen := make(map[uint64]bool)
	for _, parent := range b.level {
		if parent.mass < leastMass {
			ended = append(ended, b.solutionAt(parent))
			continue
		}
		for _, child := range b.children(parent) {
			if !seen[child.hash] && ctx.Err() == nil {
				seen[child.hash], child.centre = true, slices.Clone(parent.centre)
				if b.estimate(child, scansPerNode); child.value <= b.plan.Cutoff {
					next = append(next, child)
				}
			}
		}
	}
	slices.SortStableFunc(next, func(a, b *node) int { return cmp.Compare(a.value, b.value) })
	b.level = slices.Clone(next[:min(len(next), b.plan.Width)])
	return ended
}

func (b *Search) solutionAt(n *node) []int32 {
	solution := slices.Clone(b.plan.Held)
	for _, k := range n.taken {
		solution = append(solution, b.columns[k].number)
	}
	return solution
}

// children each take the columns that are nearly whole, and one of the most urgent of the
// others: those of a high value whose rows have grown dear.
func (b *Search) children(parent *node) (children []*node) {
	const nearlyWhole = 0.97
	var fractional []subset.Scored
	base := &node{taken: slices.Clone(parent.taken), earlier: len(parent.taken), hash: parent.hash, open: parent.open, point: parent.point}
	for _, use := range parent.point {
		if use.column < b.variables {
			continue
		}
		if use.value > nearlyWhole && b.fits(base, use.column) {
			base = base.with(use.column)
		} else {
			fractional = append(fractional, subset.Scored{Column: use.column, Score: -use.value * b.urgency(parent, use.column)})
		}
	}
	if len(base.taken) > base.earlier {
		children = append(children, base)
	}
	for _, k := range subset.Lowest(fractional, min(3+b.plan.Width/6, b.plan.Width+1)-len(children)) {
		if b.fits(base, k) {
			children = append(children, base.with(k))
		}
	}
	return children
}

func (b *Search) urgency(n *node, k int32) (sum float64) {
	for _, task := range b.tasksOf(k) {
		sum += max(n.centre[task]-b.guess[task], 0) + b.unit
	}
	for _, side := range b.sideOf(k) {
		if side.weight > 0 && n.centre[side.row] > 0 {
			sum += max(n.centre[side.row]-b.guess[side.row], 0) + b.unit
		}
	}
	return sum
}

// fits reports whether a column shares no task with those that a node has just taken.
func (b *Search) fits(n *node, k int32) bool {
	for _, other := range n.taken[n.earlier:] {
		for _, task := range b.tasksOf(k) {
			if _, shared := slices.BinarySearch(b.tasksOf(other), task); shared {
				return false
			}
		}
	}
	return true
}

func (n *node) with(k int32) *node {
	child := *n
	high, low := bits.Mul64(uint64(k+1)*0x9e3779b97f4a7c15, uint64(k+1)*0xbf58476d1ce4e5b9)
	child.taken, child.hash = append(slices.Clip(n.taken), k), n.hash+(high^low)
	return &child
}
