package state

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/partita-solver/partita/integral/internal/bidca"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/spp"
)

// State is what all operators know.
type State struct {
	// Problem has the ledger. Its guess and columns improve until the root is solved.
	Problem     relaxation.Problem
	Aggregation bidca.Settings
	// Patience and SkipsNeighbourhoods come from integral.GenerateOptions.
	Patience            int
	SkipsNeighbourhoods bool

	// Restricted is the point that the likely columns reached.
	Restricted spp.Fractional
	// Root is the whole relaxation, whose duals and columns guide the search. It is nil until it is solved.
	Root     *relaxation.Node
	HasDived bool
	// DivedFrom is the root of the latest dive to have begun.
	DivedFrom *relaxation.Node
	// Failures counts the neighbourhoods since the last that closed a hundredth of the gap. Mark is the cost then.
	Failures int
	Mark     float64
	Pool     Pool
	Regions  Regions
	// AwaitsRelaxed is true until the relaxed model, if there is one, has come near its own bound.
	AwaitsRelaxed bool
	// Master is the time in restricted master problems.
	Master time.Duration

	// reserved is by lane: the tasks of the neighbourhood that it is solving.
	reserved [][]int32
}

// Reserve notes the tasks that a lane is working on, in place of any others.
func (s *State) Reserve(lane int, tasks []int32) {
	s.reserved = slices.Concat(s.reserved, make([][]int32, max(lane+1-len(s.reserved), 0)))
	s.reserved[lane] = tasks
}

// Reserved returns the tasks that the lanes are working on.
func (s *State) Reserved() cover.Set {
	set := make(cover.Set, s.Problem.Model.Tasks)
	for _, task := range slices.Concat(s.reserved...) {
		set[task] = true
	}
	return set
}

// Begin gives a search its plan.
func (s *State) Begin(settings plan.Search) {
	s.Problem.Plan, s.Mark, s.AwaitsRelaxed = settings, math.Inf(1), settings.BoundByRelaxed
}

// Ledger returns the owner of the incumbent and the bound.
func (s *State) Ledger() *ledger.Generated { return s.Problem.Ledger }

// Reference is the node that any estimate can start from.
func (s *State) Reference() *relaxation.Node {
	if s.Root != nil {
		return s.Root
	}
	return s.Problem.Origin()
}

// CanSaveColumn reports whether the bound leaves room for a solution with fewer columns, or columns are not counted.
func (s *State) CanSaveColumn() bool {
	return s.Ledger().Cost()-s.Ledger().Bound() > s.Problem.Counts.ColumnCost/2
}

// MostFailures is the number of neighbourhoods in a row that may fail. With no solution, each is a whole dive.
func (s *State) MostFailures() int {
	most := cmp.Or(s.Patience, 30)
	if !s.Ledger().Solved() || !s.CanSaveColumn() {
		return (most + 2) / 3
	}
	return most
}

// IsStuck reports whether the root is solved, and neighbourhoods have stopped gaining.
func (s *State) IsStuck() bool {
	return s.Root != nil && (s.SkipsNeighbourhoods || s.Failures >= s.MostFailures())
}

// PrimalWeight is that of the operators which lower the cost: the share of the gap that lies above what the relaxation
// expects of a solution. It is less once they are stuck, and least with no root to steer by.
func (s *State) PrimalWeight() float64 {
	p, book, weight := &s.Problem, s.Ledger(), 1.0
	if s.Root == nil {
		return 0.01
	}
	if book.Solved() && !p.Plan.Root.Overestimates {
		expected := max(p.RoundedUp(s.Root, p.Counts.Columns), p.RoundedUp(s.Root, p.Counts.Total))
		weight = min(max((book.Cost()-expected)/(book.Cost()-book.Bound()), 0.3), 1)
	}
	if s.IsStuck() {
		weight /= 4
	}
	if s.AwaitsRelaxed && book.Solved() {
		weight /= 8 // most of the gap is the bound's, and is soon closed
	}
	return weight
}
