package roster

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/roster/internal/lines"
	"github.com/partita-solver/partita/spp"
)

// waiver lifts one limit of a week's rules.
type waiver struct {
	name  string
	waive func(*Rules)
}

// waivers lists the limits that a week has, those on counts first.
func waivers(rules Rules) (all []waiver) {
	ofTypes := func(key string, binds func(LineType) bool, waive func(*LineType)) {
		for k, t := range rules.LineTypes {
			if binds(t) {
				all = append(all, waiver{fmt.Sprintf("%s of the line type %q", key, t.Name), func(r *Rules) { waive(&r.LineTypes[k]) }})
			}
		}
	}
	ofTypes("max_count", func(t LineType) bool { return t.MaxCount != nil }, func(t *LineType) { t.MaxCount = nil })
	ofTypes("min_count", func(t LineType) bool { return t.MinCount > 0 }, func(t *LineType) { t.MinCount = 0 })
	ofTypes("max_share", func(t LineType) bool { return t.MaxShare != nil }, func(t *LineType) { t.MaxShare = nil })
	ofTypes("min_share", func(t LineType) bool { return t.MinShare > 0 }, func(t *LineType) { t.MinShare = 0 })
	ofTypes("duty_types", func(t LineType) bool { return t.DutyTypes != nil }, func(t *LineType) { t.DutyTypes = nil })
	ofTypes("max_work", func(t LineType) bool { return t.MaxWork != nil }, func(t *LineType) { t.MaxWork = nil })
	ofTypes("min_work", func(t LineType) bool { return t.MinWork > 0 }, func(t *LineType) { t.MinWork = 0 })
	ofTypes("max_start_change", func(t LineType) bool { return t.MaxStartChange != nil }, func(t *LineType) { t.MaxStartChange = nil })
	ofTypes("off_together", func(t LineType) bool { return t.OffTogether > 1 }, func(t *LineType) { t.OffTogether = 0 })
	if rules.MinRest > 0 {
		all = append(all, waiver{"min_rest", func(r *Rules) { r.MinRest = 0 }})
	}
	ofTypes("the number of days", func(t LineType) bool { return t.minDays() > 1 }, func(t *LineType) { t.MinDays = new(1) })
	return all
}

func (w waiver) on(week *Week) *Week {
	waived := *week
	waived.Rules.LineTypes = slices.Clone(week.Rules.LineTypes)
	w.waive(&waived.Rules)
	return &waived
}

// dutyAtFault names one that may not be open and is in no legal line, or returns "". It tries those that greedy lines leave.
func dutyAtFault(ctx context.Context, week *Week, whole *problem, threads int) string {
	if week.Rules.OpenDuty != nil {
		return ""
	}
	model, err := whole.model(threads)
	if err != nil {
		return ""
	}
	columns, _ := model.Complete(ctx, nil) // the search reports any error
	seen := make([]bool, len(whole.tasks))
	for k, task := range whole.tasks {
		for _, column := range columns {
			for _, covered := range column.Tasks {
				seen[covered] = true
			}
		}
		columns = nil
		if seen[k] || ctx.Err() != nil {
			continue
		}
		priced := whole.linesWith(ctx, k)
		columns = priced.Columns
		if columns != nil || !priced.Exhaustive {
			continue
		}
		fault := fmt.Sprintf("no legal line has duty %s on %v", task.ID, task.day)
		var ways []string
		for _, w := range waivers(week.Rules) {
			if ctx.Err() == nil && newProblem(w.on(week), nil).linesWith(ctx, k).Columns != nil {
				ways = append(ways, w.name)
			}
		}
		if ways != nil {
			fault += "; one would without " + strings.Join(ways, ", or without ")
		}
		return fault
	}
	return ""
}

// linesWith looks for a line that has a task. With no other on its day, the search sees what work it leaves for the rest.
func (p *problem) linesWith(ctx context.Context, task int) pricing.Result {
	elsewhere := func(kind lines.Kind) bool { return kind.Depot != p.tasks[task].Depot }
	kinds, day := slices.DeleteFunc(slices.Clone(p.kinds), elsewhere), p.tasks[task].day
	for k := range kinds {
		kinds[k].Duties[day] = slices.DeleteFunc(slices.Clone(kinds[k].Duties[day]), func(d lines.Duty) bool { return int(d.Task) != task })
	}
	duals := spp.Duals{Tasks: make([]float64, len(p.tasks)), Side: make([]float64, len(p.side.Rows))}
	duals.Tasks[task] = 4 * p.costLimit()
	request := pricing.Request{Duals: duals, Threshold: -duals.Tasks[task] / 2, Limit: 1, Rigour: pricing.Careful}
	priced, _ := lines.New(kinds, 1).Price(ctx, request) // with an error it is empty
	return priced
}

// limitAtFault says why a week has no roster, by lifting one limit at a time.
func limitAtFault(ctx context.Context, week *Week, threads int) string {
	for _, w := range waivers(week.Rules) {
		if ctx.Err() != nil {
			return "the search for the limit at fault was stopped"
		}
		if roster := anyRoster(ctx, w.on(week), threads); roster != nil {
			if broken := check(week, roster).Violations; broken != nil {
				return fmt.Sprintf("%s stands in the way; a roster was found without it (%v)", w.name, broken[0])
			}
		}
	}
	const dearOpenDuty = 1e6
	open := *week
	open.Rules.OpenDuty = new(dearOpenDuty)
	if roster := anyRoster(ctx, &open, threads); roster != nil && roster.Open != nil {
		return fmt.Sprintf("no one limit is at fault, but with open_duty a roster was found that leaves %d open, such as %s",
			len(roster.Open), subjectOf(roster.Open[0]))
	}
	return "the limits on the numbers and shares of the line types cannot all be met"
}

// anyRoster returns the first that a search finds, or nil.
func anyRoster(ctx context.Context, week *Week, threads int) *Roster {
	const patience = 3
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &solver{week: week, opts: Options{Threads: threads, OnIncumbent: func(integral.Incumbent, *Roster) { cancel() }}}
	_, _ = s.search(ctx, newProblem(week, nil), integral.GenerateOptions{Threads: threads, Patience: patience}) // a failure only leaves no roster
	return s.Roster
}
