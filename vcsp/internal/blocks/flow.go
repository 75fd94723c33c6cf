package blocks

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/descent"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// busFlow is a coarse view of the day, in which drivers have times but no places.
// Buses flow from trip to trip, and shifts must meet the minutes that they are out
// in each period, with a piece for each pull-out. Its duals leave few duties with a
// negative reduced cost, so they prove a bound within a few percent of the relaxation.
//
// Row 2c brings a bus to chain c, and row 2c+1 takes it away. The side's rows follow,
// then one for each trip that has a choice of fleets, the row of pieces, and one for each period.
type busFlow struct {
	*network.Network
	descent.Problem
	side                                        spp.Side
	threads                                     int
	firstSide, firstChoice, pieces, firstPeriod int32 // rows
	firstMinute, lastMinute, period             int32
	scale                                       []float64 // by row
	linked                                      map[[2]int32]bool
	// choice is by chain: the column that gives its trip to its fleet, if the trip has several.
	choice []int
}

// FlowPrices solves the coarse view roughly. If loose, shifts may work any minutes of their
// spread. The duals are then a worse guess, but prove far more under an agreement.
func FlowPrices(ctx context.Context, n *network.Network, side spp.Side, loose bool, threads int) (*Prices, error) {
	// A small proximal weight lets the price of a bus pass across the day.
	const passes = 50
	// Later rounds find few new links, and looking for them is most of the work.
	const eagerRounds, roundsPerPricing = 12, 3
	rounds, proximal := 25, 0.3
	settings := plan.ForFlow(ctx, len(n.Trips), n.EstimateLinks())
	if settings.Crowded {
		rounds, proximal = rounds*min(len(n.Day.Fleets), 2), proximal/20
	}
	f, listed := newBusFlow(n, side, settings.Crowded, threads), settings.ListsLinks
	f.Anchor, f.Duals, f.Weight = make([]float64, len(f.RHS)), make([]float64, len(f.RHS)), proximal/(n.DearestDuty()+n.DearestBus()+1)
	if loose {
		rounds *= 2
	}
	if listed {
		f.listLinks()
	}
	limits := f.RHS[f.firstSide+f.Rows.Count() : f.firstChoice]
	given := slices.Clone(limits)
	for round := range rounds {
		// The first rounds would price a limit far too high, and that price falls only slowly.
		for k, limit := range given {
			if limits[k] = limit; 2*round < rounds && math.IsInf(side.Rows[int(f.Rows.Count())+k].Lower, -1) {
				limits[k] *= 4
			}
		}
		if !listed && (round < eagerRounds || round%roundsPerPricing == 0) {
			if err := f.priceLinks(ctx, round == 0); err != nil {
				return nil, err
			}
		}
		if loose && round > 0 {
			f.addLooseShifts()
		}
		if _, err := f.Solve(ctx, 0, passes); err != nil {
			return nil, err
		}
		copy(f.Anchor, f.Duals)
	}
	return f.prices(ctx)
}

func newBusFlow(n *network.Network, side spp.Side, crowded bool, threads int) *busFlow {
	const shortestPeriod, mostPeriods = 20, 200
	f := &busFlow{Network: n, side: side, threads: threads, firstSide: 2 * int32(len(n.Trips)), firstMinute: n.Nodes[0].Time, lastMinute: n.Nodes[0].Time, linked: make(map[[2]int32]bool)}
	for _, v := range n.Nodes {
		f.firstMinute, f.lastMinute = min(f.firstMinute, v.Time), max(f.lastMinute, v.Time+1)
	}
	f.period, f.firstChoice = max(shortestPeriod, (f.lastMinute-f.firstMinute)/mostPeriods), f.firstSide+int32(len(side.Rows))
	if f.pieces = f.firstChoice; n.Day.HasFleets() {
		f.pieces += int32(len(n.Day.Trips))
	}
	f.firstPeriod = f.pieces + 1
	f.RHS = make([]float64, f.firstPeriod+(f.lastMinute-f.firstMinute)/f.period+1)
	for number := range int32(len(n.Day.Trips)) {
		trip := n.Numbered(number)
		if c, _ := n.ChainsOf(number); len(trip.Fleets) == 1 {
			f.RHS[2*c], f.RHS[2*c+1] = 1, 1
		} else {
			f.RHS[f.firstChoice+number] = 1
		}
		f.eachPeriod(trip.First().Time, trip.Last().Time, func(row int32, share float64) { f.RHS[row] += share })
	}
	f.scaleRows(crowded)
	f.addHelpers()
	for c := range int32(len(n.Trips)) {
		f.addChain(c)
	}
	for kind := range n.Day.Rules.DutyTypes {
		f.addShifts(kind)
	}
	return f
}

// scaleRows weakens the rows that very many columns share. Otherwise each step of one
// would shake the prices of all.
func (f *busFlow) scaleRows(crowded bool) {
	const stockWeight, timeWeight = 15, 5
	f.scale = slices.Repeat([]float64{1}, len(f.RHS))
	if !crowded {
		return
	}
	weaken := func(from, to int32, weight float64) {
		for row := from; row < to; row++ {
			f.scale[row] = min(weight/math.Sqrt(float64(len(f.Day.Trips))), 1)
			f.RHS[row] *= f.scale[row]
		}
	}
	types := f.firstSide + f.Rows.TypeRow(0)
	weaken(f.firstSide, types, stockWeight)
	weaken(types, types+int32(len(f.Day.Rules.DutyTypes)), timeWeight)
	weaken(f.firstSide+f.Rows.Count(), f.firstChoice, stockWeight)
	weaken(f.pieces, int32(len(f.RHS)), timeWeight)
}

// eachPeriod visits the periods between two times, with the share of each that lies there.
func (f *busFlow) eachPeriod(from, to int32, visit func(row int32, share float64)) {
	for from, to = max(from, f.firstMinute)-f.firstMinute, min(to, f.lastMinute)-f.firstMinute; from < to; {
		end := min(to, (from/f.period+1)*f.period)
		visit(f.firstPeriod+from/f.period, float64(end-from)/float64(f.period))
		from = end
	}
}

// put adds a weight in a row that the unfinished column has none in, or in its last one.
func (f *busFlow) put(row int32, weight float64) {
	m := &f.Columns
	weight *= f.scale[row]
	if last := len(m.Indices) - 1; m.Len() > 0 && last >= int(m.Starts[m.Len()]) && m.Indices[last] == row {
		m.Values[last] += weight
	} else {
		m.Put(row, weight)
	}
}

func (f *busFlow) finish(cost float64) {
	f.Columns.Finish()
	f.Cost, f.Values = append(f.Cost, cost), append(f.Values, 0)
}

func (f *busFlow) finishMove(cost float64, from, to int32) {
	f.eachPeriod(from, to, func(row int32, share float64) { f.put(row, -share) })
	f.finish(cost)
}

func (f *busFlow) addHelpers() {
	slack := func(row int32, sign float64) {
		f.put(row, sign)
		f.finish(0)
	}
	for _, v := range f.side.Variables {
		for _, e := range v.Entries {
			f.put(f.firstSide+e.Row, e.Value)
		}
		f.finish(v.Cost)
	}
	for row := f.firstSide + f.Rows.Count(); row < f.firstChoice; row++ {
		if limit := f.side.Rows[row-f.firstSide]; math.IsInf(limit.Lower, -1) {
			f.RHS[row] = limit.Upper * f.scale[row]
			slack(row, 1)
		} else {
			f.RHS[row] = limit.Lower * f.scale[row]
			slack(row, -1)
		}
	}
	for row := f.pieces; int(row) < len(f.RHS); row++ {
		slack(row, -1)
	}
	f.Helpers = len(f.Cost)
}

// addChain adds the pull-out, the pull-in, and the choice of the chain's fleet.
func (f *busFlow) addChain(c int32) {
	chain := &f.Trips[c]
	out, in := f.Nodes[chain.DepotOut], f.Nodes[chain.DepotIn]
	if chain.Predecessor < 0 {
		f.put(2*c, 1)
		f.put(f.firstSide+out.Row, 1)
		f.put(f.pieces, -1)
		f.finishMove(f.ArcCost[chain.DepotOut], out.Time, chain.First().Time)
	}
	if chain.Successor < 0 {
		f.put(2*c+1, 1)
		f.put(f.firstSide+in.Row, -1)
		f.finishMove(f.ArcCost[chain.LastStop()], chain.Last().Time, in.Time)
	}
	f.choice = append(f.choice, len(f.Cost))
	if len(chain.Fleets) > 1 {
		f.put(2*c, -1)
		f.put(2*c+1, -1)
		f.put(f.firstChoice+chain.Number, 1)
		f.finish(0)
	}
}

// manned returns the times between which a link needs a driver at work.
func (f *busFlow) manned(from int32, l network.Link) (begin, end int32) {
	begin, end = f.Nodes[f.Trips[from].LastStop()].Time, f.Departs(l)
	if f.IsRest(l) {
		end -= l.Wait
	}
	return begin, end
}

func (f *busFlow) addLink(from int32, l network.Link) {
	f.put(2*from+1, 1)
	f.put(2*l.To, 1)
	begin, end := f.manned(from, l)
	f.finishMove(l.Cost, begin, end)
}

func (f *busFlow) listLinks() {
	var links []network.Link
	for from := range int32(len(f.Trips)) {
		links = f.AppendLinks(links[:0], from)
		for _, l := range links {
			f.addLink(from, l)
		}
	}
}

// priceLinks adds the links that the duals favour, or at first the cheapest.
func (f *busFlow) priceLinks(ctx context.Context, first bool) error {
	threshold, time := 0.0, f.timePrices()
	if first {
		threshold = math.Inf(1)
	}
	best, err := bestLinks(ctx, f.Network, f.threads, threshold, func(from int32, l network.Link) float64 {
		return l.Cost + time.between(f.manned(from, l)) - f.Anchor[2*from+1] - f.Anchor[2*l.To]
	})
	for from, links := range best {
		for _, l := range links {
			if pair := [2]int32{int32(from), l.To}; !f.linked[pair] {
				f.linked[pair] = true
				f.addLink(int32(from), l.Link)
			}
		}
	}
	return err
}
