package bidca

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// At equal shares the known column prices out. Once the first task's share is down to 2, only the other does.
func TestDisaggregatedDualsPriceTheWholeProblemAndGoNoFurther(t *testing.T) {
	known, other := spp.Column{Cost: 2, Tasks: []int32{0}}, spp.Column{Cost: 7, Tasks: []int32{1}}
	r := &relaxation.Problem{Model: colgen.Model{
		Tasks: 2, Oracle: pricing.Explicit{known, other}, Columns: []spp.Column{known},
		Guess: spp.Duals{Tasks: []float64{5, 5}},
	}}
	n := r.Origin().KeptTo(testkit.Must(aggregation.New(2, [][]int32{{0, 1}}))(t))
	testkit.NoError(t, Method{Problem: r}.priceWhole(t.Context(), n, make(cover.Set, 2)))
	if len(n.Incompatible) != 1 || !n.Incompatible[0].Equal(other) || !slices.Equal(n.Duals.Tasks, []float64{5, 5}) {
		t.Errorf("the whole problem offered %v, and the node has the duals %v", n.Incompatible, n.Duals.Tasks)
	}
}

// recording notes the requests that an oracle gets.
type recording struct {
	pricing.Explicit
	whole, kept int
}

func (r *recording) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	if math.IsInf(request.Penalty, 1) && request.Partition != nil {
		r.kept++
	} else {
		r.whole++
	}
	return r.Explicit.Price(ctx, request)
}

// The first classes are runs of ten tasks, where the best columns have twelve.
func TestRoundsReachTheRelaxationOnAFractionOfTheRows(t *testing.T) {
	const tasks, best, first = 360, 12, 10
	oracle, classes := &recording{}, make([][]int32, tasks/first)
	for from := range int32(tasks) {
		classes[from/first] = append(classes[from/first], from)
		for length := int32(1); length <= best && from+length <= tasks; length++ {
			oracle.Explicit = append(oracle.Explicit, spp.Column{Cost: 100, Tasks: subset.Range(int(from + length))[from:]})
		}
	}
	model := colgen.Model{
		Tasks: tasks, Oracle: oracle, MaxColumns: tasks, Guess: spp.Duals{Tasks: slices.Repeat([]float64{9}, tasks)},
	}
	mostRows := 0
	p := &relaxation.Problem{
		Model: model, Ledger: ledger.NewGenerated(model, 0, 0, 0, nil),
		Plan:    plan.ForSearch(t.Context(), plan.Model{Tasks: tasks}),
		Options: colgen.Options{Progress: func(p colgen.Progress) { mostRows = max(mostRows, p.Rows) }},
	}
	settings := Settings{
		ClassesPerColumn: 4, Iterations: 6, Growth: 0.5, First: testkit.Must(aggregation.New(tasks, classes))(t),
		Runs: func(c spp.Column) ([][]int32, error) { return [][]int32{c.Tasks}, nil },
	}
	ctx, spent := work.Count(t.Context())
	method := Method{p, settings, rand.New(rand.NewPCG(1, 0))}
	at := testkit.Must(method.Estimate(ctx, p.Origin(), nil, colgen.Effort{MaxIterations: 90}))(t)
	if at.Value > 1.05*100*tasks/best || 3*mostRows > 2*tasks || oracle.kept < 3*oracle.whole || spent() > 8e7 {
		t.Errorf("it reaches %v on up to %d rows, after %d calls that keep to classes, %d others and %g of work",
			at.Value, mostRows, oracle.kept, oracle.whole, spent())
	}
}

func TestANewPartitionIsCutWhereTheWholeProblemAsks(t *testing.T) {
	used, better := spp.Column{Cost: 40, Tasks: subset.Range(4)}, spp.Column{Cost: 1, Tasks: []int32{0}}
	model := colgen.Model{
		Tasks: 4, Oracle: pricing.Explicit{used, better}, Guess: spp.Duals{Tasks: []float64{10, 10, 10, 10}},
	}
	p := &relaxation.Problem{Model: model}
	at := p.Origin().KeptTo(testkit.Must(aggregation.New(4, [][]int32{used.Tasks}))(t))
	at.Point = spp.Fractional{Columns: []spp.Column{used}, Values: []float64{1}}
	settings := Settings{ClassesPerColumn: 1, Growth: 1, Runs: func(c spp.Column) ([][]int32, error) {
		return [][]int32{c.Tasks}, nil
	}}
	next := testkit.Must(Method{p, settings, rand.New(rand.NewPCG(1, 0))}.repartition(t.Context(), at, nil, nil))(t)
	if next.Partition.Len() != 2 || next.Partition.Incompatibility(better.Tasks) > 0 {
		t.Errorf("it has %d classes, of which the first is %v", next.Partition.Len(), next.Partition.Class(0))
	}
}
