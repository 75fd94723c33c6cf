package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/gtfs"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/roster"
	"github.com/partita-solver/partita/vcsp"
	"github.com/partita-solver/partita/vcsp/report"
)

type reportFlags struct{ output, other, otherInstance, since, sinceInstance, feed string }

func (a *app) reportCommand() *cobra.Command {
	var f reportFlags
	c := a.command(cobra.Command{
		Use:   "report {INSTANCE SCHEDULE | INSTANCE RELAXATION | WEEK ROSTER}",
		Short: "Draw a schedule with the drivers' sheets, a relaxation, or a week's bid sheet, as one HTML page",
		Example: "  partita report day.json schedule.json --feed feed.zip -o report.html\n" +
			"  partita report day.json schedule.json --compare today.json -o both.html\n" +
			"  partita report day.json relaxation.json -o relaxation.html\n" +
			"  partita report week.yaml roster.json --feed feed.zip -o week.html",
	}, 2, func(ctx context.Context, args []string) error { return a.report(ctx, args, f) })
	c.Flags().StringVarP(&f.output, "output", "o", "report.html", "the `file` to write")
	c.Flags().StringVar(&f.feed, "feed", "", "take headsigns and timepoints for the drivers' sheets from this zip or `folder`")
	c.Flags().StringVar(&f.other, "compare", "", "set this `schedule` beside the first")
	c.Flags().StringVar(&f.otherInstance, "compare-instance", "", "that schedule's `instance`, if it has other rules or trips")
	c.Flags().StringVar(&f.since, "since", "", "mark the duties or lines that have changed since this earlier `schedule` or roster")
	c.Flags().StringVar(&f.sinceInstance, "since-instance", "", "that schedule's `instance`, if it does not record its trips")
	a.addRulesFlag(c)
	a.addOutputFlags(c)
	return c
}

func (a *app) report(ctx context.Context, args []string, f reportFlags) error {
	if f.sinceInstance != "" && f.since == "" {
		return usageError("--since-instance needs --since")
	}
	if err := checkOutputs(append(args, f.other, f.otherInstance, f.since, f.sinceInstance, f.feed, a.rules), f.output); err != nil {
		return err
	}
	s, err := a.readSubject(ctx, args[0], args[1])
	if found, ok := errors.AsType[relaxationInstead](err); ok {
		return a.reportRelaxation(ctx, s, found, f)
	}
	if err == nil {
		err = a.checkDrawable(s)
	}
	if err != nil {
		return err
	}
	var plans []report.Plan
	write := func(w io.Writer) error { return report.Write(w, plans...) }
	switch {
	case s.signUp == nil:
		plans, err = a.plansToDraw(ctx, s.plan, args[0], f)
	case f.other+f.sinceInstance != "":
		err = usageError("--compare and --since-instance are for schedules, and %s is a week", args[0])
	default:
		if f.since != "" {
			s.signUp.Earlier, err = read(ctx, f.since, roster.ReadRoster)
		}
		plans, write = s.signUp.Plans, s.signUp.Write
	}
	if err == nil && f.feed != "" {
		err = addDetails(ctx, f.feed, plans)
	}
	if err != nil {
		return err
	}
	return a.writePage(ctx, s.files, f.output, write)
}

func (a *app) reportRelaxation(ctx context.Context, s subject, found relaxationInstead, f reportFlags) error {
	if f.other+f.since+f.feed != "" {
		return usageError("--compare, --since and --feed are for schedules, and %s is a relaxation", s.path)
	}
	if err := found.relaxation.Fits(found.instance); err != nil {
		return fmt.Errorf("%s is not a relaxation of %s: %w", s.path, s.files[0], err)
	}
	write := func(w io.Writer) error { return report.WriteRelaxation(w, found.instance, found.relaxation) }
	return a.writePage(ctx, s.files, f.output, write)
}

func (a *app) writePage(ctx context.Context, inputs []string, path string, write func(io.Writer) error) error {
	page, err := render(ctx, write)
	if err != nil {
		return err
	}
	return a.writeAll(inputs, filepath.Dir(path), output{filepath.Base(path), textfile.Copy(page)})
}

// checkDrawable refuses only a schedule of which no duty is in the timetable.
func (a *app) checkDrawable(s subject) error {
	what := "roster"
	if s.signUp == nil {
		what = "schedule"
	}
	switch {
	case s.misfit() == nil:
	case s.signUp == nil && len(s.plan.Duties) == 0:
		return s.misfit()
	default:
		a.warn(s.path, fmt.Sprintf("The %s is not valid; violations: %d. The page marks them.", what, len(s.violations())))
	}
	return nil
}

func (a *app) plansToDraw(ctx context.Context, first report.Plan, instancePath string, f reportFlags) ([]report.Plan, error) {
	plans := []report.Plan{first}
	if f.other != "" {
		second, err := a.readPlan(ctx, cmp.Or(f.otherInstance, instancePath), f.other)
		if err == nil {
			err = a.checkDrawable(subject{plan: second, path: f.other})
		}
		if err != nil {
			return nil, err
		}
		if err := plans[0].MarkSince(second); err != nil {
			return nil, err
		}
		if err := second.MarkSince(first); err != nil {
			return nil, err
		}
		plans = append(plans, second)
	}
	if f.since == "" {
		return plans, nil
	}
	since := earlier{"since", f.since, f.sinceInstance}
	old, err := a.readEarlier(ctx, since, scheduleReading{in: first.Instance, keepsRules: true})
	plans[0].Earlier = old
	if matches := since.matchesOf(old); matches != nil {
		a.logf("%s: trips matched: %v", f.since, matches)
	}
	return plans, err
}

func addDetails(ctx context.Context, feed string, plans []report.Plan) error {
	var instances []*vcsp.Instance
	var owners []*report.Plan
	for k, plan := range plans {
		if plan.Instance != nil {
			instances, owners = append(instances, plan.Instance), append(owners, &plans[k])
		}
	}
	if instances == nil {
		return nil
	}
	all, err := abandonable(ctx, func() ([]*gtfs.Details, error) {
		return withFiles(ctx, feed, func(files fs.FS) ([]*gtfs.Details, error) {
			return gtfs.ReadDetails(ctx, files, instances...)
		})
	})
	for k, details := range all {
		err = cmp.Or(err, owners[k].AddDetails(details))
	}
	return err
}
