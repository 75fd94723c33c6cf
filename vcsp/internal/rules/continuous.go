package rules

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// ContinuousDriving limits the driving before one of some patterns of pauses is complete.
var ContinuousDriving = &Rule{
	Key: "continuous_driving",
	Binds: func(day *timetable.Day, _ *timetable.DutyType) bool {
		return day.Rules.ContinuousDriving.Max != timetable.Never
	},
	CheckRules: func(r *timetable.Rules) error { return (*continuous)(&r.ContinuousDriving).check() },
	Waive:      func(day *timetable.Day, _ *timetable.DutyType) { day.Rules.ContinuousDriving.Max = timetable.Never },
	Resource:   func(r *timetable.Rules, _ *timetable.DutyType) Resource { return (*continuous)(&r.ContinuousDriving) },
}

// continuous remembers the driving at which a pattern was last complete, and in four bits
// for each pattern how many of its pauses there have been since.
type continuous timetable.Continuous

func (c *continuous) check() error {
	const most = 8 // so that they fit the state
	if len(c.Patterns) > most || slices.ContainsFunc(c.Patterns, func(p []timetable.Minutes) bool { return len(p) == 0 || len(p) > most }) {
		return fmt.Errorf("continuous_driving: pauses takes up to %d patterns, each of 1 to %d pauses", most, most)
	}
	err := checkOptional("continuous_driving: max", c.Max)
	for _, length := range slices.Concat(c.Patterns...) {
		err = cmp.Or(err, CheckMinutes("continuous_driving: a length in pauses", length))
	}
	return err
}

func (c *continuous) Outline() Outline {
	return Outline{Pauses: slices.Concat(c.Patterns...), Driving: timetable.Never}
}

func (c *continuous) Extend(s State, d Duty, _, length timetable.Minutes) (State, Allowance) {
	for k, pattern := range c.Patterns {
		met := int(s.Flags >> (4 * k) & 15)
		if length < max(pattern[met], 1) {
			continue
		}
		if met+1 == len(pattern) {
			s = State{Minutes: d.Driving}
			break
		}
		s.Flags += 1 << (4 * k)
	}
	return s, Allowance{s.Minutes + c.Max, timetable.Never, timetable.Never}
}

func (*continuous) Ends(State, Duty, timetable.Minutes) bool { return true }

// Dominates does not count a pattern that is further on as better: it may be complete too soon, and begin again.
func (c *continuous) Dominates(a, b State, dutyA, dutyB Duty, _, left timetable.Minutes) bool {
	driven := dutyA.Driving - a.Minutes
	return driven+left <= c.Max || driven <= dutyB.Driving-b.Minutes && a.Flags == b.Flags
}
