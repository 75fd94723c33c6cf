package main

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/spp"
)

func listed(tasks int, side spp.Side, columns []spp.Column) (solver, error) {
	problem, err := spp.NewProblem(tasks, side)
	for k := 0; k < len(columns) && err == nil; k++ {
		err = problem.Add(columns[k])
	}
	return func(ctx context.Context, o *outcome, gap float64) error {
		r, err := integral.Solve(ctx, problem, integral.Options{Gap: gap, OnIncumbent: func(i integral.Incumbent, _ []int) { o.incumbent(i) }})
		if err == nil {
			o.Statistics = r.Statistics
			o.note(o.Cost, r.LowerBound)
		}
		return err
	}, err
}

// listedRoutes are random rounds of nearby customers.
func listedRoutes(random *rand.Rand) (solver, error) {
	const customers, routes, vehicle = 150, 15_000, 50
	places := make([]complex128, customers)
	var columns []spp.Column
	for k := range places {
		places[k] = complex(100*random.Float64()-50, 100*random.Float64()-50)
		columns = append(columns, spp.Column{Cost: math.Round(vehicle + 2*cmplx.Abs(places[k])), Tasks: []int32{int32(k)}})
	}
	for range routes {
		route := []int32{random.Int32N(customers)}
		at, length := places[route[0]], cmplx.Abs(places[route[0]])
		for stops := 3 + random.IntN(6); len(route) < stops; {
			next := random.Int32N(customers)
			if step := cmplx.Abs(places[next] - at); step < 8*(1+random.ExpFloat64()) && !slices.Contains(route, next) {
				route, at, length = append(route, next), places[next], length+step
			}
		}
		columns = append(columns, spp.Column{Cost: math.Round(vehicle + length + cmplx.Abs(at)), Tasks: slices.Sorted(slices.Values(route))})
	}
	return listed(customers, spp.Side{}, columns)
}

// listedCover is like Beasley's random covering problems.
func listedCover(random *rand.Rand) (solver, error) {
	const rows, count, density = 400, 4000, 0.04
	side, columns := spp.Side{Rows: slices.Repeat([]spp.SideRow{{Lower: 1, Upper: math.Inf(1)}}, rows)}, make([]spp.Column, count)
	for j := range columns {
		columns[j].Cost = float64(1 + random.IntN(100))
		for row := range int32(rows) {
			if random.Float64() < density {
				columns[j].Side = append(columns[j].Side, spp.Entry{Row: row, Value: 1})
			}
		}
	}
	return listed(0, side, columns)
}
