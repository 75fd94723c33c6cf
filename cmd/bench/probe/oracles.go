package main

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/gap"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

func generator(model integral.Model) solver {
	return func(ctx context.Context, o *outcome, gap float64) error {
		opts := integral.GenerateOptions{Gap: gap, Progress: o.progress, OnIncumbent: func(i integral.Incumbent, _ []spp.Column) { o.incumbent(i) }}
		r, err := integral.Generate(ctx, model, opts)
		if err == nil {
			o.Statistics = r.Statistics
			o.note(o.Cost, r.LowerBound)
		}
		return err
	}
}

// leg is a bus's way from one place to another.
type leg struct{ bus, from, to, start, end int }

// randomLegs has buses that go round three places all day.
func randomLegs(random *rand.Rand, buses int) (legs []leg) {
	for bus := range buses {
		l := leg{bus: bus, to: random.IntN(3), end: 300 + random.IntN(180)}
		for last := l.end + 600 + random.IntN(420); l.end < last; legs = append(legs, l) {
			l.from, l.to, l.start = l.to, random.IntN(3), l.end+random.IntN(4)*random.IntN(4)
			l.end = l.start + 15 + random.IntN(30)
		}
	}
	slices.SortStableFunc(legs, func(a, b leg) int { return a.start - b.start })
	return legs
}

// shifts are long paths with a guaranteed pay, and a limit on driving without a break.
func shifts(random *rand.Rand) (solver, error) {
	const guarantee, longest, mostDriving, leastBreak, longestWait, change = 390, 600, 240, 30, 70, 30
	legs := randomLegs(random, 10)
	g := paths.Graph{Vertices: make([]paths.Vertex, len(legs)+2), Source: len(legs), Sink: len(legs) + 1, Budget: longest}
	for k, l := range legs {
		g.Vertices[k].Tasks = []int32{int32(k)}
		g.Edges = append(g.Edges, paths.Edge{From: g.Source, To: k, Use: l.end - l.start}, paths.Edge{From: k, To: g.Sink})
		for j, before := range legs[:k] {
			if wait := l.start - before.end; wait >= 0 && wait <= longestWait && before.to == l.from {
				changes := min(max(l.bus-before.bus, before.bus-l.bus), 1)
				g.Edges = append(g.Edges, paths.Edge{From: j, To: k, Cost: float64(change * changes), Use: l.end - before.end})
			}
		}
	}
	type shift struct{ spread, driven int }
	pay := func(spread int) float64 { return float64(2*max(spread, guarantee) + spread) }
	oracle, err := paths.New(g, paths.Resources[shift]{
		Extend: func(s *shift, edge int) (float64, bool) {
			if e := g.Edges[edge]; e.To != g.Sink {
				driving := legs[e.To].end - legs[e.To].start
				if s.spread += e.Use; e.Use-driving >= leastBreak {
					s.driven = 0
				}
				s.driven += driving
			}
			return 0, s.driven <= mostDriving
		},
		Finish:      func(s *shift) (float64, bool) { return pay(s.spread), true },
		LeastFinish: pay,
		Dominates:   func(a, b *shift, _ float64) bool { return a.driven <= b.driven },
		Class:       func(s *shift) int { return s.driven / 60 },
	}, 0)
	return generator(integral.Model{Model: colgen.Model{Tasks: len(legs), Oracle: oracle, MinCost: pay(0)}, CostStep: 1}), err
}

// depots follows the generator of Carpaneto, Dell'Amico, Fischetti and Toth: short routes, and a limit at each depot.
func depots(random *rand.Rand) (solver, error) {
	const trips, count, bus = 300, 4, 10_000
	places := make([]complex128, 100)
	for k := range places {
		places[k] = complex(60*random.Float64(), 60*random.Float64())
	}
	drive := func(from, to int) int { return int(cmplx.Abs(places[from] - places[to])) }
	legs := make([]leg, trips)
	for k := range legs {
		l := leg{from: random.IntN(len(places)), to: random.IntN(len(places)), start: 300 + random.IntN(900)}
		if l.end = l.start + drive(l.from, l.to) + 5 + random.IntN(36); random.IntN(5) < 3 {
			l.to, l.end = l.from, l.start+180+random.IntN(121)
		}
		legs[k] = l
	}
	g := paths.Graph{Vertices: make([]paths.Vertex, count*(trips+1)+2), Source: count * (trips + 1), Sink: count*(trips+1) + 1}
	model := colgen.Model{Tasks: trips, MinCost: bus, CostLimit: 2 * bus * trips}
	for depot := range count {
		home := depot * (trips + 1)
		model.Side.Rows = append(model.Side.Rows, spp.SideRow{Lower: math.Inf(-1), Upper: trips / 3 / count})
		g.Vertices[home].Side, g.Edges = []spp.Entry{{Row: int32(depot), Value: 1}}, append(g.Edges, paths.Edge{From: g.Source, To: home})
		for k, l := range legs {
			v := home + 1 + k
			g.Vertices[v].Tasks = []int32{int32(k)}
			g.Edges = append(g.Edges, paths.Edge{From: home, To: v, Cost: float64(bus + 10*drive(depot, l.from))}, paths.Edge{From: v, To: g.Sink, Cost: float64(10 * drive(l.to, depot))})
			for j, next := range legs {
				if empty := drive(l.to, next.from); l.end+empty <= next.start {
					g.Edges = append(g.Edges, paths.Edge{From: v, To: home + 1 + j, Cost: float64(8*empty + 2*(next.start-l.end))})
				}
			}
		}
	}
	var err error
	model.Oracle, err = paths.New(g, paths.Resources[struct{}]{}, 0)
	return generator(integral.Model{Model: model, CostStep: 1}), err
}

// patterns lists each choice of up to so many sizes that fits a capacity, in increasing order of place.
func patterns(sizes []int, capacity, most int, repeat bool) (all [][]int32) {
	var extend func(chosen []int32, from, left int)
	extend = func(chosen []int32, from, left int) {
		for k := from; k < len(sizes) && len(chosen) < most; k++ {
			if sizes[k] > left {
				continue
			}
			longer, next := append(slices.Clip(chosen), int32(k)), k+1
			if all = append(all, longer); repeat {
				next = k
			}
			extend(longer, next, left-sizes[k])
		}
	}
	extend(nil, 0, capacity)
	return all
}

// triplets are Falkenauer's: items that fill their bins exactly, three to each. The oracle does not enumerate.
func triplets(random *rand.Rand) (solver, error) {
	const bins, capacity = 40, 1000
	var sizes []int
	for range bins {
		first := 380 + random.IntN(111)
		second := 250 + random.IntN((capacity-first)/2-249)
		sizes = append(sizes, first, second, capacity-first-second)
	}
	random.Shuffle(len(sizes), func(a, b int) { sizes[a], sizes[b] = sizes[b], sizes[a] })
	var columns pricing.Explicit
	for _, items := range patterns(sizes, capacity, 3, false) {
		columns = append(columns, spp.Column{Cost: 1, Tasks: items})
	}
	return generator(integral.Model{Model: colgen.Model{Tasks: len(sizes), Oracle: struct{ pricing.Oracle }{columns}, MinCost: 1}, CostStep: 1}), nil
}

// cuttingStock has no tasks, and uses each pattern many times.
func cuttingStock(random *rand.Rand) (solver, error) {
	const widths, roll = 30, 1000
	var model colgen.Model
	var sizes []int
	for range widths {
		sizes = append(sizes, 150+random.IntN(400))
		model.Side.Rows = append(model.Side.Rows, spp.SideRow{Lower: float64(1 + random.IntN(40)), Upper: math.Inf(1)})
	}
	var columns pricing.Explicit
	for _, pieces := range patterns(sizes, roll, roll, true) {
		column := spp.Column{Cost: 1}
		for _, row := range slices.Compact(slices.Clone(pieces)) {
			count := len(slices.DeleteFunc(slices.Clone(pieces), func(other int32) bool { return other != row }))
			column.Side = append(column.Side, spp.Entry{Row: row, Value: float64(count)})
		}
		columns = append(columns, column)
	}
	model.Oracle = columns
	return generator(integral.Model{Model: model, CostStep: 1}), nil
}

// assignment is of Martello and Toth's type C.
func assignment(random *rand.Rand) (solver, error) {
	const agents, jobs = 10, 80
	p := &gap.Problem{}
	for range agents {
		costs, sizes, total := make([]int64, jobs), make([]int64, jobs), int64(0)
		for job := range jobs {
			costs[job], sizes[job] = 10+random.Int64N(41), 5+random.Int64N(21)
			total += sizes[job]
		}
		p.Costs, p.Sizes, p.Capacities = append(p.Costs, costs), append(p.Sizes, sizes), append(p.Capacities, total*8/10/agents)
	}
	return func(ctx context.Context, o *outcome, _ float64) error {
		r, err := gap.Solve(ctx, p, gap.Options{OnIncumbent: o.incumbent})
		if err == nil {
			o.Statistics = r.Statistics
			o.note(r.Cost, r.Bound)
		}
		return err
	}, nil
}
