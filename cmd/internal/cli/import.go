package cli

import (
	"archive/zip"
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

	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/gtfs"
	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp/agreements"
)

type importFlags struct {
	opts                      gtfs.Options
	date, drive, walk, output string
	streets, driveOutput      string
	// notes say what was passed over or assumed in the files of those flags.
	notes   []string
	changed func(flag string) bool
}

func (a *app) addImportFlags(c *cobra.Command, f *importFlags) {
	flags := c.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "the instance `file` to write, as YAML if it ends in .yaml")
	flags.StringVar(&a.rules, "rules", "", "take rules, costs and fleets from this `agreement`: a file, "+agreements.Names)
	flags.Var((*repeated)(&f.opts.Depots), "depot", "a stop's id or name, LAT,LON or NAME=LAT,LON; repeat it for several (default the busiest terminus)")
	flags.StringSliceVar(&f.opts.Routes, "route", nil, "keep only these `routes`, by id or name")
	flags.StringSliceVar(&f.opts.ReliefStops, "relief", nil, "the `stops`, by id or name, where drivers can change besides trips' ends")
	flags.IntVar(&f.opts.ReliefMinutes, "relief-minutes", 0, "with no --relief, take timed stops this far apart (default 20 in a feed, and all in a CSV file)")
	flags.StringVar(&f.drive, "drive", "", "read an empty bus's minutes, and any kilometres, from this CSV `file`")
	flags.StringVar(&f.streets, "map", "", "measure empty drives on this OpenStreetMap `file`, .osm.pbf or .osm")
	flags.StringVar(&f.driveOutput, "write-drive", "",
		"write every empty drive to this CSV `file`, to correct for --drive")
	flags.StringVar(&f.walk, "walk", "", "read a driver's minutes with no bus from this CSV `file`")
	flags.Float64Var(&f.opts.Speed, "speed", 0, "an empty bus's `km/h`, where --drive gives no time (default a pace fitted to its times)")
	flags.Float64Var(&f.opts.MergeMetres, "merge-stops", 0, "take stops within these `metres` of a busier one for one place")
	f.changed = flags.Changed
	a.addOutputFlags(c)
}

func (a *app) importGTFSCommand() *cobra.Command {
	var f importFlags
	c := a.command(cobra.Command{
		Use: "import-gtfs FEED", Short: "Make an instance of one day of a GTFS feed, from a zip or a folder",
		Example: "  partita import-gtfs feed.zip --date 2025-03-04 -o day.json\n" +
			"  partita import-gtfs feed.zip --date 2025-03-04 --depot 51.45,-2.58 --rules rules.yaml -o day.json",
	}, 1, func(ctx context.Context, args []string) (err error) {
		if f.date == "" {
			_, err := withFiles(ctx, args[0], func(files fs.FS) (*gtfs.Imported, error) {
				return gtfs.Import(ctx, files, f.opts)
			})
			return usageError("--date is needed: %w", err)
		}
		if f.opts.Date, err = gtfs.ParseDate(f.date); err != nil {
			return usageError("--date: %w", err)
		}
		return a.importWith(ctx, args[0], &f, func() (*gtfs.Imported, error) {
			return withFiles(ctx, args[0], func(files fs.FS) (*gtfs.Imported, error) { return gtfs.Import(ctx, files, f.opts) })
		})
	})
	c.Flags().StringVar(&f.date, "date", "", "the service `date`, as YYYY-MM-DD; leave it out to see the kinds of day")
	c.Flags().StringSliceVar(&f.opts.Agencies, "agency", nil, "keep only these `agencies`, by id")
	c.Flags().IntSliceVar(&f.opts.RouteTypes, "route-type", nil, "keep these route `types` (default buses, coaches and trolleybuses)")
	a.addImportFlags(c, &f)
	return c
}

func (a *app) importCSVCommand() *cobra.Command {
	var f importFlags
	c := a.command(cobra.Command{
		Use: "import-csv TIMETABLE", Short: "Make an instance of a timetable in a CSV file or an .xlsx workbook",
		Example: "  partita import-csv timetable.csv --drive minutes.csv -o day.json",
	}, 1, func(ctx context.Context, args []string) error {
		return a.importWith(ctx, args[0], &f, func() (*gtfs.Imported, error) {
			return read(ctx, args[0], func(r io.Reader) (*gtfs.Imported, error) { return gtfs.ImportCSV(r, f.opts) })
		})
	})
	c.Flags().StringArrayVar(&f.opts.Sheets, "sheet", nil, "read only the workbook's sheet of this `name`; may be repeated")
	a.addImportFlags(c, &f)
	return c
}

// withFiles opens a folder or a zip archive, and puts its name before any error.
func withFiles[T any](ctx context.Context, path string, use func(fs.FS) (T, error)) (result T, err error) {
	files := os.DirFS(path)
	info, err := os.Stat(path)
	if err != nil {
		return result, err
	}
	if !info.IsDir() {
		archive, err := zip.OpenReader(path)
		if err != nil {
			return result, fmt.Errorf("%s: it is neither a folder nor a zip archive: %w", path, err)
		}
		defer func() { _ = archive.Close() }() // nothing was written
		for _, file := range archive.File {
			file.Name = strings.ReplaceAll(file.Name, `\`, "/") // as some programs on Windows write them
		}
		files = archive
	}
	if result, err = use(textfile.Folder(ctx, files)); err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return result, err
}

// tablesOfFeed returns the tables in a folder and a few folders down, but for those of TODS,
// which may be written over a feed again and again.
func tablesOfFeed(folder string) (files []string) {
	const deepest, mostEntries = 3, 10_000
	if folder == "" {
		return nil
	}
	entries := 0
	// A fault is told when the feed is read.
	_ = fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		switch name := strings.ToLower(filepath.Base(path)); {
		case err != nil:
			return fs.SkipDir
		case entries > mostEntries:
			return fs.SkipAll
		case entry.IsDir() && strings.Count(path, "/") >= deepest:
			return fs.SkipDir
		case filepath.Ext(name) == ".txt" && !slices.Contains(gtfs.TODSFiles(), name):
			files = append(files, filepath.Join(folder, path))
		}
		entries++
		return nil
	})
	return files
}

func (f *importFlags) readFiles(ctx context.Context, rules string) (err error) {
	if rules != "" {
		var agreement config.Agreement
		agreement, err = readAgreement(ctx, rules)
		f.opts.Rules, f.opts.Costs = agreement.Rules, agreement.Costs
		if agreement.Assumed != "" {
			f.notes = append(f.notes, rules+": "+agreement.Assumed)
		}
		if agreement.Fleets != nil {
			f.opts.Fleets = *agreement.Fleets
		}
	}
	if err == nil && f.drive != "" {
		f.opts.Drive, err = f.readTravelTimes(ctx, f.drive)
	}
	if err == nil && f.drive != "" {
		f.opts.Kilometres, err = read(ctx, f.drive, gtfs.ReadDistances)
	}
	if err == nil && f.streets != "" {
		f.opts.Map, err = readMap(ctx, f.streets)
	}
	if err == nil && f.walk != "" {
		f.opts.Walk, err = f.readTravelTimes(ctx, f.walk)
	}
	return err
}

func readMap(ctx context.Context, path string) (*gtfs.Map, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	streets, err := gtfs.ReadMap(ctx, file, filepath.Base(path))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return streets, nil
}

func (f *importFlags) readTravelTimes(ctx context.Context, path string) (gtfs.TravelTimes, error) {
	return read(ctx, path, func(r io.Reader) (gtfs.TravelTimes, error) {
		text, notes, err := table.FirstSheet(r)
		if err != nil {
			return nil, err
		}
		for _, note := range notes {
			f.notes = append(f.notes, path+": "+note)
		}
		return gtfs.ReadTravelTimes(text)
	})
}

func (a *app) importWith(ctx context.Context, path string, f *importFlags, run func() (*gtfs.Imported, error)) error {
	if f.output == "" {
		return usageError(`required flag(s) "output" not set`)
	}
	if f.changed("speed") && !(f.opts.Speed > 0) || f.opts.ReliefMinutes < 0 || !(f.opts.MergeMetres >= 0) {
		return usageError("--speed, --merge-stops and --relief-minutes must be positive")
	}
	if err := checkOutputs([]string{path, a.rules, f.drive, f.walk, f.streets}, f.output, f.driveOutput); err != nil {
		return err
	}
	if err := f.readFiles(ctx, a.rules); err != nil {
		return err
	}
	imported, err := abandonable(ctx, run)
	if err != nil {
		return err
	}
	imported.Assumptions = append(imported.Assumptions, f.notes...)
	in := imported.Instance
	in.Name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	if err := writeInstance(ctx, f.output, in); err != nil {
		return err
	}
	if f.driveOutput != "" {
		if err := textfile.Write(f.driveOutput, func(w io.Writer) error { return gtfs.WriteDrives(w, in) }); err != nil {
			return err
		}
	}
	return a.printImport(imported, f.output)
}

type importResult struct {
	Trips       int            `json:"trips"`
	Skipped     int            `json:"skipped"`
	Reasons     []gtfs.Skipped `json:"skipped_reasons"`
	Assumptions []string       `json:"assumptions"`
	Days        []dayKind      `json:"days,omitempty"`
}

type dayKind struct {
	Trips int      `json:"trips"`
	Dates []string `json:"dates"`
}

func (a *app) printImport(imported *gtfs.Imported, path string) error {
	const kindsShown = 8
	in := imported.Instance
	out := importResult{Trips: len(in.Trips), Reasons: append([]gtfs.Skipped{}, imported.Skipped...)}
	out.Assumptions = append([]string{}, imported.Assumptions...)
	fields := []field{{"trips", fmt.Sprintf("%d, through %d places, written to %s", len(in.Trips), len(in.Locations), path)}}
	for k, kind := range imported.Days {
		var dates []string
		for _, date := range kind.Dates {
			dates = append(dates, date.Format(time.DateOnly))
		}
		if out.Days = append(out.Days, dayKind{kind.Trips, dates}); slices.Contains(dates, in.Date) {
			fields = slices.Insert(fields, 1, field{"this day", kind.String()})
		} else if k < kindsShown {
			fields = append(fields, field{"other day", fmt.Sprintf("%d trips, %v", kind.Trips, kind)})
		}
	}
	if len(imported.Days) > kindsShown {
		fields = append(fields, field{"kinds of day", fmt.Sprintf("%d in all; --json lists them", len(imported.Days))})
	}
	for _, s := range imported.Skipped {
		out.Skipped += s.Trips
		fields = append(fields, field{"skipped", fmt.Sprintf("%d, such as %q: %s", s.Trips, s.Example, s.Reason)})
	}
	for _, assumption := range imported.Assumptions {
		fields = append(fields, field{"assumed", assumption})
	}
	return printResult(a, out, fields...)
}
