package gtfs

import (
	"fmt"
	"io"
	"maps"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/testkit"
)

// tripsOf writes each trip as its id, block and stops.
func tripsOf(imported *Imported) string {
	var trips []string
	for _, trip := range imported.Instance.Trips {
		words := []string{trip.ID, trip.Block}
		for _, s := range trip.Stops {
			words = append(words, s.At, s.Time.Clock())
		}
		trips = append(trips, strings.Join(strings.Fields(strings.Join(words, " ")), " "))
	}
	return strings.Join(trips, "; ")
}

// outcomeOf is the trips and the notes, or else the error.
func outcomeOf(imported *Imported, err error) string {
	if err != nil {
		return "refused: " + err.Error()
	}
	return "[" + tripsOf(imported) + "] " + strings.Join(imported.Assumptions, " ")
}

func TestSpreadsheetsOfPlanners(t *testing.T) {
	const there = "t1 Alder 6:00 Birch 6:20 Cedar 6:40"
	for name, want := range map[string]string{
		"arrival-and-departure.csv": "[" + there + "; t2 Cedar 7:00 Alder 7:40]",
		"trip-list-titles.csv":      "[t1 Alder 6:00 Cedar 6:40; t2 Cedar 7:00 Alder 7:40]",
		"number-column.csv":         "[" + there + "; t2 Alder 7:00 Birch 7:20 Cedar 7:40] These columns, which hold no times of day, are not used: run.",
		"after-midnight.csv":        "t2 b1 Cedar 23:40 Alder 24:10; t3 b1 Alder 24:20 Cedar 24:50]",
		"twelve-hour.csv":           `refused: the times fall back after noon at trip "t2"`,
		"a-and-p.csv":               "[t1 Alder 6:00 Cedar 6:40; t2 Alder 13:00 Cedar 13:40]",
		"two-line-header.csv":       "[t1 Alder Station 6:00 Cedar 6:40]",
		"merged-cells.xlsx":         "t2 b1 Cedar 7:00",
		"formula-no-value.xlsx":     `line 2: under "Cedar", the formula "=C2+TIME(0,20,0)" has no stored value`,
		"formula-zero.xlsx":         `the formula "=B2+TIME(0,40,0)" has no stored value`,
		"colon-format.xlsx":         "[" + there + "; t2 Cedar 7:00 Birch 7:20 Alder 7:40]",
		"dated-cells.xlsx":          "t2 Cedar 24:10 Alder 24:40] The day is 2026-03-03",
		"dotted-numbers.xlsx":       "[t1 Alder 6:05 Birch 6:20 Cedar 6:45] A time such as 6.2 means 6:20.",
	} {
		got := outcomeOf(textfile.Read("testdata/"+name, func(r io.Reader) (*Imported, error) { return ImportCSV(r, Options{}) }))
		if got = strings.Replace(got, "testdata/"+name+": ", "", 1); !strings.Contains(got, want) {
			t.Errorf("%s gives %s, want %s", name, got, want)
		}
	}
}

func TestGuessesAndOdditiesAreNamed(t *testing.T) {
	const list = "trip,block,from,departure,to,arrival\n"
	for text, want := range map[string]string{
		"stop,km,1,2\nA,0.00,6:00,7:00\nB,2.50,6:10,7:10":                 "[1 A 6:00 B 6:10; 2 A 7:00 B 7:10] These columns, which hold no times of day, are not used: km.",
		"stop,Pos,1\nA,1.10,6:00\nB,2.50,6:10\nrun,,101":                  "[1 A 6:00 B 6:10] These rows, which are no stops, are not used: run. These columns, which hold no times of day, are not used: Pos.",
		"trip,A,B,Running time\n1,6:00,6:40,0:40":                         "[1 A 6:00 B 6:40] These columns",
		"trip,A,B,C\n1,6,6.2,6.45":                                        "[1 A 6:00 B 6:20 C 6:45]",
		"trip,A,B,C\n1,6:00,6.20,6:45":                                    "[1 A 6:00 B 6:20 C 6:45]",
		"trip,A,B\n1,6.25,6.5":                                            "refused",
		"trip,A arr,A dep,B arr,B dep\n1,5:50,6:00,6:40,7:00":             "[1 A 6:00 B 6:40]",
		"trip,Where,Departure Time,Arrival Time\n1,A,6:00,6:40":           `refused: "Departure Time" is no stop`,
		"trip,A,B\n1,6:00,6:40\ntrip,A,B\n2,7:00,7:40":                    "such as line 3, repeat the header",
		"block,b1,b2\nstop,1,2\nA,6:00,7:00\nB,6:40,7:40":                 "such as line 1, are not used",
		"trip,A,B\n1,6:00,#REF!":                                          "error \"#REF!\"",
		"trip,A,B\n1,6:00,6:40\n2,3:00,3:40":                              "No time is past 12:59",
		"trip,A,B\n1,1:00 PM,1:40 PM\n2,2:00,2:40":                        "such as 2:00, is read on the 24-hour clock",
		"trip,A,B\n1,2026-03-03 6:00,2026-03-03 6:40\n2,2026-03-05 6:00,": "refused: line 3: trip \"2\" at \"A\": the dates 2026-03-03 and 2026-03-05",
		list + "1,b,A,0:20,B,0:50\n2,b,B,23:00,A,23:50":                   "would suit the end of their block",
		list + "1,b,A,6:00,B,7:00\n2,b,B,6:50,A,7:50":                     `blocks of 1 trips, such as "2"`,
		list + "1,b,A,6:00,B,18:00":                                       "last 6 hours or more",
		list + "1,b,A,18:40,B,6:00":                                       "refused: line 2: the times of trip \"1\" run backwards",
		list + "1,b,A,6:00,B,6:00":                                        "take no time",
		list + "1,b,Start Time,6:00,B,6:30":                               `such as "Start Time", that are named like`,
		"trip,stop,time,lat,lon\n1,A,6:00,51,-1\n1,B,6:30,-1,51":          "over 150 km/h",
	} {
		if got := outcomeOf(ImportCSV(strings.NewReader(text), Options{})); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
	inDays := Options{Drive: TravelTimes{{"A", "B"}: 12.0 / 1440}}
	if got := outcomeOf(ImportCSV(strings.NewReader("trip,A,B\n1,6:00,6:40"), inDays)); !strings.Contains(got, "--drive is in minutes") {
		t.Errorf("driving times in days give %s", got)
	}
}

func TestAHeaderMayBeWide(t *testing.T) {
	const trips = 2000
	header := "stop"
	for k := range trips {
		header += fmt.Sprintf(",a-trip-with-a-long-name-as-agencies-give-%d", k)
	}
	text := header + "\nA" + strings.Repeat(",6:00", trips) + "\nB" + strings.Repeat(",6:30", trips)
	if got := len(testkit.Must(ImportCSV(strings.NewReader(text), Options{}))(t).Instance.Trips); got != trips {
		t.Errorf("%d trips, want %d", got, trips)
	}
}

func TestTravelTimesWithDashesAndDurations(t *testing.T) {
	for _, name := range []string{"dash-in-matrix/drive.csv", "durations/drive.xlsx"} {
		got := testkit.Must(textfile.Read("testdata/"+name, ReadTravelTimes))(t)
		if !maps.Equal(got, TravelTimes{{"Alder", "Cedar"}: 12, {"Cedar", "Alder"}: 14}) {
			t.Errorf("%s gives %v", name, got)
		}
	}
}

func TestFeedsOfOtherPrograms(t *testing.T) {
	const both = "[t1 b1 A 8:00 B 8:15 C 8:30; t2 b1 C 8:40 B 8:55 A 9:10]"
	opts := Options{Date: time.Date(2026, time.March, 3, 0, 0, 0, 0, time.UTC)}
	for name, want := range map[string]string{
		"inner-quotes": both, "space-after-quote": both, "no-departure-column": "[t1 b1 A 8:00 C 8:30; t2 b1 C 8:40 A 9:10]",
		"frequency-block": "loop@06:40:00 b1 A 6:40", "station-at-zero": `such as "S", have no position`,
	} {
		imported := testkit.Must(Import(t.Context(), os.DirFS("testdata/"+name), opts))(t)
		if got := outcomeOf(imported, nil); !strings.Contains(got, want) || name == "station-at-zero" && imported.Instance.Drive[0][2] != 17 {
			t.Errorf("%s gives %s and %v, want %s", name, got, imported.Instance.Drive, want)
		}
	}
	for _, c := range []struct{ name, text, want string }{
		{"frequencies.csv", "trip_id", "frequencies.csv is not read under that name"},
		{"frequencies.txt", "trip_id,start_time,end_time,headway_secs\n8,6:00:00,7:00:00,600", `such as "8", is not in trips.txt`},
		{"trips.txt", "route_id,service_id,trip_id,blockid\n1,2,7,b", `did you mean "block_id"`},
		{"calendar_dates.txt", "service_id,date,exception_type\n2,20250304,2\n2,20250304,1", "both adds and removes"},
	} {
		if got := outcomeOf(importWith(t, c.name, c.text)); !strings.Contains(got, c.want) {
			t.Errorf("%s gives %s, want %s", c.name, got, c.want)
		}
	}
}
