// Package duties prices plain duties by their pieces, several times faster than labelling can.
package duties

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/rules"

	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Oracle prices duties exactly. For each node it finds the cheapest duty whose
// first piece ends there, by joining cheapest pieces under
// completion bounds. Nodes are independent, so the answer is the same
// at any number of workers.
type Oracle struct {
	*pricedNetwork
	shapes           []*shape
	longest          int32 // the longest piece of any type
	strictestMinimum int32 // the greatest min_piece
	searchers        []*searcher
	paths            []sweep  // by trip
	ends             [][]stop // by stretch: where a last piece can end
	resumePlaces     []resumePlace
	byPlace          []int32     // the nodes, by place and then time
	best             []candidate // by node
}

// candidate is a duty known by the ends of its pieces.
type candidate struct {
	reducedCost float64
	shape       *shape
	nodes       [4]int32
}

// priced are the rules under which a piece's work follows from its ends, and a duty's cost from its
// work and spread. The search that joins pieces has no dominance, so it takes only one break.
var priced = []*rules.Rule{
	rules.Layover, rules.KeepLines, rules.Signing, rules.BreakPlaces, rules.Counts, rules.Checks, rules.DepotLayover,
	rules.MinPiece, rules.MaxPiece, rules.MinBreak, rules.MaxBreak, rules.MaxWork, rules.MaxSpread,
}

// Suits reports whether a day has no rule but those that this oracle can price.
func Suits(day *timetable.Day) bool { return rules.Among(day, priced) }

// New returns the oracle of one depot's network, which must then not change.
func New(n *network.Network, threads int) *Oracle {
	o := &Oracle{}
	for kind := range n.Day.Rules.DutyTypes {
		s := newShape(n, kind)
		o.shapes = append(o.shapes, s)
		o.longest, o.strictestMinimum = max(o.longest, s.MaxPiece), max(o.strictestMinimum, s.MinPiece)
	}
	for range parallel.Workers(threads) {
		o.searchers = append(o.searchers, &searcher{Oracle: o})
	}
	o.MoveTo(n)
	return o
}

// MoveTo turns the oracle to another part of the same day, and keeps its memory.
func (o *Oracle) MoveTo(n *network.Network) {
	o.pricedNetwork, o.paths, o.byPlace = newPricedNetwork(n), sized(o.paths, len(n.Trips)), slices.Concat(n.AtPlace...)
	for _, s := range o.shapes {
		s.fit(n)
	}
}

// Price implements pricing.Oracle.
func (o *Oracle) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	if err := o.prepare(ctx, request); err != nil {
		return pricing.Result{}, err
	}
	o.best = filled(o.best, len(o.Nodes), candidate{reducedCost: request.Threshold})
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
	detours := make([]network.Duty, len(found))
	if request.Penalty <= 0 {
		if err := o.reroute(ctx, found, detours, request.Threshold); err != nil {
			return pricing.Result{}, err
		}
	}
	result := pricing.Result{Columns: make([]spp.Column, len(found)), Exhaustive: request.Penalty <= 0}
	return result, parallel.Batches(ctx, len(o.searchers), len(found), func(_, from, to int) {
		for k := from; k < to; k++ {
			if detours[k].Pieces == nil {
				detours[k] = o.trace(found[k])
			}
			result.Columns[k] = o.Column(detours[k])
		}
	})
}

// prepare prices the network, lists the ends of pieces, and bounds completions.
func (o *Oracle) prepare(ctx context.Context, request pricing.Request) error {
	if len(request.Duals.Tasks) != o.Tasks() || len(request.Duals.Side) < int(o.Rows.Count()) {
		return errors.New("the duals do not match the instance's rows")
	}
	if request.Partition == nil {
		request.Penalty = 0
	}
	if err := o.reprice(ctx, request, len(o.searchers)); err != nil {
		return err
	}
	o.listResumePlaces()
	work.Spend(ctx, 2000*len(o.Nodes)+len(o.stretches)*len(o.forward.linkTo)/2)
	for len(o.ends) < len(o.stretches) {
		o.ends = append(o.ends, nil)
	}
	err := parallel.For(ctx, len(o.searchers), len(o.stretches), func(worker, k int) {
		w, s := o.searchers[worker], o.stretches[k]
		o.ends[k] = w.outerStops(o.ends[k][:0], o.forward, s, &o.paths[o.Nodes[s.first].Trip])
	})
	for _, s := range o.shapes {
		if err == nil && s.Pieces == 2 {
			err = o.boundCompletions(ctx, s)
		}
	}
	return err
}

// stopsFrom returns where a last piece from v can end, and what to add to a stop's value
// to get the piece's reduced cost.
func (o *Oracle) stopsFrom(v int32) ([]stop, float64) {
	k := o.stretchOf[v]
	return o.ends[k][v-o.stretches[k].first:], o.backward.stopCost[v] - o.forward.potential[v]
}

// trace fills in the trips of a candidate's pieces.
func (o *Oracle) trace(c candidate) network.Duty {
	d := network.Duty{Kind: c.shape.kind, Pieces: make([]network.Piece, c.shape.Pieces)}
	for k := range d.Pieces {
		d.Pieces[k] = o.paths[o.Nodes[c.nodes[2*k]].Trip].piece(o.forward, c.nodes[2*k], c.nodes[2*k+1])
	}
	return d
}
