package blocks

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// Prices are the coarse view's duals for the tasks and the side's rows.
type Prices struct {
	spp.Duals
	flow *busFlow
	time timePrices
}

// timePrices are what a driver's work is worth from the day's start until each minute of the day.
type timePrices struct {
	firstMinute int32
	until       []float64
}

func (f *busFlow) timePrices() timePrices {
	t := timePrices{f.firstMinute, make([]float64, f.lastMinute-f.firstMinute+1)}
	for minute := range f.lastMinute - f.firstMinute {
		t.until[minute+1] = t.until[minute] + max(f.Anchor[f.firstPeriod+minute/f.period], 0)*f.scale[f.pieces]/float64(f.period)
	}
	return t
}

func (t timePrices) between(from, to int32) float64 {
	return t.until[to-t.firstMinute] - t.until[from-t.firstMinute]
}

// prices repairs the duals so that no move has a negative reduced cost, and turns them into the day's.
func (f *busFlow) prices(ctx context.Context) (*Prices, error) {
	y, time := f.Anchor, f.timePrices()
	floats.Mul(y, f.scale)
	y[f.pieces] = max(y[f.pieces], 0)
	p := &Prices{dual.Repaired(f.side, spp.Duals{Tasks: make([]float64, f.Tasks()), Side: y[f.firstSide:f.firstChoice]}), f, time}
	for c, chain := range f.Trips {
		if out := f.Nodes[chain.DepotOut]; chain.Predecessor < 0 {
			y[2*c] = min(y[2*c], f.ArcCost[chain.DepotOut]+time.between(out.Time, chain.First().Time)+y[f.pieces]-p.Side[out.Row])
		}
	}
	best, err := bestLinks(ctx, f.Network, f.threads, math.Inf(1), func(from int32, l network.Link) float64 {
		return l.Cost + time.between(f.manned(from, l)) - y[2*l.To]
	})
	for c, chain := range f.Trips {
		if y[2*c+1] = math.Inf(1); best[c] != nil {
			y[2*c+1] = best[c][0].reducedCost
		}
		if in := f.Nodes[chain.DepotIn]; chain.Successor < 0 {
			y[2*c+1] = min(y[2*c+1], f.ArcCost[chain.LastStop()]+time.between(chain.Last().Time, in.Time)+p.Side[in.Row])
		}
	}
	for number := range int32(len(f.Day.Trips)) {
		p.priceTrip(f.ChainsOf(number))
	}
	return p, err
}

// priceTrip gives the tasks the duals of the cheapest of a trip's chains. The balance
// rows make up what a bus of another fleet is worth more.
func (p *Prices) priceTrip(first, end int32) {
	f, y, cheapest := p.flow, p.flow.Anchor, first
	for c := first; c < end; c++ {
		if y[2*c]+y[2*c+1] < y[2*cheapest]+y[2*cheapest+1] {
			cheapest = c
		}
	}
	for c := first; c < end; c++ {
		for v := f.Trips[c].FirstStop(); v <= f.Trips[c].LastStop(); v++ {
			if at := f.Nodes[v]; v < f.Trips[c].LastStop() {
				p.Tasks[at.Task] = f.ArcCost[v] + p.time.between(at.Time, f.Nodes[v+1].Time)
			}
			if row := f.Nodes[v].Row; row >= 0 {
				p.Side[row] = y[2*cheapest] - y[2*c]
			}
		}
	}
	p.Tasks[f.Trips[first].StartTask], p.Tasks[f.Trips[first].EndTask()] = y[2*cheapest], y[2*cheapest+1]
}
