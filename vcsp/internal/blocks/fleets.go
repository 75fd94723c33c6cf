package blocks

import (
	"cmp"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/network"
)

// Chains rounds the flow of a day whose blocks are fixed, so that each block has one fleet. It
// returns a chain of each trip, in increasing order. The blocks that the flow is surest of choose first.
func (p *Prices) Chains() (chains []int32) {
	f, stock := p.flow, newStock(p.flow.Network, nil)
	share := func(run []int32) float64 {
		if len(f.Trips[run[0]].Fleets) == 1 {
			return 1
		}
		return f.Values[f.choice[run[0]]]
	}
	byShare := func(a, b []int32) int { return cmp.Compare(share(b), share(a)) }
	var blocks [][][]int32
	for _, numbers := range network.Runs(f.Successors()) {
		if runs := stock.choices(numbers); len(runs) > 0 {
			slices.SortStableFunc(runs, byShare)
			blocks = append(blocks, runs)
		}
	}
	slices.SortStableFunc(blocks, func(a, b [][]int32) int { return byShare(a[0], b[0]) })
	for _, runs := range blocks {
		run := slices.MinFunc(runs, func(a, b []int32) int { return cmp.Compare(stock.excess(a), stock.excess(b)) })
		out, in := stock.rowsOf(run)
		stock.net[out]++
		stock.net[in]--
		chains = append(chains, run...)
	}
	slices.Sort(chains)
	return chains
}
