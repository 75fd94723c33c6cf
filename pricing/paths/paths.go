// Package paths prices columns that are paths, under resources of the caller's own type.
//
// It is a labelling algorithm with completion bounds. A quick request keeps a few labels at each
// vertex, and a more rigorous one keeps more; each answer has a floor that allows for those dropped.
// Where every resource is a number with windows, [NewWindowed] works out the rest.
//
// With no cycles, labels are pulled into each vertex from those before it, so that threads share a layer and no result
// depends on them. The best paths all share a few vertices, so disjoint ones are added by following the completion
// bounds. Once a third of the tasks are fixed, or for a partition, only what is left of the graph is laid out. Where
// duals nearly equal costs little is pruned, and each continuous resource multiplies the labels; a bounded search keeps
// four million.
//
// With cycles, a bucket graph takes the place of the layers, and is searched from both ends for ng-paths whose
// memories grow until the best is elementary.
package paths

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"

	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/scratch"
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
	// LeastExtras are up to three sums over a path's edges, each of which is at most all that Extend and Finish
	// add to it. Completion bounds allow for each. For a cost such as the greater of credit and span, let the
	// edges cost their credit, and give here their span less their credit.
	LeastExtras []func(edge int) float64
	// Sides are the side entries that a path can end with, and ChooseSide gives the place of its own, after Finish.
	Sides      [][]spp.Entry
	ChooseSide func(state *R) int
	// Dominates compares two paths to one vertex, of which a is cheaper by lead and has used no
	// more of the budget. It may say yes only if a is allowed to go on in every way that b is, with
	// extras at most lead dearer and with the same side. Nil always says yes; the first search tries that on
	// random paths, and fails if two contradict it.
	Dominates func(a, b *R, lead float64) bool
	// Class groups like states. A heuristic search keeps only the best few of a class at a vertex,
	// which leaves room for paths that are dear so far, such as those that have had their break.
	// In a graph with a stint, nil groups paths by what they have used of that and of the budget.
	Class func(state *R) int
	// Check has each search try Dominates, LeastFinish and LeastExtras on its own labels, and fail with paths
	// that contradict them. It is slow, and finding none proves nothing.
	Check bool
}

// Oracle is a [pricing.Oracle], with the methods of an Enumerator, a Linker and a Forker.
type Oracle[R any] struct {
	// pricers search between different terminals side by side. The first can also use all threads by itself.
	pricers []*pricer[R]
	parts   parts
	short   shortlist
	threads int
	audited func() error
	// checked is the size of the last duals that had all the graph's rows.
	checked [2]int
}

// New checks a graph, which must then not change. Zero threads means one for each processor; the
// answers are the same for any number.
func New[R any](graph Graph, resources Resources[R], threads int) (*Oracle[R], error) {
	if (resources.ChooseSide == nil) != (len(resources.Sides) == 0) {
		return nil, errors.New("the resources need both Sides and ChooseSide, or neither")
	}
	if err := graph.check(); err != nil {
		return nil, err
	}
	usable := graph.usable(graph.fits)
	n, err := newNetwork(graph, usable, resources.LeastFinish, resources.LeastExtras)
	if err != nil {
		return nil, err
	}
	if !n.isAcyclic {
		n.cycles = n.bucketGraph(usable, n.budgets(usable), func(v int) []int32 { return []int32{int32(v)} })
	}
	return newOracle(n, resources, threads, nil), nil
}

// Fork returns an oracle with its own labels and history, which shares the graph.
func (o *Oracle[R]) Fork() pricing.Oracle {
	return newOracle(o.parts.network, o.pricers[0].resources, o.threads, o.pricers[0].workspaces)
}

func newOracle[R any](n *network, resources Resources[R], threads int, shared *scratch.Pool[workspace[R]]) *Oracle[R] {
	shared = cmp.Or(shared, new(scratch.Pool[workspace[R]]))
	o := &Oracle[R]{parts: parts{network: n, whole: part{layout: n.layout}}, threads: parallel.Workers(threads),
		checked: [2]int{-1, -1}}
	histories := make([]history, len(n.ends))
	// Only searches with classes pass over edges.
	for k := 0; k < len(histories) && n.cycles == nil && (resources.Class != nil || n.Stint > 0); k++ {
		histories[k] = history{searches: math.MaxInt8, lastKept: make([]uint8, len(n.Edges))}
	}
	for range min(o.threads, len(n.ends)) {
		p := &pricer[R]{resources: resources, prices: prices{network: n}, histories: histories, workspaces: shared}
		o.pricers = append(o.pricers, p)
	}
	o.audited = sync.OnceValue(o.pricers[0].auditDominance)
	return o
}

// Price searches as hard as the request asks, and honours its penalty. An infinite one contracts the network
// to the partition.
func (o *Oracle[R]) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	if err := o.check(request.Duals); err != nil {
		return pricing.Result{}, err
	}
	if p := request.Partition; p == nil || p.Tasks() != len(request.Duals.Tasks) || p.Len() == p.Tasks() {
		request.Penalty = 0
	}
	part, isWhole := o.shortened(ctx, o.parts.serving(ctx, request), request), request.Penalty == 0
	if part.partition != nil {
		request.Penalty = 0 // no path there would pay it
	}
	all, err := o.priceAll(ctx, request, &part.layout)
	if err != nil {
		return pricing.Result{}, err
	}
	result := pricing.Result{Columns: all.columns(request)}
	if part.isNarrowed {
		all.floor = math.Inf(-1)
	}
	if isWhole {
		result.Exhaustive, result.Floor = all.least <= all.floor, new(min(all.floor, all.least))
	}
	return result, nil
}

// priceAll gives the threads different terminals, unless the search is so hard that each vertex is worth sharing.
func (o *Oracle[R]) priceAll(ctx context.Context, request pricing.Request, part *layout) (answer, error) {
	pricers := o.pricers
	if request.Rigour > pricing.Quick {
		pricers = pricers[:1]
	}
	for _, p := range pricers {
		p.prices.set(request, part, p.resources.Sides, o.threads/len(pricers))
	}
	answers, faults := make([]answer, len(part.ends)), make([]error, len(part.ends))
	err := parallel.For(ctx, len(pricers), len(part.ends), func(worker, terminals int) {
		answers[terminals], faults[terminals] = pricers[worker].priceBetween(ctx, terminals, request)
	})
	all := answer{least: request.Threshold, floor: math.Inf(1)}
	for _, own := range answers {
		all = answer{append(all.best, own.best...), append(all.varied, own.varied...), min(all.least, own.least), min(all.floor, own.floor)}
	}
	return all, cmp.Or(cmp.Or(faults...), err)
}

func (o *Oracle[R]) check(duals spp.Duals) error {
	size := [2]int{len(duals.Tasks), len(duals.Side)}
	if err := o.audited(); err != nil || size == o.checked {
		return err
	}
	err := o.parts.checkRows(duals, o.pricers[0].resources.Sides)
	if err == nil {
		o.checked = size
	}
	return err
}
