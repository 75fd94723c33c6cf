package relaxation

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/integral/internal/coarse"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/refine"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Aggregation is bi-dynamic constraint aggregation: the master and pricing both keep to a partition,
// which is made anew every few iterations. The settings are those of integral.Aggregation.
type Aggregation struct {
	ClassesPerColumn, Iterations int
	Growth                       float64
	// Runs divides a column's tasks as integral.Model describes.
	Runs   func(spp.Column) ([][]int32, error)
	Random *rand.Rand
	// InUse says that large estimates are aggregated, unless they are to prove a bound.
	InUse bool
	// First, if set, is the partition of an estimate that has no point to take one from.
	First *aggregation.Partition
	// Kept, if set, is a partition that never changes. It holds while more tasks are free than it has classes.
	Kept *aggregation.Partition
}

// estimateInRounds gives each partition a few iterations. It stops once a new one has gained little,
// or if the effort sets no limit once the point is good enough to dive from.
func (r *Relaxer) estimateInRounds(ctx context.Context, from *Node, fixed []spp.Column, effort colgen.Effort) (_ *Node, err error) {
	const mostRounds, slightGain, slightMiss = 8, 0.006, 0.03
	const wholeIterations = 4
	if first := r.Aggregation.First; first != nil && from.Point.Columns == nil {
		from = from.keptTo(first)
	} else if from.Point.Columns == nil || 3*r.Free(fixed) < 2*r.Free(from.Fixed) {
		// There is no point to take a partition from, or little is left of it.
		rough := colgen.Effort{Error: effort.Error, GuessError: effort.GuessError, MaxIterations: wholeIterations, MaxRows: 1}
		if from, err = r.estimate(ctx, r.whole(from), fixed, rough); err != nil {
			return from, err
		}
	}
	each, before, isOpen := r.Aggregation.Iterations, math.Inf(1), effort.MaxIterations == 0
	effort.Aggregated = true
	for left := cmp.Or(effort.MaxIterations, mostRounds*each); left > 0; left -= each {
		if !from.aggregated || from.age >= each || before < math.Inf(1) {
			if from, err = r.regroup(ctx, from, fixed, nil); err != nil {
				return nil, err
			}
		}
		effort.MaxIterations = min(left, each)
		if from, err = r.estimate(ctx, from, fixed, effort); err != nil {
			return from, err
		}
		if gain := math.Abs(before - from.Value); gain < effort.Error || isOpen && gain < slightGain*math.Abs(from.Value) && r.miss(from) < slightMiss {
			break
		}
		before = from.Value
	}
	return from, nil
}

// miss returns the mean square by which a node's point misses the free tasks.
func (r *Relaxer) miss(n *Node) float64 {
	left := slices.Repeat([]float64{1}, r.Model.Tasks)
	values := slices.Concat(n.Point.Values, slices.Repeat([]float64{1}, len(n.Fixed)))
	for k, column := range slices.Concat(n.Point.Columns, n.Fixed) {
		for _, task := range column.Tasks {
			left[task] -= values[k]
		}
	}
	return floats.Dot(left, left) / float64(r.Free(n.Fixed))
}

func (n *Node) keptTo(partition *aggregation.Partition) *Node {
	n = n.With(nil)
	n.Partition, n.aggregated = partition, true
	return n
}

// whole returns a node that keeps to no partition.
func (r *Relaxer) whole(n *Node) *Node {
	if n.aggregated {
		n = n.With(nil)
		n.aggregated, n.Partition = false, cmp.Or(r.Aggregation.Kept, r.Model.Partition)
	}
	return n
}

// regroup gives a node a new partition. It joins the tasks that the node's point mostly does one after the
// other, and then cuts the classes where the whole problem's best columns ask. Any columns given stay compatible.
func (r *Relaxer) regroup(ctx context.Context, from *Node, fixed, compatible []spp.Column) (_ *Node, err error) {
	// The old classes count as a column of some value, so that those which the point covers too little stay.
	const usesOfATask, inertia = 3, 0.3
	n, taken := from.With(nil), cover.By(r.Model.Tasks, fixed)
	n.Columns = slices.DeleteFunc(n.Columns, func(c spp.Column) bool { return taken.Meets(c.Tasks) })
	var asking []spp.Column
	if from.aggregated {
		if err := r.priceWhole(ctx, n, taken); err != nil {
			return nil, err
		}
		asking = slices.Concat(dual.Lower(n.Duals.Clone(), n.incompatible), refine.SpreadOut(n.incompatible, r.Model.Tasks, usesOfATask))
	}
	flow, columns, entries := coarse.NewFlow(r.Model.Tasks), 0.0, 0.0
	values := slices.Concat(make([]float64, len(compatible)), n.Point.Values)
	for k, column := range slices.Concat(compatible, n.Point.Columns) {
		if taken.Meets(column.Tasks) {
			continue
		}
		runs, err := r.Aggregation.Runs(column)
		if err != nil {
			return nil, err
		}
		flow.Add(runs, values[k], compatible == nil || k < len(compatible))
		columns, entries = columns+values[k], entries+values[k]*float64(len(column.Tasks))
	}
	for class := 0; from.aggregated && class < from.Partition.Len(); class++ {
		if run := from.Partition.Class(class); !taken.Meets(run) {
			flow.Add([][]int32{run}, inertia, compatible == nil)
		}
	}
	free := r.Free(fixed)
	classes := int(float64(r.Aggregation.ClassesPerColumn*free) * columns / max(entries, 1e-9))
	partition, err := coarse.Join(r.Model.Tasks, flow.Links(r.Aggregation.Random), free-classes)
	if err != nil {
		return nil, err
	}
	n.Partition = refine.Until(partition, asking, partition.Len()+int(r.Aggregation.Growth*float64(classes)))
	n.aggregated, n.age, n.Stiffness = true, 0, cmp.Or(n.Stiffness, tuning.Relaxation.Stiffness)
	return n, nil
}

// priceWhole shares each class's dual among its tasks by shortest paths, so that few known columns
// price out, and then asks the whole problem for those that do. The node keeps its own duals:
// the shares fit only the known columns, and from one partition to the next their errors would add up.
func (r *Relaxer) priceWhole(ctx context.Context, n *Node, taken cover.Set) error {
	shared, err := dualdisagg.Disaggregate(ctx, n.Partition, n.Duals, slices.Concat(n.Columns, n.incompatible), r.Options.Disaggregation)
	if err != nil {
		return err
	}
	request := pricing.Request{Duals: shared.Duals, Limit: tuning.Columns(len(taken.Missing()))}
	for task, isTaken := range taken {
		if isTaken {
			request.Duals.Tasks[task] = math.Inf(-1)
		}
	}
	work.Checkpoint(ctx)
	priced, err := boxOracle{n.oracle, len(r.Model.Side.Rows)}.Price(ctx, request)
	n.incompatible, n.Columns = dual.Best(priced.Columns, n.Duals, 0), append(n.Columns, priced.Columns...)
	return err
}

// TryAggregation puts it in use if it pays: if columns are long, if the oracle is a heuristic
// or one that offers links, and if that oracle keeps to a partition when it is asked to. The links may be nil.
func (r *Relaxer) TryAggregation(ctx context.Context, links func() [][2]int32) error {
	origin := r.Origin()
	oracle, request := boxOracle{r.Model.Oracle, len(r.Model.Side.Rows)}, pricing.Request{Duals: origin.Duals, Threshold: math.MaxFloat64}
	request.Limit = tuning.Columns(r.Model.Tasks)
	whole, err := oracle.Price(ctx, request)
	if err != nil || len(whole.Columns) == 0 || whole.Exhaustive && links == nil {
		return err
	}
	r.Model.Columns = slices.Concat(r.Model.Columns, whole.Columns)
	flow, length := coarse.NewFlow(r.Model.Tasks), float64(subset.Entries(whole.Columns))/float64(len(whole.Columns))
	if length < 2*float64(r.Aggregation.ClassesPerColumn) {
		return nil
	}
	for _, column := range refine.SpreadOut(whole.Columns, r.Model.Tasks, 0) {
		runs, err := r.Aggregation.Runs(column)
		if err != nil {
			return err
		}
		flow.Add(runs, 1, true)
	}
	if request.Partition, err = coarse.Join(r.Model.Tasks, flow.Links(r.Aggregation.Random), r.Model.Tasks); err != nil {
		return err
	}
	request.Penalty = math.Inf(1)
	kept, err := oracle.Price(ctx, request)
	r.Aggregation.InUse = !slices.ContainsFunc(kept.Columns, func(c spp.Column) bool {
		return request.Partition.Incompatibility(c.Tasks) > 0 && !colgen.Uncovered(c)
	})
	if err != nil || !r.Aggregation.InUse || links == nil {
		return err
	}
	if offered := links(); len(offered) > 0 {
		classes := float64(r.Aggregation.ClassesPerColumn*r.Model.Tasks) / length
		r.Aggregation.First, err = coarse.Join(r.Model.Tasks, offered, r.Model.Tasks-int(classes))
	}
	return err
}

// EstimateAround keeps to a new partition, with which some columns are compatible.
func (r *Relaxer) EstimateAround(ctx context.Context, from *Node, fixed, compatible []spp.Column, effort colgen.Effort) (*Node, error) {
	from, err := r.regroup(ctx, from.With(compatible), fixed, compatible)
	if err != nil {
		return nil, err
	}
	effort.Aggregated = true
	return r.estimate(ctx, from, fixed, effort)
}
