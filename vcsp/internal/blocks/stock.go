package blocks

import (
	"cmp"
	"slices"

	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// stock follows the buses of each fleet that some duties take out.
type stock struct {
	*network.Network
	// net is by row: the pull-outs less the pull-ins.
	net []float64
	// fleetOf is by trip, or -1 if no duty drives it.
	fleetOf []int32
}

func newStock(n *network.Network, duties []spp.Column) *stock {
	s := &stock{n, make([]float64, n.Rows.Count()), slices.Repeat([]int32{-1}, len(n.Day.Trips))}
	s.take(duties)
	return s
}

func (s *stock) take(duties []spp.Column) {
	for _, column := range duties {
		for _, e := range column.Side {
			s.net[e.Row] += e.Value
		}
		for _, p := range network.DutyOf(column).Pieces {
			for _, c := range p.Trips {
				s.fleetOf[s.Trips[c].Number] = s.Trips[c].Fleet
			}
		}
	}
}

// choices returns a run of trips as chains of each fleet that could work it, the best first:
// those within their limits, and then the cheapest in buses and in running to the depot.
func (s *stock) choices(numbers []int32) [][]int32 {
	type choice struct {
		run          []int32
		excess, cost float64
	}
	var choices []choice
	for _, fleet := range s.Numbered(numbers[0]).Fleets {
		if run := s.runOf(numbers, fleet); run != nil {
			first, last := &s.Trips[run[0]], &s.Trips[run[len(run)-1]]
			out, in := s.rowsOf(run)
			more := s.buses(fleet, out, in) - s.buses(fleet, -1, -1)
			cost := more*s.Day.Fleets[fleet].BusCost + s.ArcCost[first.DepotOut] + s.ArcCost[last.LastStop()]
			choices = append(choices, choice{run, s.excess(run), cost})
		}
	}
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Or(cmp.Compare(a.excess, b.excess), cmp.Compare(a.cost, b.cost)) })
	runs := make([][]int32, len(choices))
	for k, c := range choices {
		runs[k] = c.run
	}
	return runs
}

// rowsOf returns those of a run's pull-out and pull-in.
func (s *stock) rowsOf(run []int32) (out, in int32) {
	return s.Nodes[s.Trips[run[0]].DepotOut].Row, s.Nodes[s.Trips[run[len(run)-1]].DepotIn].Row
}

// excess returns the buses by which a run would take its fleet past its limit.
func (s *stock) excess(run []int32) float64 {
	fleet := s.Trips[run[0]].Fleet
	out, in := s.rowsOf(run)
	return max(s.buses(fleet, out, in)-float64(s.Day.Fleets[fleet].MaxBuses), 0)
}

func (s *stock) runOf(numbers []int32, fleet int32) (run []int32) {
	for _, number := range numbers {
		c, allowed := s.Find(number, fleet)
		if !allowed || s.fleetOf[number] >= 0 && s.fleetOf[number] != fleet {
			return nil
		}
		run = append(run, c)
	}
	return run
}

// buses returns the most of a fleet that are out at once, with one more from one row until another.
func (s *stock) buses(fleet, out, in int32) (most float64) {
	if len(s.Day.Fleets) == 1 {
		return 0 // there is no choice
	}
	away := 0.0
	for row, end := s.Rows.StockOf(fleet); row < end; row++ {
		if away += s.net[row]; row >= out && row < in {
			most = max(most, away+1)
		}
		most = max(most, away)
	}
	return most
}
