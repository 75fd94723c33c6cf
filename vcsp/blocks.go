package vcsp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/coin"
	"github.com/partita-solver/partita/spp"
)

// fixBlocks leaves the network only the links and depot runs that the planning allows.
func (n *network) fixBlocks(ctx context.Context, planning Planning) error {
	switch planning {
	case KeepBlocks:
		if !slices.ContainsFunc(n.trips, func(t tripChain) bool { return t.Block != "" }) {
			return errors.New("no trip names a block, so there are none to keep; plan sequentially instead")
		}
		n.restrict(n.namedSuccessors(), func(trip int) bool { return n.trips[trip].Block != "" })
	case Sequential:
		next, err := n.cheapestBlocks(ctx)
		if err != nil {
			return err
		}
		n.restrict(next, func(int) bool { return true })
	}
	return nil
}

// restrict makes each of the held trips go on to its successor, or else to the depot.
func (n *network) restrict(next []int32, held func(trip int) bool) {
	for trip, successor := range next {
		n.links[trip] = slices.DeleteFunc(n.links[trip], func(l link) bool { return (held(trip) || held(int(l.to))) && l.to != successor })
		if successor >= 0 {
			n.trips[trip].noPullIn, n.trips[successor].noPullOut = true, true
		}
	}
}

// cheapestBlocks schedules the buses alone: the fewest, and then the fewest
// blocks and minutes spent waiting and running empty. It returns each trip's successor.
// The problem is a minimum-cost flow, so the simplex method's vertex is whole.
func (n *network) cheapestBlocks(ctx context.Context) ([]int32, error) {
	var columns []spp.Column
	var pairs [][2]int32
	minutes := func(from, to int32) float64 { return float64(n.nodes[to].time - n.nodes[from].time) }
	// Without a charge for each block, buses near the depot would go in after every
	// trip, and leave the drivers nothing but scraps.
	perBlock := float64(n.instance.Rules.MaxLayover) + 1
	// Row 2t brings a bus to trip t, and row 2t+1 takes it away.
	for trip, chain := range n.trips {
		for _, l := range n.links[trip] {
			arrival, departure := chain.lastStop(), n.trips[l.to].firstStop()
			empty := float64(n.instance.Drive[n.nodes[arrival].place][n.nodes[departure].place])
			columns = append(columns, spp.Column{Cost: minutes(arrival, departure) + empty, Tasks: []int32{2*int32(trip) + 1, 2 * l.to}})
			pairs = append(pairs, [2]int32{int32(trip), l.to})
		}
	}
	for trip, chain := range n.trips {
		columns = append(columns,
			spp.Column{Cost: perBlock + 2*minutes(chain.depotOut, chain.firstStop()), Tasks: []int32{2 * int32(trip)}, Side: []spp.Entry{{Row: n.rows.pullOut[trip], Value: 1}}},
			spp.Column{Cost: 2 * minutes(chain.lastStop(), chain.depotIn), Tasks: []int32{2*int32(trip) + 1}, Side: []spp.Entry{{Row: n.rows.pullIn[trip], Value: -1}}})
	}
	const busMinutes = 1e6
	side := n.side(nil)
	side.Variables[fleetVariable].Cost = busMinutes
	lp, err := coin.NewPartitioning(2*len(n.trips), side, columns, 1)
	if err != nil {
		return nil, err
	}
	defer lp.Close()
	if status, err := lp.Solve(ctx, coin.Dual); err != nil || status != coin.Optimal {
		return nil, fmt.Errorf("scheduling the buses: %w", errors.Join(err, errors.New("CLP found no optimum")))
	}
	next := slices.Repeat([]int32{-1}, len(n.trips))
	for k, value := range lp.Values()[:len(pairs)] {
		if math.Round(value) == 1 {
			next[pairs[k][0]] = pairs[k][1]
		}
	}
	return next, nil
}
