// Package verify checks schedules. On purpose it shares no rule with the network or with pricing.
package verify

import (
	"fmt"
	"math"
	"strings"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Verdict is as vcsp.Verification.
type Verdict struct {
	Cost, Paid float64
	Violations []Violation
	Duties     []Duty
	Buses      []Bus
}

// Violation is as vcsp.Violation.
type Violation struct {
	Subject, Rule string
	Limit, Actual *float64
	Message       string
	During        *timetable.Span
}

// Plan lists every rule that a plan breaks.
func Plan(day *timetable.Day, plan timetable.Plan) Verdict {
	v := New(day)
	for _, duty := range plan.Duties {
		v.checkDuty(duty)
	}
	v.checkCoverage()
	v.checkBuses(plan.Buses)
	v.checkFleets(plan)
	v.checkMix(plan)
	const costTolerance = 1e-6
	if len(v.Duties) == len(plan.Duties) && !(math.Abs(v.Cost-plan.Cost) <= costTolerance*max(v.Cost, 1)) {
		v.subject = "schedule"
		v.breach("cost", plan.Cost, v.Cost, fmt.Sprintf("it states a cost of %.15g, but costs %.15g", plan.Cost, v.Cost))
	}
	return v.Verdict
}

// Verifier checks moves and duties one at a time.
type Verifier struct {
	Verdict
	day  *timetable.Day
	trip map[string]*timetable.Trip
	// previous is the trip that names each one as its next.
	previous map[string]string
	subject  string
	// during is the time of the piece, break or link in hand, or nil.
	during *timetable.Span
	// depot is that of the duty or bus in hand.
	depot   int32
	named   map[string]bool
	drivers map[Point][]string // by task
	linked  [][2]string
}

// New returns a verifier that has seen nothing.
func New(day *timetable.Day) *Verifier {
	v := &Verifier{day: day, depot: day.Fleets[0].Depot, trip: make(map[string]*timetable.Trip), previous: make(map[string]string), named: make(map[string]bool), drivers: make(map[Point][]string)}
	for k, trip := range day.Trips {
		if v.trip[trip.ID] = &day.Trips[k]; trip.Next != "" {
			v.previous[trip.Next] = trip.ID
		}
	}
	return v
}

// Check forgets what it has seen, times a duty, and reports whether that is legal by itself.
func (v *Verifier) Check(duty timetable.Duty) (Duty, bool) {
	clear(v.named)
	clear(v.drivers)
	v.Verdict, v.linked = Verdict{}, nil
	if v.checkDuty(duty); v.Violations != nil {
		return Duty{}, false
	}
	return v.Duties[0], true
}

// From makes the moves that follow those of a depot's buses.
func (v *Verifier) From(depot int32) { v.depot = depot }

func (v *Verifier) name(s timetable.Stop) string { return v.day.Places[s.Place].Name }

// begin turns to a duty or bus, whose id must be its own.
func (v *Verifier) begin(subject string) {
	if v.subject = subject; v.named[subject] {
		v.fault("id", "the id is used twice")
	}
	v.named[subject] = true
}

func (v *Verifier) fault(rule, message string) {
	v.Violations = append(v.Violations, Violation{Subject: v.subject, Rule: rule, Message: message, During: v.during})
}

func (v *Verifier) breach(rule string, limit, actual float64, message string) {
	v.Violations = append(v.Violations, Violation{v.subject, rule, &limit, &actual, message, v.during})
}

// at makes the violations that follow be of a stretch of time, until its result is called.
func (v *Verifier) at(from, to int32) (done func()) {
	v.during = &timetable.Span{Min: min(from, to), Max: max(from, to)}
	return func() { v.during = nil }
}

// within checks minutes against the keys min_ and max_ of a quantity.
func (v *Verifier) within(what, quantity string, limits timetable.Span, actual int32) {
	if actual < limits.Min {
		v.breach("min_"+quantity, float64(limits.Min), float64(actual), fmt.Sprintf("%s is %d minutes, below the min_%s of %d", what, actual, quantity, limits.Min))
	} else if actual > limits.Max {
		v.breach("max_"+quantity, float64(limits.Max), float64(actual), fmt.Sprintf("%s is %d minutes, above the max_%s of %d", what, actual, quantity, limits.Max))
	}
}

func (v *Verifier) checkCoverage() {
	for _, trip := range v.day.Trips {
		v.subject = "trip " + trip.ID
		for stop := -1; stop < len(trip.Stops); stop++ {
			drivers := v.drivers[Point{trip.ID, stop}]
			if len(drivers) == 0 {
				v.breach("coverage", 1, 0, v.describeTask(trip, stop)+" is not covered by any duty")
			} else if len(drivers) > 1 {
				v.breach("coverage", 1, float64(len(drivers)), fmt.Sprintf("%s is covered %d times, by %s", v.describeTask(trip, stop), len(drivers), strings.Join(drivers, " and ")))
			}
		}
	}
}

func (v *Verifier) describeTask(trip timetable.Trip, stop int) string {
	switch stop {
	case -1:
		return "bringing a bus to its start"
	case len(trip.Stops) - 1:
		return "taking the bus away from its end"
	}
	return fmt.Sprintf("segment %d, from %s at %s,", stop, v.name(trip.Stops[stop]), timetable.Clock(trip.Stops[stop].Time))
}
