// Package timetable is an instance once it has been checked: its places are numbered,
// and each rule that was left out has the value that never binds.
package timetable

import (
	"fmt"
	"slices"
)

// Minutes is a length of time, or a time of day.
type Minutes = int32

// Never is past every time, and far from overflow.
const Never Minutes = 1 << 24

// MaxPieces is the most in a duty.
const MaxPieces = 4

// Clock returns a time as H:MM, with hours past 24 after midnight.
func Clock(m Minutes) string {
	if m < 0 {
		return "-" + Clock(-m)
	}
	return fmt.Sprintf("%d:%02d", m/60, m%60)
}

// Day is a timetable with its rules and costs.
type Day struct {
	Places []Place
	// Fleets has one with no name if the instance has only a depot.
	Fleets      []Fleet
	Drive, Walk [][]int
	Trips       []Trip
	Rules       Rules
	Costs       Costs
}

// Fleet is the buses of one type at one depot.
type Fleet struct {
	Name            string
	Depot, MaxBuses int32
	BusCost         float64
}

// Depots returns the fleets' depots, each once.
func (d *Day) Depots() (depots []int32) {
	for _, fleet := range d.Fleets {
		if !slices.Contains(depots, fleet.Depot) {
			depots = append(depots, fleet.Depot)
		}
	}
	return depots
}

// HasFleets reports whether a plan must name its fleets and depots.
func (d *Day) HasFleets() bool { return d.Fleets[0].Name != "" }

// Place says whether drivers can change there, and whether they can rest.
type Place struct {
	Name         string
	Relief, Rest bool
}

// Trip is a timetabled journey.
type Trip struct {
	ID, Line, Block string
	Stops           []Stop
	// Next is the id of the trip that its bus must go on to, or "".
	Next string
	// MinLayover is its own least wait, or -1.
	MinLayover Minutes
	// Fleets are those that may run it, in increasing order.
	Fleets []int32
}

// Stop is a place at a time.
type Stop struct {
	Place int32
	Time  Minutes
}

// First returns where and when the trip begins.
func (t *Trip) First() Stop { return t.Stops[0] }

// Last returns where and when it ends.
func (t *Trip) Last() Stop { return t.Stops[len(t.Stops)-1] }

// Costs are the terms of a schedule's cost.
type Costs struct{ Bus, Duty, WorkMinute, DeadheadMinute, SpreadMinute, LineChange, Piece, PullOut, WalkMinute float64 }
