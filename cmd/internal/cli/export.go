package cli

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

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

const feedUsage = "the zip or `folder` that the instances were imported from"

func (a *app) exportTODSCommand() *cobra.Command {
	var feed, folder string
	c := a.command(cobra.Command{
		Use: "export-tods {INSTANCE SCHEDULE | WEEK ROSTER}", Short: "Write a day, or a week's whole season, as TODS files to lay over its GTFS feed",
		Example: "  partita export-tods day.json schedule.json --feed feed.zip -o tods\n" +
			"  partita export-tods week.yaml roster.json --feed feed.zip -o season",
	}, 2, func(ctx context.Context, args []string) error {
		s, err := a.readLegalSubject(ctx, args[0], args[1])
		if err != nil {
			return err
		}
		export := func(files fs.FS) ([]gtfs.File, error) {
			return gtfs.ExportTODS(ctx, files, s.plan.Instance, s.plan.Schedule)
		}
		var notes []string
		if s.signUp != nil {
			days, err := rostered(s.signUp)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			export = func(files fs.FS) (tables []gtfs.File, err error) {
				tables, notes, err = gtfs.ExportSeason(ctx, files, days...)
				return tables, err
			}
		}
		files, err := abandonable(ctx, func() ([]gtfs.File, error) { return withFeed(feed, export) })
		if err != nil {
			return err
		}
		a.warn(feed, notes...)
		var outputs []output
		for _, file := range files {
			outputs = append(outputs, output{file.Name, file.Write})
		}
		return a.writeAll(append(s.files, feed), folder, outputs...)
	})
	c.Flags().StringVar(&feed, "feed", "", feedUsage)
	c.Flags().StringVarP(&folder, "output", "o", "", "the `folder` to write to")
	a.addRulesFlag(c)
	a.addOutputFlags(c)
	require(c, "feed", "output")
	return c
}

func rostered(s *report.SignUp) (days []gtfs.Rostered, err error) {
	for k, plan := range s.Plans {
		if plan.Instance == nil {
			return nil, fmt.Errorf("days[%d]: it lists its duties, and TODS needs their trips; name an instance and a schedule", k)
		}
		day := gtfs.Rostered{Plan: gtfs.Plan{Instance: plan.Instance, Schedule: plan.Schedule}, Lines: make(map[time.Weekday]map[string]string)}
		for _, weekday := range s.Week.Days[k].Weekdays {
			day.Lines[report.Weekday(weekday)] = s.LinesOn(weekday)
		}
		days = append(days, day)
	}
	return days, nil
}

func (a *app) exportGTFSCommand() *cobra.Command {
	var feed, path string
	c := a.command(cobra.Command{
		Use: "export-gtfs INSTANCE SCHEDULE [INSTANCE SCHEDULE]...", Short: "Write a GTFS feed with the schedules' blocks, and all else as it was",
		Example: "  partita export-gtfs weekday.json weekday-duties.json saturday.json saturday-duties.json --feed feed.zip -o new.zip",
	}, 2, func(ctx context.Context, args []string) error {
		if err := checkOutputs(append(args, feed, a.rules), path); err != nil {
			return err
		}
		var plans []gtfs.Plan
		for pair := range slices.Chunk(args, 2) {
			plan, err := a.readLegalPlan(ctx, pair[0], pair[1])
			if err != nil {
				return err
			}
			plans = append(plans, gtfs.Plan{Instance: plan.Instance, Schedule: plan.Schedule})
		}
		archive, err := render(ctx, func(w io.Writer) error {
			_, err := withFeed(feed, func(files fs.FS) (bool, error) { return true, gtfs.ExportGTFS(ctx, w, files, plans...) })
			return err
		})
		if err != nil {
			return err
		}
		return a.writeAll(nil, filepath.Dir(path), output{filepath.Base(path), textfile.Copy(archive)})
	})
	c.Args = func(c *cobra.Command, args []string) error {
		if len(args) == 0 || len(args)%2 != 0 {
			return usageError("expected pairs of file names and got %d: %s", len(args), c.UseLine())
		}
		return nil
	}
	c.Flags().StringVar(&feed, "feed", "", feedUsage)
	c.Flags().StringVarP(&path, "output", "o", "", "the zip `file` to write")
	a.addRulesFlag(c)
	a.addOutputFlags(c)
	require(c, "feed", "output")
	return c
}

func (a *app) exportCSVCommand() *cobra.Command {
	var folder string
	c := a.command(cobra.Command{
		Use: "export-csv {INSTANCE SCHEDULE | WEEK ROSTER}", Short: "Write a schedule's duties and blocks, or a roster's lines, as tables for a spreadsheet",
		Example: "  partita export-csv day.json schedule.json -o tables\n  partita export-csv week.yaml roster.json -o lines",
	}, 2, func(ctx context.Context, args []string) error {
		s, err := a.readLegalSubject(ctx, args[0], args[1])
		if err != nil {
			return err
		}
		var tables []report.Table
		if s.signUp != nil {
			tables = s.signUp.Tables()
		} else {
			tables = report.Tables(s.plan)
		}
		var outputs []output
		for _, t := range tables {
			outputs = append(outputs, output{t.Name, func(w io.Writer) error { return table.Write(w, t.Rows) }})
		}
		return a.writeAll(s.files, folder, outputs...)
	})
	c.Flags().StringVarP(&folder, "output", "o", "", "the `folder` to write to")
	a.addRulesFlag(c)
	a.addOutputFlags(c)
	require(c, "output")
	return c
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
