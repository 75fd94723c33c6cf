package gtfs

import (
	"archive/zip"
	"context"
	"fmt"
	"log"
	"maps"
	"os"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp"
)

var tuesday = time.Date(2025, 3, 4, 0, 0, 0, 0, time.UTC)

func ExampleImport() {
	imported, err := Import(context.Background(), os.DirFS("../examples/feed"), Options{Date: tuesday})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(imported.Instance.Trips), imported.Skipped)
	// Output: 32 [{its route_type, 4, is not a bus 1 F-0900}]
}

// awkward has one of each thing that importers get wrong, inside a folder.
func awkward() fstest.MapFS {
	files := make(fstest.MapFS)
	for name, text := range map[string]string{
		"routes.txt":         "\ufeffroute_id,route_short_name,route_type,agency_id\nr,1,3,x\ne,2,704,y\nw,3,11,x\nm,M,1,x",
		"calendar.txt":       "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\nweek,1,1,1,1,1,0,0,20250101,20250331\noff,1,1,1,1,1,0,0,20250101,20250331",
		"calendar_dates.txt": "service_id,date,exception_type\noff,20250304,2\nextra,20250304,1",
		"stops.txt": "stop_id,stop_name,stop_lat,stop_lon,parent_station\n" +
			"s,Café,50,4,\na,Bay,50,4,s\nb,Mill,50.02,4,\nc,End,50.04,4,",
		"trips.txt": "route_id,service_id,trip_id,block_id\nr,week,night,k\nr,extra,blank,k\nr,off,absent,k\ne,week,often,\nw,week,open,\n" +
			"m,week,metro,\nr,week,empty,\nr,week,backwards,\nr,week,wrapped,",
		"transfers.txt":   "from_trip_id,to_trip_id,transfer_type\nopen,often,4\nblank,often,5\nnight,open,4",
		"frequencies.txt": "trip_id,start_time,end_time,headway_secs\noften,8:00:00,9:00:00,1800",
		"stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\nnight,25:10:00,,c,10\nnight,24:50:00,24:50:00,a,2\n" +
			"blank,6:00:00,6:00:00,a,1\nblank,,,b,2\nblank,6:40:00,6:40:00,c,3\noften,0:00:00,0:00:00,c,1\noften,0:20:00,0:20:00,a,2\n" +
			"open,7:00:00,7:00:00,a,1\nopen,,,c,2\nbackwards,7:00:00,7:00:00,a,1\nbackwards,6:00:00,6:00:00,c,2\nwrapped,23:50:00,,a,1\nwrapped,0:10:00,,c,2",
	} {
		files["export/"+name] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

func timetableOf(in *vcsp.Instance) map[string]string {
	trips := make(map[string]string)
	for _, trip := range in.Trips {
		trips[trip.ID] = strings.NewReplacer(" Bay}", "}", " }", "}").Replace(fmt.Sprint(trip.Stops))
	}
	return trips
}

func TestNoTripDisappearsSilently(t *testing.T) {
	got := testkit.Must(Import(t.Context(), awkward(), Options{Date: tuesday, ReliefStops: []string{"mill"}, Depots: []string{"50.01, 4"}}))(t)
	want := map[string]string{
		"night": "[{s 1490} {c 1510}]", "blank": "[{s 360} {b 380} {c 400}]", "open": "[{s 420} {c 432}]", "wrapped": "[{s 1430} {c 1450}]",
		"often@08:00:00": "[{c 480} {s 500}]", "often@08:30:00": "[{c 510} {s 530}]",
	}
	if trips := timetableOf(got.Instance); !maps.Equal(trips, want) {
		t.Errorf("the trips are %v, want %v", trips, want)
	}
	if skipped := fmt.Sprint(got.Skipped); skipped != "[{its route_type, 1, is not a bus 1 metro} {it has no stop times 1 empty} {its times run backwards 1 backwards}]" {
		t.Errorf("skipped %s", skipped)
	}
	if in := got.Instance; in.Places[0].Name != "Café" || in.Depot != "depot" || in.Drive[len(in.Drive)-1][0] != 10 {
		t.Errorf("places %v, and drives %v", in.Places, in.Drive)
	}
	if next := got.Instance.Trips[1].Next; next != "often@08:00:00" || !strings.Contains(fmt.Sprint(got.Assumptions), "2 links of transfers.txt") {
		t.Errorf("the trip open goes on to %q, with %q", next, got.Assumptions)
	}
	if only := testkit.Must(Import(t.Context(), awkward(), Options{Date: tuesday, Agencies: []string{"y"}}))(t); len(only.Instance.Trips) != 2 {
		t.Errorf("agency y has %v", only.Instance.Trips)
	}
}

func TestImportNamesTheFault(t *testing.T) {
	for want, opts := range map[string]Options{
		"from 2025-01-01 to 2025-03-31": {Date: tuesday.AddDate(1, 0, 0)},
		`no route "9"`:                  {Date: tuesday, Routes: []string{"9"}},
		`did you mean "Mill"`:           {Date: tuesday, Depots: []string{"Milll"}},
		`"Nowhere"`:                     {Date: tuesday, Drive: TravelTimes{{"Nowhere", "c"}: 1}},
	} {
		_, err := Import(t.Context(), awkward(), opts)
		testkit.ErrorWith(t, err, want)
	}
	files := awkward()
	files["export/stop_times.txt"].Data = []byte("trip_id,arrival_time,departure_time,stop_id,stop_sequence\nnight,soon,,a,1")
	_, err := Import(t.Context(), files, Options{Date: tuesday})
	testkit.ErrorWith(t, err, "stop_times.txt: line 2: arrival_time", "soon")
}

func TestASpreadsheetTakesEitherKindOfTravelTimes(t *testing.T) {
	const timetable = "Trip;Stop;Time\n1;Old Town;6:00\n1;B;6:30"
	for _, text := range []string{"from,to,minutes\ndepot,Old Town,4\ndepot,B,7\nB,Old Town,9\nOld Town,B,8", "From;Old Town;B\nDepot;3,5;7\nB;9;\nOld Town;0;8"} {
		in := testkit.Must(ImportCSV(strings.NewReader(timetable), Options{Drive: testkit.Must(ReadTravelTimes(strings.NewReader(text)))(t)}))(t).Instance
		if got := fmt.Sprint(in.Drive); got != "[[0 8 4] [9 0 7] [4 7 0]]" {
			t.Errorf("%q gives %s", text, got)
		}
	}
	_, err := ImportCSV(strings.NewReader("trip,stop,time,blok\n1,A,6:00,x"), Options{})
	testkit.ErrorWith(t, err, `"block"`)
}

func TestAssumedRulesAlwaysAllowASchedule(t *testing.T) {
	const timetable = "trip,stop,time\nshort,A,3:00\nshort,A,3:02\nlong,A,9:00\nlong,B,16:00\nlong,C,16:01"
	in := testkit.Must(ImportCSV(strings.NewReader(timetable), Options{}))(t).Instance
	if solution := testkit.Must(vcsp.Solve(t.Context(), in, vcsp.SolveOptions{}))(t); solution.Schedule == nil {
		t.Error(solution.Fault)
	}
}

func TestReferenceFeedsAccountForTheirTrips(t *testing.T) {
	for _, c := range []struct {
		feed, date string
		trips      int
	}{{"emery-go-round", "2022-02-01", 133}, {"redding-raba", "2025-05-22", 202}, {"island-transit", "2008-10-27", 306}, {"amazon-shuttle", "2017-08-01", 442}} {
		archive := testkit.Must(zip.OpenReader(testkit.Shared(t, "data/gtfs/"+c.feed+".zip")))(t)
		got := testkit.Must(Import(t.Context(), archive, Options{Date: testkit.Must(ParseDate(c.date))(t)}))(t)
		testkit.NoError(t, archive.Close())
		trips := len(got.Instance.Trips)
		for _, skipped := range got.Skipped {
			trips += skipped.Trips
		}
		if trips != c.trips {
			t.Errorf("%s has %d trips, want %d", c.feed, trips, c.trips)
		}
	}
}

func TestTrolleybusesKeepToTheirOwnFleets(t *testing.T) {
	feed := awkward()
	delete(feed, "export/transfers.txt")
	fleetsOf := func(opts Options) string {
		opts.Date = tuesday
		got, err := Import(t.Context(), feed, opts)
		if err != nil {
			return err.Error()
		}
		return fmt.Sprint(got.Instance.Trips[0].Fleets, got.Instance.Trips[1].Fleets, got.Instance.Trips[2].Fleets)
	}
	buses, wires := vcsp.FleetRule{Fleet: vcsp.Fleet{Name: "buses", Depot: "Mill"}}, vcsp.FleetRule{Fleet: vcsp.Fleet{Name: "wires", Depot: "50,4.1"}, RouteTypes: []int{800}}
	express := vcsp.FleetRule{Fleet: vcsp.Fleet{Name: "express", Depot: "b"}, Lines: []string{"2"}}
	for want, opts := range map[string]Options{
		"[buses] [wires] [buses express]":                    {Fleets: vcsp.FleetRules{buses, wires, express}},
		"[Mill End] [Mill trolleybuses End trolleybuses] [M": {Depots: []string{"b", "c"}},
		`trip "open" of the trolleybus line "3"`:             {Fleets: vcsp.FleetRules{buses}},
		`none of the rules' fleets is at "End"`:              {Depots: []string{"c"}, Fleets: vcsp.FleetRules{buses, wires}},
	} {
		if got := fleetsOf(opts); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
