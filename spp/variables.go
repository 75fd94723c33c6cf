package spp

import (
	"errors"
	"fmt"
	"math"

	"github.com/partita-solver/partita/internal/files/linear"
	"github.com/partita-solver/partita/internal/numeric/accurate"
)

// variable is a file's continuous column. Its value is the origin, and the sign times a side variable's.
type variable struct {
	name         string
	origin, sign float64
}

// originOf returns the bound at which a column costs least, or if it costs nothing the nearer one, and
// the way to the other. A column with no cost and no bound has none.
func originOf(c linear.Column, cost float64) (origin, sign float64) {
	if cost < 0 || cost == 0 && c.Lower <= -farBound && math.Abs(c.Upper) < -c.Lower {
		return c.Upper, -1
	}
	return c.Lower, 1
}

// addVariable measures a column from its origin, since a side variable starts at zero and has
// no negative cost. Its other bound becomes a row.
func (p *Problem) addVariable(c linear.Column, column Column) error {
	if len(column.Side) == 0 && column.Cost == 0 && c.Lower <= 0 && c.Upper >= 0 {
		c.Lower, c.Upper = 0, 0 // nothing depends on it
	}
	v := variable{name: c.Name}
	v.origin, v.sign = originOf(c, column.Cost)
	if math.IsInf(v.origin, 0) {
		return errors.New("it needs a finite bound on the side that the objective favours, and its rows imply none")
	}
	if !(math.Abs(column.Cost) <= maxCost && math.Abs(column.Cost*v.origin) <= maxCost) {
		return fmt.Errorf("its cost is past the limit of %g", maxCost)
	}
	for k, e := range column.Side {
		row := &p.side.Rows[e.Row]
		for _, bound := range []*float64{&row.Lower, &row.Upper} {
			if err := shift(bound, e.Value, v.origin); err != nil {
				return err
			}
		}
		column.Side[k].Value *= v.sign
	}
	if width := accurate.AddDecimal(c.Upper, -1, c.Lower); !math.IsInf(width, 1) {
		column.Side = append(column.Side, Entry{int32(len(p.side.Rows)), 1})
		p.side.Rows = append(p.side.Rows, SideRow{math.Inf(-1), width})
	}
	p.source.constant = accurate.AddDecimal(p.source.constant, column.Cost, v.origin)
	p.source.variables = append(p.source.variables, v)
	p.side.Variables = append(p.side.Variables, SideVariable{Cost: math.Abs(column.Cost), Limit: math.Inf(1), Entries: column.Side})
	return nil
}

// shift takes a column's term at its origin off a row's bound, unless that would lose the bound's digits.
func shift(bound *float64, coefficient, origin float64) error {
	const leastKept = 1e-9
	shifted := accurate.AddDecimal(*bound, -coefficient, origin)
	back := accurate.AddDecimal(shifted, coefficient, origin)
	if math.Abs(origin) >= farBound && (math.Abs(back-*bound) > leastKept*math.Abs(*bound) || math.Abs(origin) > maxCost) {
		return fmt.Errorf("its bound of %g is too large beside the numbers of its rows; give it a nearer one", origin)
	}
	*bound = shifted
	return nil
}

// limitVariables finds for each a value that some optimal solution keeps it below, as bounds need.
func (p *Problem) limitVariables() error {
	for progress := true; progress; {
		progress = false
		reach := p.reaches()
		for k := range p.side.Variables {
			if v := &p.side.Variables[k]; math.IsInf(v.Limit, 1) {
				v.Limit = p.limitOf(*v, reach)
				progress = progress || !math.IsInf(v.Limit, 1)
			}
		}
	}
	for k := range p.side.Variables {
		v := &p.side.Variables[k]
		if v.Limit = max(v.Limit, 0)*(1+1e-9) + 1; math.IsInf(v.Limit, 1) {
			return unsupported("column %s is continuous, and its rows set no limit to it; give it bounds", p.source.variables[k].name)
		}
	}
	return nil
}

// reach is how far the terms of a row can go each way: down, and then up.
type reach struct {
	finite [2]float64
	// unlimited counts the variables with no limit yet, and slacks those of them that are in no other row.
	unlimited, slacks [2]int
}

func way(value float64) int {
	if value > 0 {
		return 1
	}
	return 0
}

func (p *Problem) reaches() []reach {
	rows := make([]reach, len(p.side.Rows))
	for _, extra := range p.extras {
		for _, e := range extra.side {
			rows[e.Row].finite[way(e.Value)] += math.Abs(e.Value)
		}
	}
	for _, v := range p.side.Variables {
		for _, e := range v.Entries {
			r := &rows[e.Row]
			if !math.IsInf(v.Limit, 1) {
				r.finite[way(e.Value)] += math.Abs(e.Value) * max(v.Limit, 0)
			} else if r.unlimited[way(e.Value)]++; len(v.Entries) == 1 {
				r.slacks[way(e.Value)]++
			}
		}
	}
	return rows
}

// limitOf is the least of what the rows allow a variable, and of what they can need of it.
// Two slacks that push one row opposite ways are never both needed.
func (p *Problem) limitOf(v SideVariable, reaches []reach) float64 {
	allowed, needed := math.Inf(1), 0.0
	for _, e := range v.Entries {
		row, r, against := p.side.Rows[e.Row], reaches[e.Row], 1-way(e.Value)
		near, far := row.Lower, row.Upper
		if e.Value < 0 {
			near, far = -far, -near
		}
		opposed := r.finite[against] * (1 + 1e-8) // with room for rounding
		if r.unlimited[against] > 0 && (len(v.Entries) > 1 || r.unlimited[against] > r.slacks[against]) {
			opposed = math.Inf(1)
		}
		if !math.IsInf(near, -1) {
			needed = max(needed, (near+opposed)/math.Abs(e.Value))
		}
		if r.unlimited[against] == 0 {
			allowed = min(allowed, (far+opposed)/math.Abs(e.Value))
		}
	}
	return min(allowed, needed)
}
