package cli

import (
	"bytes"
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

// storedSchedule is one as it was read.
type storedSchedule struct {
	*vcsp.Schedule
	// edits are the rows of a table that the schedule cannot hold.
	edits []vcsp.Violation
	// overlay is the agreement that it was made under, if that was not its instance's own.
	overlay *vcsp.Overlay
}

// scheduleReading says how a schedule is read.
type scheduleReading struct {
	// in is the instance whose trips a table names.
	in *vcsp.Instance
	// isEarlier allows a table to be of another timetable.
	isEarlier bool
	// keepsRules leaves the instance's rules as they are. Otherwise it gets the agreement that the schedule was made under.
	keepsRules bool
}

// readSchedule reads a schedule's own file, or a table of TODS or of export-csv, or a folder or zip archive of those.
func (a *app) readSchedule(ctx context.Context, path string, how scheduleReading) (storedSchedule, error) {
	return abandonable(ctx, func() (stored storedSchedule, err error) {
		if folder := scheduleFolder(path); folder != "" {
			return withFiles(ctx, folder, func(files fs.FS) (storedSchedule, error) { return a.readFolder(files, folder, how) })
		}
		return textfile.Read(path, func(r io.Reader) (storedSchedule, error) { return a.readScheduleFile(r, path, how) })
	})
}

func (a *app) readScheduleFile(r io.Reader, path string, how scheduleReading) (storedSchedule, error) {
	// A schedule's own file may have any name. Its reader stops at its size limit.
	var head bytes.Buffer
	schedule, err := vcsp.ReadSchedule(io.TeeReader(r, &head))
	mayBeTable := slices.Contains([]string{".txt", ".csv", ".tsv", ".xlsx"}, extension(path))
	if err != nil && mayBeTable && !bytes.Contains(head.Bytes(), []byte("partita-schedule")) {
		folder := tableFolder{app: a, files: os.DirFS(filepath.Dir(path)), path: path, how: how}
		if err := folder.readCompanions(filepath.Base(path)); err != nil {
			return storedSchedule{}, err
		}
		t, err := folder.parse(io.MultiReader(&head, r))
		return folder.stored(t), err
	}
	if err != nil {
		return storedSchedule{}, err
	}
	stored := storedSchedule{Schedule: schedule}
	if schedule.Origin != nil {
		stored.overlay = schedule.Origin.Overlay
	}
	return stored, a.adopt(stored.overlay, path, how)
}
