package proof

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/program"
	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/spp"
)

// sifter is the relaxation over the columns that pricing has called for. It holds each to at
// most one, which column generation does not, and a column with no task needs.
type sifter struct {
	*coin.LP
	problem *spp.Problem
	rows    int
	loaded  []bool // by column
	scale   float64
}

// sift solves the relaxation, as far as ctx allows.
func sift(ctx context.Context, problem *spp.Problem) (*Certificate, error) {
	f, err := newSifter(problem)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	best := Certify(problem, spp.Duals{Tasks: make([]float64, problem.Tasks()), Side: make([]float64, len(problem.Side().Rows))}, math.Inf(1))
	for entering, algorithm := f.cheapest(), coin.Dual; entering != nil; algorithm = coin.Primal {
		if err = f.add(entering); err == nil {
			_, err = f.Solve(ctx, algorithm)
		}
		if ctx.Err() != nil || errors.Is(err, coin.ErrGaveUp) {
			return best, nil
		} else if err != nil {
			return nil, err
		}
		c := Certify(problem, program.Duals(f.Duals(), problem.Tasks(), f.scale), math.Inf(1))
		if entering = f.entering(c.Reduced); c.Bound > best.Bound {
			best = c
		}
	}
	return best, nil
}

// newSifter gives each row two artificial columns.
func newSifter(problem *spp.Problem) (*sifter, error) {
	const dearer = 100 // than any column or variable
	largest := max(subset.LargestCost(problem, subset.Range(problem.Len())), 1e-9)
	f := &sifter{problem: problem, rows: problem.Tasks() + len(problem.Side().Rows), loaded: make([]bool, problem.Len()), scale: coin.CostScale(largest)}
	var err error
	if f.LP, err = program.New(problem.Tasks(), problem.Side(), nil, f.scale); err != nil {
		return nil, err
	}
	if err = f.AddColumns(program.Artificials(problem, dearer*largest*f.scale)); err != nil {
		f.Close()
	}
	return f, err
}

func (f *sifter) add(columns []int32) error {
	var batch coin.Columns
	for _, j := range columns {
		program.Put(&batch, f.problem.Tasks(), f.problem.Column(int(j)), f.scale)
		f.loaded[j], batch.Upper = true, append(batch.Upper, 1)
	}
	return f.AddColumns(&batch)
}

// cheapest returns the first columns: all if they are few, and else each row's best for their length.
func (f *sifter) cheapest() []int32 {
	const few, perRow = 10, 5
	if f.problem.Len() <= few*f.rows {
		return subset.Range(f.problem.Len())
	}
	scored := make([]subset.Scored, f.problem.Len())
	for j := range scored {
		column := f.problem.Column(j)
		scored[j] = subset.Scored{Column: int32(j), Score: column.Cost / float64(len(column.Tasks)+len(column.Side))}
	}
	return f.spread(subset.Lowest(scored, len(scored)), perRow)
}

// entering returns some of the columns that would improve the program, or nil.
func (f *sifter) entering(reduced []float64) []int32 {
	const perRow = 2
	var scored []subset.Scored
	for j, loaded := range f.loaded {
		if !loaded && reduced[j]*f.scale < -1e-6 {
			scored = append(scored, subset.Scored{Column: int32(j), Score: reduced[j]})
		}
	}
	if scored == nil {
		return nil
	}
	return f.spread(subset.Lowest(scored, 10*f.rows), perRow)
}

// spread thins columns, best first, to those that bring some row one of its first few.
func (f *sifter) spread(columns []int32, perRow int) []int32 {
	uses := make([]int, f.rows)
	return slices.DeleteFunc(columns, func(j int32) bool {
		column := f.problem.Column(int(j))
		rows := slices.Clone(column.Tasks)
		for _, e := range column.Side {
			rows = append(rows, int32(f.problem.Tasks())+e.Row)
		}
		if !slices.ContainsFunc(rows, func(row int32) bool { return uses[row] < perRow }) {
			return true
		}
		for _, row := range rows {
			uses[row]++
		}
		return false
	})
}
