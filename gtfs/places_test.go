package gtfs

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/geo"
	"github.com/partita-solver/partita/internal/testkit"
)

// street has a trip between each pair of stops that are named, at their kilometres north of the equator.
func street(t *testing.T, opts Options, kilometres map[string]float64, trips ...string) *Imported {
	t.Helper()
	text := "trip,stop,time,lat,lon\n"
	for k, ends := range trips {
		for end, name := range strings.Fields(ends) {
			text += fmt.Sprintf("t%d,%s,%d:00,%.6f,1\n", k, name, 5+3*k+2*end, kilometres[name]/geo.KilometresInDegree)
		}
	}
	return testkit.Must(ImportCSV(strings.NewReader(text), opts))(t)
}

func (i *Imported) drive(from, to string) int {
	return i.Instance.Drive[slices.Index(i.Instance.Locations, from)][slices.Index(i.Instance.Locations, to)]
}

func TestStopsAFewStepsApartBecomeOnePlace(t *testing.T) {
	at := map[string]float64{"bay1": 0, "bay2": 0.05, "down": 5, "kerb": 5.1, "next": 5.2}
	trips := []string{"bay1 down", "kerb bay2", "bay1 down", "next bay2"}
	if told := strings.Join(street(t, Options{}, at, trips...).Assumptions, " "); !strings.Contains(told, "at least 3 short empty drives") {
		t.Errorf("it says %s", told)
	}
	got := street(t, Options{MergeMetres: 150, Drive: TravelTimes{{"bay1", "bay2"}: 1, {"bay2", "kerb"}: 14}}, at, trips...)
	if places := fmt.Sprint(got.Instance.Locations); places != "[bay1 down next]" || got.drive("bay1", "down") != 14 || got.drive("bay1", "bay1") != 0 {
		t.Errorf("the places are %s, with the drives %v", places, got.Instance.Drive)
	}
}

func TestEstimatesFollowTheGivenTimes(t *testing.T) {
	at, trips := map[string]float64{"a": 0, "b": 2, "c": 6, "d": 10, "e": 20, "f": 24, "g": 0.1}, []string{"a b", "c d", "e f", "g f"}
	for name, c := range map[string]struct {
		opts     Options
		from, to string
		want     int
	}{
		"the usual pace":                 {Options{}, "a", "d", 29},
		"a hop":                          {Options{}, "a", "g", 1},
		"a speed":                        {Options{Speed: 39}, "a", "d", 20},
		"one time scales the pace":       {Options{Drive: TravelTimes{{"d", "e"}: 58}}, "a", "d", 58},
		"a line through several":         {Options{Drive: TravelTimes{{"a", "b"}: 11, {"a", "c"}: 17, {"a", "d"}: 23, {"b", "e"}: 35}}, "c", "e", 29},
		"no slower than a farther place": {Options{Speed: 25, Drive: TravelTimes{{"a", "f"}: 45}}, "a", "e", 45},
	} {
		if got := street(t, c.opts, at, trips...).drive(c.from, c.to); got < c.want || got > c.want+1 {
			t.Errorf("%s: it takes %d minutes, want %d", name, got, c.want)
		}
	}
}

func TestAMistypedTimeDoesNotMoveTheFit(t *testing.T) {
	var drives []drive
	for k := range 12 {
		drives = append(drives, drive{float64(1 + k), 6 + 2.7*float64(1+k)})
	}
	drives[9].minutes = 9999
	if got := fit(drives); math.Abs(got.fixed-6)+math.Abs(got.perKilometre-2.7) > 1e-9 {
		t.Errorf("the pace is %v", got)
	}
}
