// Package presolve shrinks a problem with listed columns.
package presolve

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/spp"
)

// Result is a smaller problem with the same optimum as another.
type Result struct {
	// Problem is what is left to decide, or nil if there is no solution.
	Problem *spp.Problem
	// Forced are original columns that the solution uses, and Cost is theirs with the constant.
	Forced []int
	Cost   accurate.Sum
	// Uncoverable is, when there is no solution, a task that no usable column covers, or -1.
	Uncoverable int

	original []int32 // by column of Problem
	standIn  []int32 // by original column: the column of Problem to use for it, or -1
}

// Bound turns a lower bound on the smaller problem into one on the original.
func (p *Result) Bound(bound float64) float64 { return accurate.AddDown(p.Cost.Lower(), bound) }

// Expand turns a solution of the smaller problem into one of the original.
func (p *Result) Expand(columns []int) []int {
	expanded := slices.Clone(p.Forced)
	for _, j := range columns {
		expanded = append(expanded, int(p.original[j]))
	}
	slices.Sort(expanded)
	return expanded
}

// Reduce turns a solution of the original into one of the smaller problem, which is no dearer.
func (p *Result) Reduce(columns []int) []int {
	reduced := []int{}
	for _, j := range columns {
		if p.standIn[j] >= 0 {
			reduced = append(reduced, int(p.standIn[j]))
		}
	}
	return reduced
}

type presolver struct {
	*spp.Problem
	covering [][]int32 // by task; it may still list removed columns
	removed  []bool    // by column
	dropped  []bool    // by task
	result   Result
}

// Run removes all but the cheapest of equal columns, takes each column that
// is the only one for a task, and drops each row that another implies, with the
// columns that this rules out. It then rounds the side rows.
func Run(ctx context.Context, p *spp.Problem) (*Result, error) {
	s := &presolver{Problem: p, covering: transpose(p), removed: make([]bool, p.Len()), dropped: make([]bool, p.Tasks())}
	s.result.Cost.Add(p.Constant())
	if task := s.applyFixings(); task >= 0 {
		return &Result{Uncoverable: task}, nil
	}
	cheapestEqual, err := s.removeDuplicates(ctx)
	if err != nil {
		return nil, err
	}
	for changed := true; changed; {
		changed = false
		for task := range int32(p.Tasks()) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if s.dropped[task] {
				continue
			}
			if len(s.columnsOf(task)) == 0 {
				return &Result{Uncoverable: int(task)}, nil
			}
			changed = s.reduceBy(task) || changed
		}
	}
	return s.build(ctx, cheapestEqual)
}

// applyFixings removes the columns that are fixed at 0, and the rivals of those fixed
// at 1. It returns a task that two of the latter cover, or -1.
func (s *presolver) applyFixings() (contested int) {
	for j := range int32(s.Len()) {
		chosen, fixed := s.Fixed(int(j))
		if s.removed[j] = s.removed[j] || fixed; !chosen {
			continue
		}
		s.force(j)
		for _, task := range s.Covers(int(j)) {
			if s.dropped[task] {
				return int(task)
			}
			s.dropped[task] = true
			for _, rival := range s.covering[task] {
				s.removed[rival] = true
			}
		}
	}
	return -1
}

// transpose returns the columns of each task.
func transpose(p *spp.Problem) [][]int32 {
	counts, entries := make([]int, p.Tasks()), 0
	for j := range p.Len() {
		for _, task := range p.Covers(j) {
			counts[task], entries = counts[task]+1, entries+1
		}
	}
	covering, space := make([][]int32, p.Tasks()), make([]int32, entries)
	for task, count := range counts {
		covering[task], space = space[:0:count], space[count:]
	}
	for j := range int32(p.Len()) {
		for _, task := range p.Covers(int(j)) {
			covering[task] = append(covering[task], j)
		}
	}
	return covering
}

func (s *presolver) removeDuplicates(ctx context.Context) (cheapestEqual func(j int) int32, err error) {
	first, cheapest := make([]int32, s.Len()), make([]int32, s.Len())
	known := make(map[uint64]int32, s.Len())
	rowsOf := func(j int32) spp.Column {
		column := s.Column(int(j))
		column.Cost = 0
		return column
	}
	for j := range int32(s.Len()) {
		if j%checkInterval == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if first[j], cheapest[j] = j, j; s.removed[j] {
			continue
		}
		column := rowsOf(j)
		key := column.Fingerprint()
		if len(column.Tasks) == 0 {
			// Those in side rows stay, equal or not, since a row may need both.
			if s.removed[j] = len(column.Side) == 0; s.removed[j] && s.Cost(int(j)) < 0 {
				s.force(j)
			}
		} else if earlier, seen := known[key]; !seen || !rowsOf(earlier).Equal(column) {
			known[key] = j
		} else if first[j] = earlier; s.Cost(int(j)) < s.Cost(int(cheapest[earlier])) {
			s.removed[cheapest[earlier]], cheapest[earlier] = true, j
		} else {
			s.removed[j] = true
		}
	}
	return func(j int) int32 { return cheapest[first[j]] }, nil
}

// checkInterval is the number of columns between looks at a context.
const checkInterval = 1 << 12

func (s *presolver) columnsOf(task int32) []int32 {
	s.covering[task] = slices.DeleteFunc(s.covering[task], func(j int32) bool { return s.removed[j] })
	return s.covering[task]
}

func (s *presolver) force(j int32) {
	s.result.Forced = append(s.result.Forced, int(j))
	s.result.Cost.Add(s.Cost(int(j)))
}

// reduceBy drops the tasks that come with this one in all of its columns. No
// other column may cover them.
func (s *presolver) reduceBy(task int32) (changed bool) {
	columns := s.covering[task]
	implied := slices.DeleteFunc(slices.Clone(s.Covers(int(columns[0]))), func(t int32) bool { return t == task || s.dropped[t] })
	for k := 1; k < len(columns) && len(implied) > 0; k++ {
		implied = slices.DeleteFunc(implied, func(t int32) bool { return !s.covers(columns[k], t) })
	}
	for _, other := range implied {
		for _, j := range s.columnsOf(other) {
			s.removed[j] = !s.covers(j, task)
		}
		s.dropped[other] = true
	}
	if len(columns) == 1 {
		s.force(columns[0])
		s.dropped[task], s.removed[columns[0]] = true, true
	}
	return len(implied) > 0
}

func (s *presolver) covers(j, task int32) bool {
	_, found := slices.BinarySearch(s.Covers(int(j)), task)
	return found
}

func (s *presolver) build(ctx context.Context, cheapestEqual func(j int) int32) (*Result, error) {
	var forced []spp.Column
	for _, j := range s.result.Forced {
		forced = append(forced, s.Column(j))
	}
	r, renumbered, left := &s.result, make([]int32, s.Tasks()), 0
	for task, dropped := range s.dropped {
		if renumbered[task] = int32(left); !dropped {
			left++
		}
	}
	side := siderow.Given(s.Side(), forced)
	if !roundRows(side, s.sideEntries()) {
		return &Result{Uncoverable: -1}, nil
	}
	var err error
	if r.Problem, err = spp.NewProblem(left, side); err != nil {
		return nil, err
	}
	r.standIn = slices.Repeat([]int32{-1}, s.Len())
	var tasks []int32
	for j, removed := range s.removed {
		if j%checkInterval == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if removed {
			continue
		}
		column := s.Column(j)
		tasks = tasks[:0]
		for _, task := range column.Tasks {
			if !s.dropped[task] {
				tasks = append(tasks, renumbered[task])
			}
		}
		column.Tasks, r.standIn[j], r.original = tasks, int32(len(r.original)), append(r.original, int32(j))
		if err := r.Problem.Add(column); err != nil {
			return nil, err
		}
	}
	for j := range r.standIn {
		r.standIn[j] = r.standIn[cheapestEqual(j)]
	}
	result := *r // so as not to keep the transpose alive
	return &result, nil
}
