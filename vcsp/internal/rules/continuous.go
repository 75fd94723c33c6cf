package rules

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// ContinuousDriving limits the driving before one of some patterns of pauses is complete.
var ContinuousDriving = &Rule{
	Key:       "continuous_driving",
	Binds:     func(_ *timetable.Day, t *timetable.DutyType) bool { return t.ContinuousDriving != nil },
	CheckRest: func(r *timetable.Rest) error { return checkContinuous("continuous_driving", r.ContinuousDriving) },
	Waive:     func(_ *timetable.Day, t *timetable.DutyType) { t.ContinuousDriving = nil },
	Resource:  func(t *timetable.DutyType) Resource { return (*continuousDriving)(t.ContinuousDriving) },
}

func checkContinuous(key string, c *timetable.Continuous) error {
	const most = 8 // so that they fit the state
	if c == nil {
		return nil
	}
	if len(c.Patterns) > most || slices.ContainsFunc(c.Patterns, func(p []timetable.Minutes) bool { return len(p) == 0 || len(p) > most }) {
		return fmt.Errorf("%s: pauses takes up to %d patterns, each of 1 to %d pauses", key, most, most)
	}
	err := CheckMinutes(key+": max", c.Max)
	for _, length := range slices.Concat(c.Patterns...) {
		err = cmp.Or(err, CheckMinutes(key+": a length in pauses", length))
	}
	return err
}

// advance counts a pause towards each pattern. Met has four bits for each: how many of its pauses there have been.
func advance(patterns [][]timetable.Minutes, met int32, length timetable.Minutes) (_ int32, complete bool) {
	for k, pattern := range patterns {
		taken := int(met >> (4 * k) & 15)
		if length < max(pattern[taken], 1) {
			continue
		}
		if taken+1 == len(pattern) {
			return 0, true
		}
		met += 1 << (4 * k)
	}
	return met, false
}

// continuousDriving remembers the driving at which a pattern was last complete, and what has been met of each since.
type continuousDriving timetable.Continuous

func (c *continuousDriving) Outline(o *Outline) (remembers bool) {
	o.Pauses = append(o.Pauses, slices.Concat(c.Patterns...)...)
	return true
}

func (c *continuousDriving) Extend(s State, d Duty, _, length timetable.Minutes) (State, Allowance) {
	met, complete := advance(c.Patterns, s.Flags, length)
	if complete {
		s.Minutes = d.Driving
	}
	return State{s.Minutes, met}, Allowance{s.Minutes + c.Max, timetable.Never, timetable.Never}
}

func (*continuousDriving) Ends(State, Duty, timetable.Minutes) bool { return true }

// Dominates does not count a pattern that is further on as better: it may be complete too soon, and begin again.
func (c *continuousDriving) Dominates(a, b State, dutyA, dutyB Duty, _, left timetable.Minutes) bool {
	driven := dutyA.Driving - a.Minutes
	return driven+left <= c.Max || driven <= dutyB.Driving-b.Minutes && a.Flags == b.Flags
}
