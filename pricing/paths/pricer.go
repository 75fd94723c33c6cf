package paths

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/pricing/paths/internal/buckets"
	"github.com/partita-solver/partita/spp"
)

// pricer searches between one pair of terminals at a time.
type pricer[R any] struct {
	resources Resources[R]
	prices    prices
	// histories are by terminals, and shared with the other pricers. history is that of the present ones.
	histories []history
	*history
	// workspace is on loan during a call.
	*workspace[R]
	workspaces *scratch.Pool[workspace[R]]
	spare      trail[R]
	rules      cycleRules[R]
}

// workspace is the memory of a search. An oracle and its forks have only as many as are in use at once.
type workspace[R any] struct {
	// These are by vertex. least is the least cost of its labels, or +Inf.
	labels  [][]label[R]
	stubs   [][]stub
	least   []float64
	bounds  []float64
	workers []worker[R]
	// sweeper is made when a graph with cycles first needs it.
	sweeper *buckets.Pricer
}

// reset keeps the memory of about so many labels.
func (w *workspace[R]) reset(kept int) {
	for k := range w.workers {
		w.workers[k].labels.Reset(kept / len(w.workers))
		w.workers[k].stubs.Reset(kept / len(w.workers))
	}
}

// borrow takes a workspace, until the function is called.
func (o *pricer[R]) borrow() (giveBack func()) {
	o.workspace = o.workspaces.Borrow()
	o.workers, o.prices.rest = scratch.Sized(o.workers, max(o.prices.workers, len(o.workers))), o.bounds
	for k := range o.workers {
		o.workers[k].resources = &o.resources
	}
	return func() {
		clear(o.labels)
		clear(o.stubs)
		o.reset(mostLabels / 8)
		o.bounds, o.prices.rest = o.prices.rest, nil
		o.workspaces.Return(o.workspace)
		o.workspace = nil
	}
}

// history is what the searches between some terminals have learnt.
type history struct {
	cycles buckets.History
	// searches counts them. lastKept is, by edge, the last in which a label that came by it was kept.
	// Both wrap round, which only brings some edges into play again.
	searches uint8
	lastKept []uint8
	// These are the work for each vertex of the last careful search, and of the last bounded one if it was exhaustive.
	carefulWork, exactWork int
}

func (h *history) note(rigour pricing.Rigour, spent int, isExhaustive bool) {
	switch {
	case rigour == pricing.Careful:
		h.carefulWork = spent
	case rigour == pricing.Bounded && isExhaustive:
		h.exactWork = spent
	case rigour == pricing.Bounded:
		h.exactWork = 0
	}
}

// An exact search is worth quickRatio careful ones, since what those miss must be paid for in the proof.
const quickRatio = 5

func (h *history) isExactQuick() bool {
	return h.exactWork > 0 && h.exactWork <= quickRatio*h.carefulWork
}

func (o *pricer[R]) aim(ctx context.Context, terminals int) error {
	o.history = &o.histories[terminals]
	return o.prices.aim(ctx, terminals)
}

// tier limits the labels at a vertex, in all and in each class. Where there are classes, it also
// limits the edges to try besides those by which a label was lately kept.
type tier struct{ labels, perClass, edges int }

// tiersOf returns those to try in turn, until one finds plenty.
func tiersOf(rigour pricing.Rigour) []tier {
	switch rigour {
	case pricing.Quick:
		return []tier{{16, 1, 32}, {128, 1, 32}}
	case pricing.Careful:
		return []tier{{256, 4, 48}}
	case pricing.Bounded:
		return []tier{{4000, 4000, math.MaxInt32}}
	}
	return []tier{{math.MaxInt32, math.MaxInt32, math.MaxInt32}}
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

func (o *pricer[R]) priceBetween(ctx context.Context, terminals int, request pricing.Request) (answer, error) {
	const verticesPerColumn = 6 // in an answer that is plenty
	const unlimited = math.MaxInt / (2 * workPerStep)
	defer o.borrow()()
	if err := o.aim(ctx, terminals); err != nil {
		return answer{}, err
	}
	if o.prices.cycles != nil {
		return o.priceCycles(ctx, request)
	}
	p, varied, withTasks := &o.prices, o.disjoint(ctx, request), 0
	for _, v := range p.opened {
		withTasks += min(len(p.tasksOf(v)), 1)
	}
	rigour, allowance := request.Rigour, unlimited
	if rigour == pricing.Careful && o.isExactQuick() {
		// It may have been quick only because a proof had lowered the duals.
		rigour, allowance = pricing.Bounded, 2*quickRatio*o.carefulWork*len(p.opened)
	}
	for tiers := tiersOf(rigour); ; {
		o.searches++
		s := search[R]{pricer: o, tier: tiers[0], threshold: request.Threshold}
		var err error
		work.Within(ctx, float64(workPerStep*allowance), func(ctx context.Context) { err = s.run(ctx) })
		if s.spent > allowance {
			o.exactWork, allowance, rigour, tiers = 0, unlimited, request.Rigour, tiersOf(request.Rigour)
			continue
		}
		if ctx.Err() == nil {
			err = cmp.Or(o.checkLabels(), err) // it names the path
		}
		if err != nil {
			return answer{}, err
		}
		own := s.result(request.Limit)
		isExhaustive := own.least <= own.floor
		o.note(rigour, s.spent/max(len(p.opened), 1), isExhaustive)
		if len(tiers) == 1 || isExhaustive || verticesPerColumn*len(own.best)*len(p.ends) >= withTasks {
			own.varied = varied
			return own, nil
		}
		tiers = tiers[1:]
	}
}
