package cli

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/tods"
	"github.com/partita-solver/partita/vcsp"
)

// scheduleReading says how a schedule is read.
type scheduleReading struct {
	// in is the instance whose trips a table names.
	in *vcsp.Instance
	// isEarlier allows a table to be of another timetable.
	isEarlier bool
	// keepsRules leaves the instance's rules as they are. Otherwise it gets the agreement of the schedule.
	keepsRules bool
}

// relaxationInstead is a relaxation that was named in a schedule's place. Only a report has a use for it.
type relaxationInstead struct {
	instance   *vcsp.Instance
	relaxation *vcsp.Relaxation
}

func (relaxationInstead) Error() string { return "it is a relaxation, and a schedule is needed here" }

// scheduleFolder returns the folder or zip archive that a path stands for, or "" if it names a schedule itself.
func scheduleFolder(path string) string {
	if info, err := os.Stat(path); err == nil && info.IsDir() || extension(path) == ".zip" {
		return path
	}
	if filepath.Base(path) == "duties.csv" {
		return filepath.Dir(path)
	}
	return ""
}

// tablesOfSchedule returns all the tables that readSchedule opens for a path.
func tablesOfSchedule(path string) (files []string) {
	folder, table := filepath.Dir(path), filepath.Base(path)
	if scheduleFolder(path) != "" {
		folder, table = scheduleFolder(path), ""
	}
	for _, name := range tods.Files(os.DirFS(folder), table) {
		files = append(files, filepath.Join(folder, name))
	}
	return files
}

// readSchedule reads a schedule's own file, or a table of TODS or of export-csv, or a folder or zip archive of those.
func (a *app) readSchedule(ctx context.Context, path string, how scheduleReading) (tods.Table, error) {
	opts := tods.Options{Earlier: how.isEarlier, Adopt: func(o *vcsp.Overlay) error { return a.adopt(o, path, how) }}
	stored, err := abandonable(ctx, func() (tods.Table, error) {
		if scheduleFolder(path) != "" {
			return withFiles(ctx, scheduleFolder(path), func(f fs.FS) (tods.Table, error) { return tods.Read(f, how.in, opts) })
		}
		return textfile.ReadIn(ctx, path, func(r io.Reader) (stored tods.Table, err error) {
			// A schedule's own file may have any name. Its reader stops at its size limit.
			first, again := textfile.Peeked(r)
			stored.Schedule, err = vcsp.ReadSchedule(first)
			table, head := again()
			if document.HasFormat(err, "partita-relaxation/") {
				relaxation, err := vcsp.ReadRelaxation(table)
				return stored, cmp.Or[error](err, relaxationInstead{how.in, relaxation})
			}
			mayBeTable := slices.Contains([]string{".txt", ".csv", ".tsv", ".xlsx"}, extension(path))
			if err != nil && mayBeTable && !bytes.Contains(head, []byte("partita-schedule")) {
				folder := textfile.Folder(ctx, os.DirFS(filepath.Dir(path)))
				return tods.ReadTable(table, filepath.Base(path), folder, how.in, opts)
			}
			if err == nil && stored.Schedule.Origin != nil {
				stored.Overlay = stored.Schedule.Origin.Overlay
				err = opts.Adopt(stored.Overlay)
			}
			return stored, err
		})
	})
	a.warn(path, stored.Notes...)
	return stored, err
}
