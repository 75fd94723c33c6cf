package exact

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/program"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/spp"
)

// node is the problem over some columns, with a basis to start from.
type node struct {
	columns []int32
	banned  []int32 // positions of columns that are out, but must first leave the basis
	taken   []int32 // columns with no task, by their numbers, that every solution uses
	basis   coin.Basis
	bound   float64
	depth   int
	// costs, if not nil, stand in for the columns' own. Each solution costs offset more.
	costs  []float64
	offset float64
}

// without returns the node less the columns at some increasing positions.
func (n *node) without(positions []int32) *node {
	child := &node{taken: n.taken, bound: n.bound, depth: n.depth, offset: n.offset, basis: coin.Basis{Rows: n.basis.Rows}}
	for k, state := range n.basis.Columns {
		if len(positions) > 0 && int(positions[0]) == k {
			if positions = positions[1:]; state != coin.Basic {
				continue
			}
			child.banned = append(child.banned, int32(len(child.columns)))
		}
		if child.basis.Columns = append(child.basis.Columns, state); k < len(n.columns) {
			child.columns = append(child.columns, n.columns[k])
		}
		if k < len(n.costs) {
			child.costs = append(child.costs, n.costs[k])
		}
	}
	return child
}

type outcome struct {
	solution []int32
	children []*node // the more promising first
	err      error
}

// relaxation is the linear program of one node.
type relaxation struct {
	Search
	// largest is the size of the largest cost, which CLP sees multiplied by scale.
	largest, scale, cutoff float64
	// history is shared and only read; learnt is added to it afterwards.
	history, learnt history

	*node
	lp *coin.LP
	// shut and held are by position.
	shut, held []bool
	// pivotWork is about what one takes, and work what all have taken, in entries read.
	pivotWork, work float64
}

func (r *relaxation) column(position int32) spp.Column {
	column := r.Problem.Column(int(r.columns[position]))
	column.Cost = r.cost(int(position))
	return column
}

func (r *relaxation) cost(position int) float64 {
	if r.costs != nil {
		return r.costs[position]
	}
	return r.Problem.Cost(int(r.columns[position]))
}

// expand solves a node, and branches unless that settles it.
func (r *relaxation) expand(ctx context.Context, n *node) outcome {
	if err := r.load(n); err != nil {
		return outcome{err: err}
	}
	defer r.lp.Close()
	p, status, err := r.solve(ctx)
	if err == nil && status == coin.Infeasible && !r.isCutOff(p.bound) {
		if r.refutes(r.lp.Ray()) {
			return outcome{}
		}
		// CLP may have passed the cutoff only in the costs that it perturbs.
		r.lp.SetCutoff(math.Inf(1))
		p, status, err = r.solve(ctx)
		r.setCutoff()
	}
	if n.bound = max(n.bound, p.bound); err != nil || r.isCutOff(n.bound) {
		return outcome{err: err}
	}
	n.basis = r.lp.Basis()
	if status != coin.Optimal {
		if refuted, err := r.refuteElastically(ctx); err != nil || refuted {
			return outcome{err: err}
		}
		return r.branchOnColumn(p, nil)
	}
	values := r.lp.Values()
	whole, fractional := []int32{}, []int32(nil)
	for k, value := range values[:len(n.columns)] {
		switch {
		case r.shut[k]:
		case value > 1-wholeTolerance || r.held[k]:
			whole = append(whole, int32(k))
		case value > wholeTolerance:
			fractional = append(fractional, int32(k))
		default:
			r.shut[k] = r.isCutOff(accurate.AddDown(p.bound, p.reduced[k]))
		}
	}
	candidates := r.candidates(fractional, values)
	if len(candidates) == 0 {
		return r.branchOnColumn(p, whole)
	}
	c := r.shrink(p.reduced)
	prober, err := c.prober(p, values)
	if err != nil {
		return outcome{err: err}
	}
	best, rises := c.chooseSplit(ctx, prober, candidates)
	if r.cutoff-p.bound < resolution*r.largest {
		r.refine(p.duals)
	}
	children := r.children(best)
	if rises[1] < rises[0] {
		slices.Reverse(children)
	}
	return outcome{children: children}
}

// children returns the two sides of a split.
func (r *relaxation) children(s split) (children []*node) {
	for side, banned := range s.bans {
		child := r.without(slices.Compact(slices.Sorted(slices.Values(slices.Concat(r.shutPositions(), banned)))))
		child.depth, child.taken = r.depth+1, slices.Concat(r.taken, subset.Pick(r.columns, s.takes[side]))
		children = append(children, child)
	}
	return children
}

func (r *relaxation) shutPositions() (positions []int32) {
	for k, shut := range r.shut {
		if shut {
			positions = append(positions, int32(k))
		}
	}
	return positions
}

// branchOnColumn is for a node whose program has a whole solution, or none, and whose
// duals do not settle it yet. One column is taken, or is not. The children mostly fall
// to the new cutoff at once; the search needs them only where CLP was inaccurate.
func (r *relaxation) branchOnColumn(p proof, whole []int32) (o outcome) {
	covering := r.covering()
	if slices.ContainsFunc(covering, func(rivals []int32) bool { return len(rivals) == 0 }) {
		return o
	}
	open := slices.DeleteFunc(subset.Range(len(r.shut)), func(k int32) bool { return r.shut[k] })
	rivals := slices.DeleteFunc(slices.Clone(open), func(k int32) bool { return r.held[k] || len(r.column(k).Tasks) > 0 })
	task := slices.IndexFunc(covering, func(rivals []int32) bool { return len(rivals) > 1 })
	if task >= 0 {
		rivals = covering[task]
	}
	if len(rivals) == 0 {
		whole = open // no choice is left
	} else {
		chosen := max(slices.IndexFunc(rivals, func(k int32) bool { return slices.Contains(whole, k) }), 0)
		s := splitOn(rivals[chosen])
		if task >= 0 {
			s = splitBy(rivals, rivals[chosen:chosen+1])
		}
		r.refine(p.duals)
		o.children = r.children(s)
	}
	if whole != nil {
		o.solution = subset.Pick(r.columns, whole)
	}
	return o
}

// wholeTolerance is ten times the error that CLP allows in a row.
const wholeTolerance = 1e-6

func (r *relaxation) isCutOff(bound float64) bool {
	return math.IsInf(bound, 1) || r.Round(bound) > r.cutoff
}

func (r *relaxation) load(n *node) (err error) {
	r.node, r.shut, r.held = n, make([]bool, len(n.columns)), make([]bool, len(n.columns))
	for _, k := range n.banned {
		r.shut[k] = true
	}
	if n.costs != nil {
		r.largest = r.focus()
	}
	columns := make([]spp.Column, len(n.columns))
	for k := range columns {
		if columns[k] = r.column(int32(k)); r.shut[k] && n.costs != nil {
			columns[k].Cost = 0
		}
	}
	r.scale = coin.CostScale(r.largest)
	if r.lp, err = program.New(r.Problem.Tasks(), r.Problem.Side(), columns, r.scale); err != nil {
		return err
	}
	for _, j := range n.taken {
		if k, present := slices.BinarySearch(n.columns, j); present {
			r.held[k] = true
			r.lp.SetBounds([]int32{int32(k)}, 1, 1)
		}
	}
	r.lp.SetBounds(r.shutPositions(), 0, 0)
	r.pivotWork = pivotWork(r.Problem, n.columns)
	r.setCutoff()
	if n.basis.Rows != nil {
		if err = r.lp.SetBasis(n.basis); err != nil {
			r.lp.Close()
		}
	}
	return err
}

func (r *relaxation) setCutoff() {
	cutoff := r.cutoff - r.offset
	r.lp.SetCutoff(r.scale * (cutoff + 1e-7*math.Abs(cutoff)))
}
