package gtfs

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp"
)

// randomFeed has trips on services that overlap in many ways, with waits at their ends, some blocks and some links.
func randomFeed(random *rand.Rand) fstest.MapFS {
	calendarText := "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n" +
		"daily,1,1,1,1,1,1,1,20250301,20250430\nweek,1,1,1,1,1,0,0,20250301,20250430\n" +
		"market,0,0,0,0,1,1,0,20250301,20250430\nschool,1,1,1,1,1,0,0,20250301,20250320\n"
	trips, times := "route_id,service_id,trip_id,block_id\n", "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
	transfers := "from_trip_id,to_trip_id,transfer_type\n"
	for k := range 7 {
		leaves, ends := 6*hour+600*random.IntN(14), testkit.Pick(random, [2]string{"a", "b"}, [2]string{"b", "a"})
		service, block := testkit.Pick(random, "daily", "week", "market", "school"), testkit.Pick(random, "", fmt.Sprint("old", k))
		if k == 0 {
			service = "daily"
		}
		add := func(id, service string, leaves int, ends [2]string, wait int) {
			trips += fmt.Sprintf("r,%s,%s,%s\n", service, id, block)
			times += fmt.Sprintf("%s,%s,%s,%s,1\n", id, clock(leaves-wait), clock(leaves), ends[0])
			times += fmt.Sprintf("%s,%s,%s,%s,2\n", id, clock(leaves+1800), clock(leaves+1800+wait), ends[1])
		}
		if random.IntN(3) > 0 {
			add(fmt.Sprint("t", k), service, leaves, ends, testkit.Pick(random, 0, 0, 120, 420))
			continue
		}
		block = fmt.Sprint("old", k)
		add(fmt.Sprint("t", k), service, leaves, ends, 0)
		add(fmt.Sprint("u", k), testkit.Pick(random, "daily", "market", "school"), leaves+1800, [2]string{ends[1], ends[0]}, 0)
		transfers += fmt.Sprintf("t%d,u%d,4\n", k, k)
	}
	files := make(fstest.MapFS)
	for name, text := range map[string]string{
		"calendar.txt": calendarText, "trips.txt": trips, "stop_times.txt": times, "transfers.txt": transfers,
		"calendar_dates.txt": "service_id,date,exception_type\nweek,20250310,2\nmarket,20250310,1\n",
		"routes.txt":         "route_id,route_type\nr,3\n", "stops.txt": "stop_id,stop_lat,stop_lon\na,50,4\nb,50.05,4\n",
	} {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

// dayOfFeed reads a date from the rows themselves. It returns each trip's block and calls, and the links, by
// the ids that the trips had before any split.
func dayOfFeed(t *testing.T, feed fs.FS, date time.Time) (blocks map[string]string, calls map[string][]record, links []string) {
	t.Helper()
	rows := func(name, key string) []record { return records(t, testkit.Must(fs.ReadFile(feed, name))(t), key) }
	runs, day := make(map[string]bool), date.Format(basicDate)
	for _, r := range rows("calendar.txt", "service_id") {
		runs[r["service_id"]] = r[strings.ToLower(date.Weekday().String())] == "1" && r["start_date"] <= day && day <= r["end_date"]
	}
	for _, r := range rows("calendar_dates.txt", "service_id") {
		if r["date"] == day {
			runs[r["service_id"]] = r["exception_type"] == "1"
		}
	}
	original := make(map[string]string)
	blocks, calls = make(map[string]string), make(map[string][]record)
	for _, r := range rows("trips.txt", "trip_id") {
		if runs[r["service_id"]] {
			id := r["trip_id"]
			if !strings.HasPrefix(id, "partita") {
				id, _, _ = strings.Cut(id, "-")
			}
			original[r["trip_id"]], blocks[id] = id, r["block_id"]
		}
	}
	for _, r := range rows("stop_times.txt", "trip_id") {
		if id := original[r["trip_id"]]; id != "" {
			calls[id] = append(calls[id], record{"in": r["arrival_time"], "out": r["departure_time"], "at": r["stop_id"]})
		}
	}
	for _, r := range rows("transfers.txt", "transfer_type") {
		if from, to := original[r["from_trip_id"]], original[r["to_trip_id"]]; from != "" && to != "" {
			links = append(links, from+" "+to)
		}
	}
	return blocks, calls, links
}

// checkBlocksOn fails if two trips of a block overlap, or if linked trips are in different blocks.
func checkBlocksOn(t *testing.T, feed fs.FS, date time.Time) {
	t.Helper()
	blocks, calls, links := dayOfFeed(t, feed, date)
	for a, x := range calls {
		for b, y := range calls {
			sharesACall := maps.Equal(record{"in": x[1]["in"], "out": x[1]["out"]}, record{"in": y[0]["in"], "out": y[0]["out"]})
			isFirst := x[0]["in"]+x[1]["out"] <= y[0]["in"]+y[1]["out"]
			if a != b && blocks[a] != "" && blocks[a] == blocks[b] && isFirst && x[1]["out"] > y[0]["in"] && !sharesACall {
				t.Fatalf("%s and %s overlap in %s on %v", a, b, blocks[a], date)
			}
		}
	}
	for _, link := range links {
		if from, to, _ := strings.Cut(link, " "); blocks[from] != blocks[to] {
			t.Fatalf("the link %s is broken on %v", link, date)
		}
	}
}

func TestAPublishedFeedNeverOverlapsOrChangesRidersTimes(t *testing.T) {
	testkit.Seeded(t, 25, func(t *testing.T, random *rand.Rand) {
		feed := randomFeed(random)
		var plans []Plan
		for _, date := range []time.Time{tuesday, friday, saturday}[random.IntN(2) : 2+random.IntN(2)] {
			plans = append(plans, planOf(t, feed, date, ""))
		}
		period := testkit.Pick(random, Period{}, Period{From: tuesday, To: tuesday.AddDate(0, 0, 30)})
		var packed bytes.Buffer
		testkit.Must(ExportGTFS(t.Context(), &packed, feed, plans, period))(t)
		published := testkit.Must(zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len())))(t)
		for date := tuesday.AddDate(0, 0, -5); date.Month() < time.June; date = date.AddDate(0, 0, 1) {
			oldBlocks, oldCalls, oldLinks := dayOfFeed(t, feed, date)
			blocks, calls, links := dayOfFeed(t, published, date)
			if !reflect.DeepEqual(calls, oldCalls) || !slices.Equal(links, oldLinks) || !period.holds(date) && !maps.Equal(blocks, oldBlocks) {
				t.Fatalf("%v has %v %v %v, and had %v %v %v", date, blocks, calls, links, oldBlocks, oldCalls, oldLinks)
			}
			checkBlocksOn(t, published, date)
		}
		for _, plan := range plans {
			blocks, _, _ := dayOfFeed(t, published, testkit.Must(ParseDate(plan.Instance.Date))(t))
			owner := make(map[string]string)
			for _, bus := range plan.Schedule.Buses {
				for k, trips := range bus.Blocks {
					for _, id := range trips {
						own := fmt.Sprint(bus.ID, ":", k)
						owner[blocks[id]] = cmp.Or(owner[blocks[id]], own)
						if !strings.HasPrefix(blocks[id], "partita-") || owner[blocks[id]] != own {
							t.Fatalf("on %s trip %s has the block %q", plan.Instance.Date, id, blocks[id])
						}
					}
				}
			}
		}
	})
}

func TestASeasonNeverOverlapsOnceItIsMerged(t *testing.T) {
	testkit.Seeded(t, 15, func(t *testing.T, random *rand.Rand) {
		feed, week := randomFeed(random), Week{}
		for _, date := range []time.Time{tuesday, saturday} {
			week.Days = append(week.Days, Rostered{planOf(t, feed, date, ""), map[time.Weekday]map[string]string{date.Weekday(): nil}})
		}
		files, _, err := ExportSeason(t.Context(), feed, week, Period{})
		testkit.NoError(t, err)
		export := make(map[string][]byte)
		for _, file := range files {
			export[file.Name] = written(t, file)
		}
		whole := merged(t, feed, export)
		whole["transfers.txt"] = feed["transfers.txt"]
		for day := range 30 {
			checkBlocksOn(t, whole, tuesday.AddDate(0, 0, day))
		}
	})
}

func TestATripIsSplitOnlyWhereNoOneBlockServes(t *testing.T) {
	feed := withFridays(t)
	plans := []Plan{planOf(t, feed, tuesday, vcsp.KeepBlocks), cutUp(t, planOf(t, feed, friday, vcsp.KeepBlocks))}
	var packed bytes.Buffer
	notes := testkit.Must(ExportGTFS(t.Context(), &packed, feed, plans, Period{}))(t)
	published := testkit.Must(zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len())))(t)
	morning, afternoon, copies := 0, 0, 0
	for _, trip := range plans[0].Instance.Trips {
		if trip.Block == "A" && trip.Stops[0].Time > 12*60 {
			afternoon++
		} else if trip.Block == "A" {
			morning++
		}
	}
	for _, trip := range testkit.Must(Import(t.Context(), published, Options{Date: friday}))(t).Instance.Trips {
		if strings.HasSuffix(trip.ID, "-2") {
			copies++
		}
	}
	if copies != min(morning, afternoon) || !strings.Contains(fmt.Sprint(notes), "service is split") {
		t.Errorf("%d trips are split, of %d and %d, and the notes are %q", copies, morning, afternoon, notes)
	}
}

func TestAFeedInAnotherEncodingIsPublishedInUTF8(t *testing.T) {
	files := fstest.MapFS{}
	for _, entry := range testkit.Must(os.ReadDir("../examples/feed"))(t) {
		text := testkit.Must(os.ReadFile("../examples/feed/" + entry.Name()))(t)
		files[entry.Name()] = &fstest.MapFile{Data: bytes.ReplaceAll(text, []byte("Market"), []byte("Tr\x9enice"))}
	}
	opts := Options{Date: testkit.Must(ParseDate("2025-03-04"))(t)}
	_, err := Import(t.Context(), files, opts)
	testkit.ErrorWith(t, err, "line ", "--encoding")
	feed := testkit.Must(WithEncoding(files, "windows-1250"))(t)
	in := testkit.Must(Import(t.Context(), feed, opts))(t).Instance
	plans := []Plan{{in, testkit.Must(vcsp.Solve(t.Context(), in, vcsp.SolveOptions{Gap: 0.5}))(t).Schedule}}
	var packed bytes.Buffer
	testkit.Must(ExportGTFS(t.Context(), &packed, feed, plans, Period{}))(t)
	published := testkit.Must(zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len())))(t)
	places := fmt.Sprint(testkit.Must(Import(t.Context(), published, opts))(t).Instance.Places)
	if !strings.Contains(places, "Tržnice") {
		t.Errorf("the places are %s", places)
	}
}
