package roster

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/partita-solver/partita/vcsp"
)

// Verification is what [Verify] finds.
type Verification struct {
	// Cost is the roster's true cost.
	Cost float64
	// Violations is empty when the roster is legal. A rule is a key of the week's, or one of:
	// id, type, duty, depot, coverage, cost.
	Violations []vcsp.Violation
	// Lines are the roster's, in its order.
	Lines []TimedLine
}

// TimedLine is a line with its duties and totals.
type TimedLine struct {
	ID, Type string
	// Duties are by weekday, and nil for a day off or a duty that the week lacks.
	Duties [7]*Duty
	// StartChange is the sum of the changes of start.
	Work, StartChange vcsp.Minutes
	// Paid includes the guarantee.
	Paid, Cost float64
}

// Verify lists every rule that a roster breaks. It shares no code with pricing.
func Verify(week *Week, roster *Roster) (*Verification, error) {
	if err := week.Validate(); err != nil {
		return nil, err
	}
	if roster == nil {
		return nil, errors.New("there is no roster")
	}
	v := check(week, roster)
	if v.Violations == nil && !(math.Abs(roster.Cost-v.Cost) <= 1e-9*v.Cost+1e-6) {
		v.exceeds("the roster", "cost", roster.Cost, v.Cost, fmt.Sprintf("it states a cost of %.12g, but costs %.12g", roster.Cost, v.Cost))
	}
	return &v.Verification, nil
}

// check takes a valid week, and passes over the cost that the roster states.
func check(week *Week, roster *Roster) *verifier {
	v, ids := newVerifier(week), make(map[string]bool)
	for _, line := range roster.Lines {
		if ids[line.ID] || line.ID == "" {
			v.breaks("line "+line.ID, "id", "its id is blank or repeated")
		}
		ids[line.ID] = true
		v.checkLine(line)
	}
	v.checkOpen(roster.Open)
	v.checkCoverage()
	for _, t := range week.Rules.LineTypes {
		v.checkCount(t, roster.Lines)
	}
	return v
}

type verifier struct {
	Verification
	week   *Week
	duties map[Open]*Duty
	// holders are the lines that have each duty, and "open" for each time that it is so.
	holders map[Open][]string
}

func newVerifier(week *Week) *verifier {
	return &verifier{week: week, duties: dutiesByID(week.Days), holders: make(map[Open][]string)}
}

// paid returns the paid minutes of the lines.
func (v *verifier) paid() (minutes float64) {
	for _, line := range v.Lines {
		minutes += line.Paid
	}
	return minutes
}

func (v *verifier) breaks(subject, rule, message string) {
	v.Violations = append(v.Violations, vcsp.Violation{Subject: subject, Rule: rule, Message: message})
}

func (v *verifier) exceeds(subject, rule string, limit, actual float64, message string) {
	v.Violations = append(v.Violations, vcsp.Violation{Subject: subject, Rule: rule, Limit: &limit, Actual: &actual, Message: message})
}

// exceedsMinutes takes what the actual minutes are, as the beginning of a sentence.
func (v *verifier) exceedsMinutes(subject, rule string, limit, actual vcsp.Minutes, what string) {
	v.exceeds(subject, rule, float64(limit), float64(actual), fmt.Sprintf("%s %s, and %s is %s", what, actual.Clock(), rule, limit.Clock()))
}

// hold returns a duty, or nil if the week lacks it.
func (v *verifier) hold(subject, holder string, key Open) *Duty {
	if v.duties[key] == nil {
		v.breaks(subject, "duty", fmt.Sprintf("there is no duty %q on %v", key.Duty, key.Day))
	}
	v.holders[key] = append(v.holders[key], holder)
	return v.duties[key]
}

func (v *verifier) checkLine(line Line) {
	subject, timed, ids := "line "+line.ID, TimedLine{ID: line.ID, Type: line.Type}, line.Duties.ByWeekday()
	for day, id := range ids {
		if id != "" {
			timed.Duties[day] = v.hold(subject, line.ID, Open{Weekday(day), id})
		}
	}
	var t LineType
	if k := slices.IndexFunc(v.week.Rules.LineTypes, func(t LineType) bool { return t.Name == line.Type }); k < 0 {
		v.breaks(subject, "type", fmt.Sprintf("there is no line type %q", line.Type))
	} else {
		t = v.week.Rules.LineTypes[k]
		v.checkDays(subject, t, ids)
	}
	v.checkDuties(subject, t, &timed)
	v.checkNights(subject, t, &timed)
	timed.Cost = t.Cost + timed.Paid + v.week.Rules.StartChangeMinute*float64(timed.StartChange)
	v.Lines, v.Cost = append(v.Lines, timed), v.Cost+timed.Cost
}

func (v *verifier) checkDays(subject string, t LineType, ids [daysInWeek]string) {
	worked, off, mostOff := 0, 0, 0
	for day := range 2 * daysInWeek {
		off++
		if ids[day%daysInWeek] != "" {
			worked, off = worked+1, 0
		}
		mostOff = max(mostOff, off)
	}
	worked /= 2
	if limit := min(max(worked, t.minDays()), t.Days); limit != worked {
		rule := "days"
		if t.MinDays != nil && worked < limit {
			rule = "min_days"
		}
		v.exceeds(subject, rule, float64(limit), float64(worked), fmt.Sprintf("it works %d days, and %s is %d", worked, rule, limit))
	}
	if mostOff < t.OffTogether {
		message := fmt.Sprintf("its most days off in a row are %d, and off_together is %d", mostOff, t.OffTogether)
		v.exceeds(subject, "off_together", float64(t.OffTogether), float64(mostOff), message)
	}
}

func (v *verifier) checkDuties(subject string, t LineType, line *TimedLine) {
	var depots []string
	for day, duty := range line.Duties {
		if duty == nil {
			continue
		}
		line.Work, line.Paid, depots = line.Work+duty.Work, line.Paid+float64(duty.Paid), append(depots, duty.Depot)
		if !t.allows(*duty) {
			v.breaks(subject, "duty_types", fmt.Sprintf("its duty %s on %v has the type %q, which duty_types lacks", duty.ID, Weekday(day), duty.Type))
		}
	}
	line.Paid = max(line.Paid, float64(t.Guarantee))
	depots = slices.Compact(depots)
	if len(depots) > 1 {
		v.breaks(subject, "depot", fmt.Sprintf("it has duties of the depots %q and %q", depots[0], depots[1]))
	}
	if line.Work < t.MinWork {
		v.exceedsMinutes(subject, "min_work", t.MinWork, line.Work, "it works")
	}
	if t.MaxWork != nil && line.Work > *t.MaxWork {
		v.exceedsMinutes(subject, "max_work", *t.MaxWork, line.Work, "it works")
	}
}

func (v *verifier) checkNights(subject string, t LineType, line *TimedLine) {
	for day, today := range line.Duties {
		next := Weekday(day+1) % daysInWeek
		tomorrow := line.Duties[next]
		if today == nil || tomorrow == nil {
			continue
		}
		night := fmt.Sprintf("from %v to %v", Weekday(day), next)
		if rest := tomorrow.SignOn + 24*60 - today.SignOff; rest < v.week.Rules.MinRest {
			v.exceedsMinutes(subject, "min_rest", v.week.Rules.MinRest, rest, night+" it rests")
		}
		change := max(tomorrow.SignOn-today.SignOn, today.SignOn-tomorrow.SignOn)
		if t.MaxStartChange != nil && change > *t.MaxStartChange {
			v.exceedsMinutes(subject, "max_start_change", *t.MaxStartChange, change, night+" its start changes by")
		}
		line.StartChange += change
	}
}

func subjectOf(key Open) string { return fmt.Sprintf("duty %s on %v", key.Duty, key.Day) }

func (v *verifier) checkOpen(open []Open) {
	for _, key := range open {
		switch duty := v.hold(subjectOf(key), "open", key); {
		case duty == nil:
		case v.week.Rules.OpenDuty == nil:
			v.breaks(subjectOf(key), "open_duty", "it is open, and without open_duty none may be")
		default:
			v.Cost += *v.week.Rules.OpenDuty + float64(duty.Paid)
		}
	}
}

func (v *verifier) checkCoverage() {
	for day := range Weekday(daysInWeek) {
		for _, duty := range v.week.On(day) {
			switch key := (Open{day, duty.ID}); len(v.holders[key]) {
			case 0:
				v.breaks(subjectOf(key), "coverage", "it is in no line, and not open")
			case 1:
			default:
				v.breaks(subjectOf(key), "coverage", "it is given more than once: "+strings.Join(v.holders[key], ", "))
			}
		}
	}
}

func (v *verifier) checkCount(t LineType, lines []Line) {
	const rounding = 1e-9
	count, all := 0.0, float64(len(lines))
	for _, line := range lines {
		if line.Type == t.Name {
			count++
		}
	}
	report := func(rule string, limit, actual float64) {
		v.exceeds("line type "+t.Name, rule, limit, actual, fmt.Sprintf("it has %v of the %v lines, and %s is %v", count, all, rule, limit))
	}
	if count < float64(t.MinCount) {
		report("min_count", float64(t.MinCount), count)
	}
	if t.MaxCount != nil && count > float64(*t.MaxCount) {
		report("max_count", float64(*t.MaxCount), count)
	}
	if count < t.MinShare*all-rounding {
		report("min_share", t.MinShare, count/all)
	}
	if t.MaxShare != nil && count > *t.MaxShare*all+rounding {
		report("max_share", *t.MaxShare, count/all)
	}
}
