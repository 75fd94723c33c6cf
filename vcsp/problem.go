package vcsp

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/rules"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/blocks"
	"github.com/partita-solver/partita/vcsp/internal/districts"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// problem is a network with the oracle that prices its duties.
type problem struct {
	*network.Network
	traits   plan.Timetable
	settings plan.Day
	oracle   pricing.Oracle
	parts    *districts.Oracle // the same, if it prices in parts
	blocked  *network.Network  // once it is needed
}

func newNetwork(in *Instance) (*network.Network, error) {
	day, err := checked(in)
	if err != nil {
		return nil, err
	}
	return network.New(day), nil
}

// model returns the instance as a set-partitioning problem under limits on its counts.
func (p *problem) model(limits []network.Limit) colgen.Model {
	side, most := p.Side(limits), math.Inf(1)
	if k := slices.IndexFunc(limits, func(l network.Limit) bool { return l.Key == network.MaxDuties }); k >= 0 {
		most = limits[k].Value
	}
	return colgen.Model{
		MaxColumns: min(most, float64(p.Tasks())),
		Tasks:      p.Tasks(), Side: side, Oracle: p.oracle, Partition: p.PartitionByTrip(),
		Guess:     guessDuals(p.Network, len(side.Rows)),
		MinCost:   p.CheapestDuty(),
		CostLimit: p.DearestBus()*float64(len(p.Day.Trips)*len(p.Day.Fleets)) + p.DearestDuty()*float64(p.Tasks()) + 1,
	}
}

// guessDuals prices each minute of service at what it costs in the longest duty.
func guessDuals(n *network.Network, sideRows int) spp.Duals {
	const turnMinutes = 5 // of a driver's time, at each end of a trip
	const fill = 1 / 1.1  // of the longest duty, by a typical one
	costs, rate := n.Day.Costs, math.Inf(1)
	for kind, t := range n.Day.Rules.DutyTypes {
		longest := max(min(t.Work.Max, t.Pieces.Max*t.Piece.Max, n.Resources[kind].Driving), 1)
		rate = min(rate, (costs.Duty+t.Cost+rules.PayCost(&t.Pay, longest, longest, 0))/(fill*float64(longest)))
	}
	rate = rate + costs.WorkMinute + costs.SpreadMinute
	duals := spp.Duals{Tasks: make([]float64, n.Tasks()), Side: make([]float64, sideRows)}
	for _, chain := range n.Trips {
		duals.Tasks[chain.StartTask], duals.Tasks[chain.EndTask()] = rate*turnMinutes, rate*turnMinutes
		for v := chain.FirstStop(); v < chain.LastStop(); v++ {
			duals.Tasks[n.TaskAfter(v)] = rate * float64(n.Nodes[v+1].Time-n.Nodes[v].Time)
		}
	}
	return duals
}

// uncoverable returns the tasks that are in no legal duty, other than those of
// the known columns. It offers more for each than any duty costs, until no duty
// takes one. It returns none if the day is too large to prove that.
func (p *problem) uncoverable(ctx context.Context, known []spp.Column) (_ []int32, err error) {
	reward := 2*p.DearestDuty() + 2
	duals := spp.Duals{Tasks: slices.Repeat([]float64{reward}, p.Tasks()), Side: make([]float64, p.Rows.Count())}
	for covered := make(cover.Set, p.Tasks()); ; {
		for _, column := range known {
			for _, task := range column.Tasks {
				duals.Tasks[task], covered[task] = 0, true
			}
		}
		if covered.Missing() == nil {
			return nil, nil
		}
		var priced pricing.Result
		for _, rigour := range []pricing.Rigour{pricing.Quick, pricing.Bounded, pricing.Exact} {
			if err == nil && priced.Columns == nil && !priced.Exhaustive {
				priced, err = p.oracle.Price(ctx, pricing.Request{Duals: duals, Threshold: -reward / 4, Rigour: rigour})
			}
		}
		if err != nil || priced.Columns == nil && !priced.Exhaustive {
			return nil, err
		}
		if known = priced.Columns; len(known) == 0 {
			return covered.Missing(), nil
		}
	}
}

// survey returns first duals from the flow of buses. The oracle of a day that is too large
// to price whole learns what they prove.
func (p *problem) survey(ctx context.Context, side spp.Side, threads int) (spp.Duals, error) {
	prices, err := blocks.FlowPrices(ctx, p.Network, side, false, threads)
	if err != nil {
		return spp.Duals{}, err
	}
	if p.parts != nil {
		p.parts.Promise(prices.Duals, prices.Floor(p.traits.Plain))
	}
	return prices.Duals, nil
}
