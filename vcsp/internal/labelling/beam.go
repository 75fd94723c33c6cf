package labelling

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/pricing"
)

// beam says how much of the labelling a heuristic keeps. The zero value keeps all.
type beam struct {
	// These are the grains of the classes, in minutes.
	toBreak, toEnd, onDuty int32
	// choices are the moves or breaks tried for each kind of pause.
	choices int
	// margin is how far behind a vertex's best a label may be: in minutes of service, until it is put to use.
	margin float64
	// multiples of the best slope give further bounds.
	multiples []float64
}

// From one beam to the next, a call takes about three times as long. A duty's time on duty
// matters most to its class, since the bounds are linear and pay is not.
var (
	narrow   = beam{toBreak: 60, toEnd: 60, onDuty: 2000, choices: 2, margin: 8, multiples: []float64{0.6}}
	middling = beam{toBreak: 90, toEnd: 90, onDuty: 30, choices: 2, margin: 14, multiples: []float64{0.6, 1.4}}
	wide     = beam{toBreak: 40, toEnd: 60, onDuty: 15, choices: 3, margin: 35, multiples: []float64{0.6, 1.4}}
)

// searchByBeam labels every band. It returns the duties found, and a floor under all.
func (o *Oracle) searchByBeam(ctx context.Context, request pricing.Request, beam beam) (duties []found, floor float64, err error) {
	outcomes, err := o.labelBands(ctx, request, beam, o.beamBands(), o.calls)
	duties, floor = merge(outcomes)
	return duties, floor, err
}

// searchWithTolls labels half of the bands, and the others at the next call. Where trips are short, the best
// duties all share a few. So the bands go in waves, and those of one wave leave tolls for the next.
func (o *Oracle) searchWithTolls(ctx context.Context, request pricing.Request, beam beam) (duties []found, err error) {
	const waveSize = 8
	var half []*band
	for k, b := range o.beamBands() {
		if (o.calls+k)%2 == 0 {
			half = append(half, b)
		}
	}
	rand.New(rand.NewPCG(uint64(o.calls), 0)).Shuffle(len(half), func(a, b int) { half[a], half[b] = half[b], half[a] })
	for wave := range slices.Chunk(half, waveSize) {
		outcomes, err := o.labelBands(ctx, request, beam, wave, o.calls/2)
		if err != nil {
			return nil, err
		}
		more, _ := merge(outcomes)
		o.addTolls(more, request.Threshold)
		for _, d := range more {
			if d.reducedCost = request.Duals.ReducedCost(d.column); d.reducedCost < request.Threshold {
				duties = append(duties, d)
			}
		}
	}
	return duties, nil
}

// addTolls charges for the vertices of some duties, until each has lost a little more than its lead on the threshold.
func (g *graph) addTolls(duties []found, threshold float64) {
	const excess = 1.5
	owed := make([]float64, len(g.vertices))
	for _, d := range duties {
		lead := threshold - d.reducedCost
		for _, v := range d.vertices {
			lead -= owed[v]
		}
		for _, v := range d.vertices {
			owed[v] += max(lead, 0) / float64(len(d.vertices))
		}
	}
	for k := range g.arcs {
		g.arcs[k].cost += excess * owed[g.arcs[k].to]
	}
	g.measurePaths()
}

// labelBands tries a neighbouring slope for each band at one turn in a few.
func (o *Oracle) labelBands(ctx context.Context, request pricing.Request, beam beam, bands []*band, turn int) ([]outcome, error) {
	// Where a band's bounds are loose, each minute of the margin is at least this share of their error.
	const climbInterval, looseness = 4, 0.015
	novelty, most := 0.15, 150
	if request.Rigour >= pricing.Bounded {
		novelty, most = 0, math.MaxInt
	}
	return o.sweep(ctx, len(bands), func(w *sweeper, k int) (result outcome) {
		b, steps := bands[k], 0
		turn := turn + int(b.key.slot+b.Kind)
		if o.relaxed != nil {
			return w.traceBand(b, o.relaxed, &request)
		}
		if turn%climbInterval == 0 {
			steps = 1
		}
		w.beam, w.threshold = beam, request.Threshold
		w.bound(b, 1-2*(turn/climbInterval%2), steps, beam.multiples)
		if result.floor = w.bounds[0].root; result.floor < request.Threshold {
			w.margin *= max(o.rate, looseness*(min(request.Threshold, 0)-result.floor), 1e-9)
			w.run(ctx, math.MaxInt)
			result.duties = w.harvest(novelty, most)
		}
		return result
	})
}

func merge(outcomes []outcome) (duties []found, floor float64) {
	floor = infinity
	for _, outcome := range outcomes {
		duties, floor = append(duties, outcome.duties...), min(floor, outcome.floor)
	}
	return duties, floor
}

// harvest returns the best duty, and the next best that differ enough from those before.
func (w *sweeper) harvest(novelty float64, most int) (duties []found) {
	slices.SortStableFunc(w.endings, func(a, b ending) int { return cmp.Compare(a.reducedCost, b.reducedCost) })
	used := make([]bool, w.band.to-w.band.from)
	for _, e := range w.endings {
		fresh, all := 0.0, 0.0
		for k := e.step; k >= 0; k = w.trail[k].parent {
			if all++; !used[w.trail[k].vertex-w.band.from] {
				fresh++
			}
		}
		if fresh < novelty*all {
			continue
		}
		vertices := make([]int32, 0, int(all))
		for k := e.step; k >= 0; k = w.trail[k].parent {
			used[w.trail[k].vertex-w.band.from], vertices = true, append(vertices, w.trail[k].vertex)
		}
		if duties = append(duties, found{e.reducedCost, w.net.Column(w.duty(e.step)), vertices}); len(duties) == most {
			break
		}
	}
	w.spent += 1500 * len(duties)
	return duties
}
