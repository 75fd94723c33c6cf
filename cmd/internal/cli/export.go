package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/gtfs"
	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/tods"
	"github.com/partita-solver/partita/vcsp/report"
)

// output is a file to write.
type output struct {
	name string
	// write is nil for a file of an earlier export that this one does not have.
	write func(io.Writer) error
}

const feedUsage = "the zip or `folder` that the instances were imported from"

// publishFlags are those of the exports that go with a feed.
type publishFlags struct {
	feed, output string
	period       gtfs.Period
}

func (a *app) addPublishFlags(c *cobra.Command, f *publishFlags, outputUsage string) {
	addDate := func(name, usage string, date *time.Time) {
		c.Flags().Func(name, usage, func(text string) (err error) {
			*date, err = gtfs.ParseDate(text)
			return err
		})
	}
	c.Flags().StringVar(&f.feed, "feed", "", feedUsage)
	c.Flags().StringVarP(&f.output, "output", "o", "", outputUsage)
	addDate("from", "take effect on this `date`, as YYYY-MM-DD, and leave earlier ones as they are", &f.period.From)
	addDate("to", "take effect up to this `date`, and leave later ones as they are", &f.period.To)
	a.addRulesFlag(c)
	a.addOutputFlags(c)
	require(c, "feed", "output")
}

func (a *app) exportTODSCommand() *cobra.Command {
	var f publishFlags
	c := a.command(cobra.Command{
		Use: "export-tods {INSTANCE SCHEDULE | WEEK ROSTER}", Short: "Write a day, or a week's whole season, as TODS files to lay over its GTFS feed",
		Example: "  partita export-tods day.json schedule.json --feed feed.zip -o tods\n" +
			"  partita export-tods week.yaml roster.json --feed feed.zip --from 2025-09-01 -o season",
	}, 2, func(ctx context.Context, args []string) error { return a.exportTODS(ctx, args, f) })
	a.addPublishFlags(c, &f, "the `folder` to write to")
	return c
}

func (a *app) exportTODS(ctx context.Context, args []string, f publishFlags) error {
	s, err := a.readLegalSubject(ctx, args[0], args[1])
	if err != nil {
		return err
	}
	var week gtfs.Week
	if s.signUp != nil {
		if week, err = s.signUp.Season(); err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
	}
	var notes []string
	files, err := abandonable(ctx, func() ([]gtfs.File, error) {
		return withFiles(ctx, f.feed, func(feed fs.FS) (tables []gtfs.File, err error) {
			if s.signUp != nil {
				tables, notes, err = gtfs.ExportSeason(ctx, feed, week, f.period)
			} else {
				tables, notes, err = gtfs.ExportTODS(ctx, feed, gtfs.Plan{Instance: s.plan.Instance, Schedule: s.plan.Schedule}, f.period)
			}
			return tables, err
		})
	})
	if err != nil {
		return err
	}
	a.warn(f.feed, notes...)
	var outputs []output
	for _, file := range files {
		outputs = append(outputs, output{file.Name, file.Write})
	}
	for _, name := range gtfs.TODSFiles() {
		if !slices.ContainsFunc(files, func(file gtfs.File) bool { return file.Name == name }) {
			outputs = append(outputs, output{name: name})
		}
	}
	return a.writeAll(append(s.files, f.feed), f.output, append(outputs, s.overlayOutput())...)
}

// overlayOutput keeps the agreement beside a schedule's tables. A week's days must all have the same.
func (s subject) overlayOutput() output {
	plans := []report.Plan{s.plan}
	if s.signUp != nil {
		plans = s.signUp.Plans
	}
	overlay := plans[0].Instance.Overlay
	differs := func(p report.Plan) bool { return !reflect.DeepEqual(p.Instance.Overlay, overlay) }
	if overlay == nil || slices.ContainsFunc(plans, differs) {
		return output{name: tods.OverlayFile}
	}
	return output{tods.OverlayFile, overlay.WriteJSON}
}

func (a *app) exportGTFSCommand() *cobra.Command {
	var f publishFlags
	c := a.command(cobra.Command{
		Use: "export-gtfs INSTANCE SCHEDULE [INSTANCE SCHEDULE]...", Short: "Write a GTFS feed with the schedules' blocks, and all else as it was",
		Example: "  partita export-gtfs weekday.json weekday-duties.json saturday.json saturday-duties.json --feed feed.zip -o new.zip",
	}, 2, func(ctx context.Context, args []string) error { return a.exportGTFS(ctx, args, f) })
	c.Args = func(c *cobra.Command, args []string) error {
		if len(args) == 0 || len(args)%2 != 0 {
			return usageError("expected pairs of file names and got %d: %s", len(args), c.UseLine())
		}
		return nil
	}
	a.addPublishFlags(c, &f, "the zip `file` to write")
	return c
}

func (a *app) exportGTFS(ctx context.Context, args []string, f publishFlags) error {
	if err := checkOutputs(append(args, f.feed, a.rules), f.output); err != nil {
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
	var notes []string
	archive, err := render(ctx, func(w io.Writer) (err error) {
		notes, err = withFiles(ctx, f.feed, func(feed fs.FS) ([]string, error) {
			return gtfs.ExportGTFS(ctx, w, feed, plans, f.period)
		})
		return err
	})
	if err != nil {
		return err
	}
	a.warn(f.feed, notes...)
	return a.writeAll(nil, filepath.Dir(f.output), output{filepath.Base(f.output), textfile.Copy(archive)})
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
		var outputs []output
		if s.signUp != nil {
			tables = s.signUp.Tables()
		} else {
			tables, outputs = report.Tables(s.plan), []output{s.overlayOutput()}
		}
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

// writeAll writes files to a folder: all of them, or none. It then removes what is left of an earlier export.
func (a *app) writeAll(inputs []string, folder string, outputs ...output) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	var paths, stale []string
	var files []textfile.File
	for _, o := range outputs {
		path := filepath.Join(folder, o.name)
		if o.write == nil {
			stale = append(stale, path)
		} else {
			paths, files = append(paths, path), append(files, textfile.File{Path: path, Render: o.write})
		}
	}
	if err := checkOutputs(append(inputs, a.rules), slices.Concat(paths, stale)...); err != nil {
		return err
	}
	if err := textfile.WriteAll(files...); err != nil {
		return err
	}
	for _, path := range stale {
		if err := os.Remove(path); err == nil {
			a.logf("removed %s, which was of an earlier export", path)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return printResult(a, struct {
		Files []string `json:"files"`
	}{paths}, field{"wrote", strings.Join(paths, ", ")})
}
