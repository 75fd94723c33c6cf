package icg

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// zoom is ZOOM's step around the fractional direction to the part's relaxation. It cuts the solution's columns where
// that direction leaves them, solves the master that those classes aggregate, disaggregates its duals to cut them
// further, and solves the small problem that is left as a MIP.
func (g *generation) zoom(ctx context.Context) error {
	const partitions = 2
	s, part := g.snapshot, g.part
	effort := colgen.Effort{Error: s.Problem.Accuracy(s.Root), MaxIterations: s.Aggregation.Iterations}
	current := part.pick(g.simplex.Solution())
	at, err := s.Estimator().Estimate(ctx, s.Root.With(s.Ledger().Best().Columns), part.fixed, effort)
	for k := 0; k < partitions && err == nil; k++ {
		at, err = s.Bidynamic().EstimateAround(ctx, at, part.fixed, current, effort)
	}
	if err != nil {
		return err
	}
	isIncompatible := func(c spp.Column) bool { return at.Partition.Incompatibility(c.Tasks) > 0 }
	best := dual.Best(slices.DeleteFunc(slices.Clone(at.Columns), isIncompatible), at.Duals, part.classes(at.Partition))
	if _, err := part.add(slices.Concat(at.Point.Columns, best)); err != nil {
		return err
	}
	if err := g.priceComplements(ctx, at); err != nil {
		return err
	}
	if err := g.simplex.CatchUp(ctx); err != nil {
		return err
	}
	partition, err := part.project(at.Partition)
	if err == nil {
		_, err = g.simplex.SolveNeighbourhood(ctx, partition)
	}
	return err
}

// priceComplements lists columns that fit beside those of a node's point, since the best of all seldom make a solution.
// It hides the tasks of a few of the point's columns, and then of the best column that is left, until none is.
func (g *generation) priceComplements(ctx context.Context, at *relaxation.Node) error {
	const requests, columnsEach = 60, 4
	p := &g.snapshot.Problem
	duals := p.Own(at.Duals)
	var hidden cover.Set
	for range requests {
		if hidden == nil {
			hidden = g.someOf(at.Point)
		}
		priced, err := p.Model.Oracle.Price(ctx, pricing.Request{
			Duals: hidden.Hide(duals), Threshold: max(p.Ledger.Cost()-at.Value, 0), Limit: columnsEach,
			Partition: at.Partition, Penalty: math.Inf(1),
		})
		if err == nil {
			_, err = g.part.add(priced.Columns)
		}
		if err != nil {
			return err
		}
		work.Checkpoint(ctx)
		if len(priced.Columns) == 0 || !hidden.Claim(dual.Best(priced.Columns, duals, 1)[0].Tasks) {
			hidden = nil
		}
	}
	return nil
}

// someOf returns the tasks outside the part, and those of some disjoint columns of a point, drawn by their values.
func (g *generation) someOf(point spp.Fractional) cover.Set {
	random := g.snapshot.Random
	tasks, share := slices.Clone(g.part.taken), 2*random.Float64()
	for _, k := range random.Perm(len(point.Columns)) {
		if random.Float64() < share*point.Values[k] {
			tasks.Claim(point.Columns[k].Tasks)
		}
	}
	return tasks
}
