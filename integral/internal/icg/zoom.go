package icg

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/isud"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/refine"
	"github.com/partita-solver/partita/spp"
)

// zoomWithPricing is ZOOM's step around the fractional direction to the part's relaxation. A
// listed problem has every column that suits the refined partition, but here they must first
// be generated, in the master that the partition aggregates.
func (g *Generation) zoomWithPricing(ctx context.Context, s *isud.Search, part *openPart, fixed []spp.Column) error {
	const iterations = 30
	effort := colgen.Effort{Error: g.Accuracy(g.Root), MaxIterations: iterations}
	at, err := g.Estimate(ctx, g.Root.With(g.Ledger.Best().Columns), fixed, effort)
	if err != nil {
		return err
	}
	var direction []subset.Scored
	for k, value := range at.Point.Values {
		direction = append(direction, subset.Scored{Column: int32(k), Score: -value})
	}
	current := pick(part.columns, s.Solution())
	// About twice the columns of the solution refine it enough, and leave a small MIP.
	leading := pick(at.Point.Columns, subset.Lowest(direction, (3+g.Failures%3)*len(current)/2))
	model := g.ModelAt(at.With(current), fixed)
	if model.Partition, err = partitionBy(model.Tasks, current); err != nil {
		return err
	}
	model.Partition, effort.Aggregated = model.Partition.Cut(refine.TaskSets(leading)), true
	aggregated, err := colgen.Estimate(ctx, model, colgen.Options{Threads: 1}, effort)
	if err != nil {
		return err
	}
	if _, err := part.add(slices.Concat(leading, aggregated.Columns)); err != nil {
		return err
	}
	if err := s.CatchUp(ctx); err != nil {
		return err
	}
	classes := make([][]int32, model.Partition.Len())
	for task, row := range part.row {
		if class, _ := model.Partition.Locate(int32(task)); row >= 0 {
			classes[class] = append(classes[class], row)
		}
	}
	inOrder, err := aggregation.New(part.problem.Tasks(), nil)
	if err == nil {
		_, err = s.SolveNeighbourhood(ctx, inOrder.Reaggregate(classes))
	}
	return err
}

// partitionBy has a class for each of some disjoint columns.
func partitionBy(tasks int, columns []spp.Column) (*aggregation.Partition, error) {
	return aggregation.New(tasks, refine.TaskSets(columns))
}

func pick(columns []spp.Column, indexes []int32) (picked []spp.Column) {
	for _, k := range indexes {
		picked = append(picked, columns[k])
	}
	return picked
}
