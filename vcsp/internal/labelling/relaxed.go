package labelling

import (
	"cmp"
	"context"
	"slices"

	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/rules"
)

// NewRelaxed returns an oracle whose columns are the paths that completions bound: they keep to the pieces
// and breaks of a type, and to the rest of its rules only by some band rows. One pass prices a band exactly.
// Its floor holds for every legal duty, and its enumeration is of those.
func NewRelaxed(n *network.Network, rows *BandRows, threads int) *Oracle {
	o := New(n, threads)
	o.relaxed = rows
	return o
}

// traceBand follows a band's completions from its best starts. Each path leaves tolls, so that the next differs.
func (w *sweeper) traceBand(b *band, rows *BandRows, request *pricing.Request) (o outcome) {
	const fewestPaths, verticesPerPath = 24, 50
	mostPaths := max(int(b.to-b.from)/verticesPerPath*int(rows.width)/beamBand, fewestPaths)
	mostMisses := mostPaths / 6
	w.band, w.bounds, w.beam = b, scratch.Sized(w.bounds, 1), beam{choices: 2}
	c := &w.bounds[0]
	w.compute(c, rows.minorant(b, request.Duals))
	if o.floor = c.root; o.floor >= request.Threshold {
		return o
	}
	tolls, toll := make([]float64, b.to-b.from), min(request.Threshold-o.floor, w.net.DearestDuty())
	fromStart := make([]float64, len(b.starts))
	for k, v := range b.starts {
		fromStart[k] = c.fromStart(w.graph, b, v)
	}
	for misses := 0; len(o.duties) < mostPaths && misses < mostMisses; {
		start, least := b.starts[0], infinity
		for k, v := range b.starts {
			if cost := fromStart[k] + tolls[v-b.from]; cost < least {
				start, least = v, cost
			}
		}
		w.spent += 2000 + 2*len(b.starts)
		path, ended := w.trace(start, tolls, rows)
		if !ended {
			break
		}
		path.reducedCost = request.Duals.ReducedCost(path.column)
		for _, v := range path.vertices {
			tolls[v-b.from] += toll / float64(len(path.vertices))
		}
		isNew := !slices.ContainsFunc(o.duties, func(d found) bool { return d.column.Equal(path.column) })
		if path.reducedCost < request.Threshold && isNew && path.column.Check(w.net.Tasks(), len(rows.Side.Rows)) == nil {
			o.duties = append(o.duties, path)
		} else {
			misses++
		}
	}
	slices.SortStableFunc(o.duties, func(a, b found) int { return cmp.Compare(a.reducedCost, b.reducedCost) })
	return o
}

// trace takes the best way on from each vertex, with the toll of the next.
func (w *sweeper) trace(v int32, tolls []float64, rows *BandRows) (path found, ended bool) {
	b, c, l := w.band, &w.bounds[0], w.start(v)
	w.trail = w.trail[:0]
	for begins := true; ; {
		w.trail, l.step, path.vertices = append(w.trail, step{v, l.step, begins}), int32(len(w.trail)), append(path.vertices, v)
		at, move, pause, signOff := &w.vertices[v], w.bestMove(&l, v, tolls), choice{cost: infinity}, infinity
		if !begins && at.end < infinity && b.ticks[v]-b.ages.ticksAt(l.ageFrom) >= b.ages.minAge {
			if int32(l.pieces) >= b.Pieces.Min {
				signOff = c.signOff(b, at)
			}
			pause = w.bestBreak(&l, v, tolls, min(move.cost, signOff))
		}
		switch least := min(move.cost, pause.cost, signOff); least {
		case infinity:
			return path, false
		case signOff:
			path.column = w.relaxedColumn(&l, at, rows)
			return path, true
		case move.cost:
			a := &w.arcs[move.index]
			l.Work, l.Driving, l.LineChanges, v, begins = l.Work+a.work, l.Driving+a.drive, l.LineChanges+a.lineChanges, a.to, false
			if a.rest {
				b.rest(&l, a.wait)
			}
			if b.ages.restart(a) {
				l.ageFrom = w.vertices[v].Time
			}
		default:
			w.resume(&l, at, &w.vertices[pause.index], pause.length)
			v, begins = pause.index, true
		}
	}
}

func (w *sweeper) bestMove(l *label, v int32, tolls []float64) choice {
	at, b, c, best := &w.vertices[v], w.band, &w.bounds[0], choice{cost: infinity}
	began := b.ages.ticksAt(l.ageFrom)
	for k := at.arcs; k < at.lastArc; k++ {
		a := &w.arcs[k]
		if a.to >= b.to {
			continue
		}
		age := b.ticks[a.to] - began
		oldest := age
		if b.ages.restart(a) {
			age, oldest = 0, b.ages.ticksAt(w.vertices[a.to].Time-a.wait)-began
		}
		if oldest < b.ages.count || b.ages.open {
			if cost := c.arcCost(b.shape, a) + c.after(b, l, a.to, age) + tolls[a.to-b.from]; cost < best.cost {
				best = choice{cost: cost, index: k}
			}
		}
	}
	w.spent += 8 * int(at.lastArc-at.arcs)
	return best
}

// bestBreak looks only at the breaks that are cheaper than a limit, and nearly as cheap as the best but for their
// tolls.
func (w *sweeper) bestBreak(l *label, v int32, tolls []float64, limit float64) choice {
	const nearly = 5 // minutes of service
	best, c, level := choice{cost: infinity}, &w.bounds[0], int(l.pieces)-1
	least := c.scale.Cost(c.pause[v-w.band.from][level&3])
	if int(l.pieces) == w.band.Limits.Pieces || least >= limit {
		return best
	}
	for _, pause := range w.breaksFrom(&w.vertices[v], level, min(limit, least+nearly*w.rate+c.scale.Cost(roundedTerms))) {
		if pause.cost += tolls[pause.index-w.band.from]; pause.cost < best.cost {
			best = pause
		}
	}
	return best
}

// roundedTerms is more than the terms that are rounded in the bound on a break.
const roundedTerms = 8

// relaxedColumn pays a path only its guarantee, and the spread premium that all of its band would get.
func (w *sweeper) relaxedColumn(l *label, last *vertex, rows *BandRows) spp.Column {
	b, column, spread := w.band, w.net.Column(w.duty(l.step)), last.SignOff-l.SignOn
	column.Cost -= rules.PayCost(&b.Pay, spread, spread-l.breaks, l.paidBreaks)
	column.Cost += b.LeastPay(last.SignOff - b.latest)
	column.Cost = max(column.Cost, w.net.CheapestDuty()) // against rounding
	column.Side = append(column.Side, rows.entries(b, l, last)...)
	return column
}

// searchRelaxed passes over the bands that are not yet known to be above the threshold.
func (o *Oracle) searchRelaxed(ctx context.Context, request pricing.Request) (duties []found, floor float64, err error) {
	bands := o.bands(o.relaxed.width)
	open := slices.DeleteFunc(slices.Clone(bands), func(b *band) bool { return o.proof.floor(b) >= request.Threshold })
	outcomes, err := o.labelBands(ctx, request, beam{}, open, 0)
	for k, outcome := range outcomes {
		duties, o.proof.floors[open[k].key] = append(duties, outcome.duties...), outcome.floor
	}
	return duties, o.proof.floorOf(bands), err
}
