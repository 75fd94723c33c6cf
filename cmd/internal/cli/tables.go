package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/partita-solver/partita/cmd/internal/runs"
	"github.com/partita-solver/partita/vcsp"
)

// These are the tables that hold a schedule, and the file beside them that holds its agreement.
const runEvents, dutySheets, blockSheets, overlayFile = "run_events.txt", "duty-sheets.csv", "blocks.csv", "made-under.json"

// tableFolder reads a schedule's table with the files beside it.
type tableFolder struct {
	*app
	files fs.FS
	// path is for messages.
	path    string
	how     scheduleReading
	beside  runs.Companions
	overlay *vcsp.Overlay
}

// scheduleFolder returns the folder or zip archive that a path stands for, or "" if it names a schedule itself.
func scheduleFolder(path string) string {
	if info, err := os.Stat(path); err == nil && info.IsDir() || extension(path) == ".zip" {
		return path
	}
	if filepath.Base(path) == runs.DutyTypes {
		return filepath.Dir(path)
	}
	return ""
}

// schedulesIn returns the table of a folder that is read, and then any that should agree with it.
func schedulesIn(files fs.FS) (names []string) {
	for _, name := range []string{dutySheets, blockSheets, runEvents} {
		if _, err := fs.Stat(files, name); !errors.Is(err, fs.ErrNotExist) && (name != runEvents || names == nil) {
			names = append(names, name)
		}
	}
	return names
}

// companionsOf returns the files that are read with a table, if they are there.
func companionsOf(name string) []string {
	switch name {
	case dutySheets, blockSheets:
		return []string{overlayFile, runs.DutyTypes}
	case runEvents:
		return append([]string{overlayFile}, runs.Supplements()...)
	}
	return nil
}

// tablesOfSchedule returns all the tables that readSchedule opens for a path.
func tablesOfSchedule(path string) (files []string) {
	folder, names := filepath.Dir(path), []string{filepath.Base(path)}
	if scheduleFolder(path) != "" {
		folder = scheduleFolder(path)
		names = schedulesIn(os.DirFS(folder))
	}
	if names == nil || companionsOf(names[0]) == nil {
		return nil
	}
	for _, name := range append(names, companionsOf(names[0])...) {
		files = append(files, filepath.Join(folder, name))
	}
	return files
}

// readFolder takes the one of two tables that was edited, if duties.csv shows which.
func (a *app) readFolder(files fs.FS, path string, how scheduleReading) (storedSchedule, error) {
	if inner, _ := fs.Glob(files, "*"); len(inner) == 1 && schedulesIn(files) == nil { // as when a folder is zipped
		files, _ = fs.Sub(files, inner[0]) // a name from Glob is valid
	}
	names, f := schedulesIn(files), tableFolder{app: a, files: files, path: path, how: how}
	if names == nil {
		return storedSchedule{}, fmt.Errorf("a schedule's folder has %s or %s", runEvents, dutySheets)
	}
	if err := f.readCompanions(names[0]); err != nil {
		return storedSchedule{}, err
	}
	first, err := readFrom(files, names[0], f.parse)
	if err != nil || len(names) == 1 {
		return f.stored(first), err
	}
	second, err := readFrom(files, names[1], f.parse)
	if err == nil && sameWork(first.Schedule, second.Schedule) {
		first.Edits = append(first.Edits, otherEdits(first, second)...)
		return f.stored(first), nil
	}
	if err == nil && !f.beside.Contradicts(how.in, first.Schedule) && f.beside.Contradicts(how.in, second.Schedule) {
		first, names = second, []string{names[1], names[0]}
	}
	a.warn(path, fmt.Sprintf("%s was read, and %s differs from it; name that file to read it instead.", names[0], names[1]))
	return f.stored(first), nil
}

// otherEdits returns those of blocks.csv, unless the duty sheets have their own.
func otherEdits(sheets, blocks runs.Table) (edits []vcsp.Violation) {
	for _, edit := range blocks.Edits {
		if sheets.Edits == nil {
			edit.Message = blockSheets + ": " + edit.Message
			edits = append(edits, edit)
		}
	}
	return edits
}

func sameWork(a, b *vcsp.Schedule) bool {
	duties, buses := make(map[string]vcsp.Duty), make(map[string]vcsp.Bus)
	for _, duty := range a.Duties {
		duties[duty.ID] = duty
	}
	for _, bus := range a.Buses {
		buses[bus.ID] = bus
	}
	return len(a.Duties) == len(b.Duties) &&
		!slices.ContainsFunc(b.Duties, func(d vcsp.Duty) bool { return !reflect.DeepEqual(d, duties[d.ID]) }) &&
		!slices.ContainsFunc(b.Buses, func(bus vcsp.Bus) bool { return !reflect.DeepEqual(bus, buses[bus.ID]) })
}

// readFrom parses a file of a folder, and puts its name before any error.
func readFrom[T any](files fs.FS, name string, parse func(io.Reader) (T, error)) (result T, err error) {
	file, err := files.Open(name)
	if err != nil {
		return result, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	result, err = parse(file)
	if err != nil {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return result, err
}

func (f *tableFolder) readCompanions(table string) error {
	for _, name := range companionsOf(table) {
		_, err := readFrom(f.files, name, func(r io.Reader) (_ bool, err error) {
			if name == overlayFile {
				f.overlay, err = vcsp.ReadOverlay(r)
				return true, err
			}
			return true, f.beside.Read(name, r)
		})
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return f.adopt(f.overlay, f.path, f.how)
}

func (f *tableFolder) parse(r io.Reader) (runs.Table, error) {
	if f.how.isEarlier {
		return runs.ReadEarlier(r, f.how.in, f.beside)
	}
	return runs.Read(r, f.how.in, f.beside)
}

// stored says what was passed over in a table.
func (f *tableFolder) stored(t runs.Table) storedSchedule {
	f.warn(f.path, t.Notes...)
	return storedSchedule{t.Schedule, t.Edits, f.overlay}
}
