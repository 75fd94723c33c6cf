package integral

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/spp"
)

// Method is a way of improving a solution.
type Method string

// The zero Method is Auto. Only Auto ends with an exact search; the others
// prove optimality when their bound happens to meet their cost.
const (
	Auto  Method = "auto"
	ISUD  Method = "isud"
	ZOOM  Method = "zoom"
	ISU2D Method = "isu2d"
)

// Weights says how ISU2D weighs the edge between two columns of a solution, by
// the columns that meet both.
type Weights string

// The zero Weights is Multistage.
const (
	Count      Weights = "count"      // w1: how many have no positive reduced cost
	Depth      Weights = "depth"      // w2: how far below zero the least reduced cost is
	Multistage Weights = "multistage" // Depth until it fails, and then Count
)

// Step names the part of a solver that found a solution.
type Step string

// The steps. Later releases may add more.
const (
	StepStart         Step = "start"         // given by the caller
	StepReduced       Step = "reduced"       // a pivot on a compatible column
	StepComplementary Step = "complementary" // an integer direction
	StepZoom          Step = "zoom"          // a small MIP around a fractional direction
	StepDisjoint      Step = "dvd"           // ISU2D's disjoint subproblems
	StepIncremental   Step = "ivd"           // ISU2D's columns of least reduced cost
	StepDive          Step = "dive"          // fixing columns in the relaxation
	StepNeighbourhood Step = "neighbourhood" // a few columns' tasks, solved afresh
	StepHeuristic     Step = "heuristic"     // the model's own, or backtracking
	StepRepair        Step = "repair"        // a dive over what a partial solution leaves
	StepPivot         Step = "pivot"         // an all-integer pivot
	StepExact         Step = "exact"         // a search of all that reduced-cost fixing leaves
)

// Options tune [Solve]. The zero value finds a first solution and tries for a proof.
type Options struct {
	Method Method
	// Start lists the columns of a solution to begin from.
	Start []int
	// Gap stops the search once the cost is within this share of the bound.
	Gap float64
	// MaxPhase (8) is the highest degree of incompatibility with a phase of its
	// own. One last phase takes every column.
	MaxPhase int
	// Weights and Parts (4) shape ISU2D's first decomposition.
	Weights Weights
	Parts   int
	// Seed is for the neighbourhoods that Auto tries on large problems.
	Seed int64
	// Threads limits the goroutines; zero means one for each processor.
	Threads int
	// OnIncumbent is called with each better solution, once it has been checked.
	OnIncumbent func(incumbent Incumbent, columns []int)
	// OnChoice is told what the search chose for this problem, and why.
	OnChoice func(Choice)
}

// Incumbent records an improvement.
type Incumbent struct {
	Elapsed time.Duration
	Cost    float64
	// LowerBound is the one known at the time, or -Inf.
	LowerBound float64
	Step       Step
}

func incumbentOf(i ledger.Incumbent) Incumbent {
	return Incumbent{i.Elapsed, i.Cost, i.LowerBound, Step(i.Step)}
}

func incumbentsOf(l *ledger.Ledger) (all []Incumbent) {
	for _, incumbent := range l.Incumbents() {
		all = append(all, incumbentOf(incumbent))
	}
	return all
}

// Result is the outcome of [Solve].
type Result struct {
	Status spp.Status
	// Columns is the best solution, in increasing order, and nil if there is none.
	Columns []int
	Cost    float64
	// LowerBound is proved, or is -Inf.
	LowerBound float64
	Incumbents []Incumbent
	// Uncoverable is a task that made the problem infeasible by itself, or -1.
	Uncoverable int
	Statistics  Statistics
}

// Statistics say how a search went.
type Statistics struct {
	// Directions counts the complementary problem's descent directions, and
	// IntegerDirections those that led straight to a better solution.
	Directions, IntegerDirections int
	// Pivots counts all-integer pivots.
	Pivots int
	// MIPs counts the calls to CBC, and CBC is the time inside them.
	MIPs       int
	CBC, Total time.Duration
	// Master and Pricing are the time in column generation, summed over what ran side by side.
	Master, Pricing time.Duration
	// Work is what the search counted to share its time, in units of about a nanosecond of one core.
	// Unlike a time, it is the same on any machine.
	Work float64
	// LongestPath is the part of that work which [Generate] had to do one step after another. On P cores, a run takes
	// at most about LongestPath + (Work − LongestPath)/P.
	LongestPath float64
}

// Validate reports the first option that makes no sense.
func (o Options) Validate() error {
	const mostPhases, mostParts = 1000, 1024
	switch {
	case !slices.Contains([]Method{"", Auto, ISUD, ZOOM, ISU2D}, o.Method):
		return fmt.Errorf("unknown method %q; the choices are auto, isud, zoom, isu2d", o.Method)
	case !slices.Contains([]Weights{"", Count, Depth, Multistage}, o.Weights):
		return fmt.Errorf("unknown weights %q; the choices are multistage, count, depth", o.Weights)
	case o.MaxPhase < 0 || o.MaxPhase > mostPhases:
		return fmt.Errorf("the highest phase is %d, and must be from 1 to %d", o.MaxPhase, mostPhases)
	case o.Parts < 0 || o.Parts == 1 || o.Parts > mostParts:
		return fmt.Errorf("the number of parts is %d, and must be from 2 to %d", o.Parts, mostParts)
	case !(o.Gap >= 0 && o.Gap < 1):
		return fmt.Errorf("the gap is %v, and must be at least 0 and below 1", o.Gap)
	}
	return nil
}

// WithDefaults returns the options with each zero replaced by its default.
func (o Options) WithDefaults() Options {
	o.Method, o.Weights = cmp.Or(o.Method, Auto), cmp.Or(o.Weights, Multistage)
	o.MaxPhase, o.Parts = cmp.Or(o.MaxPhase, 8), cmp.Or(o.Parts, 4)
	return o
}
