package exact

import (
	"cmp"
	"math"
	"slices"
)

// split is a way to branch: the positions of the columns that each side bans, and takes.
type split struct{ bans, takes [2][]int32 }

// splitOn is for a column with no task, which no ban could force in.
func splitOn(position int32) split {
	return split{bans: [2][]int32{nil, {position}}, takes: [2][]int32{{position}, nil}}
}

// pair is two tasks, and how much of the fractional columns covers both. A column with no
// task stands in a pair by itself, as -1 and its number.
type pair struct {
	tasks    [2]int32
	together float64
	sharers  uint64 // a hash of those columns
	score    float64
}

// candidate is a split with the pair that it is made by.
type candidate struct {
	pair
	split
}

// history remembers, by pair of tasks, the product of the two sides' gains for
// each unit of doubt. Pairs that moved the bound once tend to do so again.
type history map[[2]int32]float64

// candidates returns splits on whether two tasks are in one column, for the pairs
// that the solution leaves most in doubt. There are none if it is whole but for CLP's errors.
func (r *relaxation) candidates(fractional []int32, values []float64) []candidate {
	if len(fractional) == 0 {
		return nil
	}
	covering := r.covering()
	pairs := slices.DeleteFunc(r.pairs(fractional, values), func(p pair) bool { return p.together > 1-wholeTolerance })
	var tried, untried []pair
	for _, p := range pairs {
		p.score = p.together * (1 - p.together)
		if rate, known := r.history[p.tasks]; known {
			p.score *= rate
			tried = append(tried, p)
		} else if p.tasks[0] < 0 {
			untried = append(untried, p)
		} else {
			// Tasks with few columns leave the relaxation few ways round a ban.
			p.score /= math.Sqrt(float64(len(covering[p.tasks[0]]) + len(covering[p.tasks[1]])))
			untried = append(untried, p)
		}
	}
	var splits []candidate
	seen := make(map[uint64]bool)
	take := func(pairs []pair, count int) {
		slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(b.score, a.score) })
		for _, p := range pairs {
			if count == 0 || seen[p.sharers] {
				continue
			}
			if seen[p.sharers], count = true, count-1; p.tasks[0] < 0 {
				position, _ := slices.BinarySearch(r.columns, p.tasks[1])
				splits = append(splits, candidate{p, splitOn(int32(position))})
			} else {
				splits = append(splits, candidate{p, splitBy(covering[p.tasks[0]], covering[p.tasks[1]])})
			}
		}
	}
	// Choices near the root matter most, and teach the rest of the tree.
	const known, newAtRoot, newAtDepth = 8, 64, 8
	take(tried, known)
	take(untried, max(newAtRoot>>r.depth, newAtDepth))
	if tasks := r.column(fractional[0]).Tasks; splits == nil && len(tasks) > 0 {
		// Columns with the same tasks differ in side rows. One is taken, or is not.
		splits = []candidate{{pair{together: 0.5}, splitBy(covering[tasks[0]], fractional[:1])}}
	}
	return slices.DeleteFunc(splits, func(c candidate) bool { return !c.narrows(0) || !c.narrows(1) })
}

// narrows reports whether one side of a split is less than the whole node.
func (s split) narrows(side int) bool { return len(s.bans[side])+len(s.takes[side]) > 0 }

// covering returns, by task, the positions of its open columns.
func (r *relaxation) covering() [][]int32 {
	covering := make([][]int32, r.Problem.Tasks())
	for k, shut := range r.shut {
		for _, task := range r.Problem.Covers(int(r.columns[k])) {
			if !shut {
				covering[task] = append(covering[task], int32(k))
			}
		}
	}
	return covering
}

func (r *relaxation) pairs(fractional []int32, values []float64) []pair {
	// Far-apart tasks of a long column tell little more than near ones.
	const reach = 12
	var pairs []pair
	index := make(map[[2]int32]int)
	for _, k := range fractional {
		tasks := r.column(k).Tasks
		if len(tasks) == 0 {
			pairs = append(pairs, pair{tasks: [2]int32{-1, r.columns[k]}, together: values[k], sharers: uint64(k)})
		}
		for a, first := range tasks {
			for _, second := range tasks[a+1 : min(a+1+reach, len(tasks))] {
				key := [2]int32{first, second}
				at, known := index[key]
				if !known {
					at, index[key], pairs = len(pairs), len(pairs), append(pairs, pair{tasks: key})
				}
				pairs[at].together += values[k]
				pairs[at].sharers = (pairs[at].sharers + uint64(k) + 1) * 0x9e3779b97f4a7c15
			}
		}
	}
	return pairs
}

// splitBy bans, of two increasing lists, first what only one has and then what both have.
func splitBy(a, b []int32) split {
	var s [2][]int32
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			s[0], a = append(s[0], a[0]), a[1:]
		case a[0] > b[0]:
			s[0], b = append(s[0], b[0]), b[1:]
		default:
			s[1], a, b = append(s[1], a[0]), a[1:], b[1:]
		}
	}
	s[0] = slices.Concat(s[0], a, b)
	return split{bans: s}
}
