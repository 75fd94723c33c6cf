package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/cmd/internal/report"
	"github.com/partita-solver/partita/gtfs"
	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// output is a file to write.
type output struct {
	name  string
	write func(io.Writer) error
}

func (a *app) exportTODSCommand() *cobra.Command {
	var feed, folder string
	c := a.command(cobra.Command{
		Use: "export-tods INSTANCE SCHEDULE", Short: "Write a schedule as TODS files to lay over its GTFS feed",
		Example: "  partita export-tods day.json schedule.json --feed feed.zip -o tods",
	}, 2, func(ctx context.Context, args []string) error {
		plan, err := a.readLegalPlan(ctx, args[0], args[1])
		if err != nil {
			return err
		}
		files, err := abandonable(ctx, func() ([]gtfs.File, error) {
			return withFeed(feed, func(files fs.FS) ([]gtfs.File, error) {
				return gtfs.ExportTODS(ctx, files, plan.Instance, plan.Schedule)
			})
		})
		if err != nil {
			return err
		}
		var outputs []output
		for _, file := range files {
			outputs = append(outputs, output{file.Name, file.Write})
		}
		return a.writeAll(append(args, feed), folder, outputs...)
	})
	c.Flags().StringVar(&feed, "feed", "", "the zip or folder that the instance was imported from")
	c.Flags().StringVarP(&folder, "output", "o", "", "the `folder` to write to")
	a.addRulesFlag(c)
	a.addOutputFlags(c)
	require(c, "feed", "output")
	return c
}

func (a *app) exportCSVCommand() *cobra.Command {
	var folder string
	c := a.command(cobra.Command{
		Use: "export-csv INSTANCE SCHEDULE", Short: "Write a schedule's duties and blocks as tables for a spreadsheet",
		Example: "  partita export-csv day.json schedule.json -o tables",
	}, 2, func(ctx context.Context, args []string) error {
		plan, err := a.readLegalPlan(ctx, args[0], args[1])
		if err != nil {
			return err
		}
		var outputs []output
		for _, t := range report.Tables(plan) {
			outputs = append(outputs, output{t.Name, func(w io.Writer) error { return table.Write(w, t.Rows) }})
		}
		return a.writeAll(args, folder, outputs...)
	})
	c.Flags().StringVarP(&folder, "output", "o", "", "the `folder` to write to")
	a.addRulesFlag(c)
	a.addOutputFlags(c)
	require(c, "output")
	return c
}

func (a *app) reportCommand() *cobra.Command {
	var path, other, otherInstance, since string
	c := a.command(cobra.Command{
		Use: "report INSTANCE SCHEDULE", Short: "Draw a schedule as one HTML page",
		Example: "  partita report day.json schedule.json -o report.html\n  partita report day.json schedule.json --compare today.json -o both.html",
	}, 2, func(ctx context.Context, args []string) error {
		if err := checkOutputs(append(args, other, otherInstance, since, a.rules), path); err != nil {
			return err
		}
		plan, err := a.readPlanToDraw(ctx, args[0], args[1])
		plans := []report.Plan{plan}
		if err == nil && other != "" {
			plan, err = a.readPlanToDraw(ctx, cmp.Or(otherInstance, args[0]), other)
			plans = append(plans, plan)
			plans[0].Earlier, plans[1].Earlier = plans[1].Schedule, plans[0].Schedule
		}
		if err == nil && since != "" {
			plans[0].Earlier, err = a.readSchedule(ctx, since, plans[0].Instance)
		}
		if err != nil {
			return err
		}
		page, err := render(ctx, func(w io.Writer) error { return report.Write(w, plans...) })
		if err != nil {
			return err
		}
		return a.writeAll(nil, filepath.Dir(path), output{filepath.Base(path), textfile.Copy(page)})
	})
	c.Flags().StringVarP(&path, "output", "o", "report.html", "the `file` to write")
	c.Flags().StringVar(&other, "compare", "", "set this `schedule` beside the first")
	c.Flags().StringVar(&since, "since", "", "mark the duties that this earlier `schedule` lacks")
	c.Flags().StringVar(&otherInstance, "compare-instance", "", "that schedule's `instance`, if it has other rules or trips")
	a.addRulesFlag(c)
	a.addOutputFlags(c)
	return c
}

func (a *app) readVerifiedPlan(ctx context.Context, instancePath, schedulePath string) (report.Plan, error) {
	instance, schedule, err := a.readPlan(ctx, instancePath, schedulePath)
	if err != nil {
		return report.Plan{}, err
	}
	return abandonable(ctx, func() (report.Plan, error) { return report.NewPlan(filepath.Base(schedulePath), instance, schedule) })
}

func (a *app) readLegalPlan(ctx context.Context, instancePath, schedulePath string) (report.Plan, error) {
	plan, err := a.readVerifiedPlan(ctx, instancePath, schedulePath)
	if err == nil && plan.Violations != nil {
		err = misfit(schedulePath, plan)
	}
	return plan, err
}

// readPlanToDraw refuses only a schedule of which no duty is in the timetable.
func (a *app) readPlanToDraw(ctx context.Context, instancePath, schedulePath string) (report.Plan, error) {
	plan, err := a.readVerifiedPlan(ctx, instancePath, schedulePath)
	switch {
	case err != nil, plan.Violations == nil:
	case len(plan.Duties) == 0:
		err = misfit(schedulePath, plan)
	default:
		a.warn(schedulePath, fmt.Sprintf("The schedule is not valid; violations: %d. The page marks them.", len(plan.Violations)))
	}
	return plan, err
}

func misfit(path string, plan report.Plan) error {
	return fmt.Errorf("%s: the schedule does not fit the instance: %v (violations: %d; verify lists them)", path, plan.Violations[0], len(plan.Violations))
}

// writeAll writes files to a folder: all of them, or none.
func (a *app) writeAll(inputs []string, folder string, outputs ...output) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	var paths []string
	var files []textfile.File
	for _, o := range outputs {
		path := filepath.Join(folder, o.name)
		paths, files = append(paths, path), append(files, textfile.File{Path: path, Render: o.write})
	}
	if err := checkOutputs(append(inputs, a.rules), paths...); err != nil {
		return err
	}
	if err := textfile.WriteAll(files...); err != nil {
		return err
	}
	return printResult(a, struct {
		Files []string `json:"files"`
	}{paths}, field{"wrote", strings.Join(paths, ", ")})
}
