package roster

import (
	"cmp"
	"slices"

	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/vcsp"
)

// Origin records what a roster was made for. Its lines have only the duties' ids, which another
// schedule may give to other work.
type Origin struct {
	// Problem is a digest of the week's duties and rules.
	Problem string `json:"problem" required:"true"`
	// Days have the duties as they were.
	Days []Day `json:"days" required:"true"`
	// Paid is the paid minutes of the lines.
	Paid float64 `json:"paid"`
}

func originOf(week *Week) Origin {
	days := make([]Day, len(week.Days))
	for k, day := range week.Days {
		days[k] = Day{Weekdays: day.Weekdays, Duties: day.Duties}
	}
	return Origin{Problem: document.Digest(Week{Days: days, Rules: week.Rules}), Days: days}
}

// BoundFor returns the roster's lower bound if it was proved for the same duties and rules as a week's, and else nil.
func (r *Roster) BoundFor(week *Week) *float64 {
	if r.Origin == nil || r.Origin.Problem != originOf(week).Problem {
		return nil
	}
	return r.LowerBound
}

// hours is what must be equal for two duties to be the same to a driver.
type hours struct {
	signOn, signOff, work vcsp.Minutes
	depot                 string
}

func hoursOf(d Duty) hours { return hours{d.SignOn, d.SignOff, d.Work, d.Depot} }

// dutiesByID returns those of some days.
func dutiesByID(days []Day) map[Open]*Duty {
	byID := make(map[Open]*Duty)
	for _, day := range days {
		for _, weekday := range day.Weekdays {
			for k, duty := range day.Duties {
				byID[Open{weekday, duty.ID}] = &day.Duties[k]
			}
		}
	}
	return byID
}

// mostShift is how far a duty may have moved at either end, for its driver to keep it.
const mostShift = 30

// successors returns the id of the week's duty that stands for each recorded one. That is one with the same hours, or
// failing that the duty with the same id, if it has moved little.
func (o *Origin) successors(week *Week) map[Open]string {
	successor, taken, now := make(map[Open]string), make(map[Open]bool), dutiesByID(week.Days)
	pairByID := func(day Weekday, fits func(old, now Duty) bool) {
		for _, old := range (&Week{Days: o.Days}).On(day) {
			key := Open{day, old.ID}
			if now[key] != nil && successor[key] == "" && !taken[key] && fits(old, *now[key]) {
				successor[key], taken[key] = old.ID, true
			}
		}
	}
	for day := range Weekday(daysInWeek) {
		pairByID(day, func(old, now Duty) bool { return hoursOf(old) == hoursOf(now) })
		free := make(map[hours][]string)
		for _, duty := range week.On(day) {
			if !taken[Open{day, duty.ID}] {
				free[hoursOf(duty)] = append(free[hoursOf(duty)], duty.ID)
			}
		}
		for _, old := range (&Week{Days: o.Days}).On(day) {
			key, alike := Open{day, old.ID}, free[hoursOf(old)]
			if successor[key] == "" && len(alike) > 0 {
				successor[key], taken[Open{day, alike[0]}], free[hoursOf(old)] = alike[0], true, alike[1:]
			}
		}
		pairByID(day, func(old, now Duty) bool {
			shift := max(old.SignOn-now.SignOn, now.SignOn-old.SignOn, old.SignOff-now.SignOff, now.SignOff-old.SignOff)
			return shift <= mostShift && old.Depot == now.Depot
		})
	}
	return successor
}

// linesIn returns the roster's lines in terms of a week's duties. A duty with no successor gets an id that the
// week lacks, so that its line is no longer legal. The ids of a roster with no origin are trusted.
func (r *Roster) linesIn(week *Week) []Line {
	if r == nil {
		return nil
	}
	if r.Origin == nil {
		return r.Lines
	}
	successor, lines := r.Origin.successors(week), slices.Clone(r.Lines)
	for k, line := range lines {
		ids := line.Duties.ByWeekday()
		for day, id := range ids {
			if id != "" {
				ids[day] = cmp.Or(successor[Open{Weekday(day), id}], "\x00"+id)
			}
		}
		lines[k].Duties = dutiesFrom(ids)
	}
	return lines
}
