// Package rules has the labour rules, each in a file with its key, its checks, its waiver and what it
// adds to a label. Only the verifier reads them a second time, and it does not import this package.
package rules

import (
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Rule is one key of an agreement. Only Key and Binds are needed.
type Rule struct {
	Key string
	// Binds reports whether the rule can forbid a duty of a type, or change its cost.
	Binds func(day *timetable.Day, t *timetable.DutyType) bool
	// These report a value that makes no sense. CheckRest is given the agreement's rules on pauses, and each type's.
	CheckRest  func(r *timetable.Rest) error
	CheckRules func(r *timetable.Rules) error
	CheckType  func(t *timetable.DutyType) error
	// Waive lifts the rule, to find out whether it is what keeps a trip out of every duty.
	Waive func(day *timetable.Day, t *timetable.DutyType)
	// Resource is for a rule that is more than a range for the pieces, breaks, work or spread.
	Resource func(t *timetable.DutyType) Resource
}

// All has the likeliest culprits last, since those are blamed where others would do too.
var All = []*Rule{
	Layover, Signing, DepotLayover, Checks, KeepLines, RestLayover, ManyPieces, MinBreak, MaxBreak, BreakPlaces, MinPieces,
	ReliefPlaces, MinPiece, MinSpread, MinWork, EarliestEnd, LatestStart, LatestEnd, EarliestStart, MaxSpread, MaxWork,
	MaxDriving, MaxPiece, MaxLineChanges, PauseTotals, Meal, ContinuousWork, ContinuousDriving, Counts, Means, TypeCost, Pay,
	WalkCost,
}

// Among reports whether every rule that binds on a day is one of those given.
func Among(day *timetable.Day, known []*Rule) bool {
	for _, rule := range All {
		for k := range day.Rules.DutyTypes {
			if !slices.Contains(known, rule) && rule.Binds(day, &day.Rules.DutyTypes[k]) {
				return false
			}
		}
	}
	return true
}

// Waived returns a copy of a day without some rules, and with no limit on the mix of duties.
func Waived(day *timetable.Day, waived []*Rule) *timetable.Day {
	eased := *day
	eased.Places, eased.Rules.DutyTypes = slices.Clone(day.Places), slices.Clone(day.Rules.DutyTypes)
	eased.Rules.Groups = nil
	for k := range eased.Rules.DutyTypes {
		t := &eased.Rules.DutyTypes[k]
		t.Count.Min, t.MinShare, t.MaxShare = 0, 0, 1
		for _, rule := range waived {
			rule.Waive(&eased, t)
		}
	}
	return &eased
}

// wholeDay is what a waiver lifts a limit on minutes to.
const wholeDay = 24 * 60

func always(*timetable.Day, *timetable.DutyType) bool { return true }

// plain are the rules of duties that have one piece or two, and whose cost follows from their work and spread.
var plain = []*Rule{
	Layover, KeepLines, Signing, BreakPlaces, Counts, Checks, DepotLayover,
	MinPiece, MaxPiece, MinBreak, MaxBreak, MaxWork, MaxSpread,
}

// IsPlain reports whether a day has no agreement to speak of.
func IsPlain(day *timetable.Day) bool { return Among(day, plain) }
