package gtfs

import (
	"io"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp"
)

const (
	smallTimetable = "trip,stop,time,line,lat,lon\n1,Café,6:05,7,50.5,4\n1,2,6:30,7,50.6,4\n"
	smallMatrix    = "from,Café,2\nCafé,0,12.5\n2,13,0\n"
)

func TestSpreadsheetsReadAsPeopleSaveThem(t *testing.T) {
	testkit.ReadsAlike(t, func(r io.Reader) (*Imported, error) { return ImportCSV(r, Options{}) }, smallTimetable,
		"Winter timetable;;\n\nTrip; STOP ;Time;Line;Lat;Lon\n1.0;Café;06:05:00;7.0;50,5;4\n1.0;2.0;6:30 AM;;50,6;4\n;;;;;\n")
	testkit.ReadsAlike(t, ReadTravelTimes, smallMatrix, strings.TrimPrefix(smallMatrix, "from"), "Minutes\nFrom;Café;2.0\nCafé;0;12,5\n2;13.0;0",
		"from,to,minutes\nCafé,Café,0\nCafé,2,12.5\n2,Café,13\n2,2,0")
}

// numbered is a feed whose ids are numbers, with a station and a stop that is not timed exactly.
var numbered = map[string]string{
	"routes.txt":         "route_id,route_short_name,route_type\n1,1,3\n",
	"calendar_dates.txt": "service_id,date,exception_type\n2,20250304,1\n",
	"stops.txt":          "stop_id,stop_name,stop_lat,stop_lon,parent_station\n3,Café,50,4,\n4,Bay,50,4,3\n5,Mill,51,4,\n6,End,52,4,\n",
	"trips.txt":          "route_id,service_id,trip_id\n1,2,7\n",
	"stop_times.txt":     "trip_id,arrival_time,departure_time,stop_id,stop_sequence,timepoint\n7,6:00:00,6:00:00,4,1,1\n7,6:20:00,6:20:00,5,2,0\n7,6:40:00,6:40:00,6,3,1\n",
}

func importWith(t *testing.T, name, text string) (*Imported, error) {
	files := make(fstest.MapFS)
	for name, text := range numbered {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	files[name] = &fstest.MapFile{Data: []byte(text)}
	return Import(t.Context(), files, Options{Date: tuesday})
}

func TestFeedsReadAsPeopleSaveThem(t *testing.T) {
	for name, text := range numbered {
		header, rows, _ := strings.Cut(text, "\n")
		spellings := []string{"Exported today\n" + strings.ToUpper(header) + "\n" + rows, strings.ReplaceAll(text, ",", ";")}
		if name != "trips.txt" {
			// A stop's own id is left, since it is kept as it is written.
			spellings = append(spellings, regexp.MustCompile(`(,\d+)\b([^:]|$)`).ReplaceAllString(text, "$1.0$2"), text+rows)
		}
		testkit.ReadsAlike(t, func(r io.Reader) (*Imported, error) {
			return importWith(t, name, string(testkit.Must(io.ReadAll(r))(t)))
		}, text, spellings...)
	}
}

func TestAmbiguousFeedsAreRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"stops.txt", numbered["stops.txt"] + "5,Mill,10,4,\n", `line 6: the stop_id "5" is repeated`},
		{"routes.txt", numbered["routes.txt"] + "1,1,2\n", `the route_id "1" is repeated`},
		{"stop_times.txt", strings.Replace(numbered["stop_times.txt"], "stop_id", "stopid", 1), `lacks the column "stop_id"`},
		{"calendar_dates.txt", "service_id,date,exception_type\n2,03/04/2025,1\n", "not a date"},
		{"frequencies.txt", "trip_id,start_time,end_time,headway_secs\n7,0:00,9999:00,1\n", "limit"},
	} {
		_, err := importWith(t, c[0], c[1])
		testkit.ErrorWith(t, err, c[2])
	}
}

// storable checks that an import can be saved, and read back the same.
func storable(t *testing.T, imported *Imported) {
	var text strings.Builder
	testkit.NoError(t, imported.Instance.WriteJSON(&text))
	if back := testkit.Must(vcsp.ReadInstance(strings.NewReader(text.String())))(t); !reflect.DeepEqual(back.Trips, imported.Instance.Trips) {
		t.Errorf("wrote %v, and read back %v", imported.Instance.Trips, back.Trips)
	}
}

func FuzzSpreadsheets(f *testing.F) {
	matrices := testkit.Resaved(f, smallMatrix)
	for name, text := range testkit.Resaved(f, smallTimetable) {
		f.Add(text, matrices[name])
	}
	f.Add(wideTimetable, "")
	f.Add("stop,1,2\nblock,a,a\nx,600,6.50\ny,0630,-\nx,,7.10", "")
	f.Add("from,dep,to,arr\nx,0.25,y,0.2639", "")
	f.Add("title\ntrip;stop;time;block\na;x;23:50;b\na;y;;b\na;\"z\";0:20;b", "from\tto\tminutes\ndepot\tx\t1,5")
	f.Fuzz(func(t *testing.T, timetable, matrix string) {
		drive, err := ReadTravelTimes(strings.NewReader(matrix))
		if err != nil {
			drive = nil
		}
		if imported, err := ImportCSV(strings.NewReader(timetable), Options{Drive: drive}); err == nil {
			storable(t, imported)
		}
	})
}

// FuzzFeed replaces one table of a feed at a time.
func FuzzFeed(f *testing.F) {
	names := slices.Sorted(maps.Keys(awkward()))
	for k, name := range names {
		f.Add(uint8(k), awkward()[name].Data)
	}
	f.Fuzz(func(t *testing.T, table uint8, text []byte) {
		files := awkward()
		files[names[int(table)%len(names)]].Data = text
		if imported, err := Import(t.Context(), files, Options{Date: tuesday}); err == nil {
			storable(t, imported)
		}
	})
}

func TestDanglingReferencesAreTold(t *testing.T) {
	for name, row := range map[string]string{"trips.txt": "1,slip,8", "stops.txt": "9,Lone,50,4,slip", "stop_times.txt": "slip,7:00:00,7:00:00,6,4,1"} {
		if got := testkit.Must(importWith(t, name, numbered[name]+row))(t); !strings.Contains(got.Assumptions[0], `"slip"`) {
			t.Errorf("%s: the assumptions are %q", name, got.Assumptions)
		}
	}
}

func TestANameMatchesHoweverItsAccentsAreStored(t *testing.T) {
	if got := testkit.Must(ImportCSV(strings.NewReader(smallTimetable), Options{Depots: []string{"CAFE\u0301"}}))(t); got.Instance.Depot != "Café" {
		t.Errorf("the depot is %q", got.Instance.Depot)
	}
}
