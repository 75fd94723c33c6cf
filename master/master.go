package master

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/numeric/barrier"
	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/internal/numeric/descent"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/spp"
)

// Config describes a master problem.
type Config struct {
	Partition *aggregation.Partition
	Side      spp.Side
	// Taken lists tasks that need no cover, and that no column may cover.
	Taken []int32
	// Threads limits the goroutines of Approach; zero means one for each processor.
	Threads int
}

// Master is a restricted master problem. It is for one goroutine at a time.
type Master struct {
	layout  *layout
	scaling *scaling
	taken   []bool
	helpers []*member // the side variables, and then the slacks
	pool    []*member
	known   map[uint64]*member
	// largestCost is the greatest size of a column's cost so far, and dearestUnit that of a side variable's unit.
	largestCost, dearestUnit float64

	basis    rowBasis
	solver   barrier.Solver
	problem  barrier.Problem
	live     []int // the rows in that problem
	descent  descent.Problem
	interior spp.Duals // where the last Approach ended
	gap      float64   // and how far from optimal
}

// member is a column with its place in both methods.
type member struct {
	spp.Column
	vector       // no rows if it is incompatible
	basic        bool
	value, slack float64 // no slack before the interior-point method meets it
	pinned       bool
}

func (c *member) compatible() bool { return len(c.rows) > 0 }

// New returns a master with no columns.
func New(config Config) (*Master, error) {
	if config.Partition == nil {
		return nil, errors.New("the master needs a partition")
	}
	if err := config.Side.Check(); err != nil {
		return nil, err
	}
	m := &Master{taken: make([]bool, config.Partition.Tasks()), known: make(map[uint64]*member)}
	m.solver.Workers = parallel.Workers(config.Threads)
	for _, task := range config.Taken {
		if task < 0 || int(task) >= len(m.taken) || m.taken[task] {
			return nil, fmt.Errorf("the taken task %d is repeated or out of range", task)
		}
		m.taken[task] = true
	}
	m.scaling = newScaling(config.Side)
	m.layout = newLayout(config.Partition.Refine([][]int32{config.Taken}), config.Side, m.scaling.rows, m.taken)
	for range len(config.Side.Variables) + len(m.layout.slacks) {
		m.helpers = append(m.helpers, &member{})
	}
	m.writeHelpers()
	return m, nil
}

func (m *Master) writeHelpers() {
	variables := len(m.layout.side.Variables)
	m.dearestUnit = 0
	for j, helper := range m.helpers {
		if j < variables {
			helper.Column = m.scaling.variable(m.layout.side, j)
			helper.vector = m.layout.write(nil, helper.Side)
			m.dearestUnit = max(m.dearestUnit, helper.Cost)
		} else {
			helper.vector = m.layout.slacks[j-variables]
		}
	}
}

// lay writes the whole program in the rows of a partition.
func (m *Master) lay(partition *aggregation.Partition) {
	m.layout = newLayout(partition, m.layout.side, m.scaling.rows, m.taken)
	m.writeHelpers()
	for _, c := range m.pool {
		m.place(c)
	}
}

// Partition returns the present partition.
func (m *Master) Partition() *aggregation.Partition { return m.layout.partition }

// Rows returns the number of partitioning rows.
func (m *Master) Rows() int { return len(m.layout.classes) }

// Scale returns the size of the largest cost so far, or 1 if all are zero.
func (m *Master) Scale() float64 {
	m.rescale()
	return cmp.Or(max(m.largestCost, m.dearestUnit), 1)
}

// Add puts a column in the pool, and reports whether it is new there and
// whether it is compatible. A column that covers a taken task is left out.
func (m *Master) Add(column spp.Column) (fresh, compatible bool, err error) {
	if err := column.Check(len(m.taken), len(m.layout.side.Rows)); err != nil {
		return false, false, err
	}
	if slices.ContainsFunc(column.Tasks, func(task int32) bool { return m.taken[task] }) {
		return false, false, nil
	}
	key := column.Fingerprint()
	if old := m.known[key]; old != nil && old.Equal(column) {
		return false, old.compatible(), nil
	}
	c := &member{Column: column}
	m.scaling.note(column.Side)
	m.place(c)
	m.known[key], m.pool = c, append(m.pool, c)
	m.largestCost = max(m.largestCost, math.Abs(column.Cost))
	return true, c.compatible(), nil
}

// Pin keeps a column of the pool from being purged.
func (m *Master) Pin(column spp.Column) {
	if c := m.known[column.Fingerprint()]; c != nil {
		c.pinned = true
	}
}

func (m *Master) place(c *member) {
	if m.layout.partition.Incompatibility(c.Tasks) == 0 {
		c.vector = m.layout.write(c.Tasks, c.Side)
	} else {
		c.vector, c.basic, c.value, c.slack = vector{}, false, 0, 0
	}
}

// Repartition changes the partition, keeping what it can of the last solution.
func (m *Master) Repartition(partition *aggregation.Partition) error {
	if partition == nil || partition.Tasks() != len(m.taken) {
		return fmt.Errorf("the new partition must have %d tasks", len(m.taken))
	}
	var taken []int32
	for task, isTaken := range m.taken {
		if isTaken {
			taken = append(taken, int32(task))
		}
	}
	if taken != nil {
		partition = partition.Refine([][]int32{taken})
	}
	m.lay(partition)
	return nil
}

// Columns returns the pool.
func (m *Master) Columns() []spp.Column {
	return m.columns(func(*member) bool { return true })
}

// Incompatible returns the pool's columns that the partition keeps out of play.
func (m *Master) Incompatible() []spp.Column {
	return m.columns(func(c *member) bool { return !c.compatible() })
}

func (m *Master) columns(wanted func(*member) bool) []spp.Column {
	var columns []spp.Column
	for _, c := range m.pool {
		if wanted(c) {
			columns = append(columns, c.Column)
		}
	}
	return columns
}

// inPlay returns the helpers and then the compatible columns.
func (m *Master) inPlay() []*member {
	m.rescale()
	members := slices.Clone(m.helpers)
	for _, c := range m.pool {
		if c.compatible() {
			members = append(members, c)
		}
	}
	return members
}

// Purge drops the columns of highest reduced cost until about keep compatible
// ones are left, and as many incompatible ones. Pinned columns stay, and
// those that Solve or Descend left in use.
func (m *Master) Purge(duals spp.Duals, keep int) {
	if len(m.pool) <= keep {
		return
	}
	reduced := make([]float64, len(m.pool))
	var byKind [2][]float64
	kind := func(c *member) int { return min(len(c.rows), 1) }
	for j, c := range m.pool {
		reduced[j] = duals.ReducedCost(c.Column)
		byKind[kind(c)] = append(byKind[kind(c)], reduced[j])
	}
	cutoff := [2]float64{math.Inf(1), math.Inf(1)}
	for k, costs := range byKind {
		if len(costs) > keep {
			slices.Sort(costs)
			cutoff[k] = max(costs[max(keep, 0)], 0)
		}
	}
	kept := m.pool[:0]
	for j, c := range m.pool {
		if c.basic || c.pinned || c.slack == 0 && c.value > 0 || reduced[j] <= cutoff[kind(c)] {
			kept = append(kept, c)
		} else {
			delete(m.known, c.Fingerprint())
		}
	}
	clear(m.pool[len(kept):])
	m.pool = kept
}

// Solution is the outcome of Solve, Approach or Descend.
type Solution struct {
	// Fractional leaves out the taken tasks, and meets its rows only if nothing is unmet.
	spp.Fractional
	// Objective is the cost with that of the artificial columns, or with the proximal term.
	Objective float64
	// Duals give each class's dual to its tasks. Those of taken tasks are zero.
	Duals spp.Duals
	// UnmetTasks and UnmetRows are the tasks and side rows that the columns miss.
	UnmetTasks, UnmetRows []int32
	// Degenerate counts the basic variables at zero, after Solve.
	Degenerate int
	// Gap is how far from optimal Approach or Descend stopped, and ProximalTerm is the value of the
	// proximal term, doubled: about what the next move of the anchor would gain.
	Gap, ProximalTerm float64
}

// negligible is the value below which a column is not in use.
const negligible = 1e-9

// matters allows for a side entry so large that a basic column moves its row even at a tiny value.
func (c *member) matters(value float64) bool {
	const largeEntry = 10
	return value > negligible || c.basic && value*floats.Norm(c.values, math.Inf(1)) > largeEntry*negligible
}

// collect reads the primal solution from members that begin with the helpers.
func (m *Master) collect(members []*member, values []float64) *Solution {
	s := &Solution{}
	for j, c := range members {
		switch value := values[j]; {
		case j < len(m.layout.side.Variables):
			s.Variables = append(s.Variables, max(value, 0)*m.scaling.units[j])
		case j >= len(m.helpers) && c.matters(value):
			s.Columns, s.Values = append(s.Columns, c.Column), append(s.Values, value)
		default:
			continue
		}
		s.Cost += c.Cost * max(values[j], 0)
	}
	return s
}

// noteUnmet records a row that the columns do not meet by themselves.
func (m *Master) noteUnmet(s *Solution, row int) {
	if row < m.Rows() {
		s.UnmetTasks = append(s.UnmetTasks, m.layout.tasks(row)...)
		return
	}
	next, _ := slices.BinarySearch(m.layout.sideStart, int32(row)+1)
	s.UnmetRows = append(s.UnmetRows, int32(next-1))
}

func state(basic bool) coin.State {
	if basic {
		return coin.Basic
	}
	return coin.AtLower
}
