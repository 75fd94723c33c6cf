// Package tods reads a schedule from tables of what each driver does: the run events of TODS 2.1, and the duty sheets
// that report.Tables gives. Package gtfs writes TODS.
package tods

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"reflect"
	"slices"

	"github.com/partita-solver/partita/vcsp"
)

// These are the tables that hold a schedule.
const runEvents, dutySheets, blockSheets = "run_events.txt", "duty-sheets.csv", "blocks.csv"

// OverlayFile names the file beside a schedule's tables that holds its agreement.
const OverlayFile = "made-under.json"

// Options say how a table is read. The zero value works.
type Options struct {
	// Earlier allows the table to be of an earlier timetable. Its trips are then matched to the instance's by their
	// lines, places and times, and the schedule's Carried says how.
	Earlier bool
	// Adopt is given the agreement that the schedule was made under, before the table is read. By default the agreement
	// is laid over the instance, unless the instance has been given other rules since.
	Adopt func(*vcsp.Overlay) error
}

// Read reads the schedule in a folder or a zip archive, for an instance. A duty whose type is not given gets the one
// that suits it best. Of duty-sheets.csv and blocks.csv it takes the one that was edited, if duties.csv shows which.
func Read(folder fs.FS, in *vcsp.Instance, opts Options) (Table, error) {
	inner, _ := fs.Glob(folder, "*")
	if len(inner) == 1 && tablesIn(folder) == nil { // as when a folder is zipped
		folder, _ = fs.Sub(folder, inner[0]) // a name from Glob is valid
	}
	names := tablesIn(folder)
	if names == nil {
		return Table{}, fmt.Errorf("a schedule's folder has %s or %s", runEvents, dutySheets)
	}
	r, err := newReader(folder, names[0], in, opts)
	if err != nil {
		return Table{}, err
	}
	first, err := readFrom(folder, names[0], r.parse)
	if err != nil || len(names) == 1 {
		return first, err
	}
	second, err := readFrom(folder, names[1], r.parse)
	if err == nil && sameWork(first.Schedule, second.Schedule) {
		for k := range second.Edits {
			second.Edits[k].Message = blockSheets + ": " + second.Edits[k].Message
		}
		if first.Edits == nil {
			first.Edits = second.Edits
		}
		return first, nil
	}
	if err == nil && !r.beside.contradicts(in, first.Schedule) && r.beside.contradicts(in, second.Schedule) {
		first, names = second, []string{names[1], names[0]}
	}
	const differs = "%s was read, and %s differs from it; name that file to read it instead."
	first.Notes = append(first.Notes, fmt.Sprintf(differs, names[0], names[1]))
	return first, nil
}

// ReadTable is Read for one table, in CSV or a workbook. Its name says which files of its folder go with it. The folder
// may be nil.
func ReadTable(table io.Reader, name string, folder fs.FS, in *vcsp.Instance, opts Options) (Table, error) {
	r, err := newReader(folder, name, in, opts)
	if err != nil {
		return Table{}, err
	}
	return r.parse(table)
}

// Files returns the names of all that may be read with a table, or with a whole folder if the name is "".
func Files(folder fs.FS, name string) []string {
	names := []string{name}
	if name == "" {
		names = tablesIn(folder)
	}
	if names == nil || companionsOf(names[0]) == nil {
		return nil
	}
	return append(names, companionsOf(names[0])...)
}

// tablesIn returns the table of a folder that is read, and then any that should agree with it.
func tablesIn(folder fs.FS) (names []string) {
	for _, name := range []string{dutySheets, blockSheets, runEvents} {
		if _, err := fs.Stat(folder, name); !errors.Is(err, fs.ErrNotExist) && (name != runEvents || names == nil) {
			names = append(names, name)
		}
	}
	return names
}

type reader struct {
	in      *vcsp.Instance
	earlier bool
	beside  companions
	overlay *vcsp.Overlay
}

func newReader(folder fs.FS, table string, in *vcsp.Instance, opts Options) (*reader, error) {
	r := &reader{in: in, earlier: opts.Earlier}
	err := in.Validate()
	for _, name := range companionsOf(table) {
		if err == nil && folder != nil {
			_, err = readFrom(folder, name, func(file io.Reader) (_ Table, err error) {
				if name == OverlayFile {
					r.overlay, err = vcsp.ReadOverlay(file)
					return Table{}, err
				}
				return Table{}, r.beside.read(name, file)
			})
		}
		if errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
	}
	switch {
	case err != nil || r.overlay == nil:
	case opts.Adopt != nil:
		err = opts.Adopt(r.overlay)
	case r.overlay.Suits(in):
		_, err = in.LayOver(*r.overlay)
	}
	return r, err
}

func (r *reader) parse(table io.Reader) (Table, error) {
	read := readCurrent
	if r.earlier {
		read = readEarlier
	}
	t, err := read(table, r.in, r.beside)
	t.Overlay = r.overlay
	return t, err
}

// readFrom parses a file of a folder, and puts its name before any error.
func readFrom(folder fs.FS, name string, parse func(io.Reader) (Table, error)) (Table, error) {
	file, err := folder.Open(name)
	if err != nil {
		return Table{}, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	t, err := parse(file)
	if err != nil {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return t, err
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
