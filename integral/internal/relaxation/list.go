package relaxation

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// MostColumns limits those of a wanted solution. It may be +Inf.
func (p *Problem) MostColumns() float64 {
	most := cmp.Or(max(p.Model.MaxColumns, 0), math.Inf(1))
	if !p.Taskless {
		most = min(most, float64(p.Model.Tasks))
	}
	if p.Model.MinCost > 0 {
		most = min(most, max(p.Ledger.Ceiling(), 0)/p.Model.MinCost+1e-9)
	}
	return most
}

// List makes a listed problem of a solution's columns, and then of a copy of each other column for each
// time that a solution could use it. It is not complete if that would be too many for some.
func (p *Problem) List(side spp.Side, solution, others []spp.Column) (problem *spp.Problem, complete bool, err error) {
	const mostCopies = 1000
	lowered := make([]bool, len(side.Rows)) // by row: whether anything has a negative entry there
	note := func(entries []spp.Entry) {
		for _, e := range entries {
			lowered[e.Row] = lowered[e.Row] || e.Value < 0
		}
	}
	for _, v := range side.Variables {
		note(v.Entries)
	}
	for _, column := range others {
		note(column.Side)
	}
	columns, complete := slices.Clone(solution), true
	for _, column := range others {
		copies := p.mostUses(side, column, lowered)
		columns, complete = append(columns, slices.Repeat([]spp.Column{column}, int(min(copies, mostCopies)))...), complete && copies <= mostCopies
	}
	problem, err = spp.NewProblem(p.Model.Tasks, side)
	for k := 0; k < len(columns) && err == nil; k++ {
		err = problem.Add(columns[k])
	}
	return problem, complete, err
}

// mostUses is the least of what a column's rows allow, and of what they can need of it. Rows that
// something lowers say nothing.
func (p *Problem) mostUses(side spp.Side, column spp.Column, lowered []bool) float64 {
	if len(column.Tasks) > 0 {
		return 1
	}
	allowed, needed := p.MostColumns(), 0.0
	if column.Cost < 0 {
		needed = math.Inf(1)
	}
	for _, e := range column.Side {
		if row := side.Rows[e.Row]; lowered[e.Row] {
			needed = math.Inf(1)
		} else if e.Value > 0 {
			allowed, needed = min(allowed, row.Upper/e.Value), max(needed, math.Ceil(row.Lower/e.Value))
		}
	}
	return max(math.Floor(min(allowed, needed)+1e-6), 0)
}
