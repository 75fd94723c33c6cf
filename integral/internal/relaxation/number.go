package relaxation

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// number holds the number of columns to a range, where the model has no row that counts them.
// Only the estimate sees its row.
type number struct {
	spp.SideRow
	dual float64
}

// Number returns how many columns a node's point has, with those fixed.
func (n *Node) Number() float64 { return float64(len(n.Fixed)) + floats.Sum(n.Point.Values) }

// CutNumber returns nodes to start from, with the number of columns rounded down and up. They
// are nil if it is whole.
func (n *Node) CutNumber() (below, above *Node) {
	held := number{SideRow: spp.SideRow{Lower: math.Inf(-1), Upper: math.Inf(1)}}
	if n.number != nil {
		held = *n.number
	}
	if !(Box{held.SideRow}).Cuttable(0, n.Number(), CountTolerance) {
		return nil, nil
	}
	fewer, more := Box{held.SideRow}.Cut(0, n.Number())
	below, above = new(*n), new(*n)
	below.number, above.number = &number{fewer[0], held.dual}, &number{more[0], held.dual}
	return below, above
}

// estimate is [colgen.Estimate] with the row, if there is one. It returns the row's new dual.
func (n *number) estimate(ctx context.Context, model colgen.Model, opts colgen.Options, effort colgen.Effort) (*colgen.Estimation, *number, error) {
	if n == nil {
		e, err := colgen.Estimate(ctx, model, opts, effort)
		return e, nil, err
	}
	row, fixed := len(model.Side.Rows), float64(len(model.Fixed))
	oracle := numbering{model.Oracle, []spp.Entry{{Row: int32(row), Value: 1}}}
	model.Side.Rows = append(slices.Clip(model.Side.Rows), spp.SideRow{Lower: n.Lower - fixed, Upper: n.Upper - fixed})
	model.Guess.Side = append(slices.Clip(model.Guess.Side), n.dual)
	model.Oracle, model.Start, model.Columns, effort.From.Columns = oracle, nil, oracle.enter(model.Columns), oracle.enter(effort.From.Columns)
	e, err := colgen.Estimate(ctx, model, opts, effort)
	if e == nil {
		return nil, nil, err
	}
	next := &number{n.SideRow, e.Duals.Side[row]}
	e.Duals.Side, e.BoundDuals, e.Columns, e.Point.Columns = e.Duals.Side[:row], spp.Duals{}, withoutLastEntry(e.Columns), withoutLastEntry(e.Point.Columns)
	return e, next, err
}

// numbering gives each column an entry in the last side row.
type numbering struct {
	pricing.Oracle
	entry []spp.Entry
}

func (n numbering) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	row := n.entry[0].Row
	dual := request.Duals.Side[row]
	request.Duals.Side, request.Threshold = request.Duals.Side[:row], request.Threshold+dual
	result, err := n.Oracle.Price(ctx, request)
	if result.Columns = n.enter(result.Columns); result.Floor != nil {
		result.Floor = new(*result.Floor - dual)
	}
	return result, err
}

func (n numbering) enter(columns []spp.Column) []spp.Column {
	columns = slices.Clone(columns)
	for k := range columns {
		if side := &columns[k].Side; len(*side) == 0 {
			*side = n.entry
		} else {
			*side = slices.Concat(*side, n.entry)
		}
	}
	return columns
}

func withoutLastEntry(columns []spp.Column) []spp.Column {
	columns = slices.Clone(columns)
	for k := range columns {
		if side := &columns[k].Side; len(*side) == 1 {
			*side = nil
		} else {
			*side = slices.Clip((*side)[:len(*side)-1])
		}
	}
	return columns
}

// Released returns the node with any number of columns allowed, or nil if it is so already.
func (n *Node) Released() *Node {
	if n.number == nil {
		return nil
	}
	free := *n
	free.number = nil
	return &free
}
