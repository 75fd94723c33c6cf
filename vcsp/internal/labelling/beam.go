package labelling

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/parallel"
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
	narrow   = beam{toBreak: 60, toEnd: 60, onDuty: 2000, choices: 2, margin: 12, multiples: []float64{0.6}}
	middling = beam{toBreak: 90, toEnd: 90, onDuty: 30, choices: 2, margin: 20, multiples: []float64{0.6, 1.4}}
	wide     = beam{toBreak: 40, toEnd: 60, onDuty: 15, choices: 3, margin: 35, multiples: []float64{0.6, 1.4}}
)

// searchByBeam labels one band in every stride, and the others at later calls. It returns
// the duties found, and a floor under all.
func (o *Oracle) searchByBeam(ctx context.Context, request pricing.Request, beam beam, stride int) (duties []found, floor float64, err error) {
	// Where a band's bounds are loose, each minute of the margin is at least this share of their error.
	const climbInterval, looseness = 4, 0.015
	novelty, most := 0.15, 150
	if request.Rigour >= pricing.Bounded {
		novelty, most = 0, math.MaxInt
	}
	bands := o.bands(beamBand)
	outcomes := slices.Repeat([]outcome{{floor: -infinity}}, len(bands))
	err = parallel.For(ctx, len(o.sweepers), len(bands), func(worker, k int) {
		if (o.calls+k)%stride != 0 {
			return
		}
		w, fixed, turn, steps := o.sweepers[worker], o.fixedCost(bands[k], request.Duals), (o.calls+k)/stride, 0
		if turn%climbInterval == 0 {
			steps = 1
		}
		w.beam, w.threshold = beam, request.Threshold
		w.bound(bands[k], fixed, 1-2*(turn/climbInterval%2), steps, beam.multiples)
		if outcomes[k].floor = w.bounds[0].root; outcomes[k].floor < request.Threshold {
			w.margin *= max(o.rate, looseness*(min(request.Threshold, 0)-outcomes[k].floor), 1e-9)
			w.run(ctx, fixed, math.MaxInt)
			outcomes[k].duties = w.harvest(novelty, most)
		}
	})
	floor = infinity
	for _, outcome := range outcomes {
		duties, floor = append(duties, outcome.duties...), min(floor, outcome.floor)
	}
	return duties, floor, err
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
		for k := e.step; k >= 0; k = w.trail[k].parent {
			used[w.trail[k].vertex-w.band.from] = true
		}
		if duties = append(duties, found{e.reducedCost, w.net.Column(w.duty(e.step))}); len(duties) == most {
			break
		}
	}
	return duties
}
