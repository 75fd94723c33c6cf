package pieces

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/minplus"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/vcsp/internal/dutycost"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/rules"
	"github.com/partita-solver/partita/vcsp/internal/sites"
)

// engine is the memory for pricing one request at a time.
type engine struct {
	*pricedNetwork
	shapes  []*shape
	workers []*worker
	// isAlwaysExact is true for plain duties, whose bounds leave so little to search that a proof costs next to nothing.
	isAlwaysExact bool
	// rate is the mean dual of a minute in service, and largestPiece the greatest size of a piece's reduced cost.
	rate, largestPiece float64
	endsByPlace        []int32 // since neighbours in that order read the same rows
	// floors is by the event at which a first piece ends, and is under what the last search from there left open.
	floors []float64
}

type worker struct {
	sweeper
	bounder  bounder
	searcher searcher
	router   router
}

func newEngine(n *network.Network, threads int) engine {
	p := newPricedNetwork(n, sites.New(sites.WalksOf(n.Day)))
	o := engine{pricedNetwork: p, isAlwaysExact: rules.IsPlain(n.Day)}
	for kind := range n.Day.Rules.DutyTypes {
		o.shapes = append(o.shapes, newShape(n, kind))
	}
	for range parallel.Workers(threads) {
		o.workers = append(o.workers, &worker{
			bounder: bounder{pricedNetwork: p}, searcher: searcher{pricedNetwork: p}, router: router{pricedNetwork: p},
		})
	}
	return o
}

// price returns a cheap duty for each event at which a first piece can end.
func (o *engine) price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	if err := o.prepare(ctx, &request, false); err != nil {
		return pricing.Result{}, err
	}
	h := &hunt{
		engine: o, best: make([]candidate, len(o.forward.events)), least: request.Threshold, threshold: request.Threshold,
	}
	floor, err := h.run(ctx, &request)
	if err != nil {
		return pricing.Result{}, err
	}
	found := slices.DeleteFunc(h.best, func(c candidate) bool { return c.shape == nil })
	slices.SortStableFunc(found, func(a, b candidate) int { return cmp.Compare(a.reducedCost, b.reducedCost) })
	columns, err := o.columns(ctx, found[:min(len(found), cmp.Or(request.Limit, len(found)))], &request)
	result := pricing.Result{Columns: columns, Exhaustive: request.Penalty == 0 && floor == h.least}
	if request.Penalty == 0 && !o.isAlwaysExact {
		result.Floor = &floor
	}
	return result, err
}

// prepare is steps 1 and 2. If it keeps all, the lists have the pieces that others beat.
func (o *engine) prepare(ctx context.Context, request *pricing.Request, keepsAll bool) error {
	if err := dutycost.Prepare(o.Network, request); err != nil {
		return err
	}
	if err := o.reprice(ctx, request, len(o.workers)); err != nil {
		return err
	}
	if err := o.listPieces(ctx, keepsAll); err != nil {
		return err
	}
	o.rate, o.endsByPlace = dutycost.MeanRate(o.Network, request.Duals.Tasks), o.endsByPlace[:0]
	for end := range int32(len(o.forward.events)) {
		o.endsByPlace = append(o.endsByPlace, end)
	}
	slices.SortFunc(o.endsByPlace, func(a, b int32) int {
		return int(cmp.Or(o.forward.events[a].place-o.forward.events[b].place, a-b))
	})
	for _, s := range o.shapes {
		s.reprice(o.pricedNetwork, request.Duals)
		if err := o.boundCompletions(ctx, s, s.Start); err != nil {
			return err
		}
	}
	return nil
}

func (o *engine) listPieces(ctx context.Context, keepsAll bool) error {
	wanted, hasMiddle := lengths{all: keepsAll}, false
	for _, s := range o.shapes {
		wanted.minimums = append(wanted.minimums, s.Piece.Min)
		wanted.longest, wanted.all = max(wanted.longest, s.Limits.MaxPiece), wanted.all || s.needsAll
		hasMiddle = hasMiddle || s.Limits.Pieces > 2
	}
	slices.Sort(wanted.minimums)
	o.largestPiece = 0
	for _, d := range o.directions() {
		own := wanted
		own.all = own.all || hasMiddle && d == o.forward
		blocks := slices.Collect(slices.Chunk(d.sources, minplus.Sources))
		err := parallel.Counted(ctx, len(o.workers), len(blocks), func(worker, k int) int {
			return o.workers[worker].sweep(d, blocks[k], own)
		})
		if err != nil {
			return err
		}
	}
	for _, fans := range o.forward.fans {
		for _, f := range fans {
			o.largestPiece = max(o.largestPiece, math.Abs(f.offset)+f.largest)
		}
	}
	return nil
}
