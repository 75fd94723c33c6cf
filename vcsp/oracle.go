package vcsp

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/technique"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// oracle prices duties exactly. For each node it finds the cheapest duty whose
// first piece ends there, by a depth-first search over cheapest pieces that
// completion bounds cut short. Nodes are independent, so the answer is the same
// at any number of workers.
type oracle struct {
	*pricedNetwork
	shapes            []*shape
	longest           int32 // the longest piece of any type
	strictestMinimum  int32 // the greatest min_piece
	hasMiddlePieces   bool
	searchers         []*searcher
	paths             []sweep  // by trip
	middleStops, ends [][]stop // by stretch: where a middle piece, and a last one, can end
	resumePlaces      []resumePlace
	byPlace           []int32     // the nodes, by place and then time
	best              []candidate // by node
}

// candidate is a duty known by the ends of its pieces.
type candidate struct {
	reducedCost float64
	shape       *shape
	nodes       [2 * maxPieces]int32
}

func newOracle(n *network, threads int) *oracle {
	o := &oracle{pricedNetwork: newPricedNetwork(n), paths: make([]sweep, len(n.trips)), byPlace: slices.Concat(n.atPlace...)}
	for kind := range n.instance.Rules.DutyTypes {
		s := newShape(n, kind)
		o.shapes = append(o.shapes, s)
		o.longest, o.strictestMinimum = max(o.longest, s.maxPiece), max(o.strictestMinimum, s.minPiece)
		o.hasMiddlePieces = o.hasMiddlePieces || s.pieces > 2
	}
	for range parallel.Workers(threads) {
		o.searchers = append(o.searchers, &searcher{oracle: o})
	}
	return o
}

// Price implements pricing.Oracle.
func (o *oracle) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	if err := o.prepare(ctx, request); err != nil {
		return pricing.Result{}, err
	}
	o.best = filled(o.best, len(o.nodes), candidate{reducedCost: request.Threshold})
	err := parallel.For(ctx, len(o.searchers), len(o.stretches), func(worker, k int) {
		o.searchers[worker].searchStretch(ctx, o.stretches[k], request.Duals.Side)
	})
	if err != nil {
		return pricing.Result{}, err
	}
	found := slices.DeleteFunc(o.best, func(c candidate) bool { return c.shape == nil })
	if request.Limit > 0 && len(found) > request.Limit {
		slices.SortStableFunc(found, func(a, b candidate) int { return cmp.Compare(a.reducedCost, b.reducedCost) })
		found = found[:request.Limit]
	}
	detours := make([]duty, len(found))
	if request.Penalty <= 0 && technique.Tolls.On() {
		if err := o.reroute(ctx, found, detours, request.Threshold); err != nil {
			return pricing.Result{}, err
		}
	}
	result := pricing.Result{Columns: make([]spp.Column, len(found)), Exhaustive: request.Penalty <= 0}
	return result, parallel.Batches(ctx, len(o.searchers), len(found), func(_, from, to int) {
		for k := from; k < to; k++ {
			if detours[k].pieces == nil {
				detours[k] = o.trace(found[k])
			}
			result.Columns[k] = o.column(detours[k])
		}
	})
}

// prepare prices the network, lists the ends of pieces, and bounds completions.
func (o *oracle) prepare(ctx context.Context, request pricing.Request) error {
	if len(request.Duals.Tasks) != o.tasks() || len(request.Duals.Side) < int(o.rows.count()) {
		return errors.New("the duals do not match the instance's rows")
	}
	if request.Partition == nil {
		request.Penalty = 0
	}
	if err := o.reprice(ctx, request, len(o.searchers)); err != nil {
		return err
	}
	o.listResumePlaces()
	for len(o.ends) < len(o.stretches) {
		o.ends, o.middleStops = append(o.ends, nil), append(o.middleStops, nil)
	}
	err := parallel.For(ctx, len(o.searchers), len(o.stretches), func(worker, k int) {
		w, s := o.searchers[worker], o.stretches[k]
		o.ends[k] = w.outerStops(o.ends[k][:0], o.forward, s, &o.paths[o.nodes[s.first].trip])
		if o.hasMiddlePieces {
			o.middleStops[k] = append(o.middleStops[k][:0], w.stops...)
		}
	})
	for _, s := range o.shapes {
		if err == nil {
			err = o.boundCompletions(ctx, s)
		}
	}
	return err
}

// stopsFrom returns where a piece from v can end when that many pieces are left,
// and what to add to a stop's value to get the piece's reduced cost.
func (o *oracle) stopsFrom(v int32, left int) ([]stop, float64) {
	k, lists := o.stretchOf[v], o.middleStops
	if left == 1 {
		lists = o.ends
	}
	return lists[k][v-o.stretches[k].first:], o.backward.stopCost[v] - o.forward.potential[v]
}

// trace fills in the trips of a candidate's pieces.
func (o *oracle) trace(c candidate) duty {
	d := duty{kind: c.shape.kind, pieces: make([]piece, c.shape.pieces)}
	for k := range d.pieces {
		d.pieces[k] = o.paths[o.nodes[c.nodes[2*k]].trip].piece(o.forward, c.nodes[2*k], c.nodes[2*k+1])
	}
	return d
}
