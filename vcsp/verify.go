package vcsp

import (
	"errors"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
	"github.com/partita-solver/partita/vcsp/internal/verify"
)

// Verification is what [Verify] finds.
type Verification struct {
	// Cost is the schedule's true cost, with each listed bus paid for.
	Cost float64
	// Violations is empty when the schedule is legal.
	Violations []Violation
	// Duties and Buses are those whose moves are all in the timetable.
	Duties []TimedDuty
	Buses  []TimedBus
	// Paid is the paid minutes of those duties.
	Paid float64
	// Kilometres are those of the buses, in service and empty, or nil if the instance lacks some.
	Kilometres *float64
}

// Violation is a broken rule.
type Violation struct {
	// Subject is the duty, bus or trip at fault, as in `duty D1`.
	Subject string `json:"subject"`
	// Rule is a key of the rules, such as max_work, or one of: move, continuity,
	// type, id, coverage, block, cost, depot, fleet, timetable, table.
	Rule string `json:"rule"`
	// Limit and Actual are nil for a rule with no number.
	Limit   *float64 `json:"limit"`
	Actual  *float64 `json:"actual"`
	Message string   `json:"message"`
	// During is when the piece, break or move at fault begins and ends, or nil if no one part is.
	During *[2]Minutes `json:"-"`
}

func (v Violation) String() string { return v.Subject + ": " + v.Message }

// Visit is a place at a time.
type Visit struct {
	At   string
	Time Minutes
}

// TimedMove is a move with its two ends.
type TimedMove struct {
	Move
	Start, End Visit
	// Empty is the minutes driven with no passengers, and Check those spent on the bus at the depot.
	Empty, Check Minutes
}

// TimedDuty is a duty with its times and cost.
type TimedDuty struct {
	ID, Type        string
	Pieces          [][]TimedMove
	SignOn, SignOff Minutes
	Work, Empty     Minutes
	// Walks are the minutes on foot: to the first piece, between pieces, and from the last.
	Walks []Minutes
	Cost  float64
	// Driving leaves out the waits in links.
	Driving Minutes
	// Breaks are the pauses that are not work, and the meal.
	Breaks []Break
	Paid   Paid
	// Depot is where it signs on and off.
	Depot string
	// LineChanges counts its links between different lines.
	LineChanges int
}

// Break is a pause between two pieces, or a wait with the bus.
type Break struct {
	Begin, Length Minutes
	// Meal marks the first pause that meets the rule on meals. Work marks one that is still work.
	Meal, Work bool
}

// Paid is what a duty's paid minutes are for.
type Paid struct {
	// Guarantee is what is added to reach it. Where only the greater premium is paid, the other is zero.
	OnDuty, Breaks, Guarantee, Overtime, SpreadPremium float64
	// Hours is what the rates by the clock add.
	Hours float64
}

// Total adds the parts up.
func (p Paid) Total() float64 { return verify.Paid(p).Total() }

// TimedBus is a bus with the moves of each of its blocks.
type TimedBus struct {
	ID     string
	Blocks [][]TimedMove
	// Fleet is "" in an instance with none.
	Fleet, Depot string
}

// Verify lists every rule that a schedule breaks.
func Verify(in *Instance, schedule *Schedule) (*Verification, error) {
	day, err := checked(in)
	if err != nil {
		return nil, err
	}
	if schedule == nil {
		return nil, errors.New("there is no schedule")
	}
	visit := func(s timetable.Stop) Visit { return Visit{in.Locations[s.Place], Minutes(s.Time)} }
	moves := func(moves []verify.Move) []TimedMove {
		return each(moves, func(m verify.Move) TimedMove {
			return TimedMove{moveOf(m.Move), visit(m.Start), visit(m.End), Minutes(m.Empty), Minutes(m.Check)}
		})
	}
	verdict := verify.Plan(day, schedule.plan())
	verification := &Verification{
		Cost: verdict.Cost, Paid: verdict.Paid, Violations: each(verdict.Violations, violationOf),
		Buses: each(verdict.Buses, func(b verify.Bus) TimedBus { return TimedBus{b.ID, each(b.Blocks, moves), b.Fleet, b.Depot} }),
		Duties: each(verdict.Duties, func(d verify.Duty) TimedDuty {
			return TimedDuty{
				ID: d.ID, Type: d.Type, Depot: d.Depot, Pieces: each(d.Pieces, moves), SignOn: Minutes(d.SignOn), SignOff: Minutes(d.SignOff), Cost: d.Cost, Paid: Paid(d.Paid),
				LineChanges: int(d.LineChanges),
				Work:        Minutes(d.Work), Empty: Minutes(d.Empty), Driving: Minutes(d.Driving), Walks: each(d.Walks, func(m int32) Minutes { return Minutes(m) }),
				Breaks: each(slices.DeleteFunc(d.Pauses, func(p verify.Pause) bool { return !p.Break && !p.Meal }), func(p verify.Pause) Break {
					return Break{Minutes(p.Begin), Minutes(p.Length), p.Meal, !p.Break}
				}),
			}
		}),
	}
	verification.Kilometres = in.kilometresOf(verification.Buses)
	if schedule.Origin != nil {
		verification.Violations = append(schedule.Origin.changedTrips(in, "schedule"), verification.Violations...)
	}
	return verification, nil
}

func violationOf(v verify.Violation) Violation {
	violation := Violation{Subject: v.Subject, Rule: v.Rule, Limit: v.Limit, Actual: v.Actual, Message: v.Message}
	if v.During != nil {
		violation.During = &[2]Minutes{Minutes(v.During.Min), Minutes(v.During.Max)}
	}
	return violation
}

// BrokenRules returns the violations other than a stated cost that is out of date, which harms no driver or bus.
func BrokenRules(violations []Violation) (broken []Violation) {
	for _, violation := range violations {
		if violation.Rule != "cost" {
			broken = append(broken, violation)
		}
	}
	return broken
}
