package siderow

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/spp"
)

// Value is a solution's cost, with the sum of the sizes of its terms.
type Value struct {
	Cost, Size float64
	// Rounded says that it has side entries that look rounded.
	Rounded bool
}

// Plus adds a term.
func (v Value) Plus(term float64) Value {
	return Value{v.Cost + term, v.Size + math.Abs(term), v.Rounded}
}

// ErrUnmet refuses a partition.
var ErrUnmet = errors.New("it breaks a side row")

var errUndecided = errors.New("the side rows are too nearly dependent to tell whether some columns meet them")

// Program finds the cheapest side variables for a choice of columns. CLP proposes them, and
// they are then checked against the rows.
type Program struct {
	side spp.Side
	// hasVariable is by row.
	hasVariable []bool
	corrector   *corrector // made at the first need
}

// NewProgram returns a program that must be closed.
func NewProgram(side spp.Side) *Program {
	p := &Program{side: side, hasVariable: make([]bool, len(side.Rows))}
	for _, v := range side.Variables {
		for _, e := range v.Entries {
			p.hasVariable[e.Row] = true
		}
	}
	return p
}

// Close frees its C memory.
func (p *Program) Close() {
	if p.corrector != nil {
		p.corrector.lp.Close()
	}
}

// Evaluate returns the cost of the columns with their side variables, which is
// +Inf if none meet the side rows.
func (p *Program) Evaluate(ctx context.Context, columns []spp.Column) (v Value, variables []float64, err error) {
	// A solution in hand must not be lost to a time limit, and this solve is tiny.
	variables, err = p.variables(context.WithoutCancel(ctx), columns)
	if variables == nil {
		return Value{Cost: math.Inf(1)}, nil, err
	}
	var cost accurate.Sum
	add := func(unitCost, level float64, entries []spp.Entry) {
		cost.AddProduct(unitCost, level)
		v.Size += math.Abs(unitCost) * level
		v.Rounded = v.Rounded || slices.ContainsFunc(entries, func(e spp.Entry) bool { return e.Value != 1 && IsRounded(e.Value) })
	}
	for _, column := range columns {
		add(column.Cost, 1, column.Side)
	}
	for k, level := range variables {
		add(p.side.Variables[k].Cost, level, p.side.Variables[k].Entries)
	}
	v.Cost = cost.Value()
	return v, variables, nil
}

// variables returns the cheapest side variables that meet the rows, or nil. It aims at the rows as
// they are written, and draws on their tolerance only if that fails.
func (p *Program) variables(ctx context.Context, columns []spp.Column) (levels []float64, err error) {
	allowed := Given(p.side, columns).Rows
	for i, row := range allowed {
		if !p.hasVariable[i] && (row.Lower > 0 || row.Upper < 0) {
			return nil, nil
		}
	}
	none := make([]float64, len(p.side.Variables))
	if _, met := p.residuals(allowed, none); met {
		return none, nil
	}
	if p.corrector == nil {
		if p.corrector, err = newCorrector(p.side); err != nil {
			return nil, err
		}
	}
	if levels, err = p.corrector.correct(ctx, none, p.side.Given(columns).Rows); err != nil {
		return nil, err
	} else if levels == nil {
		levels = none
	}
	// Each correction gains about seven digits.
	const mostCorrections = 5
	for range mostCorrections {
		tidy := tidied(levels)
		if _, met := p.residuals(allowed, tidy); met {
			return tidy, nil
		}
		left, met := p.residuals(allowed, levels)
		if met {
			return levels, nil
		}
		if levels, err = p.corrector.correct(ctx, levels, left); levels == nil {
			return nil, err
		}
	}
	return nil, errUndecided
}

// tidied rounds the levels that are all but decimals of six places, so that 7.6 is not 7.600000000000001.
func tidied(levels []float64) []float64 {
	tidy := slices.Clone(levels)
	for k, level := range tidy {
		if short := math.Round(level*1e6) / 1e6; math.Abs(short-level) <= 1e-12*max(level, 1) {
			tidy[k] = short
		}
	}
	return tidy
}

// residuals returns what the variables leave of some rows, and whether they meet them all.
func (p *Program) residuals(rows []spp.SideRow, levels []float64) (left []spp.SideRow, met bool) {
	sums, errors, sizes := make([]accurate.Sum, len(rows)), make([]float64, len(rows)), make([]float64, len(rows))
	for k, level := range levels {
		for _, e := range p.side.Variables[k].Entries {
			sums[e.Row].AddProduct(-e.Value, level)
			errors[e.Row] += level * Error(e.Value)
			sizes[e.Row] += level * math.Abs(e.Value)
		}
	}
	left, met = make([]spp.SideRow, len(rows)), true
	for i, row := range rows {
		left[i] = Shift(row, sums[i], errors[i])
		// A level such as a third is itself rounded.
		if miss := missOf(left[i]); miss > 4*accurate.Epsilon*sizes[i] {
			met = false
		} else if miss > 0 {
			left[i] = spp.SideRow{Lower: min(left[i].Lower, 0), Upper: max(left[i].Upper, 0)}
		}
	}
	return left, met
}

// missOf returns how far a row is from being met by no terms at all.
func missOf(row spp.SideRow) float64 { return max(row.Lower, -row.Upper, 0) }
