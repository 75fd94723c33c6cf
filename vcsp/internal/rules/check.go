package rules

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// The limits keep sums of minutes in 32 bits, and sums of costs exact in a float64.
const (
	MostMinutes = 100_000
	MostCost    = 1e9
	MostTasks   = 400_000
	mostTypes   = 32
)

// Check reports the first rule that makes no sense.
func Check(r *timetable.Rules) error {
	if len(r.DutyTypes) == 0 || len(r.DutyTypes) > mostTypes {
		return fmt.Errorf("there are %d duty_types; at least 1 is needed and the limit is %d", len(r.DutyTypes), mostTypes)
	}
	if err := checkRest(&r.Rest); err != nil {
		return err
	}
	for _, rule := range All {
		if rule.CheckRules == nil {
			continue
		}
		if err := rule.CheckRules(r); err != nil {
			return err
		}
	}
	for k, t := range r.DutyTypes {
		if slices.ContainsFunc(r.DutyTypes[:k], func(other timetable.DutyType) bool { return other.Name == t.Name }) {
			return fmt.Errorf("the duty type %q is repeated", t.Name)
		}
		if err := checkType(&t); err != nil {
			return fmt.Errorf("duty type %q: %w", t.Name, err)
		}
	}
	return nil
}

func checkType(t *timetable.DutyType) (err error) {
	for _, rule := range All {
		if rule.CheckType != nil {
			err = cmp.Or(err, rule.CheckType(t))
		}
	}
	return cmp.Or(checkRest(&t.Rest), err, checkTogether(t))
}

func checkRest(r *timetable.Rest) (err error) {
	for _, rule := range All {
		if rule.CheckRest != nil {
			err = cmp.Or(err, rule.CheckRest(r))
		}
	}
	return err
}

// checkTogether reports limits that each make sense, and between them leave no duty.
func checkTogether(t *timetable.DutyType) error {
	switch {
	case t.Work.Min > t.Pieces.Max*t.Piece.Max:
		return fmt.Errorf("min_work, %d, is more than pieces times max_piece", t.Work.Min)
	case t.Work.Min > t.Spread.Max:
		return fmt.Errorf("min_work, %d, is more than max_spread, %d", t.Work.Min, t.Spread.Max)
	case t.Start.Min+max(t.Spread.Min, t.Work.Min) > t.End.Max:
		return fmt.Errorf("from earliest_start, %s, to latest_end, %s, there is no time for a duty of min_spread and min_work",
			timetable.Clock(t.Start.Min), timetable.Clock(t.End.Max))
	case t.End.Min-t.Start.Max > t.Spread.Max:
		return fmt.Errorf("from latest_start, %s, to earliest_end, %s, is more than max_spread, %d",
			timetable.Clock(t.Start.Max), timetable.Clock(t.End.Min), t.Spread.Max)
	}
	return nil
}

// CheckMinutes reports a length of time that is negative or too long.
func CheckMinutes[N ~int | ~int32](key string, value N) error {
	if value < 0 || value > MostMinutes {
		return fmt.Errorf("%s is %d, not between 0 and the limit of %d minutes", key, value, MostMinutes)
	}
	return nil
}

// CheckNumber reports one that is negative, too large or no number.
func CheckNumber(key string, value, limit float64) error {
	if !(value >= 0 && value <= limit) {
		return fmt.Errorf("%s is %v, not between 0 and the limit of %g", key, value, limit)
	}
	return nil
}

// checkOptional is CheckMinutes for a key that may be left out.
func checkOptional(key string, value timetable.Minutes) error {
	if value == timetable.Never {
		return nil
	}
	return CheckMinutes(key, value)
}

func checkSpan(lowKey, highKey string, s timetable.Span) error {
	err := cmp.Or(CheckMinutes(lowKey, s.Min), checkOptional(highKey, s.Max))
	if err == nil && s.Min > s.Max {
		err = fmt.Errorf("%s, %d, is more than %s, %d", lowKey, s.Min, highKey, s.Max)
	}
	return err
}
