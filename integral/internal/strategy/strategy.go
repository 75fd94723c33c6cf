// Package strategy says which method of the package integral runs at which size, and why.
package strategy

import "math"

// ExactEntries is the number of listed entries past which the exact search and its heuristics
// are too slow to rely on, so that dives by column generation go first. Tests lower it.
var ExactEntries = 3_000_000

// For listed columns.
const (
	// InteriorRows is where the interior-point master's dense factor gets too large.
	InteriorRows = 8000
	// ComplementaryColumns, for each task, is about as many as the complementary problem
	// takes in its stride. With three times as many it is ten times as slow.
	ComplementaryColumns = 20
	// DisjointColumns is the same for ISU2D's disjoint parts, which are cut almost blindly, and
	// so worth only their quick phases.
	DisjointColumns = 4
	// QuickRelaxationTasks is the most for a relaxation to end before ISU2D would.
	QuickRelaxationTasks = 550
	// QuickIncrement and LargeIncrement limit the default's increments on a start, in columns for each
	// task, so that they end about when the relaxation does.
	QuickIncrement = 2
	LargeIncrement = 10
	// ZoomGap is the least at which ZOOM on a start beats the exact search to the optimum.
	ZoomGap = 0.005
	// ConflictDegree is the highest of a column that counts in its conflict graph. Directions
	// seldom have others, and those would join every pair.
	ConflictDegree = 4
	// ConflictVertices keeps ISU2D's dense conflict graph and its cubic cuts affordable.
	ConflictVertices = 1500
)

// For generated columns, in tasks.
const (
	// DiveInteriorTasks is the most for the interior-point master in a dive. Past it,
	// coordinate descent is faster.
	DiveInteriorTasks = 300
	// RootInteriorTasks is the same for the whole relaxation, which must be more accurate.
	// Descent needs the model's better duals to start from.
	RootInteriorTasks = 500
	// PerturbTasks is where perturbing a dive's costs saves more time than it takes.
	PerturbTasks = 300
	// CoarseTasks is where a first dive begins by fixing columns on rough estimates.
	CoarseTasks = 1000
	// CarefulTasks are left when that ends, since till then almost any column will do.
	CarefulTasks = 700
	// PlainCarefulTasks stands for both where there is no count, whose rounding would leave the
	// careful steps some slack.
	PlainCarefulTasks = 200
	// NumberedTasks is the most at which such a dive rounds the number of columns. With more, it drifts at no cost.
	NumberedTasks = 500
	// LargeTasks is where the relaxation is too slow to wait for before a first dive, and
	// to solve again for each rounding of a count.
	LargeTasks = 2000
	// HugeTasks is where an iteration takes a second.
	HugeTasks = 8000
	// HugeIterations bring an estimate of such a problem within about a thousandth.
	HugeIterations = 50
	// GapTasks is the most that a start may leave for them to be filled first, before the
	// heuristic's columns are in the way.
	GapTasks = 500
	// NeighbourhoodTasks is the most to solve afresh at once.
	NeighbourhoodTasks = 1500
	// WanderTasks is the same where the model gives no counts to round.
	WanderTasks = 400
	// HarvestTasks is the most for such a model's columns to be gathered and searched as a list.
	HarvestTasks = 500
	// ShortColumn is the mean length up to which that pays at any size.
	ShortColumn = 6
	// EarlyProofTasks is the most at which such a model is often proved straight after its dive.
	EarlyProofTasks = 250
	// LongColumn is the mean length past which such a model is first solved with its tasks in classes.
	LongColumn = 20
	// ClassesPerColumn is about how many a column then has.
	ClassesPerColumn = 8
	// DirectionTasks is the most for one complementary problem, which is slow on more.
	DirectionTasks = 300
)

// Columns is how many to ask an oracle for at once.
func Columns(tasks int) int { return 2*tasks + 100 }

// For searches among generated columns.
const (
	// PoolWork, a few seconds', is for a search of some columns, which may lack those that matter.
	PoolWork = 3e9
	// MostEnumerated is about as many columns as memory holds with their copies.
	MostEnumerated = 2_000_000
)

// Proof limits over-generation and the exact search that follows it. The zero value is none.
type Proof struct {
	Entries int // in the columns of one round
	Pivots  int // the nodes of a round, times the square of the rows
}

// EarlyProof spares a small problem the neighbourhoods.
func EarlyProof(tasks int) Proof {
	if tasks > 150 {
		return Proof{}
	}
	return Proof{Entries: 1e5, Pivots: 3e5}
}

// LastProof goes on for as long as memory allows if there is no solution yet, or if the
// problem is small. Where columns are counted or have a guaranteed pay, many solutions tie and a proof is seldom near.
func LastProof(tasks int, counted, solved bool) Proof {
	switch {
	case tasks <= 250 && !counted || !solved:
		return Proof{Entries: 2e7, Pivots: math.MaxInt}
	case tasks <= 125:
		return Proof{Entries: 5e6, Pivots: 5e7}
	case tasks <= 1000:
		return Proof{Entries: 3e5, Pivots: 5e6}
	}
	return Proof{}
}
