package labelling

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/dutycost"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/sites"
)

var infinity = math.Inf(1)

// The widths of bands, in minutes. Narrow ones have tight bounds, and each costs a pass.
const beamBand, exactBand = 60, 15

// Oracle gives the same answers at any number of workers.
type Oracle struct {
	*family
	part *network.Network
	// graph is borrowed for each request, so that an oracle at rest holds little memory.
	*graph
	shapes []*shape
	// slopes remembers each band's best from one call to the next.
	slopes map[bandKey]*slope
	proof  proof
	// widened says that the narrow beam has lately found too few duties.
	widened bool
	calls   int
}

// family is what an oracle shares with its forks.
type family struct {
	threads  int
	walks    sites.Walks
	graphs   scratch.Pool[graph]
	sweepers scratch.Pool[sweeper]
	// relaxed, if set, makes the columns relaxed paths.
	relaxed *BandRows
}

// New returns the oracle of one depot's network, which must then not change.
func New(n *network.Network, threads int) *Oracle {
	return (&family{threads: threads, walks: sites.WalksOf(n.Day)}).oracleOf(n)
}

func (f *family) oracleOf(n *network.Network) *Oracle {
	o := &Oracle{family: f, part: n}
	o.slopes = make(map[bandKey]*slope)
	for kind := range n.Day.Rules.DutyTypes {
		o.shapes = append(o.shapes, newShape(n, kind))
	}
	return o
}

// Fork implements pricing.Forker.
func (o *Oracle) Fork() pricing.Oracle { return o.oracleOf(o.part) }

// MoveTo turns the oracle to another part of the same day. It keeps what it has learnt of the slopes.
func (o *Oracle) MoveTo(n *network.Network) {
	o.part, o.proof = n, proof{}
}

// found is a duty with its reduced cost.
type found struct {
	reducedCost float64
	column      spp.Column
	vertices    []int32
}

// outcome is what is known of a band: some duties, and a floor under all.
type outcome struct {
	duties []found
	floor  float64
}

// Price implements pricing.Oracle.
func (o *Oracle) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	if err := o.prepare(&request); err != nil {
		return pricing.Result{}, err
	}
	defer o.release()
	duties, floor, err := o.search(ctx, request)
	slices.SortStableFunc(duties, func(a, b found) int { return cmp.Compare(a.reducedCost, b.reducedCost) })
	result := pricing.Result{Exhaustive: request.Penalty == 0 && o.relaxed == nil && floor >= leastOf(duties, request.Threshold)}
	if request.Penalty == 0 {
		result.Floor = &floor
	}
	for _, d := range duties[:min(len(duties), cmp.Or(request.Limit, len(duties)))] {
		result.Columns = append(result.Columns, d.column)
	}
	work.Spend(ctx, 20*len(o.arcs)+5*o.scanned+50*len(o.net.Nodes))
	return result, err
}

// search goes from the cheapest method to the dearest that the request's rigour calls for.
func (o *Oracle) search(ctx context.Context, request pricing.Request) (duties []found, floor float64, err error) {
	// A beam that finds less than a duty for so many vertices has little left to find.
	const scarce = 100
	if request.Rigour < pricing.Bounded || request.Penalty != 0 {
		return o.searchQuickly(ctx, request)
	}
	if o.proof.moveTo(request.Duals); o.relaxed != nil {
		return o.searchRelaxed(ctx, request)
	}
	if floor = -infinity; !o.proof.beamSpent {
		duties, floor, err = o.searchByBeam(ctx, request, wide)
		o.proof.beamSpent = len(duties) <= len(o.vertices)/scarce
	}
	if target := leastOf(duties, request.Threshold); err == nil && floor < target && (duties == nil || request.Rigour == pricing.Exact) {
		more, proved, err := o.searchExactly(ctx, request, target)
		return append(duties, more...), max(floor, proved), err
	}
	return duties, floor, err
}

// searchQuickly tries a short cut on a large graph, and if that finds nothing, a beam over every band.
func (o *Oracle) searchQuickly(ctx context.Context, request pricing.Request) (duties []found, floor float64, err error) {
	const fewVertices, verticesPerDuty, modestMinutes = 400, 14, 10
	beam, last, plenty := narrow, middling, len(o.vertices)/verticesPerDuty+1
	switch {
	case request.Rigour > pricing.Quick:
		beam, last = wide, wide
	case o.widened && request.Penalty < infinity:
		beam = middling
	}
	first, isSmall := request, len(o.vertices) <= fewVertices
	if isSmall {
		duties, floor, err = o.searchByBeam(ctx, request, beam)
	} else {
		if request.Threshold > math.MaxFloat32 { // any duties will do, and a threshold keeps the beam narrow
			first.Threshold, beam = modestMinutes*o.rate, narrow
		}
		floor, plenty = -infinity, plenty/4
		duties, err = o.searchWithTolls(ctx, first, beam)
	}
	if first.Threshold == request.Threshold && request.Penalty < infinity {
		o.widened = len(duties) < plenty || o.widened && len(duties) < 3*plenty
	}
	if err != nil || duties != nil || floor >= request.Threshold || isSmall && beam.margin == last.margin {
		return duties, floor, err
	}
	o.reprice(&request) // without tolls
	return o.searchByBeam(ctx, request, last)
}

func leastOf(duties []found, least float64) float64 {
	for _, d := range duties {
		least = min(least, d.reducedCost)
	}
	return least
}

// prepare borrows a graph and gives it a request's costs. Unless it fails, release must follow.
func (o *Oracle) prepare(request *pricing.Request) error {
	if err := dutycost.Prepare(o.part, request); err != nil {
		return err
	}
	o.graph = o.graphs.BorrowLike(func(g *graph) bool { return g.net == o.part })
	if o.net == nil {
		o.breakSites = newBreakSites(o.part.Day, o.walks)
	}
	if o.net != o.part {
		o.lay(o.part)
	}
	o.reprice(request)
	for _, s := range o.shapes {
		s.reprice(o.graph, request.Duals)
	}
	o.calls++
	return nil
}

func (o *Oracle) release() {
	o.graphs.Return(o.graph)
	o.graph = nil
}

// sweep searches so many bands side by side.
func (o *Oracle) sweep(ctx context.Context, bands int, search func(w *sweeper, k int) outcome) ([]outcome, error) {
	outcomes := slices.Repeat([]outcome{{floor: -infinity}}, bands)
	return outcomes, parallel.Counted(ctx, parallel.Workers(o.threads), bands, func(_, k int) int {
		w := o.sweepers.Borrow()
		defer o.sweepers.Return(w)
		w.graph, w.spent = o.graph, 0
		outcomes[k] = search(w, k)
		return w.spent
	})
}
