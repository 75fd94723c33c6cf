package icg

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/isud"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// zoomWithPricing is ZOOM's step around the fractional direction to the part's relaxation. It cuts the solution's
// columns where that direction leaves them, solves the master that those classes aggregate, disaggregates its duals
// to cut them further, and solves the small problem that is left as a MIP.
func (g *Generation) zoomWithPricing(ctx context.Context, s *isud.Search, part *openPart, fixed []spp.Column) error {
	const partitions = 2
	effort, current := colgen.Effort{Error: g.Accuracy(g.Root), MaxIterations: g.Aggregation.Iterations}, pick(part.columns, s.Solution())
	at, err := g.Estimate(ctx, g.Root.With(g.Ledger.Best().Columns), fixed, effort)
	for k := 0; k < partitions && err == nil; k++ {
		at, err = g.EstimateAround(ctx, at, fixed, current, effort)
	}
	if err != nil {
		return err
	}
	compatible := slices.DeleteFunc(slices.Clone(at.Columns), func(c spp.Column) bool { return at.Partition.Incompatibility(c.Tasks) > 0 })
	if _, err := part.add(slices.Concat(at.Point.Columns, dual.Best(compatible, at.Duals, part.classes(at.Partition)))); err != nil {
		return err
	}
	if err := g.priceComplements(ctx, part, at); err != nil {
		return err
	}
	if err := s.CatchUp(ctx); err != nil {
		return err
	}
	partition, err := part.project(at.Partition)
	if err == nil {
		_, err = s.SolveNeighbourhood(ctx, partition)
	}
	return err
}

// priceComplements lists columns that fit beside those of a node's point, since the best of all seldom make a
// solution. It hides the tasks of a few of those, and then of the best column that is left, until none is.
func (g *Generation) priceComplements(ctx context.Context, part *openPart, at *relaxation.Node) error {
	const requests, columnsEach = 60, 4
	duals := spp.Duals{Tasks: at.Duals.Tasks, Side: at.Duals.Side[:len(g.Model.Side.Rows)]}
	var hidden cover.Set
	for range requests {
		if hidden == nil {
			hidden = g.someOf(at.Point)
		}
		request := pricing.Request{Duals: duals.Clone(), Threshold: max(g.Ledger.Cost()-at.Value, 0), Limit: columnsEach, Partition: at.Partition, Penalty: math.Inf(1)}
		for task, row := range part.row {
			if row < 0 || hidden[task] {
				request.Duals.Tasks[task] = math.Inf(-1)
			}
		}
		priced, err := g.Model.Oracle.Price(ctx, request)
		if err == nil {
			_, err = part.add(priced.Columns)
		}
		if err != nil {
			return err
		}
		if work.Checkpoint(ctx); len(priced.Columns) == 0 || !hidden.Claim(dual.Best(priced.Columns, duals, 1)[0].Tasks) {
			hidden = nil
		}
	}
	return nil
}

// someOf returns the tasks of some disjoint columns of a point, drawn by their values.
func (g *Generation) someOf(point spp.Fractional) cover.Set {
	tasks, share := make(cover.Set, g.Model.Tasks), 2*g.Random.Float64()
	for _, k := range g.Random.Perm(len(point.Columns)) {
		if g.Random.Float64() < share*point.Values[k] {
			tasks.Claim(point.Columns[k].Tasks)
		}
	}
	return tasks
}

// classes returns how many of a partition's lie in the part.
func (p *openPart) classes(partition *aggregation.Partition) (count int) {
	for class := range partition.Len() {
		if p.row[partition.Class(class)[0]] >= 0 {
			count++
		}
	}
	return count
}

// project returns a partition's classes over the part's rows.
func (p *openPart) project(partition *aggregation.Partition) (*aggregation.Partition, error) {
	classes := make([][]int32, partition.Len())
	for task, row := range p.row {
		if class, _ := partition.Locate(int32(task)); row >= 0 {
			classes[class] = append(classes[class], row)
		}
	}
	inOrder, err := aggregation.New(p.problem.Tasks(), nil)
	if err != nil {
		return nil, err
	}
	return inOrder.Reaggregate(classes), nil
}

func pick(columns []spp.Column, indexes []int32) (picked []spp.Column) {
	for _, k := range indexes {
		picked = append(picked, columns[k])
	}
	return picked
}
