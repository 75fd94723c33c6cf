package lns

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/integral/internal/state"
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
	owner := slices.Repeat([]int{-1}, s.Problem.Model.Tasks)
	for k, column := range columns {
		for _, task := range column.Tasks {
			owner[task] = k
		}
	}
	duals, guide, err := guideFor(ctx, s, owner)
	if err != nil {
		return nil, err
	}
	waste, scale := make([]float64, len(columns)), 0.0
	for k, column := range columns {
		waste[k], scale = max(duals.ReducedCost(column), 0), scale+math.Abs(column.Cost)/float64(len(columns))
	}
	freed := make([]bool, len(columns))
	for range size {
		weights := affinities(guide, owner, freed)
		for k := range weights {
			weights[k] = (weights[k] + 1e-6) * (waste[k] + scale/50 + 1e-9)
			if freed[k] {
				weights[k] = 0
			}
		}
		freed[draw(s.Random, weights)] = true
	}
	var fixed []spp.Column
	for k, column := range columns {
		if !freed[k] {
			fixed = append(fixed, column)
		}
	}
	return fixed, nil
}

// guideFor returns duals and a fractional solution to steer by: the relaxation's, or
// before there is one the guessed duals and columns that cover the unowned tasks.
func guideFor(ctx context.Context, s *state.Snapshot, owner []int) (spp.Duals, spp.Fractional, error) {
	if s.Root != nil {
		return s.Root.Duals, s.Root.Point, nil
	}
	origin := s.Problem.Origin()
	request := pricing.Request{Duals: s.Problem.Own(origin.Duals).Clone(), Threshold: math.MaxFloat64, Limit: len(owner)}
	reward := floats.Norm(request.Duals.Tasks, math.Inf(1)) + 1
	for task, k := range owner {
		if k < 0 {
			request.Duals.Tasks[task] += reward
		}
	}
	priced, err := s.Problem.Model.Oracle.Price(ctx, request)
	ones := slices.Repeat([]float64{1}, len(priced.Columns))
	return origin.Duals, spp.Fractional{Columns: priced.Columns, Values: ones}, err
}

// affinities weighs each owner of tasks by how much the guide joins them to free ones.
func affinities(guide spp.Fractional, owner []int, freed []bool) []float64 {
	weights := make([]float64, len(freed))
	for j, column := range guide.Columns {
		free := 0.0
		for _, task := range column.Tasks {
			if owner[task] < 0 || freed[owner[task]] {
				free++
			}
		}
		size := float64(len(column.Tasks))
		for _, task := range column.Tasks {
			if owner[task] >= 0 && free > 0 {
				weights[owner[task]] += guide.Values[j] * free * free / (size * size * size)
			}
		}
	}
	return weights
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
