package exact

import (
	"context"
	"errors"
	"math"

	"github.com/partita-solver/partita/internal/coin"
	"github.com/partita-solver/partita/internal/dual"
	"github.com/partita-solver/partita/spp"
)

// node is the problem over some columns, with a basis to start from.
type node struct {
	columns []int32
	banned  []int32 // positions of columns that are out, but must first leave the basis
	basis   coin.Basis
	bound   float64
	depth   int
}

// without returns the node less the columns at some increasing positions.
func (n *node) without(positions []int32) *node {
	child := &node{bound: n.bound, depth: n.depth, basis: coin.Basis{Rows: n.basis.Rows}}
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
	scale, cutoff float64
	// history is shared and only read; learnt is added to it afterwards.
	history, learnt history

	*node
	lp   *coin.LP
	shut []bool // by position
}

func (r *relaxation) column(position int32) spp.Column {
	return r.Problem.Column(int(r.columns[position]))
}

// expand solves a node, and branches unless that settles it.
func (r *relaxation) expand(ctx context.Context, n *node, dive bool) outcome {
	if err := r.load(n); err != nil {
		return outcome{err: err}
	}
	defer r.lp.Close()
	bound, reduced, err := r.solve(ctx, math.MaxInt32)
	if n.bound = max(n.bound, bound); err != nil || r.hopeless(n.bound) {
		return outcome{err: err}
	}
	n.basis = r.lp.Basis()
	values := r.lp.Values()[:len(n.columns)]
	var fixed, whole, fractional []int32
	for k, value := range values {
		switch {
		case value > 1-wholeTolerance:
			whole = append(whole, n.columns[k])
		case value > wholeTolerance:
			fractional = append(fractional, int32(k))
		case r.shut[k] || r.hopeless(bound+reduced[k]):
			fixed, r.shut[k] = append(fixed, int32(k)), true
		}
	}
	if fractional == nil {
		return outcome{solution: append([]int32{}, whole...)}
	}
	c, err := r.shrink(reduced)
	if err != nil {
		return outcome{err: err}
	}
	var o outcome
	if o.children, o.err = c.branch(ctx, r.candidates(fractional, values), fixed); o.err == nil && dive && o.children != nil {
		o.solution, o.err = c.dive(ctx)
	}
	return o
}

// wholeTolerance is ten times the error that CLP allows in a row.
const wholeTolerance = 1e-6

func (r *relaxation) hopeless(bound float64) bool {
	return math.IsInf(bound, 1) || r.Round(bound) > r.cutoff
}

func (r *relaxation) load(n *node) (err error) {
	columns := make([]spp.Column, len(n.columns))
	r.node, r.shut = n, make([]bool, len(columns))
	for k := range columns {
		columns[k] = r.column(int32(k))
	}
	if r.lp, err = coin.NewPartitioning(r.Problem.Tasks(), r.Problem.Side(), columns, r.scale); err != nil {
		return err
	}
	for _, k := range n.banned {
		r.shut[k] = true
	}
	r.lp.SetBounds(n.banned, 0, 0)
	r.lp.SetCutoff(r.scale * (r.cutoff + 1e-7*math.Abs(r.cutoff)))
	if n.basis.Rows != nil {
		if err = r.lp.SetBasis(n.basis); err != nil {
			r.lp.Close()
		}
	}
	return err
}

// solve pivots, and returns the reduced costs and the bound that the duals prove
// however far it got. The bound is +Inf if no wanted solution is left.
func (r *relaxation) solve(ctx context.Context, maxPivots int) (bound float64, reduced []float64, err error) {
	status, err := r.lp.SolveWithin(ctx, coin.Dual, maxPivots)
	switch {
	case err != nil || status == coin.Infeasible:
		return math.Inf(1), nil, err
	case status == coin.Unbounded:
		return 0, nil, errors.New("CLP called a bounded problem unbounded")
	}
	y, side := r.lp.Duals(), r.Problem.Side()
	for i := range y {
		y[i] /= r.scale
	}
	duals := dual.Admissible(side, spp.Duals{Tasks: y[:r.Problem.Tasks()], Side: y[r.Problem.Tasks():]})
	bound, reduced = side.DualValue(duals), make([]float64, len(r.columns))
	for k, shut := range r.shut {
		if !shut {
			reduced[k] = duals.ReducedCost(r.column(int32(k)))
			bound += min(reduced[k], 0)
		}
	}
	return bound, reduced, nil
}
