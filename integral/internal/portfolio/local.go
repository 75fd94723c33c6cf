package portfolio

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/integral/internal/weighting"
)

// localSearch runs the weighting search that suits the problem, if any does.
type localSearch struct {
	*Portfolio
	random    *rand.Rand
	partition *weighting.Partition
	cover     *weighting.Cover
	// rest counts the rounds to sit out. It grows with the turns since the last find.
	rest, turns, sinceFind int
	// size is the number of columns that were promising when the search was set up.
	size int
}

// due reports whether the next round is its turn.
func (l *localSearch) due() bool {
	const longestRest, patience = 3, 16
	if l.rest--; l.rest >= 0 {
		return false
	}
	if l.turns == 0 && subset.HasTaskless(l.Problem) && !weighting.IsCovering(l.Problem) {
		l.rest = math.MaxInt
		return false
	}
	l.rest = min(l.sinceFind/patience, longestRest)
	return true
}

func (l *localSearch) run(_ context.Context, work int) (find, error) {
	var columns []int32
	if l.Problem.Tasks() > 0 {
		columns = l.searchPartitions(work)
	} else {
		columns = l.searchCovers(work)
	}
	if l.turns, l.sinceFind = l.turns+1, l.sinceFind+1; columns == nil {
		return find{}, nil
	}
	l.sinceFind = 0
	return find{columns, ledger.StepHeuristic}, nil
}

func (l *localSearch) searchPartitions(work int) []int32 {
	const mostPerTask = 1000
	columns := l.standing.Promising
	if l.partition == nil || len(columns) < l.size/2 {
		core := slices.Sorted(slices.Values(columns[:min(len(columns), mostPerTask*l.Problem.Tasks())]))
		l.partition, l.size = weighting.NewPartition(l.Problem, core, l.Root.Reduced, l.space.Unit), len(columns)
	}
	return l.partition.Run(l.random, l.standing.Cutoff-l.Root.Bound, work)
}

// searchCovers goes back to the best cover now and then, with a core of another size.
func (l *localSearch) searchCovers(work int) []int32 {
	const turnsPerCore = 16
	best := slices.Sorted(slices.Values(l.standing.Best))
	if l.cover == nil || l.turns%turnsPerCore == 0 {
		core := l.index.core([]int{5, 10, 3, 20}[l.turns/turnsPerCore%4])
		l.cover = weighting.NewCover(l.Problem, slices.Concat(best, subset.Without(core, best)), len(best))
	}
	if l.cover == nil || best == nil {
		return nil
	}
	return l.cover.Run(l.random, l.standing.Cutoff, l.standing.Cost-l.standing.Cutoff, work)
}
