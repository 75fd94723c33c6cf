package bidca

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/integral/internal/subset"
)

// linkFlow is how much of some columns does one task right after another.
type linkFlow struct {
	leaving [][]link // by task
	cover   []float64
}

type link struct {
	from, to int32
	flow     float64
}

// newFlow returns a flow of no column.
func newFlow(tasks int) *linkFlow { return &linkFlow{make([][]link, tasks), make([]float64, tasks)} }

// add takes the runs of a column at some value. Only if opens is set may they add new links.
func (f *linkFlow) add(runs [][]int32, value float64, opens bool) {
	for _, run := range runs {
		for k, task := range run {
			f.cover[task] += value
			if k == 0 {
				continue
			}
			from := &f.leaving[run[k-1]]
			at := slices.IndexFunc(*from, func(l link) bool { return l.to == task })
			if at >= 0 {
				(*from)[at].flow += value
			} else if opens {
				*from = append(*from, link{run[k-1], task, value})
			}
		}
	}
}

// ranked ranks the links by their share of their tasks' cover. A little noise keeps ties from always falling alike.
func (f *linkFlow) ranked(random *rand.Rand) (pairs [][2]int32) {
	const noise = 0.01
	links := slices.Concat(f.leaving...)
	for k, l := range links {
		links[k].flow = l.flow/max(f.cover[l.from], f.cover[l.to], 1e-9) + noise*random.Float64()
	}
	slices.SortFunc(links, func(a, b link) int { return cmp.Compare(b.flow, a.flow) })
	for _, l := range links {
		pairs = append(pairs, [2]int32{l.from, l.to})
	}
	return pairs
}

// join makes so many of the first links that fit: no task gets two before it or after it, and no run closes.
func join(tasks int, links [][2]int32, joins int) (*aggregation.Partition, error) {
	next, entered := slices.Repeat([]int32{-1}, tasks), make([]bool, tasks)
	otherEnd := subset.Range(tasks)
	for _, l := range links {
		from, to := l[0], l[1]
		if min(from, to) < 0 || int(max(from, to)) >= tasks {
			return nil, fmt.Errorf("the oracle links tasks %d and %d, but there are %d", from, to, tasks)
		}
		if joins > 0 && next[from] < 0 && !entered[to] && otherEnd[from] != to {
			first, last := otherEnd[from], otherEnd[to]
			next[from], entered[to] = to, true
			otherEnd[first], otherEnd[last] = last, first
			joins--
		}
	}
	var runs [][]int32
	for first := range int32(tasks) {
		var run []int32
		for task := first; task >= 0 && !entered[first]; task = next[task] {
			run = append(run, task)
		}
		runs = append(runs, run)
	}
	return aggregation.New(tasks, runs)
}
