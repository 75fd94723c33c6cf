package gtfs

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp"
)

var friday, saturday = tuesday.AddDate(0, 0, 3), tuesday.AddDate(0, 0, 4)

// exampleFeed adds some text to its files.
func exampleFeed(t *testing.T, more map[string]string) fstest.MapFS {
	t.Helper()
	files := make(fstest.MapFS)
	for _, entry := range testkit.Must(os.ReadDir("../examples/feed"))(t) {
		text := testkit.Must(os.ReadFile("../examples/feed/" + entry.Name()))(t)
		files[entry.Name()] = &fstest.MapFile{Data: append(text, more[entry.Name()]...)}
	}
	return files
}

// withFridays has a late trip that one bus runs after the last of every weekday.
func withFridays(t *testing.T) fstest.MapFS {
	t.Helper()
	return exampleFeed(t, map[string]string{
		"calendar.txt": "friday,0,0,0,0,1,0,0,20250101,20251231\n", "trips.txt": "r1,friday,late,A,Late\n",
		"stop_times.txt": "late,19:15:00,19:15:00,bay1,1\nlate,19:40:00,19:40:00,market,2\n",
	})
}

func planOf(t *testing.T, feed fs.FS, date time.Time, planning vcsp.Planning) Plan {
	t.Helper()
	in := testkit.Must(Import(t.Context(), feed, Options{Date: date}))(t).Instance
	return Plan{in, testkit.Must(vcsp.Solve(t.Context(), in, vcsp.SolveOptions{Gap: 0.2, Planning: planning}))(t).Schedule}
}

// cutUp has the instance's block A in two.
func cutUp(t *testing.T, p Plan) Plan {
	t.Helper()
	for k, trip := range p.Instance.Trips {
		if trip.Block == "A" && trip.Stops[0].Time > 12*60 {
			p.Instance.Trips[k].Block = "A2"
		}
	}
	return Plan{p.Instance, testkit.Must(vcsp.Solve(t.Context(), p.Instance, vcsp.SolveOptions{Gap: 0.2, Planning: vcsp.KeepBlocks}))(t).Schedule}
}

func TestTheKindsOfDayHaveTheirDates(t *testing.T) {
	var got []string
	for _, kind := range testkit.Must(Import(t.Context(), withFridays(t), Options{Date: tuesday}))(t).Days {
		got = append(got, fmt.Sprint(kind.Trips, ": ", kind))
	}
	if want := []string{
		"32: Monday to Thursday from 2025-01-01 to 2025-12-31, 208 dates; not 2025-12-25",
		"10: Saturday, Sunday from 2025-01-04 to 2025-12-28, 105 dates; also Thu 2025-12-25",
		"33: Friday from 2025-01-03 to 2025-12-26, 52 dates",
	}; !slices.Equal(got, want) {
		t.Errorf("they are %q", got)
	}
	_, err := Import(t.Context(), withFridays(t), Options{Routes: []string{"2"}})
	testkit.ErrorWith(t, err, "--date 2025-01-01  12 trips, Monday to Friday")
}

func TestAPublishedFeedHasTheBlocksOfEachDay(t *testing.T) {
	feed := withFridays(t)
	plans := []Plan{planOf(t, feed, tuesday, vcsp.KeepBlocks), planOf(t, feed, friday, vcsp.KeepBlocks), planOf(t, feed, saturday, "")}
	var packed bytes.Buffer
	testkit.Must(ExportGTFS(t.Context(), &packed, feed, plans, Period{}))(t)
	published := testkit.Must(zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len())))(t)
	for name, file := range feed {
		if same := bytes.Equal(testkit.Must(fs.ReadFile(published, name))(t), file.Data); same == (name == "trips.txt") {
			t.Errorf("%s is as it was: %v", name, same)
		}
	}
	for _, plan := range plans {
		blocks := make(map[string][]string)
		for _, trip := range testkit.Must(Import(t.Context(), published, Options{Date: testkit.Must(ParseDate(plan.Instance.Date))(t)}))(t).Instance.Trips {
			blocks[trip.Block] = append(blocks[trip.Block], trip.ID)
		}
		for _, bus := range plan.Schedule.Buses {
			for _, want := range bus.Blocks {
				if !slices.ContainsFunc(keys(blocks), func(id string) bool { return slices.Equal(blocks[id], want) }) {
					t.Errorf("on %s no block is %v", plan.Instance.Date, want)
				}
			}
		}
	}
	_, err := ExportGTFS(t.Context(), &packed, awkward(), []Plan{planOf(t, awkward(), tuesday, "")}, Period{})
	testkit.ErrorWith(t, err, `"often@08:`, "frequencies.txt")
}

func TestASeasonHasEachDateOnceAndNoIDTwice(t *testing.T) {
	feed := withFridays(t)
	rostered := func(plan Plan, weekdays ...time.Weekday) Rostered {
		r := Rostered{plan, make(map[time.Weekday]map[string]string)}
		for _, weekday := range weekdays {
			r.Lines[weekday] = map[string]string{"D1": "L1"}
		}
		return r
	}
	weekend := planOf(t, feed, saturday, "")
	week := []Rostered{
		rostered(planOf(t, feed, tuesday, vcsp.KeepBlocks), 1, 2, 3, 4), rostered(cutUp(t, planOf(t, feed, friday, vcsp.KeepBlocks)), 5),
		rostered(weekend, 6), rostered(weekend, 0),
	}
	files, notes, err := ExportSeason(t.Context(), feed, Week{Days: week}, Period{})
	testkit.NoError(t, err)
	keyColumns := map[string][]int{
		"calendar_dates_supplement.txt": {1}, "trips_supplement.txt": {0}, "stops_supplement.txt": {0}, "stop_times_supplement.txt": {0, 1},
		"routes_supplement.txt": {0}, "run_events.txt": {0, 1, 2}, "vehicles.txt": {0}, "vehicle_assignments.txt": {0, 1, 3}, "employee_run_dates.txt": {0},
	}
	sizes := make(map[string]int)
	for _, file := range files {
		seen := make(map[string]bool)
		for _, row := range file.Rows[1:] {
			key := ""
			for _, column := range keyColumns[file.Name] {
				key += row[column] + " "
			}
			sizes[file.Name]++
			if seen[key] {
				t.Errorf("%s has %s twice", file.Name, key)
			}
			seen[key] = true
		}
	}
	told := strings.Join(notes, " ")
	if sizes["calendar_dates_supplement.txt"] != 365 || sizes["employee_run_dates.txt"] != 364 ||
		!strings.Contains(told, "Thu 2025-12-25") || !strings.Contains(told, "different blocks") {
		t.Errorf("the sizes are %v, and the notes %q", sizes, notes)
	}
	_, notes, _ = ExportSeason(t.Context(), feed, Week{Days: []Rostered{week[0], week[2]}}, Period{})
	if !strings.Contains(fmt.Sprint(notes), "get no runs: Friday") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestDetailsHaveHeadsignsAndTimepoints(t *testing.T) {
	feed := withFridays(t)
	details := testkit.Must(ReadDetails(t.Context(), feed, planOf(t, feed, friday, "").Instance))(t)[0]
	if got := fmt.Sprint(len(details.Dates), details.Trips["1-0600"]); got != "52 {Hospital via Market [{Market 380 }] [Station bay 1 Market Hospital]}" {
		t.Errorf("they are %s", got)
	}
	var calls []call
	for k := range 21 {
		calls = append(calls, call{stop: &stop{id: fmt.Sprint(k)}, arrival: 60 * k, departure: 60 * k})
	}
	if got := fmt.Sprint(timepoints(calls, 0)); got != "[{8 8 } {16 16 }]" {
		t.Errorf("with every stop timed, they are %s", got)
	}
}
