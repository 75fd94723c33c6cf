package gtfs

import (
	"archive/zip"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// maxRows keeps a table to a few hundred megabytes of memory.
const maxRows = 1_000_000

// feed is the folder of a file system that holds the tables.
type feed struct {
	files fs.FS
	paths map[string]string // by name in lower case
	// notes name what looks like a table or a column, and is not read.
	notes []string
}

// openFeed finds the tables, which may be a few folders down.
func openFeed(files fs.FS) (*feed, error) {
	const deepest = 3
	if files == nil {
		return nil, errors.New("there is no feed")
	}
	var nearMiss string
	for folders, depth := []string{"."}, 0; depth <= deepest && len(folders) > 0; depth++ {
		var below []string
		var found []*feed
		for _, folder := range folders {
			entries, err := fs.ReadDir(files, folder)
			if err != nil {
				return nil, err
			}
			f := &feed{files: files, paths: make(map[string]string)}
			for _, entry := range entries {
				if name := entry.Name(); !entry.IsDir() {
					f.paths[strings.ToLower(name)] = path.Join(folder, name)
				} else if name != "__MACOSX" && name[0] != '.' {
					below = append(below, path.Join(folder, name))
				}
			}
			if f.has("trips.txt") {
				found = append(found, f)
			}
			nearMiss = cmp.Or(nearMiss, f.hint("trips.txt"), f.innerArchive())
		}
		if len(found) > 1 {
			return nil, fmt.Errorf("it holds several feeds, as %s and %s show; give just one", found[0].paths["trips.txt"], found[1].paths["trips.txt"])
		}
		if len(found) == 1 {
			return found[0], nil
		}
		folders = below
	}
	return nil, errors.New("this is not a GTFS feed: it has no trips.txt" + nearMiss)
}

func (f *feed) has(name string) bool { return f.paths[name] != "" }

// hint names a file that may have been meant for a table, as stops.csv or "stops (1).txt" may.
func (f *feed) hint(name string) string {
	stem := strings.TrimSuffix(name, ".txt")
	for _, other := range slices.Sorted(maps.Keys(f.paths)) {
		if strings.HasPrefix(other, stem+".") || strings.HasPrefix(other, stem+" ") || textfile.OneSlip(other, name) {
			return fmt.Sprintf("; %s is not read under that name", f.paths[other])
		}
	}
	return ""
}

func (f *feed) innerArchive() string {
	for _, name := range slices.Sorted(maps.Keys(f.paths)) {
		if path.Ext(name) == ".zip" {
			return fmt.Sprintf("; it holds the zip archive %s, so unpack it and give that", f.paths[name])
		}
	}
	return ""
}

// read visits the rows of a table that a feed must have.
func (f *feed) read(ctx context.Context, name string, required []string, visit func(table.Row) error) error {
	return f.readAny(ctx, name, table.Columns(required...), visit)
}

func (f *feed) readAny(ctx context.Context, name string, header table.Header, visit func(table.Row) error) error {
	if !f.has(name) {
		return fmt.Errorf("the feed has no %s%s", name, f.hint(name))
	}
	file, err := f.files.Open(f.paths[name])
	if errors.Is(err, zip.ErrAlgorithm) {
		return fmt.Errorf("%s is compressed by a method that is not read, such as Deflate64; unpack the archive, and give the folder", name)
	} else if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // nothing was written
	rows := 0
	err = table.ReadAny(file, header, func(row table.Row) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		if rows++; rows == 1 {
			f.checkSpelling(name, row)
		}
		// Of the stop times and the shapes only some are kept, and they have their own limits.
		if rows > maxRows && name != "stop_times.txt" && name != "shapes.txt" {
			return fmt.Errorf("there are more than the limit of %d rows", maxRows)
		}
		return visit(row)
	})
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// optionalColumns are those that change the day, and whose absence is no error.
var optionalColumns = map[string][]string{
	"routes.txt":     {"agency_id", "route_short_name"},
	"stops.txt":      {"stop_name", "stop_lat", "stop_lon", "parent_station"},
	"trips.txt":      {"block_id"},
	"stop_times.txt": {"arrival_time", "departure_time", "timepoint", "shape_dist_traveled"},
	"transfers.txt":  {"from_trip_id", "to_trip_id"},
}

func (f *feed) checkSpelling(name string, row table.Row) {
	for _, known := range optionalColumns[name] {
		k := slices.IndexFunc(row.Header(), func(key string) bool { return textfile.OneSlip(key, known) })
		if k >= 0 && !row.Has(known) && !slices.Contains(optionalColumns[name], row.Header()[k]) {
			f.notes = append(f.notes, fmt.Sprintf("The column %q of %s is not used; did you mean %q?", row.Title(k), name, known))
		}
	}
}

// readOptional is read for a table that may be missing or empty.
func (f *feed) readOptional(ctx context.Context, name string, required []string, visit func(table.Row) error) error {
	if !f.has(name) && f.hint(name) != "" {
		f.notes = append(f.notes, fmt.Sprintf("The feed has no %s%s.", name, f.hint(name)))
	}
	if err := f.read(ctx, name, required, visit); f.has(name) && !errors.Is(err, table.ErrEmpty) {
		return err
	}
	return nil
}

// WithEncoding returns a feed whose tables are read in an encoding such as windows-1250 or shift_jis, unless they begin
// with a byte-order mark. Otherwise a table must be in UTF-8. An export of such a feed is in UTF-8 throughout.
func WithEncoding(files fs.FS, name string) (fs.FS, error) {
	encoding, err := textfile.EncodingNamed(name)
	return textfile.EncodedFS{FS: files, Encoding: encoding}, err
}
