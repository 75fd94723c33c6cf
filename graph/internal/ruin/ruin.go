// Package ruin is a local search for routes: slack induction by string removals (Christiaens and Vanden Berghe, 2020).
//
// Each step removes a few strings of vertices that lie near one another, puts their tasks back greedily with an
// occasional blink, and is accepted as in simulated annealing. It uses only edges that join two vertices directly, and
// never adds a vertex that has no task. So it is strong on dense graphs, as in vehicle routing, and leaves the rest to
// column generation.
package ruin

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/internal/windows"
	"github.com/partita-solver/partita/internal/work"
)

// MostVertices limits a problem, whose edges are held in square tables.
const MostVertices = 2048

// Problem is a graph whose tasks are to be covered.
type Problem struct {
	// Tasks are by vertex, and Prices by task: what leaving it out costs, or +Inf.
	Tasks     [][]int32
	Prices    []float64
	Edges     []windows.Edge
	Costs     []float64
	Resources []windows.Resource
	Kinds     []Kind
}

// Kind is a class of routes, whose source and sink are its own.
type Kind struct {
	Source, Sink int32
	Fewest, Most int
	// Shortfall is the cost of each route that is lacking, or +Inf.
	Shortfall float64
	// Charge returns what a route's last levels cost.
	Charge func(levels []float64) float64
}

// Route is a path of some kind.
type Route struct {
	Kind  int
	Edges []int32
}

// Network is a problem with its tables. Nothing in it changes.
type Network struct {
	Problem
	// These have a row for each vertex. cheapest has its best edge to each other, or -1. leaving has the costs of those
	// edges, and entering of those to it.
	cheapest          [][]int32
	leaving, entering [][]float64
	// near has each vertex and then its nearest others, and places has the vertices of each task.
	near, places [][]int32
	// penalty stands for an infinite price.
	penalty float64
}

// NewNetwork takes a problem, which must then not change.
func NewNetwork(p Problem) *Network {
	const mostNear = 60
	n, size := &Network{Problem: p, places: make([][]int32, len(p.Prices)), penalty: 1}, len(p.Tasks)
	for range size {
		n.cheapest = append(n.cheapest, slices.Repeat([]int32{-1}, size))
		n.leaving = append(n.leaving, slices.Repeat([]float64{math.Inf(1)}, size))
		n.entering = append(n.entering, slices.Repeat([]float64{math.Inf(1)}, size))
	}
	isTerminal := make([]bool, size)
	for _, kind := range p.Kinds {
		isTerminal[kind.Source], isTerminal[kind.Sink] = true, true
	}
	for k, e := range p.Edges {
		if cost := p.Costs[k]; cost < n.leaving[e.From][e.To] {
			n.cheapest[e.From][e.To], n.leaving[e.From][e.To], n.entering[e.To][e.From] = int32(k), cost, cost
			n.penalty = max(n.penalty, 10*math.Abs(cost))
		}
	}
	var inner []int32
	for v := range int32(size) {
		for k := 0; k < len(p.Tasks[v]) && !isTerminal[v]; k++ {
			n.places[p.Tasks[v][k]] = append(n.places[p.Tasks[v][k]], v)
		}
		if len(p.Tasks[v]) > 0 && !isTerminal[v] {
			inner = append(inner, v)
		}
	}
	n.near = make([][]int32, size)
	for _, v := range inner {
		distance := func(other int32) float64 {
			if other == v {
				return math.Inf(-1)
			}
			return min(n.leaving[v][other], n.entering[v][other])
		}
		byDistance := func(a, b int32) int { return cmp.Compare(distance(a), distance(b)) }
		n.near[v] = slices.Clone(slices.SortedStableFunc(slices.Values(inner), byDistance)[:min(len(inner), mostNear)])
	}
	return n
}

// Search anneals from some routes, for about so much work. It returns the best that it met, which may leave out tasks
// that have no price. It passes through checkpoints.
func (n *Network) Search(ctx context.Context, start []Route, effort float64, random *rand.Rand) ([]Route, error) {
	const cooling, stepsPerCheck, workPerStep = 0.01, 64, 300
	s := newSearch(n, start, random)
	s.recreate()
	s.accept()
	best, least, heat := s.current(), s.cost, s.typicalCost()*(0.3+0.7*random.Float64())
	for spent := 0.0; spent < effort; {
		temperature := heat * math.Pow(cooling, spent/effort)
		for range stepsPerCheck {
			s.spent += workPerStep
			s.ruin()
			s.recreate()
			if s.costNow() >= s.cost-temperature*math.Log(1-random.Float64()) {
				s.undo()
				continue
			}
			s.accept()
			if s.cost < least {
				best, least = s.current(), s.cost
			}
		}
		work.Spend(ctx, s.spent)
		spent, s.spent = spent+float64(s.spent), 0
		work.Checkpoint(ctx)
		if ctx.Err() != nil {
			break
		}
	}
	return best, ctx.Err()
}
