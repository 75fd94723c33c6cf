// Package paths prices columns that are paths, under resources of the caller's own type.
//
// It is a labelling algorithm with completion bounds. A quick request keeps a few labels at each
// vertex, and a more rigorous one keeps more; each answer has a floor that allows for those dropped.
// On a graph with cycles it searches ng-paths, whose memories grow
// until the best is elementary.
package paths

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/partita-solver/partita/internal/columns/entries"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Resources say what a path must remember, as a value of type R, and which paths are allowed. Every
// function may be nil, and is called from several goroutines at once.
//
// Extend and Finish may add to a path's cost, but never take from it: the edges' costs must be a
// lower bound. The nearer that is, the faster the search.
type Resources[R any] struct {
	// Start is the state at the source.
	Start R
	// Extend changes a state, in place, as its path takes an edge. It reports whether the path may.
	Extend func(state *R, edge int) (extra float64, allowed bool)
	// Finish is called after Extend on an edge to the sink.
	Finish func(state *R) (extra float64, allowed bool)
	// LeastFinish is at most what Finish asks of any path that has used so much of the budget. Completion
	// bounds allow for it, which makes a cost such as a guaranteed day's pay far quicker to search.
	LeastFinish func(use int) float64
	// Dominates compares two paths to one vertex, of which a is cheaper by lead and has used no
	// more of the budget. It may say yes only if a is allowed to go on in every way that b is, with
	// extras at most lead dearer. Nil always says yes; the first search tries that on random
	// paths, and fails if two contradict it.
	Dominates func(a, b *R, lead float64) bool
	// Class groups like states. A heuristic search keeps only the best few of a class at a vertex,
	// which leaves room for paths that are dear so far, such as those that have had their break.
	Class func(state *R) int
}

// Oracle is a [pricing.Oracle] and a [pricing.Enumerator].
type Oracle[R any] struct {
	resources Resources[R]
	prices    prices
	memories  memories
	// labels and those that are fresh are by vertex. They and the workers outlast a search for their space.
	labels   [][]label[R]
	fresh    [][]stub
	workers  []worker[R]
	searches int32
	audited  func() error
}

// New checks a graph, which must then not change. Zero threads means one for each processor; the
// answers are the same for any number.
func New[R any](graph Graph, resources Resources[R], threads int) (*Oracle[R], error) {
	n, err := newNetwork(graph, resources.LeastFinish)
	if err != nil {
		return nil, err
	}
	workers := parallel.Workers(threads)
	o := &Oracle[R]{
		resources: resources, prices: prices{network: n, workers: workers}, memories: newMemories(n),
		labels: make([][]label[R], len(n.in)), fresh: make([][]stub, len(n.in)), workers: make([]worker[R], workers),
	}
	o.audited = sync.OnceValue(o.auditDominance)
	return o, nil
}

// tier limits the labels at a vertex, in all and in each class. Where there are classes, it also
// limits the edges to try besides those by which a label was lately kept.
type tier struct{ labels, perClass, edges int }

// tiersOf returns those to try in turn, until one finds plenty.
func tiersOf(rigour pricing.Rigour) []tier {
	switch rigour {
	case pricing.Quick:
		return []tier{{16, 1, 16}, {128, 1, 16}}
	case pricing.Careful:
		return []tier{{256, 4, 48}}
	case pricing.Bounded:
		return []tier{{4000, 4000, math.MaxInt32}}
	}
	return []tier{{math.MaxInt32, math.MaxInt32, math.MaxInt32}}
}

// Price searches as hard as the request asks, and honours its penalty.
func (o *Oracle[R]) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	const verticesPerColumn = 6 // in an answer that is plenty
	if err := cmp.Or(o.audited(), o.prices.set(ctx, request)); err != nil {
		return pricing.Result{}, err
	}
	varied := o.disjoint(request)
	if request.Limit > 0 {
		varied = varied[:min(len(varied), request.Limit/2)]
	}
	for tiers := tiersOf(request.Rigour); ; {
		o.searches++
		s := search[R]{Oracle: o, tier: tiers[0], threshold: request.Threshold}
		if err := s.run(ctx); err != nil {
			return pricing.Result{}, err
		}
		result, revisiting := s.result(request.Limit - len(varied))
		// A cycle is ruled out for later searches, and for this one if it hides what is wanted.
		if o.memories.forbid(revisiting) && (len(result.Columns) == 0 || request.Rigour == pricing.Exact && !result.Exhaustive) {
			continue
		}
		if len(tiers) > 1 && !result.Exhaustive && verticesPerColumn*len(result.Columns) < o.prices.opened {
			tiers = tiers[1:]
			continue
		}
		if result.Columns = append(result.Columns, varied...); o.prices.penalty > 0 {
			return pricing.Result{Columns: result.Columns}, nil
		}
		return result, nil
	}
}

var (
	errNegativeExtra = errors.New("the resources returned an extra cost that is negative or not a number")
	errFalseLeast    = errors.New("the resources' Finish asked for less than their LeastFinish")
)

// extend takes a state along an arc into a vertex, where it has used so much. It returns the extra cost, or +Inf.
func (o *Oracle[R]) extend(state *R, edge, to, use int32) (extra float64, err error) {
	allowed, last := true, 0.0
	if o.resources.Extend != nil {
		extra, allowed = o.resources.Extend(state, int(edge))
	}
	if allowed && int(to) == o.prices.Sink && o.resources.Finish != nil {
		last, allowed = o.resources.Finish(state)
	}
	if !allowed {
		return math.Inf(1), nil
	}
	if !(extra >= 0 && last >= 0) {
		return math.Inf(1), errNegativeExtra
	}
	if int(to) == o.prices.Sink && last < o.prices.finishes[(int32(o.prices.Budget)-use)/o.prices.unit] {
		return math.Inf(1), errFalseLeast
	}
	return extra + last, nil
}

// columnOf returns that of a path from the source to the sink, given by its edges, and whether the
// path is allowed.
func (o *Oracle[R]) columnOf(edges []int32) (column spp.Column, allowed bool) {
	g, state, use := &o.prices.Graph, o.resources.Start, 0
	at := g.Source
	column.Tasks, column.Path = slices.Clone(g.Vertices[at].Tasks), slices.Clone(edges)
	side := slices.Clone(g.Vertices[at].Side)
	for _, k := range edges {
		if k < 0 || int(k) >= len(g.Edges) || g.Edges[k].From != at {
			return spp.Column{}, false
		}
		at, use = g.Edges[k].To, use+g.Edges[k].Use
		extra, _ := o.extend(&state, k, int32(at), int32(min(use, o.prices.budget))) // an error comes with +Inf
		if column.Cost += g.Edges[k].Cost + extra; math.IsInf(extra, 1) {
			return spp.Column{}, false
		}
		column.Tasks, side = append(column.Tasks, g.Vertices[at].Tasks...), append(side, g.Vertices[at].Side...)
	}
	slices.Sort(column.Tasks)
	column.Side = entries.Sum(side)
	return column, at == g.Sink && len(column.Tasks) > 0 && (o.prices.budget == 0 || use <= o.prices.budget)
}
