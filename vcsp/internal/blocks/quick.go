package blocks

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// Quick makes blocks in one pass over the links, where the flow of [Cheapest] would take minutes. Each bus, in order of
// arrival, takes the free trip that it reaches with the fewest minutes of waiting and running empty. That needs some
// percent more buses. It returns each trip's successor, by number.
func Quick(ctx context.Context, n *network.Network) ([]int32, error) {
	const emptyWeight = 3 // a bus that drives far leaves its own terminus short of one
	p := newBusPlan(n)
	byArrival, next := make([]int32, len(p.Trips)), slices.Repeat([]int32{-1}, len(p.Trips))
	for k := range byArrival {
		byArrival[k] = int32(k)
	}
	slices.SortStableFunc(byArrival, func(a, b int32) int { return cmp.Compare(p.Trips[a].Last().Time, p.Trips[b].Last().Time) })
	isTaken := make([]bool, len(p.Trips))
	var links []network.Link
	for _, from := range byArrival {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		arrives, least := p.Trips[from].Last().Time, int32(math.MaxInt32)
		links = p.AppendLinks(links[:0], from)
		for _, l := range links {
			minutes := l.Wait + emptyWeight*(p.Departs(l)-arrives-l.Wait)
			if minutes < least && !isTaken[l.To] && p.haveSameFleets(from, l.To) {
				next[from], least = l.To, minutes
			}
		}
		if next[from] >= 0 {
			isTaken[next[from]] = true
		}
	}
	halveUncuttable(n, next)
	return next, nil
}

// halveUncuttable parts the blocks that cannot be cut into duties, in the hope that their halves can.
func halveUncuttable(n *network.Network, next []int32) {
	const mostRounds = 4
	for round, halved := 0, true; round < mostRounds && halved; round++ {
		fixed := n.Clone()
		fixed.FixBlocks(next)
		covered := cover.By(n.Tasks(), CutUp(fixed, nil))
		halved = false
		for _, run := range network.Runs(next) {
			middle := run[(len(run)-1)/2]
			if len(run) > 1 && !covered[n.Numbered(run[0]).StartTask] && n.Numbered(middle).Successor < 0 {
				next[middle], halved = -1, true
			}
		}
	}
}
