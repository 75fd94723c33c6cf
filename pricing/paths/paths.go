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

// Oracle is a [pricing.Oracle] and a [pricing.Enumerator].
type Oracle[R any] struct {
	resources Resources[R]
	prices    prices
	memories  memories
	parts     parts
	// labels and those that are fresh are by vertex. They and the workers outlast a search for their space.
	labels  [][]label[R]
	fresh   [][]stub
	workers []worker[R]
	// searches counts them. lastKept is, by edge, the last in which a label that came by it was kept.
	searches int32
	lastKept []int32
	audited  func() error
	spare    trail[R]
	// checked is the size of the last duals that had all the graph's rows.
	checked [2]int
}

// New checks a graph, which must then not change. Zero threads means one for each processor; the
// answers are the same for any number.
func New[R any](graph Graph, resources Resources[R], threads int) (*Oracle[R], error) {
	if (resources.ChooseSide == nil) != (len(resources.Sides) == 0) {
		return nil, errors.New("the resources need both Sides and ChooseSide, or neither")
	}
	n, err := newNetwork(graph, resources.LeastFinish, resources.LeastExtras)
	if err != nil {
		return nil, err
	}
	workers := parallel.Workers(threads)
	o := &Oracle[R]{
		resources: resources, prices: prices{network: n, layout: &n.layout, workers: workers}, memories: newMemories(n), parts: parts{network: n},
		workers: make([]worker[R], workers), lastKept: make([]int32, len(n.Edges)), checked: [2]int{-1, -1},
	}
	o.audited = sync.OnceValue(o.auditDominance)
	return o, nil
}

// tier limits the labels at a vertex, in all and in each class. Where there are classes, it also
// limits the edges to try besides those by which a label was lately kept.
type tier struct{ labels, perClass, edges int }

// mostLabels take about a gigabyte.
const mostLabels = 5_000_000

// tiersOf returns those to try in turn, until one finds plenty.
func tiersOf(rigour pricing.Rigour, vertices int) []tier {
	switch rigour {
	case pricing.Quick:
		return []tier{{16, 1, 16}, {128, 1, 16}}
	case pricing.Careful:
		return []tier{{256, 4, 48}}
	case pricing.Bounded:
		most := min(4000, mostLabels/max(vertices, 1)+1)
		return []tier{{most, most, math.MaxInt32}}
	}
	return []tier{{math.MaxInt32, math.MaxInt32, math.MaxInt32}}
}

// Price searches as hard as the request asks, and honours its penalty. An infinite one contracts the network
// to the partition.
func (o *Oracle[R]) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	if err := cmp.Or(o.audited(), o.checkRows(request.Duals)); err != nil {
		return pricing.Result{}, err
	}
	if p := request.Partition; p == nil || p.Tasks() != len(request.Duals.Tasks) || p.Len() == p.Tasks() {
		request.Penalty = 0
	}
	part, isWhole := o.parts.serving(ctx, request), request.Penalty == 0
	if part.partition != nil {
		request.Penalty = 0 // no path there would pay it
	}
	o.prices.set(request, &part.layout, o.resources.Sides)
	var all answer
	all.floor, all.least = math.Inf(1), request.Threshold
	for terminals := range o.prices.ends {
		if err := o.prices.aim(ctx, terminals); err != nil {
			return pricing.Result{}, err
		}
		own, err := o.priceBetween(ctx, request)
		if err != nil {
			return pricing.Result{}, err
		}
		all = answer{append(all.best, own.best...), append(all.varied, own.varied...), min(all.least, own.least), min(all.floor, own.floor)}
	}
	result := pricing.Result{Columns: all.columns(request)}
	if isWhole {
		if part.isNarrowed {
			all.floor = math.Inf(-1)
		}
		result.Exhaustive, result.Floor = all.least <= all.floor, new(min(all.floor, all.least))
	}
	return result, nil
}

func (o *Oracle[R]) checkRows(duals spp.Duals) (err error) {
	if size := [2]int{len(duals.Tasks), len(duals.Side)}; size != o.checked {
		if err = o.prices.checkRows(duals, o.resources.Sides); err == nil {
			o.checked = size
		}
	}
	return err
}

// found is a column with its reduced cost and any penalty.
type found struct {
	spp.Column
	value float64
}

// answer is what searches found. Any path that they missed is at the floor or above.
type answer struct {
	best, varied []found
	least, floor float64
}

func (a answer) columns(request pricing.Request) (columns []spp.Column) {
	cheapest := func(all []found, limit int) []found {
		slices.SortStableFunc(all, func(x, y found) int { return cmp.Compare(x.value, y.value) })
		if request.Limit > 0 {
			all = all[:min(len(all), limit)]
		}
		return all
	}
	varied := cheapest(a.varied, request.Limit/2)
	for _, f := range slices.Concat(cheapest(a.best, request.Limit-len(varied)), varied) {
		columns = append(columns, f.Column)
	}
	return columns
}

// priceBetween searches between the present terminals.
func (o *Oracle[R]) priceBetween(ctx context.Context, request pricing.Request) (answer, error) {
	const verticesPerColumn = 6 // in an answer that is plenty
	p, varied, withTasks := &o.prices, o.disjoint(ctx, request), 0
	for _, v := range p.opened {
		withTasks += min(len(p.tasksOf(v)), 1)
	}
	for tiers := tiersOf(request.Rigour, len(p.opened)); ; {
		if p.terminals == 0 {
			o.searches++
		}
		s := search[R]{Oracle: o, tier: tiers[0], threshold: request.Threshold}
		err := s.run(ctx)
		if ctx.Err() == nil {
			err = cmp.Or(o.checkLabels(), err) // it names the path
		}
		if err != nil {
			return answer{}, err
		}
		own, revisiting := s.result(request.Limit)
		isExhaustive := own.least <= own.floor
		// A cycle is ruled out for later searches, and for this one if it hides what is wanted.
		if o.memories.forbid(revisiting) && (len(own.best) == 0 || request.Rigour == pricing.Exact && !isExhaustive) {
			continue
		}
		if len(tiers) == 1 || isExhaustive || verticesPerColumn*len(own.best)*len(p.ends) >= withTasks {
			own.varied = varied
			return own, nil
		}
		tiers = tiers[1:]
	}
}
