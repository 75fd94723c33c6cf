package gtfs

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/partita-solver/partita/internal/testkit"
)

// hairpin is a feed whose trip goes 11.12 km north, 2.22 km east and back south, with a stop at each corner.
func hairpin(changes map[string]string) fstest.MapFS {
	texts, files := maps.Clone(numbered), make(fstest.MapFS)
	texts["stops.txt"] = "stop_id,stop_lat,stop_lon\n=a,0,1\nb,0.1,1\nc,0.1,1.02\nd,0,1.02\n"
	texts["trips.txt"] = "route_id,service_id,trip_id,shape_id\n1,2,7,s\n"
	texts["stop_times.txt"] = "trip_id,departure_time,stop_id,stop_sequence,shape_dist_traveled\n" +
		"7,6:00:00,=a,1,\n7,6:30:00,b,2,\n7,6:35:00,c,3,\n7,7:05:00,d,4,\n"
	maps.Copy(texts, changes)
	for name, text := range texts {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

func TestATripsKilometresComeFromTheBestThatTheFeedHas(t *testing.T) {
	const header = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"
	travelled := func(last string) map[string]string {
		text := string(hairpin(nil)["stop_times.txt"].Data)
		return map[string]string{
			"stop_times.txt": strings.NewReplacer(",1,\n", ",1,0\n", ",4,\n", ",4,"+last+"\n").Replace(text),
		}
	}
	for _, c := range []struct {
		changes map[string]string
		want    float64
	}{
		{nil, 1.3 * 24.46},
		// It begins before the first stop, and its rows are out of order.
		{map[string]string{"shapes.txt": header + "s,0.11,1,2\ns,-0.05,1,1\ns,0.11,1.02,10\ns,0,1.02,11"}, 26.69},
		{map[string]string{"shapes.txt": header + "s,40,1,1\ns,41,1,2"}, 1.3 * 24.46},
		{map[string]string{"shapes.txt": header + "s,north,1,1"}, 1.3 * 24.46},
		{travelled("26"), 26}, {travelled("26000"), 26}, {travelled("16.156"), 26}, {travelled("85302"), 26},
	} {
		in := testkit.Must(Import(t.Context(), hairpin(c.changes), Options{Date: tuesday}))(t).Instance
		if got := *in.Trips[0].Kilometres; math.Abs(got-c.want) > 0.02 {
			t.Errorf("with %q it has %v km, want %v", c.changes, got, c.want)
		}
	}
}

func TestAnEmptyBusGoesRoundTheWaterUnlessAMapHasABridge(t *testing.T) {
	bridge := `<osm><node id="1" lat="0" lon="1"/><node id="2" lat="0" lon="1.02"/>
		<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way></osm>`
	streets := testkit.Must(ReadMap(t.Context(), strings.NewReader(bridge), "town.osm"))(t)
	for want, opts := range map[float64]Options{24: {}, 2.22: {Map: streets}, 9: {Kilometres: Distances{{"d", "=a"}: 9}}} {
		opts.Date, opts.Speed, opts.ReliefStops = tuesday, 60, []string{"b"}
		got := testkit.Must(Import(t.Context(), hairpin(nil), opts))(t)
		from, to := 0, len(got.Instance.Locations)-1
		km, minutes := got.Instance.Kilometres[from][to], got.Instance.Drive[from][to]
		if math.Abs(km/want-1) > 0.05 || float64(minutes) != math.Ceil(km) {
			t.Errorf("in %v it takes %v km and %d minutes, want %v", got.Instance.Locations, km, minutes, want)
		}
		if isNamed := strings.Contains(fmt.Sprint(got.Assumptions), "are estimated: b."); isNamed != (opts.Map != nil) {
			t.Errorf("it assumes %q", got.Assumptions)
		}
	}
}

func TestAWrittenTableOfDrivesGivesTheSameDay(t *testing.T) {
	want := testkit.Must(Import(t.Context(), hairpin(nil), Options{Date: tuesday, Speed: 17}))(t).Instance
	var text bytes.Buffer
	testkit.NoError(t, WriteDrives(&text, want))
	opts := Options{
		Date: tuesday, Drive: testkit.Must(ReadTravelTimes(bytes.NewReader(text.Bytes())))(t),
		Kilometres: testkit.Must(ReadDistances(bytes.NewReader(text.Bytes())))(t),
	}
	got := testkit.Must(Import(t.Context(), hairpin(nil), opts))(t).Instance
	if !reflect.DeepEqual(got, want) || strings.Contains(text.String(), "\n=") {
		t.Errorf("%s gives %v, want %v", &text, got, want)
	}
}

func TestSpreadsheetsGiveKilometres(t *testing.T) {
	testkit.ReadsAlike(t, ReadDistances, "from,to,minutes,km\nCafé,2,9,4.5\n2,Café,9,\n",
		"From;To;Minutes;KM\nCafé;2.0;9;4,5")
	opts := Options{Drive: TravelTimes{{"A", "B"}: 9}, Kilometres: Distances{{"A", "B"}: 4}}
	kilometres := func(r io.Reader) (float64, error) {
		imported, err := ImportCSV(r, opts)
		if err != nil {
			return 0, err
		}
		return *imported.Instance.Trips[0].Kilometres + imported.Instance.Kilometres[1][0], nil
	}
	for _, text := range []string{
		"from,departure,to,arrival,km\nA,6:00,B,6:30,7.5", "trip;Kilometres;A;B\n1;7,5;6:00;6:30",
		"stop,t1\nkm,7.5\nA,6:00\nB,6:30", "trip,stop,time,km\n1,A,6:00,7.5\n1,B,6:30,7.5",
		"trip,stop,time,km\n1,A,6:00,100\n1,B,6:30,107.5",
	} {
		if got := testkit.Must(kilometres(strings.NewReader(text)))(t); got != 11.5 {
			t.Errorf("%q gives %v", text, got)
		}
	}
	_, err := kilometres(strings.NewReader("trip,stop,time,km\n1,A,6:00,5\n1,B,6:30,2"))
	testkit.ErrorWith(t, err, `line 3: the km of trip "1" fall`)
}

func TestACitysRoadsAreALittleLongerThanStraightLines(t *testing.T) {
	text := testkit.Must(os.ReadFile(testkit.Shared(t, "data/maps/porto-alegre.osm.pbf")))(t)
	streets := testkit.Must(ReadMap(t.Context(), bytes.NewReader(text), "city.osm.pbf"))(t)
	timetable := "trip,stop,time,lat,lon\n1,Market,6:00,-30.0275,-51.2278\n1,University,6:30,-30.0590,-51.1730"
	km := testkit.Must(ImportCSV(strings.NewReader(timetable), Options{Map: streets}))(t).Instance.Kilometres
	if there, back := km[0][1], km[1][0]; min(there, back) < 6.4 || max(there, back) > 9 || there == back {
		t.Errorf("6.3 straight kilometres are %v there and %v back", there, back)
	}
}
