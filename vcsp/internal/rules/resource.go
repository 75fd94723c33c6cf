package rules

import (
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Resource follows a duty for one rule. Most moves call none of its methods: it grants an
// allowance, and is asked again only after a pause, or once the time that it allowed has passed.
type Resource interface {
	// Outline adds what holds of every duty, and reports whether the rule needs a state.
	Outline(o *Outline) (remembers bool)
	// Extend takes a pause, or with a length of zero only the time. A duty begins with that, in the zero state.
	Extend(s State, d Duty, begin, length timetable.Minutes) (State, Allowance)
	// Ends reports whether the duty may sign off.
	Ends(s State, d Duty, signOff timetable.Minutes) bool
	// Dominates reports whether the rule allows a every way on that it allows b. Neither can drive more than is left.
	Dominates(a, b State, dutyA, dutyB Duty, time, left timetable.Minutes) bool
}

// debtor is a resource that may ask for pauses long after it could have had them.
type debtor interface {
	Owed(s State, d Duty) timetable.Minutes
}

// Outline is what bounds and heuristics may know of a type's rules. A limit that none sets is Never.
type Outline struct {
	// Pauses are the lengths that they tell apart. They ignore a pause that is shorter than all.
	Pauses []timetable.Minutes
	// Driving and LineChanges are the most in a duty.
	Driving, LineChanges int32
	// Stint is the longest time with no pause of at least StintPause.
	Stint, StintPause timetable.Minutes
}

// State is what one rule remembers.
type State struct{ Minutes, Flags int32 }

// Duty is what every rule can see of a duty so far.
type Duty struct {
	SignOn, SignOffBy, Work, Driving timetable.Minutes
	LineChanges                      int32
}

// Allowance is how far a duty may go before its next pause: in all its driving, and in the time of day.
type Allowance struct{ Driving, Time, SignOffBy timetable.Minutes }

var unlimited = Allowance{timetable.Never, timetable.Never, timetable.Never}

// Progress is a duty so far, with its state under each resource.
type Progress struct {
	Duty
	// MayDrive and Until are the least of the allowances.
	MayDrive, Until timetable.Minutes
	states          [mostStates]State
}

// mostStates is the number of rules that need one. The others share them, and leave them as they are.
const mostStates = 4

// Resources are those of one duty type.
type Resources struct {
	// Outline has the pauses in increasing order.
	Outline
	ShortestPause timetable.Minutes
	// all has those that need a state first. The others are shown one, and leave it as it is.
	all []Resource
	// debtor is nil, or the one whose state is at debtorState.
	debtor      debtor
	debtorState int
}

// ResourcesOf returns those of the rules that bind a type.
func ResourcesOf(day *timetable.Day, t *timetable.DutyType) *Resources {
	const never = timetable.Never
	r := &Resources{Outline: Outline{Driving: never, LineChanges: never, Stint: never, StintPause: never}, ShortestPause: never}
	var stateless []Resource
	for _, rule := range All {
		if rule.Resource == nil || !rule.Binds(day, t) {
			continue
		}
		resource := rule.Resource(t)
		if d, ok := resource.(debtor); ok {
			r.debtor, r.debtorState = d, len(r.all)
		}
		if resource.Outline(&r.Outline) {
			r.all = append(r.all, resource)
		} else {
			stateless = append(stateless, resource)
		}
	}
	r.all, r.Pauses = append(r.all, stateless...), slices.Compact(slices.Sorted(slices.Values(r.Pauses)))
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

// Drive adds minutes at the wheel and changes of line, and reports whether the rules allow them.
func (r *Resources) Drive(p *Progress, minutes timetable.Minutes, lineChanges int32) bool {
	p.Driving, p.LineChanges = p.Driving+minutes, p.LineChanges+lineChanges
	return p.Driving <= p.MayDrive && p.LineChanges <= r.LineChanges
}

// Owed returns the minutes of pauses that a duty may yet need for what it has done so far.
func (r *Resources) Owed(p *Progress) timetable.Minutes {
	if r.debtor == nil {
		return 0
	}
	return r.debtor.Owed(p.states[r.debtorState], p.Duty)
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
		p.states[k%mostStates], a = resource.Extend(p.states[k%mostStates], p.Duty, begin, length)
		p.MayDrive, p.Until, p.SignOffBy = min(p.MayDrive, a.Driving), min(p.Until, a.Time), min(p.SignOffBy, a.SignOffBy)
	}
}

// Ends reports whether the rules let a duty sign off at a time.
func (r *Resources) Ends(p *Progress, signOff timetable.Minutes) bool {
	for k, resource := range r.all {
		if !resource.Ends(p.states[k%mostStates], p.Duty, signOff) {
			return false
		}
	}
	return signOff <= p.SignOffBy
}

// Dominates is that of every resource.
func (r *Resources) Dominates(a, b *Progress, time, left timetable.Minutes) bool {
	for k, resource := range r.all {
		if !resource.Dominates(a.states[k%mostStates], b.states[k%mostStates], a.Duty, b.Duty, time, left) {
			return false
		}
	}
	return true
}
