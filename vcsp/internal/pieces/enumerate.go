package pieces

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/internal/kbest"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// lister lists every duty below a reduced cost. It chooses the ends of the pieces as pricing does, but with no
// dominance, and then spends what is left of the threshold on dearer ways between them.
type lister struct {
	router
	best kbest.List[network.Duty]
	// chosen is the candidate whose ways are being filled in, and pieces has those ways so far.
	chosen candidate
	pieces [timetable.MaxPieces]network.Piece
}

func (o *engine) enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	request.Penalty = 0
	if err := o.prepare(ctx, &request, true); err != nil {
		return nil, err
	}
	l := lister{router: router{pricedNetwork: o.pricedNetwork, tolls: make([]float64, len(o.Trips))}}
	l.best = kbest.List[network.Duty]{Threshold: request.Threshold, Limit: request.Limit}
	w := &searcher{pricedNetwork: o.pricedNetwork, shapes: o.shapes, listsAll: true}
	known := make(map[candidate]bool) // several fans may offer the same ends
	w.isCancelled = func() bool {
		work.Spend(ctx, w.spent)
		w.spent = 0
		return ctx.Err() != nil
	}
	w.found = func(c candidate) {
		c.reducedCost = 0
		clear(c.pieces[c.count:])
		if !known[c] {
			cheapest, _ := l.route(&c, 0)
			known[c], l.chosen = true, c
			l.chooseWays(ctx, 0, request.Duals.ReducedCost(o.Column(cheapest)))
			w.limit = l.best.Threshold
		}
	}
	for end := int32(0); int(end) < len(o.forward.events) && !w.isCancelled(); end++ {
		clear(known)
		w.searchFrom(end, l.best.Threshold, toTheEnd)
	}
	var columns []spp.Column
	for _, d := range l.best.Sorted() {
		if ctx.Err() == nil {
			columns = append(columns, o.Column(d))
		}
	}
	return columns, ctx.Err()
}

// chooseWays fills in the trips of the pieces from the k-th on. The cost is that of the cheapest way for each of them.
func (l *lister) chooseWays(ctx context.Context, k int32, cost float64) {
	if k == l.chosen.count {
		l.best.Add(cost, network.Duty{Kind: l.chosen.shape.Kind, Pieces: slices.Clone(l.pieces[:k])})
		return
	}
	l.stepBack(ctx, k, nil, l.lastWays(nil, l.chosen.pieces[k]), cost)
}

// stepBack tries each of some ways, before the last trips of piece k, which are in reverse.
func (l *lister) stepBack(ctx context.Context, k int32, reversed []int32, ways []way, cost float64) {
	work.Spend(ctx, 1000)
	least := leastCost(ways)
	for _, w := range ways {
		total, trips := cost+(w.cost-least), slices.Concat(reversed, []int32{l.Nodes[w.node].Trip})
		if total >= l.best.Threshold || ctx.Err() != nil {
			continue
		}
		if len(reversed) == 0 {
			l.pieces[k].To = w.node
		}
		if w.begin < 0 {
			l.stepBack(ctx, k, trips, l.waysTo(nil, l.chosen.pieces[k].begin, l.forward.exit[w.from], true), total)
			continue
		}
		l.pieces[k].From, l.pieces[k].Trips = w.begin, trips
		slices.Reverse(l.pieces[k].Trips)
		l.chooseWays(ctx, k+1, total)
	}
}
