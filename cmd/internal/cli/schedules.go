package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/partita-solver/partita/cmd/internal/runs"
	"github.com/partita-solver/partita/cmd/internal/seasons"
	"github.com/partita-solver/partita/vcsp"
)

const runEvents, dutySheets, blockSheets = "run_events.txt", "duty-sheets.csv", "blocks.csv"

// storedSchedule is one as it was read.
type storedSchedule struct {
	*vcsp.Schedule
	// matched is set if its trips were matched to those of another timetable.
	matched *seasons.Counts
	notes   []string
}

// tableReader makes a schedule of a table, and of those beside it.
type tableReader func(io.Reader, runs.Companions) (storedSchedule, error)

// readSchedule reads a schedule's own file, or a table of TODS or of export-csv, or their folder.
func (a *app) readSchedule(ctx context.Context, path string, in *vcsp.Instance) (*vcsp.Schedule, error) {
	stored, err := a.readStored(ctx, path, func(r io.Reader, beside runs.Companions) (s storedSchedule, err error) {
		s.Schedule, s.notes, err = runs.Read(r, in, beside)
		return s, err
	})
	return stored.Schedule, err
}

func (a *app) readStored(ctx context.Context, path string, readTable tableReader) (storedSchedule, error) {
	files, folder := []string{path}, scheduleFolder(path)
	if folder != "" {
		if files = schedulesIn(folder); files == nil {
			return storedSchedule{}, fmt.Errorf("%s: a schedule's folder has %s or %s", folder, runEvents, dutySheets)
		}
	}
	stored, err := readScheduleFile(ctx, files[0], readTable)
	if err != nil {
		return stored, err
	}
	a.warn(files[0], stored.notes...)
	if len(files) > 1 {
		if other, err := readScheduleFile(ctx, files[1], readTable); err != nil || !sameDuties(stored.Schedule, other.Schedule) {
			a.warn(folder, fmt.Sprintf("%s was read, and %s differs from it; name that file to read it instead.", dutySheets, blockSheets))
		}
	}
	return stored, nil
}

// scheduleFolder returns the folder that a path stands for, or "" if it names a schedule itself.
func scheduleFolder(path string) string {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return path
	}
	if filepath.Base(path) == runs.DutyTypes {
		return filepath.Dir(path)
	}
	return ""
}

// schedulesIn returns the table of a folder that is read, and then any that should agree with it.
func schedulesIn(folder string) (files []string) {
	for _, name := range []string{dutySheets, blockSheets, runEvents} {
		if _, err := os.Stat(filepath.Join(folder, name)); !errors.Is(err, fs.ErrNotExist) && (name != runEvents || files == nil) {
			files = append(files, filepath.Join(folder, name))
		}
	}
	return files
}

// companionsOf returns the tables that are read with one, if they are there.
func companionsOf(path string) (files []string) {
	var names []string
	switch filepath.Base(path) {
	case dutySheets, blockSheets:
		names = []string{runs.DutyTypes}
	case runEvents:
		names = runs.Supplements()
	}
	for _, name := range names {
		files = append(files, filepath.Join(filepath.Dir(path), name))
	}
	return files
}

// tablesOfSchedule returns all the tables that readSchedule opens for a path.
func tablesOfSchedule(path string) []string {
	files := []string{path}
	if folder := scheduleFolder(path); folder != "" {
		files = schedulesIn(folder)
	}
	if files == nil || companionsOf(files[0]) == nil {
		return nil
	}
	return append(files, companionsOf(files[0])...)
}

func sameDuties(a, b *vcsp.Schedule) bool {
	return len(a.Duties) == len(b.Duties) && !slices.ContainsFunc(a.Duties, func(duty vcsp.Duty) bool {
		return !slices.ContainsFunc(b.Duties, func(other vcsp.Duty) bool { return duty.ID == other.ID && reflect.DeepEqual(duty, other) })
	})
}

func readScheduleFile(ctx context.Context, path string, readTable tableReader) (stored storedSchedule, err error) {
	if !slices.Contains([]string{".txt", ".csv", ".tsv", ".xlsx"}, extension(path)) {
		stored.Schedule, err = read(ctx, path, vcsp.ReadSchedule)
		return stored, err
	}
	var beside runs.Companions
	for _, file := range companionsOf(path) {
		_, err := read(ctx, file, func(r io.Reader) (bool, error) { return true, beside.Read(filepath.Base(file), r) })
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return stored, err
		}
	}
	return read(ctx, path, func(r io.Reader) (storedSchedule, error) {
		// A schedule's own file may have any name. Its reader stops at its size limit.
		var head bytes.Buffer
		schedule, err := vcsp.ReadSchedule(io.TeeReader(r, &head))
		if err != nil && !bytes.Contains(head.Bytes(), []byte("partita-schedule")) {
			return readTable(io.MultiReader(&head, r), beside)
		}
		return storedSchedule{Schedule: schedule}, err
	})
}
