package lns

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Destroy returns disjoint columns less about size that belong together. It begins
// with the tasks that they leave uncovered, or else with a wasteful column, and
// frees those whose tasks the relaxation would combine with what is free.
func Destroy(ctx context.Context, s *state.Snapshot, columns []spp.Column, size int) ([]spp.Column, error) {
	if size == 0 {
		return columns, nil
	} else if size >= len(columns) {
		return nil, nil
	}
	g, err := guideFor(ctx, s, columns)
	if err != nil {
		return nil, err
	}
	return g.destroy(columns, size, nil, s.Random), nil
}

// guide is duals and a fractional solution to steer by.
type guide struct {
	duals spp.Duals
	point spp.Fractional
}

// destroy is Destroy, which frees the columns that have a reserved task only if it must. The set may be nil.
func (g guide) destroy(columns []spp.Column, size int, reserved cover.Set, random *rand.Rand) (fixed []spp.Column) {
	const reluctance = 1e-9
	a := newAffinities(g.point, columns, len(g.duals.Tasks))
	appeal, scale := make([]float64, len(columns)), 0.0
	for _, column := range columns {
		scale += math.Abs(column.Cost) / float64(len(columns))
	}
	for k, column := range columns {
		appeal[k] = max(g.duals.ReducedCost(column), 0) + scale/50 + 1e-9
		if reserved != nil && reserved.Meets(column.Tasks) {
			appeal[k] *= reluctance
		}
	}
	weights := make([]float64, len(columns))
	for range min(size, len(columns)) {
		for k := range weights {
			weights[k] = (a.weights[k] + 1e-6) * appeal[k]
		}
		k := draw(random, weights)
		appeal[k] = 0
		a.free(columns[k].Tasks)
	}
	for k, column := range columns {
		if appeal[k] > 0 {
			fixed = append(fixed, column)
		}
	}
	return fixed
}

// guideFor returns the relaxation or, before there is one, the guessed duals and priced columns that cover the tasks
// which some columns leave.
func guideFor(ctx context.Context, s *state.Snapshot, columns []spp.Column) (guide, error) {
	if s.Root != nil {
		return guide{s.Root.Duals, s.Root.Point}, nil
	}
	origin, tasks := s.Problem.Origin(), s.Problem.Model.Tasks
	request := pricing.Request{Duals: s.Problem.Own(origin.Duals).Clone(), Threshold: math.MaxFloat64, Limit: tasks}
	reward := floats.Norm(request.Duals.Tasks, math.Inf(1)) + 1
	for _, task := range cover.By(tasks, columns).Missing() {
		request.Duals.Tasks[task] += reward
	}
	priced, err := s.Problem.Model.Oracle.Price(ctx, request)
	ones := slices.Repeat([]float64{1}, len(priced.Columns))
	return guide{origin.Duals, spp.Fractional{Columns: priced.Columns, Values: ones}}, err
}

// affinities weigh each column of a solution by how much a point joins its tasks to free ones. A column of the point
// with the value x and n tasks, of which f are free, gives x·f²/n³ for each of its tasks.
type affinities struct {
	point   spp.Fractional
	weights []float64
	// owner and users are by task: the solution's column or -1, and the point's columns.
	owner []int32
	users [][]int32
	// freed is by the point's column: its f.
	freed []float64
}

func newAffinities(point spp.Fractional, columns []spp.Column, tasks int) *affinities {
	a := &affinities{
		point: point, weights: make([]float64, len(columns)), owner: slices.Repeat([]int32{-1}, tasks),
		users: make([][]int32, tasks), freed: make([]float64, len(point.Columns)),
	}
	for k, column := range columns {
		for _, task := range column.Tasks {
			a.owner[task] = int32(k)
		}
	}
	for j, column := range point.Columns {
		for _, task := range column.Tasks {
			a.users[task] = append(a.users[task], int32(j))
		}
	}
	a.free(cover.By(tasks, columns).Missing())
	return a
}

func (a *affinities) free(tasks []int32) {
	var touched []int32
	for _, task := range tasks {
		touched = append(touched, a.users[task]...)
	}
	slices.Sort(touched)
	for len(touched) > 0 {
		j := touched[0]
		more, _ := slices.BinarySearch(touched, j+1)
		column, before := a.point.Columns[j], a.freed[j]
		size := float64(len(column.Tasks))
		a.freed[j], touched = before+float64(more), touched[more:]
		rise := a.point.Values[j] * (a.freed[j]*a.freed[j] - before*before) / (size * size * size)
		for _, task := range column.Tasks {
			if a.owner[task] >= 0 {
				a.weights[a.owner[task]] += rise
			}
		}
	}
}

// draw picks an index at random, in proportion to weights of which some are positive.
func draw(random *rand.Rand, weights []float64) (chosen int) {
	total := 0.0
	for k, weight := range weights {
		total += weight
		if weight > 0 && random.Float64()*total <= weight {
			chosen = k
		}
	}
	return chosen
}
