package gtfs

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp"
)

type record map[string]string

func records(t *testing.T, text []byte, key string) (all []record) {
	t.Helper()
	testkit.NoError(t, table.Read(bytes.NewReader(text), []string{key}, func(row table.Row) error {
		r := make(record)
		for _, name := range row.Header() {
			r[name] = row.Get(name)
		}
		all = append(all, r)
		return nil
	}))
	return all
}

// merged lays supplements over a feed by the standard's rules: a cell that is not
// empty overwrites that of the row with the same key, and other rows are added.
func merged(t *testing.T, feed fs.FS, export map[string][]byte) fstest.MapFS {
	t.Helper()
	files := make(fstest.MapFS)
	for name, key := range map[string][]string{
		"trips": {"trip_id"}, "stops": {"stop_id"}, "routes": {"route_id"}, "stop_times": {"trip_id", "stop_sequence"},
		"calendar": {"service_id"}, "calendar_dates": {"service_id", "date"},
	} {
		rows := records(t, testkit.Must(fs.ReadFile(feed, name+".txt"))(t), key[0])
		header := maps.Clone(rows[0])
		if text, given := export[name+"_supplement.txt"]; given {
			for _, change := range records(t, text, key[0]) {
				k := slices.IndexFunc(rows, func(r record) bool {
					return r[key[0]] == change[key[0]] && r[key[len(key)-1]] == change[key[len(key)-1]]
				})
				if maps.Copy(header, change); k < 0 {
					k, rows = len(rows), append(rows, make(record))
				}
				maps.DeleteFunc(change, func(_, cell string) bool { return cell == "" })
				maps.Copy(rows[k], change)
			}
		}
		file := File{Rows: [][]string{keys(header)}}
		for _, r := range rows {
			var cells []string
			for _, column := range file.Rows[0] {
				cells = append(cells, r[column])
			}
			file.add(cells...)
		}
		files[name+".txt"] = &fstest.MapFile{Data: written(t, file)}
	}
	return files
}

func written(t *testing.T, file File) []byte {
	t.Helper()
	var text bytes.Buffer
	testkit.NoError(t, file.Write(&text))
	return text.Bytes()
}

func exported(t *testing.T, feed fs.FS, opts Options) (*vcsp.Instance, *vcsp.Schedule, map[string][]byte) {
	t.Helper()
	in := testkit.Must(Import(t.Context(), feed, opts))(t).Instance
	schedule, export := testkit.Must(vcsp.Solve(t.Context(), in, vcsp.SolveOptions{Gap: 0.1}))(t).Schedule, make(map[string][]byte)
	files, _, err := ExportTODS(t.Context(), feed, Plan{in, schedule}, Period{})
	testkit.NoError(t, err)
	for _, file := range files {
		export[file.Name] = written(t, file)
	}
	return in, schedule, export
}

func TestAnExportReadsBackAsTheSameSchedule(t *testing.T) {
	feed := os.DirFS("../examples/feed")
	in, want, export := exported(t, feed, Options{Date: tuesday, Depots: []string{"50.41,-4.09"}})
	back := testkit.Must(Import(t.Context(), merged(t, feed, export), Options{Date: tuesday}))(t)
	blocks, trips := make(map[string][]string), make(map[string]vcsp.Trip)
	for _, trip := range back.Instance.Trips {
		if trips[trip.ID] = trip; !strings.HasPrefix(trip.ID, "partita-") {
			blocks[trip.Block] = append(blocks[trip.Block], trip.ID)
		}
	}
	buses := make(map[string][][]string)
	for _, r := range records(t, export["vehicle_assignments.txt"], "date") {
		if strings.HasPrefix(r["service_id"], "partita-") {
			buses[r["vehicle_id"]] = append(buses[r["vehicle_id"]], blocks[r["block_id"]])
		}
	}
	for _, bus := range want.Buses {
		if fmt.Sprint(buses[bus.ID]) != fmt.Sprint(bus.Blocks) {
			t.Errorf("bus %s has %v, want %v", bus.ID, buses[bus.ID], bus.Blocks)
		}
	}
	pieces, reached, reliefs := make(map[string][]string), record{}, 0
	for _, event := range records(t, export["run_events.txt"], "run_id") {
		if event["run_id"] == reached["run_id"] && (event["start_location"] != reached["end_location"] || event["start_time"] != reached["end_time"]) {
			t.Errorf("%v does not go on from %v", event, reached)
		}
		trip, onTrip := trips[event["trip_id"]]
		if reached = event; onTrip != (event["trip_id"] != "") || onTrip && trip.Block != event["block_id"] {
			t.Errorf("%v does not match its trip, %v", event, trip)
		}
		for k := 0; event["event_type"] == "trip" && k+1 < len(trip.Stops); k++ {
			if leaves := clock(60 * int(trip.Stops[k].Time)); leaves >= event["start_time"] && leaves < event["end_time"] {
				pieces[event["piece_id"]] = append(pieces[event["piece_id"]], fmt.Sprint(trip.ID, k))
			}
		}
		reliefs += strings.Count(event["start_mid_trip"], "1") - strings.Count(event["end_mid_trip"], "1")
	}
	for _, duty := range want.Duties {
		for k, piece := range duty.Pieces {
			var segments []string
			for _, move := range piece.Moves {
				if move.Kind == vcsp.Segment {
					segments = append(segments, fmt.Sprint(move.Trip, *move.Index))
				}
			}
			if got := pieces[fmt.Sprintf("%s-%d", duty.ID, k+1)]; !slices.Equal(got, segments) {
				t.Errorf("piece %d of %s drives %v, want %v", k+1, duty.ID, got, segments)
			}
		}
	}
	if reliefs != 0 || len(back.Skipped) != 1 {
		t.Errorf("%d reliefs are unmatched, and the merged feed skips %v", reliefs, back.Skipped)
	}
	in.Date = "2026-03-08"
	_, _, err := ExportTODS(t.Context(), feed, Plan{in, want}, Period{})
	testkit.ErrorWith(t, err, "no service")
}

func TestFrequencyTripsAreExportedByTheirTemplate(t *testing.T) {
	_, _, export := exported(t, awkward(), Options{Date: tuesday})
	if events := string(export["run_events.txt"]); !strings.Contains(events, ",often,c,08:30:00,") || strings.Contains(events+string(export["trips_supplement.txt"]), "@") {
		t.Error(events)
	}
}
