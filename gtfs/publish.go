package gtfs

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// These are the most bytes that are copied of any table, and that are held of trips.txt.
const mostTableBytes, mostTripsBytes = 2 << 30, 256 << 20

// ExportGTFS writes a feed as a zip archive, with the plans' block_id on each of their trips and every other
// byte of its files as it was. It refuses a departure from frequencies.txt, and a trip that two plans give
// to different blocks, since trips.txt has one block_id for all of a trip's departures and dates.
func ExportGTFS(ctx context.Context, w io.Writer, files fs.FS, plans ...Plan) error {
	f, days, err := readPlans(ctx, files, plans)
	if err != nil {
		return err
	}
	blockOf, err := blocksByTrip(days)
	if err != nil {
		return err
	}
	archive := zip.NewWriter(w)
	for _, name := range slices.Sorted(maps.Keys(f.paths)) {
		if err := errors.Join(f.copyTo(archive, name, blockOf), ctx.Err()); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return archive.Close()
}

func blocksByTrip(days []*planned) (map[string]string, error) {
	if disputes := nameBlocks(days); disputes != nil {
		d := disputes[0]
		return nil, fmt.Errorf("trip %q is in %v and in %v, which differ in the trips that both days have. A feed gives a trip one "+
			"block_id on all its dates: export only one of the two days, or the week as TODS", d.trip, d.first, d.second)
	}
	blockOf := make(map[string]string)
	for _, day := range days {
		for _, bus := range day.schedule.Buses {
			for k, trips := range bus.Blocks {
				for _, id := range trips {
					own := day.journeys[id]
					if own.template != nil && own.template.departures() > 1 {
						return nil, fmt.Errorf("%q is one of %d departures of trip %q in frequencies.txt, which share a row of trips.txt "+
							"and so a block_id: give each a row of its own, or export TODS", id, own.template.departures(), own.template.id)
					}
					blockOf[cmp.Or(own.template, own).id] = day.blockIDs[block{bus.ID, k + 1}]
				}
			}
		}
	}
	return blockOf, nil
}

func (f *feed) copyTo(archive *zip.Writer, name string, blockOf map[string]string) error {
	file, err := f.files.Open(f.paths[name])
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // nothing was written
	// A fixed date makes the same archive every time.
	header := &zip.FileHeader{Name: path.Base(f.paths[name]), Method: zip.Deflate, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}
	header.SetMode(0o644)
	to, err := archive.CreateHeader(header)
	if err != nil {
		return err
	}
	if name != "trips.txt" {
		return copyAtMost(to, file, mostTableBytes)
	}
	var text bytes.Buffer
	if err := copyAtMost(&text, file, mostTripsBytes); err != nil {
		return err
	}
	edited, err := setBlocks(text.Bytes(), blockOf)
	if err == nil {
		_, err = to.Write(edited)
	}
	return err
}

func copyAtMost(to io.Writer, from io.Reader, limit int64) error {
	size, err := io.Copy(to, io.LimitReader(from, limit+1))
	if size > limit {
		return fmt.Errorf("it is larger than the limit of %d MB", limit>>20)
	}
	return err
}

// setBlocks edits trips.txt in place, so that its quotes, spaces and line ends stay. It adds the column if need be.
func setBlocks(text []byte, blockOf map[string]string) (edited []byte, err error) {
	body := bytes.TrimPrefix(text, []byte("\ufeff"))
	edited = slices.Clone(text[:len(text)-len(body)])
	tripColumn, blockColumn, unset := -1, -1, maps.Clone(blockOf)
	isNew := false
	for len(body) > 0 {
		var cells []string
		var ending string
		cells, ending, body = splitRecord(body)
		id, value := "", ""
		switch {
		case strings.Trim(strings.Join(cells, ""), " \t") == "":
			edited = append(edited, strings.Join(cells, ",")+ending...)
			continue
		case blockColumn < 0:
			tripColumn, blockColumn = columnOf(cells, "trip_id"), columnOf(cells, "block_id")
			isNew = blockColumn < 0
			if isNew {
				blockColumn, value = len(cells), "block_id"
			}
		case tripColumn >= 0 && tripColumn < len(cells):
			id = unquoted(cells[tripColumn])
			value = blockOf[id]
		}
		if value != "" || isNew {
			cells = append(cells, make([]string, max(blockColumn+1-len(cells), 0))...)
			cells[blockColumn] = quoted(value)
		}
		delete(unset, id)
		edited = append(edited, strings.Join(cells, ",")+ending...)
	}
	if len(unset) > 0 {
		return nil, fmt.Errorf("trip %s has no row when the file is read as GTFS requires; save it as UTF-8, with commas between its cells",
			textfile.Quote(slices.Min(keys(unset))))
	}
	return edited, nil
}

// splitRecord returns the first record's cells and line end just as they are written.
func splitRecord(text []byte) (cells []string, ending string, rest []byte) {
	begin, isQuoted, inQuotes := 0, false, false
	for k, char := range text {
		switch {
		case char == '"' && (isQuoted || len(bytes.TrimSpace(text[begin:k])) == 0):
			isQuoted, inQuotes = true, !inQuotes
		case inQuotes:
		case char == ',':
			cells, begin, isQuoted = append(cells, string(text[begin:k])), k+1, false
		case char == '\r' || char == '\n': // the second half of CRLF is an empty record
			return append(cells, string(text[begin:k])), string(char), text[k+1:]
		}
	}
	return append(cells, string(text[begin:])), "", nil
}

func columnOf(header []string, name string) int {
	return slices.IndexFunc(header, func(cell string) bool { return strings.EqualFold(unquoted(cell), name) })
}

func unquoted(cell string) string {
	cell = strings.TrimSpace(cell)
	if len(cell) >= 2 && cell[0] == '"' {
		cell = strings.ReplaceAll(strings.TrimSuffix(cell[1:], `"`), `""`, `"`)
	}
	return strings.TrimSpace(cell)
}

func quoted(value string) string {
	if strings.ContainsAny(value, "\",\r\n") {
		return `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
	}
	return value
}
