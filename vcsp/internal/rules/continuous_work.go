package rules

import (
	"errors"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// ContinuousWork is as ContinuousDriving, but counts every minute of the duty other than the pauses that a pattern could use.
var ContinuousWork = &Rule{
	Key:   "continuous_work",
	Binds: func(_ *timetable.Day, t *timetable.DutyType) bool { return t.ContinuousWork != nil },
	CheckRest: func(r *timetable.Rest) error {
		if r.ContinuousWork != nil && len(r.ContinuousWork.Patterns) == 0 {
			return errors.New("continuous_work: pauses needs at least one pattern")
		}
		return checkContinuous("continuous_work", r.ContinuousWork)
	},
	Waive: func(_ *timetable.Day, t *timetable.DutyType) { t.ContinuousWork = nil },
	Resource: func(t *timetable.DutyType) Resource {
		return &continuousWork{*t.ContinuousWork, max(slices.Min(slices.Concat(t.ContinuousWork.Patterns...)), 1)}
	},
}

// continuousWork remembers the minutes since signing on that no longer count, and what has been met of each pattern.
type continuousWork struct {
	timetable.Continuous
	shortest timetable.Minutes
}

func (c *continuousWork) Outline(o *Outline) (remembers bool) {
	o.Pauses, o.Stint, o.StintPause = append(o.Pauses, slices.Concat(c.Patterns...)...), c.Max, c.shortest
	return true
}

func (c *continuousWork) deadline(s State, d Duty) timetable.Minutes {
	return d.SignOn + s.Minutes + c.Max
}

func (c *continuousWork) Extend(s State, d Duty, begin, length timetable.Minutes) (State, Allowance) {
	if length >= c.shortest && begin <= c.deadline(s, d) {
		met, complete := advance(c.Patterns, s.Flags, length)
		if complete {
			s.Minutes = begin - d.SignOn
		}
		s = State{s.Minutes + length, met}
	}
	return s, Allowance{timetable.Never, c.deadline(s, d), timetable.Never}
}

func (c *continuousWork) Ends(s State, d Duty, signOff timetable.Minutes) bool {
	return signOff <= c.deadline(s, d)
}

func (c *continuousWork) Dominates(a, b State, dutyA, dutyB Duty, _, _ timetable.Minutes) bool {
	own := c.deadline(a, dutyA)
	return own >= dutyB.SignOffBy || own >= c.deadline(b, dutyB) && a.Flags == b.Flags
}
