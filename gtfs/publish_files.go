package gtfs

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/calendar"
	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// mostTableBytes is the most that is copied of any file.
const mostTableBytes = 2 << 30

// standardFiles are those of the GTFS reference.
var standardFiles = strings.Fields(`agency.txt stops.txt routes.txt trips.txt stop_times.txt calendar.txt calendar_dates.txt
	fare_attributes.txt fare_rules.txt timeframes.txt rider_categories.txt fare_media.txt fare_products.txt fare_leg_rules.txt
	fare_leg_join_rules.txt fare_transfer_rules.txt areas.txt stop_areas.txt networks.txt route_networks.txt shapes.txt
	frequencies.txt transfers.txt pathways.txt levels.txt location_groups.txt location_group_stops.txt locations.geojson
	booking_rules.txt translations.txt feed_info.txt attributions.txt`)

// publicFiles returns the names of those that belong to the feed. Hidden files never do. In a folder, nor do backups or
// the staff's files of TODS; and if it holds work with Partita too, only those of the standard are known to.
func (p *publication) publicFiles() (names []string) {
	files := p.feed.files
	if encoded, ok := files.(textfile.EncodedFS); ok {
		files = encoded.FS
	}
	_, isArchive := files.(interface {
		RegisterDecompressor(uint16, zip.Decompressor)
	})
	all := slices.Sorted(maps.Keys(p.feed.paths))
	holdsWork := !isArchive && slices.ContainsFunc(all, p.feed.isWork)
	var left []string
	for _, name := range all {
		isPrivate := holdsWork || strings.HasSuffix(name, "~") || strings.HasSuffix(name, ".bak") || slices.Contains(TODSFiles(), name)
		switch {
		case strings.HasPrefix(name, "."):
		case !isArchive && isPrivate && !slices.Contains(standardFiles, name):
			left = append(left, path.Base(p.feed.paths[name]))
		default:
			names = append(names, name)
		}
	}
	if left != nil {
		p.tell("These files in the feed's folder are no part of it, and are left out: %s.", textfile.List(left))
	}
	return names
}

// isWork reports whether a file is an archive, or a document of one of Partita's formats.
func (f *feed) isWork(name string) bool {
	isDocument := slices.Contains([]string{".json", ".yaml", ".yml"}, path.Ext(strings.TrimSuffix(name, ".gz")))
	return path.Ext(name) == ".zip" || isDocument && bytes.Contains(f.head(name), []byte("partita-"))
}

// head returns the first bytes of a file, or none if it cannot be read.
func (f *feed) head(name string) []byte {
	const size = 4096
	file, err := f.files.Open(f.paths[name])
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()               // nothing was written
	head, _ := io.ReadAll(io.LimitReader(file, size)) // a fault is told when the file is copied
	return head
}

func (p *publication) write(ctx context.Context, w io.Writer) error {
	archive, names := zip.NewWriter(w), p.publicFiles()
	edits := p.edits(ctx, names)
	for _, name := range slices.Compact(slices.Sorted(slices.Values(append(names, keys(edits)...)))) {
		// A fixed date makes the same archive every time.
		header := &zip.FileHeader{Name: path.Base(cmp.Or(p.feed.paths[name], name)), Method: zip.Deflate}
		header.Modified = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
		header.SetMode(0o644)
		to, err := archive.CreateHeader(header)
		if edit, ok := edits[name]; ok && err == nil {
			err = p.feed.rewrite(ctx, to, name, edit)
		} else if err == nil {
			err = p.feed.copyFile(to, name)
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
	return archive.Close()
}

func (f *feed) copyFile(to io.Writer, name string) error {
	file, err := f.files.Open(f.paths[name])
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // nothing was written
	var content io.Reader = file
	if _, ok := f.files.(textfile.EncodedFS); ok && path.Ext(name) == ".txt" {
		if content, err = textfile.Decode(file, mostTableBytes); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	size, err := io.Copy(to, io.LimitReader(content, mostTableBytes+1))
	if size > mostTableBytes {
		return fmt.Errorf("%s is larger than the limit of %d MB", name, mostTableBytes>>20)
	}
	return err
}

// cells are some of a row's, by their columns' keys.
type cells map[string]string

// tableEdit changes a table.
type tableEdit struct {
	// columns are added where the table lacks them.
	columns []string
	// change returns the cells to set in each copy of a row. With none, the row stays as it is.
	change func(table.Row) []cells
	// added are new rows.
	added []cells
}

// edits returns those of the tables that change, by name.
func (p *publication) edits(ctx context.Context, names []string) map[string]tableEdit {
	edits := map[string]tableEdit{"trips.txt": {columns: []string{"block_id"}, change: p.changeTrip}}
	if p.services == nil {
		return edits
	}
	for _, name := range names {
		change := p.copyForEachPart
		if name == "transfers.txt" {
			change = p.copyTransfer
		}
		if name != "trips.txt" && name != "shapes.txt" && path.Ext(name) == ".txt" && p.feed.changesARow(ctx, name, change) {
			edits[name] = tableEdit{change: change}
		}
	}
	var periods, exceptions []cells
	for _, s := range p.services {
		period := cells{"service_id": s.id, "start_date": s.First.Format(basicDate), "end_date": s.Last.Format(basicDate)}
		for day, runs := range s.Weekdays {
			period[strings.ToLower(time.Weekday(day).String())] = map[bool]string{false: "0", true: "1"}[runs]
		}
		if slices.Contains(s.Weekdays[:], true) {
			periods = append(periods, period)
		}
		for k, date := range slices.Concat(s.Added, s.Removed) {
			kind := map[bool]string{true: "1", false: "2"}[k < len(s.Added)]
			exceptions = append(exceptions, cells{"service_id": s.id, "date": date.Format(basicDate), "exception_type": kind})
		}
	}
	if periods != nil {
		edits["calendar.txt"] = tableEdit{columns: calendar.PeriodColumns, added: periods}
	}
	if exceptions != nil {
		edits["calendar_dates.txt"] = tableEdit{columns: calendar.ExceptionColumns, added: exceptions}
	}
	return edits
}

func (p *publication) changeTrip(row table.Row) (copies []cells) {
	for _, own := range p.copies[p.byID[row.Get("trip_id")]] {
		changed := cells{"block_id": own.block, "service_id": own.service}
		if copies != nil {
			changed["trip_id"] = own.id
		}
		maps.DeleteFunc(changed, func(_, cell string) bool { return cell == "" })
		copies = append(copies, changed)
	}
	return copies
}

// copyForEachPart repeats a row that refers to a split trip, as those of its stop times and translations do.
func (p *publication) copyForEachPart(row table.Row) []cells {
	column := "trip_id"
	if name := row.Get("table_name"); name == "trips" || name == "stop_times" {
		column = "record_id"
	}
	parts := p.copies[table.Find(p.byID, row.Get(column))]
	if len(parts) < 2 {
		return nil
	}
	copies := []cells{nil}
	for _, own := range parts[1:] {
		changed := cells{column: own.id}
		if row.Get("attribution_id") != "" {
			changed["attribution_id"] = row.Get("attribution_id") + "-" + own.id
		}
		copies = append(copies, changed)
	}
	return copies
}

// copyTransfer repeats a transfer for each pair of parts that run on one date, or for all pairs if it is overnight.
func (p *publication) copyTransfer(row table.Row) (copies []cells) {
	from, to := table.Find(p.byID, row.Get("from_trip_id")), table.Find(p.byID, row.Get("to_trip_id"))
	if len(p.copies[from]) < 2 && len(p.copies[to]) < 2 {
		return nil
	}
	partsOf := func(t *trip, column string) []tripCopy {
		if len(p.copies[t]) < 2 {
			return []tripCopy{{id: row.Get(column), part: part{classes: p.classes}}}
		}
		return p.copies[t]
	}
	isOvernight := from != nil && to != nil && to.outline.last.arrival < from.outline.first.departure
	for _, before := range partsOf(from, "from_trip_id") {
		for _, after := range partsOf(to, "to_trip_id") {
			meet := slices.ContainsFunc(before.classes, func(c *dateClass) bool {
				return slices.Contains(after.classes, c) && (from == nil || c.runs(from)) && (to == nil || c.runs(to))
			})
			if meet || isOvernight {
				copies = append(copies, cells{"from_trip_id": before.id, "to_trip_id": after.id})
			}
		}
	}
	return copies
}

// changesARow is false for a file that is no table.
func (f *feed) changesARow(ctx context.Context, name string, change func(table.Row) []cells) bool {
	found := errors.New("a row changes")
	return errors.Is(f.readAny(ctx, name, namesTrips, func(row table.Row) error {
		if change(row) != nil {
			return found
		}
		return nil
	}), found)
}

// namesTrips is a header with a column that can refer to a trip.
func namesTrips(keys []string) (lacking int, err error) {
	for _, column := range []string{"trip_id", "from_trip_id", "to_trip_id", "record_id"} {
		if slices.Contains(keys, column) {
			return 0, nil
		}
	}
	return 1, errors.New("no column refers to a trip")
}

// rewrite writes a table as the import reads it, with an edit. It keeps the separator, the line ends and any byte-order mark.
func (f *feed) rewrite(ctx context.Context, to io.Writer, name string, edit tableEdit) error {
	head, out := f.head(name), csv.NewWriter(to)
	out.UseCRLF = bytes.Contains(head, []byte("\r\n"))
	if bytes.HasPrefix(head, []byte("\ufeff")) {
		_, _ = io.WriteString(to, "\ufeff") // a fault comes again with the rows
	}
	var columns []string
	writeHeader := func(keys, titles []string) {
		missing := slices.DeleteFunc(slices.Clone(edit.columns), func(key string) bool { return slices.Contains(keys, key) })
		columns = slices.Concat(keys, missing)
		_ = out.Write(slices.Concat(titles, missing)) // out.Error reports it
	}
	writeRow := func(old []string, changed cells) {
		row := slices.Concat(old, make([]string, len(columns)-len(old)))
		for key, cell := range changed {
			if k := slices.Index(columns, key); k >= 0 {
				row[k] = cell
			}
		}
		_ = out.Write(row)
	}
	header := namesTrips
	if edit.change == nil {
		header = table.Columns(edit.columns...)
	}
	err := f.readAny(ctx, name, header, func(row table.Row) error {
		if columns == nil {
			out.Comma = row.Separator()
			writeHeader(row.Header(), row.Titles())
		}
		var copies []cells
		if edit.change != nil {
			copies = edit.change(row)
		}
		if copies == nil {
			writeRow(row.Cells(), nil)
		}
		for _, changed := range copies {
			writeRow(row.Cells(), changed)
		}
		return nil
	})
	if err != nil && f.has(name) && !errors.Is(err, table.ErrEmpty) {
		return err
	}
	if columns == nil {
		writeHeader(nil, nil)
	}
	for _, row := range edit.added {
		writeRow(nil, row)
	}
	out.Flush()
	return out.Error()
}
