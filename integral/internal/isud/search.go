package isud

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/spp"
)

// Options tune a search.
type Options struct {
	// MaxPhase is the highest degree of incompatibility with a phase of its own.
	MaxPhase int
	Tally    *Tally
	// OnMove, if set, is told of each better solution, and may end the search with an error.
	OnMove func(ledger.Step) error
	// OnDuals, if set, is given the duals of each complementary problem of the last phase.
	OnDuals func(spp.Duals) error
}

// Tally counts the work of searches, as integral.Statistics describes it.
type Tally struct {
	Directions, IntegerDirections, MIPs int
	CBC                                 time.Duration
}

func (t *Tally) add(other Tally) {
	*t = Tally{t.Directions + other.Directions, t.IntegerDirections + other.IntegerDirections, t.MIPs + other.MIPs, t.CBC + other.CBC}
}

// Search is an integer solution among listed columns, with what the integral
// simplex keeps about it. More columns may arrive at any time.
type Search struct {
	problem *spp.Problem
	opts    Options

	solution  []int32
	value     siderow.Value
	variables []float64 // the side variables' values
	owner     []int32   // by task: its column in the solution
	partition *aggregation.Partition

	covering [][]int32 // by task: its columns
	degree   []int32   // by column: how many columns of the solution it covers in part
	hits     []int32   // by column; scratch, all zero between calls

	side *siderow.Program
	cp   *complementary
}

// New starts from a solution, which must be a partition. The search must be closed.
func New(ctx context.Context, problem *spp.Problem, solution []int32, opts Options) (*Search, error) {
	s := &Search{
		problem: problem, opts: opts, solution: slices.Sorted(slices.Values(solution)),
		owner: make([]int32, problem.Tasks()), covering: make([][]int32, problem.Tasks()), side: siderow.NewProgram(problem.Side()),
	}
	var err error
	if s.value, s.variables, err = s.side.Evaluate(ctx, s.columns(solution)); err != nil || math.IsInf(s.value.Cost, 1) {
		s.Close()
		return nil, cmp.Or(err, siderow.ErrUnmet)
	}
	if s.partition, err = aggregation.New(problem.Tasks(), nil); err == nil {
		s.own(solution)
		err = s.CatchUp(ctx)
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Solution returns the columns in use, in increasing order.
func (s *Search) Solution() []int32 { return s.solution }

// Cost returns the solution's.
func (s *Search) Cost() float64 { return s.value.Cost }

// Close frees the search's C memory. It may be called on nil.
func (s *Search) Close() {
	if s != nil {
		s.side.Close()
		s.cp.close()
	}
}

func (s *Search) columns(indexes []int32) []spp.Column { return subset.Columns(s.problem, indexes) }

func (s *Search) covers(j int32) []int32 { return s.problem.Covers(int(j)) }

func (s *Search) taskSets(indexes []int32) [][]int32 {
	sets := make([][]int32, len(indexes))
	for k, j := range indexes {
		sets[k] = s.covers(j)
	}
	return sets
}

// tolerance is the least gain that counts.
func (s *Search) tolerance() float64 { return 8 * accurate.Epsilon * s.value.Size }

// tooDear is the cost from which a column is left out of the complementary problem.
// Such a big-M column would set its scale, and hide the differences that matter.
func (s *Search) tooDear() float64 { return 1000 * max(s.value.Size, 1) }

// CatchUp takes in the columns that the problem has gained.
func (s *Search) CatchUp(ctx context.Context) error {
	for j := int32(len(s.degree)); int(j) < s.problem.Len(); j++ {
		if j%subset.CheckInterval == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		s.hits = append(s.hits, make([]int32, s.problem.Len()-len(s.hits))...)
		tasks, degree := s.covers(j), int32(0)
		for _, task := range tasks {
			s.covering[task] = append(s.covering[task], j)
			s.hits[s.owner[task]]++
		}
		for _, task := range tasks {
			if l := s.owner[task]; s.hits[l] > 0 {
				if int(s.hits[l]) < len(s.covers(l)) {
					degree++
				}
				s.hits[l] = 0
			}
		}
		s.degree = append(s.degree, degree)
	}
	return nil
}

// own records that columns have entered the solution.
func (s *Search) own(entering []int32) {
	for _, j := range entering {
		for _, task := range s.covers(j) {
			s.owner[task] = j
		}
	}
	s.partition = s.partition.Reaggregate(s.taskSets(s.solution))
}

// countAgainst changes the degree of each column that covers part of column l.
func (s *Search) countAgainst(l, change int32) {
	tasks := s.covers(l)
	for _, task := range tasks {
		for _, j := range s.covering[task] {
			s.hits[j]++
		}
	}
	for _, task := range tasks {
		for _, j := range s.covering[task] {
			if hits := int(s.hits[j]); hits > 0 && hits < len(tasks) {
				s.degree[j] += change
			}
			s.hits[j] = 0
		}
	}
}

// displaced returns the solution's columns that meet the given ones, in order.
func (s *Search) displaced(entering []int32) []int32 {
	var leaving []int32
	for _, j := range entering {
		for _, task := range s.covers(j) {
			leaving = append(leaving, s.owner[task])
		}
	}
	slices.Sort(leaving)
	return slices.Compact(leaving)
}

// exchanges reports whether the entering columns are disjoint and cover just
// the tasks of those that they displace.
func (s *Search) exchanges(entering, leaving []int32) bool {
	in, out := slices.Concat(s.taskSets(entering)...), slices.Concat(s.taskSets(leaving)...)
	slices.Sort(in)
	slices.Sort(out)
	return slices.Equal(in, out)
}

// Move puts columns in place of those that they meet, if that gives a cheaper
// solution, and reports whether it did.
func (s *Search) Move(ctx context.Context, entering []int32, step ledger.Step) (bool, error) {
	entering = slices.DeleteFunc(slices.Clone(entering), s.uses)
	leaving := s.displaced(entering)
	if len(entering) == 0 || !s.exchanges(entering, leaving) {
		return false, nil
	}
	next := append(subset.Without(s.solution, leaving), entering...)
	slices.Sort(next)
	v, variables, err := s.side.Evaluate(ctx, s.columns(next))
	if err != nil || v.Cost >= s.value.Cost-s.tolerance() {
		return false, err
	}
	s.replace(next, entering, leaving)
	s.value, s.variables = v, variables
	if s.opts.OnMove == nil {
		return true, nil
	}
	return true, s.opts.OnMove(step)
}

// replace updates the degrees, which change only for columns that meet the exchange.
func (s *Search) replace(next, entering, leaving []int32) {
	for _, l := range leaving {
		s.countAgainst(l, -1)
	}
	for _, j := range entering {
		s.countAgainst(j, 1)
	}
	s.solution = next
	s.own(entering)
}

func (s *Search) uses(j int32) bool { return s.owner[s.covers(j)[0]] == j }
