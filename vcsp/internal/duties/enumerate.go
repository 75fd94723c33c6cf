package duties

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/internal/kbest"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// lister lists every duty below a reduced cost. It chooses the ends of the
// pieces as pricing does, but with no dominance, and then spends what is left of
// the threshold on dearer ways between them.
type lister struct {
	*Oracle
	found     kbest.List[network.Duty]
	stops     [][]stop // by stretch
	shape     *shape
	pieces    [2]network.Piece
	signOffBy int32
	resumeAt  []window
}

// Enumerate implements pricing.Enumerator.
func (o *Oracle) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	request.Penalty = 0
	if err := o.prepare(ctx, request); err != nil {
		return nil, err
	}
	e := &lister{Oracle: o, found: kbest.List[network.Duty]{Threshold: request.Threshold, Limit: request.Limit}}
	for _, s := range o.stretches {
		e.stops = append(e.stops, o.forward.stops(nil, s, o.longest, &o.paths[o.Nodes[s.first].Trip]))
	}
	for _, e.shape = range o.shapes {
		for v, node := range o.Nodes {
			if o.backward.stopCost[v] < infinity {
				e.signOffBy = node.SignOn + e.shape.MaxSpread
				fixed := o.Day.Costs.Duty - request.Duals.Side[o.Rows.TypeRow(e.shape.kind)]
				e.choosePiece(ctx, 0, int32(v), fixed-o.Day.Costs.SpreadMinute*float64(node.SignOn), e.shape.MaxWork)
			}
		}
	}
	var columns []spp.Column
	for _, d := range e.found.Sorted() {
		if ctx.Err() == nil {
			columns = append(columns, o.Column(d))
		}
	}
	return columns, ctx.Err()
}

// choosePiece tries each end for the piece from v that follows those done.
func (e *lister) choosePiece(ctx context.Context, done int, v int32, cost float64, workLeft int32) {
	s, k, time := e.shape, e.stretchOf[v], e.Nodes[v].Time
	cost += e.backward.stopCost[v] - e.forward.potential[v]
	work.Spend(ctx, 10*len(e.stops[k]))
	for _, end := range e.stops[k][v-e.stretches[k].first:] {
		length, total := end.time-time, cost+end.value
		if length > min(s.MaxPiece, workLeft) || end.time > e.signOffBy || ctx.Err() != nil {
			return
		}
		if e.pieces[done] = (network.Piece{From: v, To: end.node}); length < s.MinPiece || total == infinity {
			continue
		}
		if done == s.Pieces-1 {
			if total += e.Day.Costs.SpreadMinute * float64(end.reach); end.reach <= e.signOffBy && total < e.found.Threshold {
				e.chooseWays(ctx, 0, total)
			}
			continue
		}
		e.resumeAt = e.windows(e.resumeAt[:0], s, end.node)
		for _, window := range e.resumeAt {
			for _, next := range window.nodes {
				if total+s.bound(&s.beforePiece[next], workLeft-length, e.signOffBy) < e.found.Threshold {
					e.choosePiece(ctx, done+1, next, total, workLeft-length)
				}
			}
		}
	}
}

// chooseWays fills in the trips of the pieces from the k-th on. The cost is that
// of the cheapest way for each of them.
func (e *lister) chooseWays(ctx context.Context, k int, cost float64) {
	if k < e.shape.Pieces {
		e.stepBack(ctx, k, []int32{e.Nodes[e.pieces[k].To].Trip}, cost)
		return
	}
	e.found.Add(cost, network.Duty{Kind: e.shape.kind, Pieces: slices.Clone(e.pieces[:k])})
}

// stepBack puts each possible trip before the last ones of piece k, which are in reverse.
func (e *lister) stepBack(ctx context.Context, k int, reversed []int32, cost float64) {
	first, trip := e.Nodes[e.pieces[k].From].Trip, reversed[len(reversed)-1]
	if trip == first {
		e.pieces[k].Trips = slices.Clone(reversed)
		slices.Reverse(e.pieces[k].Trips)
		e.chooseWays(ctx, k+1, cost)
		return
	}
	work.Spend(ctx, 200)
	paths, back := &e.paths[first], e.backward
	cost -= paths.cost[e.forward.rank[trip]-paths.origin]
	for l := back.linkStart[back.rank[trip]]; l < back.linkStart[back.rank[trip]+1] && ctx.Err() == nil; l++ {
		before, total := back.order[back.linkTo[l]], cost+back.linkCost[l]
		rank := e.forward.rank[before]
		if rank > paths.origin {
			total += paths.cost[rank-paths.origin] + e.forward.through[rank]
		}
		if rank >= paths.origin && total < e.found.Threshold {
			e.stepBack(ctx, k, append(reversed, before), total)
		}
	}
}
