package labelling

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/kbest"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/dutycost"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// bandEffort limits a bounded search of one band to a few seconds.
const bandEffort = 300_000_000

var exactMultiples = []float64{0.4, 0.75, 1.25, 1.7}

// proof is what searches have shown of the bands. It holds for as long as no dual rises.
type proof struct {
	duals  spp.Duals
	floors map[bandKey]float64
	// beamSpent says that the beam finds nothing, and reach is the floor of a band that
	// was too hard to raise further. No other band need go above it.
	beamSpent bool
	reach     float64
}

func (p *proof) moveTo(duals spp.Duals) {
	if !dual.IsNowhereAbove(duals, p.duals) {
		*p = proof{floors: make(map[bandKey]float64), reach: infinity}
	}
	p.duals = duals.Clone()
}

func (p *proof) floor(b *band) float64 {
	if floor, known := p.floors[b.key]; known {
		return floor
	}
	return -infinity
}

func (p *proof) floorOf(bands []*band) float64 {
	floor := infinity
	for _, b := range bands {
		floor = min(floor, p.floor(b))
	}
	return floor
}

// searchExactly labels the bands whose floors are below a target, and returns what it finds
// with a floor under all duties. A bounded search stops at the first batch of bands that
// has duties, since its caller will lower the duals, and so clear their neighbours too.
func (o *Oracle) searchExactly(ctx context.Context, request pricing.Request, target float64) (duties []found, floor float64, err error) {
	const batchSize = 8
	bands, allowed := o.bands(exactBand), math.MaxInt
	if request.Rigour == pricing.Bounded {
		allowed = bandEffort
	}
	// Each batch is spread over the day.
	slices.SortStableFunc(bands, func(a, b *band) int {
		return cmp.Compare(bits.Reverse8(uint8(a.key.slot%16)), bits.Reverse8(uint8(b.key.slot%16)))
	})
	for duties == nil || request.Rigour == pricing.Exact {
		if target = leastOf(duties, target); request.Rigour == pricing.Bounded {
			target = min(target, o.proof.reach)
		}
		open := slices.DeleteFunc(slices.Clone(bands), func(b *band) bool { return o.proof.floor(b) >= target })
		if len(open) == 0 {
			break
		}
		// What is proved stays, so a call that is cancelled here goes on from here when it is repeated.
		outcomes, err := o.sweep(ctx, min(len(open), batchSize), func(w *sweeper, k int) outcome {
			return w.raiseFloor(ctx, open[k], o.proof.floor(open[k]), target, allowed)
		})
		if err != nil {
			return nil, 0, err
		}
		for k, outcome := range outcomes {
			if duties, o.proof.floors[open[k].key] = append(duties, outcome.duties...), outcome.floor; outcome.duties == nil && outcome.floor < target {
				o.proof.reach = min(o.proof.reach, outcome.floor)
			}
		}
	}
	return duties, o.proof.floorOf(bands), nil
}

// raiseFloor labels a band for duties below a target. Labels multiply as the threshold
// rises, so if that is not easy it climbs there, until it finds some or has spent its effort.
func (w *sweeper) raiseFloor(ctx context.Context, b *band, floor, target float64, allowed int) (o outcome) {
	const rungs, easy = 4, bandEffort / 6
	w.threshold = target
	w.bound(b, 1, len(dutycost.Slopes), exactMultiples)
	w.beam, w.effort, o.floor = beam{}, 0, max(floor, w.bounds[0].root)
	for rung, from, limit := rungs, o.floor, easy; o.floor < target; rung++ {
		w.threshold = target
		if rung < rungs {
			w.threshold -= (target - from) / float64(int(1)<<rung)
		}
		ended := w.run(ctx, limit)
		switch o.duties = w.harvest(0, math.MaxInt); {
		case ended && o.duties != nil:
			o.floor = o.duties[0].reducedCost
			return o
		case ended:
			o.floor = w.threshold
		case limit == allowed || ctx.Err() != nil || o.duties != nil && allowed < math.MaxInt:
			return o
		default:
			rung, limit = 0, allowed
		}
	}
	return o
}

// Enumerate implements pricing.Enumerator, by a depth-first search with no dominance.
func (o *Oracle) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	request.Penalty = 0
	return o.list(ctx, request)
}

func (o *Oracle) list(ctx context.Context, request pricing.Request) (columns []spp.Column, err error) {
	if err := o.prepare(&request); err != nil {
		return nil, err
	}
	defer o.release()
	e := lister{
		sweeper: &sweeper{graph: o.graph},
		found:   kbest.List[network.Duty]{Threshold: request.Threshold, Limit: request.Limit},
	}
	for _, b := range o.bands(exactBand) {
		e.threshold = e.found.Threshold
		e.bound(b, 1, len(dutycost.Slopes), exactMultiples)
		e.beam, e.trail = beam{}, e.trail[:0]
		for _, v := range b.starts {
			e.visit(ctx, e.start(v), v, true)
		}
	}
	for _, d := range e.found.Sorted() {
		columns = append(columns, o.net.Column(d))
	}
	return columns, ctx.Err()
}

type lister struct {
	*sweeper
	found kbest.List[network.Duty]
}

func (e *lister) visit(ctx context.Context, l label, v int32, begins bool) {
	if work.Spend(ctx, 50); !e.judge(&l, v, begins, e.found.Threshold) || ctx.Err() != nil {
		return
	}
	at, b := &e.vertices[v], e.band
	e.trail = append(e.trail[:l.step+1], step{v, l.step, begins})
	l.step++
	if !begins && at.end < infinity && e.mayEnd(&l, at) {
		if cost := b.finish(&l, at.SignOff) + b.lastClosing(at); cost < e.found.Threshold {
			e.found.Add(cost, e.duty(l.step))
		}
		if int(l.pieces) < b.Limits.Pieces {
			for _, choice := range slices.Clone(e.breaksFrom(at, int(l.pieces)-1, e.found.Threshold-l.linear)) {
				if next := l; e.resume(&next, at, &e.vertices[choice.index], choice.length) {
					e.visit(ctx, next, choice.index, true)
				}
			}
		}
	}
	for k := at.arcs; k < at.lastArc; k++ {
		if next, a := l, &e.arcs[k]; a.to < b.to && e.extend(&next, a) {
			e.visit(ctx, next, a.to, false)
		}
	}
}
