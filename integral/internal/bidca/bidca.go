package bidca

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/spp"
)

// Settings are those of integral.Aggregation, with what the model says of its columns.
type Settings struct {
	ClassesPerColumn, Iterations int
	Growth                       float64
	// Runs divides a column's tasks as integral.Model describes.
	Runs func(spp.Column) ([][]int32, error)
	// First, if set, is the partition of an estimate that has no point to take one from.
	First *aggregation.Partition
}

// Method is an estimator that changes its partition every few iterations.
type Method struct {
	Problem  *relaxation.Problem
	Settings Settings
	Random   *rand.Rand
}

// Estimate implements [relaxation.Estimator]. It stops once a new partition has gained little or, if the effort sets
// no limit, once the point is good enough to dive from. Proofs and small problems are left to the whole problem.
func (m Method) Estimate(
	ctx context.Context, from *relaxation.Node, fixed []spp.Column, effort colgen.Effort,
) (*relaxation.Node, error) {
	const mostRounds, slightGain, slightMiss = 6, 0.012, 0.2
	if effort.Prove || m.Problem.Free(fixed) <= m.Problem.Plan.Aggregation.WholeTasks {
		return m.Problem.Estimate(ctx, from, fixed, effort)
	}
	at, err := m.start(ctx, from, fixed, effort)
	each, before, isOpen := m.Settings.Iterations, math.Inf(1), effort.MaxIterations == 0
	for left := cmp.Or(effort.MaxIterations, mostRounds*each); left > 0 && err == nil; left -= each {
		if !at.Aggregated || at.Age >= each || before < math.Inf(1) {
			if at, err = m.repartition(ctx, at, fixed, nil); err != nil { // steps 1 to 4
				return nil, err
			}
		}
		effort.MaxIterations = min(left, each)
		if at, err = m.Problem.EstimateAggregated(ctx, at, fixed, effort); err != nil { // step 5
			break
		}
		gain := math.Abs(before - at.Value)
		if gain < effort.Error || isOpen && gain < slightGain*math.Abs(at.Value) && m.miss(at) < slightMiss {
			break
		}
		before = at.Value
	}
	return at, err
}

// start returns a node with a partition, or with a point to take one from.
func (m Method) start(
	ctx context.Context, from *relaxation.Node, fixed []spp.Column, effort colgen.Effort,
) (*relaxation.Node, error) {
	const iterations = 4
	switch hasPoint := from.Point.Columns != nil; {
	case !hasPoint && m.Settings.First != nil:
		return from.KeptTo(m.Settings.First), nil
	case hasPoint && 3*m.Problem.Free(fixed) >= 2*m.Problem.Free(from.Fixed): // most of the point is left
		return from, nil
	}
	rough := colgen.Effort{Error: effort.Error, GuessError: effort.GuessError, MaxIterations: iterations, Descend: true}
	return m.Problem.Estimate(ctx, from, fixed, rough)
}

// miss returns the mean square by which a node's point misses the free tasks.
func (m Method) miss(n *relaxation.Node) float64 {
	left := slices.Repeat([]float64{1}, m.Problem.Model.Tasks)
	values := slices.Concat(n.Point.Values, slices.Repeat([]float64{1}, len(n.Fixed)))
	for k, column := range slices.Concat(n.Point.Columns, n.Fixed) {
		for _, task := range column.Tasks {
			left[task] -= values[k]
		}
	}
	return floats.Dot(left, left) / float64(m.Problem.Free(n.Fixed))
}

// EstimateAround runs one round, on a partition with which some columns are compatible.
func (m Method) EstimateAround(
	ctx context.Context, from *relaxation.Node, fixed, compatible []spp.Column, effort colgen.Effort,
) (*relaxation.Node, error) {
	from, err := m.repartition(ctx, from.With(compatible), fixed, compatible)
	if err != nil {
		return nil, err
	}
	return m.Problem.EstimateAggregated(ctx, from, fixed, effort)
}

// Fixed is an estimator whose partition never changes. It holds while more tasks are free than it has classes.
type Fixed struct {
	Problem   *relaxation.Problem
	Partition *aggregation.Partition
}

// Estimate implements [relaxation.Estimator].
func (f Fixed) Estimate(
	ctx context.Context, from *relaxation.Node, fixed []spp.Column, effort colgen.Effort,
) (*relaxation.Node, error) {
	if f.Problem.Free(fixed) > min(f.Partition.Len(), f.Problem.Plan.Aggregation.FixedTasks) {
		return f.Problem.EstimateAggregated(ctx, from.KeptTo(f.Partition), fixed, effort)
	}
	whole := *f.Problem
	whole.Model.Partition = f.Partition
	return whole.Estimate(ctx, from, fixed, effort)
}
