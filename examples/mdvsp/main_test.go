package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/partita-solver/partita/examples/internal/program"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// day is an instance's numbers, as they stand in its file.
type day []int

func readDay(r io.Reader) (d day, err error) {
	text, err := io.ReadAll(r)
	for word := range strings.FieldsSeq(string(text)) {
		number, _ := strconv.Atoi(word)
		d = append(d, number)
	}
	return d, err
}

func (d day) costOf(r route) (cost float64) {
	places := []int{r.Depot}
	for _, trip := range r.Trips {
		places = append(places, d[0]+trip)
	}
	for k, from := range places {
		price := d[2+d[0]+from*(d[0]+d[1])+places[(k+1)%len(places)]]
		if cost += float64(price); price < 0 {
			return math.Inf(1)
		}
	}
	return cost
}

func (d day) costOfFile(t *testing.T, path string) (cost float64) {
	t.Helper()
	var routes []route
	testkit.NoError(t, json.Unmarshal(testkit.Must(os.ReadFile(path))(t), &routes))
	buses, runs := slices.Clone(d[2:2+d[0]]), make([]int, d[1])
	for _, r := range routes {
		buses[r.Depot], cost = buses[r.Depot]-1, cost+d.costOf(r)
		for _, trip := range r.Trips {
			runs[trip]++
		}
	}
	if slices.Min(buses) < 0 || slices.Min(runs) != 1 || slices.Max(runs) != 1 {
		t.Fatalf("%s has too many buses, or does not run each trip once", path)
	}
	return cost
}

func TestSmallDaysEqualCBC(t *testing.T) {
	const depots, trips = 2, 8
	testkit.Seeded(t, 10, func(t *testing.T, random *rand.Rand) {
		d, side, columns := day{depots, trips, 2, trips}, spp.Side{Rows: []spp.SideRow{{Upper: 2}, {Upper: trips}}}, []spp.Column{}
		for from := range depots + trips {
			for to := range depots + trips {
				switch {
				case (from < depots) != (to < depots):
					d = append(d, 500+random.IntN(100))
				case depots <= from && from < to && random.IntN(2) == 0:
					d = append(d, random.IntN(100))
				default:
					d = append(d, -1)
				}
			}
		}
		for code := depots; code < depots<<trips; code++ {
			r, column := route{Depot: code % depots}, spp.Column{Side: []spp.Entry{{Row: int32(code % depots), Value: 1}}}
			for trip := range trips {
				if code/depots>>trip&1 == 1 {
					r.Trips, column.Tasks = append(r.Trips, trip), append(column.Tasks, int32(trip))
				}
			}
			if column.Cost = d.costOf(r); !math.IsInf(column.Cost, 1) {
				columns = append(columns, column)
			}
		}
		var out strings.Builder
		t.Chdir(t.TempDir())
		testkit.NoError(t, os.WriteFile("day.inp", []byte(strings.Trim(fmt.Sprint(d), "[]")), 0o644))
		testkit.NoError(t, program.Run(t.Context(), strings.Fields("-time-limit 1h -o routes.json day.inp"), &out, parse))
		testkit.NoError(t, program.Run(t.Context(), strings.Fields("-relax day.inp"), &out, parse))
		relaxed := fmt.Sprintf("optimal, lower bound %.2f", testkit.Direct(t, trips, side, columns, false))
		if want := testkit.Direct(t, trips, side, columns, true); d.costOfFile(t, "routes.json") != want || !strings.Contains(out.String(), relaxed) {
			t.Errorf("want %v and %s, and it says\n%s", want, relaxed, &out)
		}
	})
}

func TestTheRecordBeatsTheBestKnown(t *testing.T) {
	if cost := testkit.Must(program.Read(testkit.Shared(t, "data/mdvsp/m4n1000s0.inp.gz"), readDay))(t).costOfFile(t, "records/m4n1000s0.json"); cost >= 2516247 {
		t.Errorf("it costs %v", cost)
	}
}

func TestBadInstancesAreRefused(t *testing.T) {
	for text, want := range map[string]string{"": "must begin", "1 x": `number 2 is "x"`, "1 1 1 -1 5": "call for 7"} {
		_, err := parse(strings.NewReader(text))
		testkit.ErrorWith(t, err, want)
	}
}

func FuzzInstance(f *testing.F) {
	f.Add("1 2 2 -1 5 6 7 -1 1 8 -1 -1")
	f.Fuzz(func(t *testing.T, text string) {
		problem, err := parse(strings.NewReader(text))
		if err != nil || problem.Model.Tasks > 8 {
			return
		}
		duals := spp.Duals{Tasks: slices.Repeat([]float64{100}, problem.Model.Tasks), Side: make([]float64, len(problem.Model.Side.Rows))}
		for _, column := range testkit.Must(problem.Model.Oracle.Price(t.Context(), pricing.Request{Duals: duals}))(t).Columns {
			if r := problem.Describe(column); len(r.Trips) != len(column.Tasks) || column.Cost < problem.Model.MinCost {
				t.Errorf("%v is described as %v", column, r)
			}
		}
	})
}
