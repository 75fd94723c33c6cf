package rules

import (
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Resource follows a duty for one rule. Most moves call none of its methods: it grants an
// allowance, and is asked again only after a pause, or once the time that it allowed has passed.
type Resource interface {
	// Outline says what holds of every duty.
	Outline() Outline
	// Extend takes a pause, or with a length of zero only the time. A duty begins with that, in the zero state.
	Extend(s State, d Duty, begin, length timetable.Minutes) (State, Allowance)
	// Ends reports whether the duty may sign off.
	Ends(s State, d Duty, signOff timetable.Minutes) bool
	// Dominates reports whether the rule allows a every way on that it allows b. Neither can drive more than is left.
	Dominates(a, b State, dutyA, dutyB Duty, time, left timetable.Minutes) bool
}

// Outline is what bounds and heuristics may know of a rule.
type Outline struct {
	// Pauses are the lengths that it tells apart. It ignores a pause that is shorter than all.
	Pauses []timetable.Minutes
	// Driving is the most in a duty.
	Driving timetable.Minutes
}

// State is what one rule remembers.
type State struct{ Minutes, Flags int32 }

// Duty is what every rule can see of a duty so far.
type Duty struct{ SignOn, SignOffBy, Work, Driving timetable.Minutes }

// Allowance is how far a duty may go before its next pause: in all its driving, and in the time of day.
type Allowance struct{ Driving, Time, SignOffBy timetable.Minutes }

var unlimited = Allowance{timetable.Never, timetable.Never, timetable.Never}

// Progress is a duty so far, with its state under each resource.
type Progress struct {
	Duty
	// MayDrive and Until are the least of the allowances.
	MayDrive, Until timetable.Minutes
	states          [mostResources]State
}

// mostResources is the number of rules that have one.
const mostResources = 3

// Resources are those of one duty type.
type Resources struct {
	// Outline has the pauses of them all in increasing order, and the least of their limits.
	Outline
	ShortestPause timetable.Minutes
	all           []Resource
}

// ResourcesOf returns those of the rules that bind a type.
func ResourcesOf(day *timetable.Day, t *timetable.DutyType) *Resources {
	r := &Resources{Outline: Outline{Driving: timetable.Never}, ShortestPause: timetable.Never}
	for _, rule := range All {
		if rule.Resource != nil && rule.Binds(day, t) {
			resource := rule.Resource(&day.Rules, t)
			own := resource.Outline()
			r.all, r.Pauses, r.Driving = append(r.all, resource), append(r.Pauses, own.Pauses...), min(r.Driving, own.Driving)
		}
	}
	r.Pauses = slices.Compact(slices.Sorted(slices.Values(r.Pauses)))
	if len(r.Pauses) > 0 {
		r.ShortestPause = r.Pauses[0]
	}
	return r
}

// Begin returns the progress of a duty that has just signed on.
func (r *Resources) Begin(signOn, signOffBy timetable.Minutes) Progress {
	p := Progress{Duty: Duty{SignOn: signOn, SignOffBy: signOffBy}}
	r.extend(&p, signOn, 0)
	return p
}

// Drive adds minutes at the wheel, and reports whether the rules allow them.
func (p *Progress) Drive(minutes timetable.Minutes) bool {
	p.Driving += minutes
	return p.Driving <= p.MayDrive
}

// Pause takes one of at least a minute.
func (r *Resources) Pause(p *Progress, begin, length timetable.Minutes) {
	if length >= r.ShortestPause {
		r.extend(p, begin, length)
	}
}

// Reach reports whether the rules let a duty go on until a time.
func (r *Resources) Reach(p *Progress, time timetable.Minutes) bool {
	if time > p.Until {
		r.extend(p, time, 0)
	}
	return time <= p.Until
}

func (r *Resources) extend(p *Progress, begin, length timetable.Minutes) {
	p.MayDrive, p.Until = timetable.Never, timetable.Never
	for k, resource := range r.all {
		var a Allowance
		p.states[k], a = resource.Extend(p.states[k], p.Duty, begin, length)
		p.MayDrive, p.Until, p.SignOffBy = min(p.MayDrive, a.Driving), min(p.Until, a.Time), min(p.SignOffBy, a.SignOffBy)
	}
}

// Ends reports whether the rules let a duty sign off at a time.
func (r *Resources) Ends(p *Progress, signOff timetable.Minutes) bool {
	for k, resource := range r.all {
		if !resource.Ends(p.states[k], p.Duty, signOff) {
			return false
		}
	}
	return signOff <= p.SignOffBy
}

// Dominates is that of every resource.
func (r *Resources) Dominates(a, b *Progress, time, left timetable.Minutes) bool {
	for k, resource := range r.all {
		if !resource.Dominates(a.states[k], b.states[k], a.Duty, b.Duty, time, left) {
			return false
		}
	}
	return true
}
