package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/partita-solver/partita/examples/internal/program"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// costOf follows a bus by the problem's own rules, and gives +Inf for one that breaks them.
func (in *instance) costOf(b bus) float64 {
	home := in.Depots[b.Depot]
	place, clock, energy, cost := home, in.Day[0], in.Battery, in.BusCost
	for k, station := range b.Charges {
		goal, via := trip{From: home, Start: in.Day[1]}, place
		if k < len(b.Trips) {
			goal = in.Trips[b.Trips[k]]
		}
		if station != nil {
			via = in.Stations[*station]
		}
		there, onward := in.distance(place, via), in.distance(via, goal.From)
		spare, onArrival := goal.Start-clock-there-onward, energy-there
		if energy = onArrival; station != nil {
			energy = min(in.Battery, energy+spare/in.MinutesPerEnergy)
		}
		if energy -= onward + goal.Energy; min(spare, onArrival, energy) < -1e-6 {
			return math.Inf(1)
		}
		place, clock, cost = goal.To, goal.End, cost+there+onward
	}
	return cost
}

func (in *instance) costOfFile(t *testing.T, path string) (cost float64) {
	t.Helper()
	var buses []bus
	testkit.NoError(t, json.Unmarshal(testkit.Must(os.ReadFile(path))(t), &buses))
	runs := make([]int, len(in.Trips))
	for _, b := range buses {
		cost += in.costOf(b)
		for _, trip := range b.Trips {
			runs[trip]++
		}
	}
	if slices.Min(runs) != 1 || slices.Max(runs) != 1 {
		t.Fatalf("%s does not run each trip once", path)
	}
	return cost
}

// leastCost tries every choice of stations for the ways that have none yet.
func (in *instance) leastCost(b bus) float64 {
	if len(b.Charges) > len(b.Trips) || math.IsInf(in.costOf(b), 1) {
		return in.costOf(b)
	}
	least := in.leastCost(bus{b.Depot, b.Trips, append(b.Charges, nil)})
	for station := range in.Stations {
		least = min(least, in.leastCost(bus{b.Depot, b.Trips, append(b.Charges, &station)}))
	}
	return least
}

func randomInstance(random *rand.Rand, trips int) *instance {
	in := &instance{
		Depots: []int{0, 1}, Stations: []int{0, 2, 3}, BusCost: 300, Battery: 90, MinutesPerEnergy: 2,
		Day: [2]float64{0, 1440},
	}
	for range 8 {
		in.Places = append(in.Places, [2]float64{20 * random.Float64(), 20 * random.Float64()})
	}
	for k := range trips {
		start := 100 + 60*float64(k) + 20*random.Float64()
		end, energy := start+20+30*random.Float64(), 15+15*random.Float64()
		in.Trips = append(in.Trips, trip{random.IntN(8), random.IntN(8), start, end, energy})
	}
	return in
}

func TestSmallDaysEqualCBC(t *testing.T) {
	const trips = 8
	testkit.Seeded(t, 12, func(t *testing.T, random *rand.Rand) {
		in, columns := randomInstance(random, trips), []spp.Column{}
		for code := 2; code < 2<<trips; code++ {
			b, column := bus{Depot: code % 2}, spp.Column{}
			for trip := range trips {
				if code/2>>trip&1 == 1 {
					b.Trips, column.Tasks = append(b.Trips, trip), append(column.Tasks, int32(trip))
				}
			}
			if column.Cost = in.leastCost(b); !math.IsInf(column.Cost, 1) {
				columns = append(columns, column)
			}
		}
		var out strings.Builder
		t.Chdir(t.TempDir())
		testkit.NoError(t, os.WriteFile("day.json", testkit.Must(json.Marshal(in))(t), 0o644))
		testkit.NoError(t, program.Run(t.Context(), strings.Fields("-time-limit 1h -o buses.json day.json"), &out, parse))
		testkit.NoError(t, program.Run(t.Context(), strings.Fields("-relax day.json"), &out, parse))
		relaxed := fmt.Sprintf("optimal, lower bound %.2f", testkit.Direct(t, trips, spp.Side{}, columns, false))
		want := testkit.Direct(t, trips, spp.Side{}, columns, true)
		if math.Abs(in.costOfFile(t, "buses.json")-want) > 1e-6 || !strings.Contains(out.String(), relaxed) {
			t.Errorf("want %v and %s, and it says\n%s", want, relaxed, &out)
		}
	})
}

func TestTheGuessIsTheDualOfALeastAssignment(t *testing.T) {
	const size = 6
	testkit.Seeded(t, 30, func(t *testing.T, random *rand.Rand) {
		costs, least := make([][]float64, size), math.Inf(1)
		for k := range size * size {
			costs[k/size] = append(costs[k/size], float64(random.IntN(20)))
		}
		rows, columns := assign(costs)
		for _, order := range combin.Permutations(size, size) {
			cost := 0.0
			for row, column := range order {
				if cost += costs[row][column]; costs[row][column] < rows[row]+columns[column] {
					t.Fatalf("the duals %v and %v are above %v", rows, columns, costs)
				}
			}
			least = min(least, cost)
		}
		if got := floats.Sum(rows) + floats.Sum(columns); got != least {
			t.Errorf("the duals prove %v, want %v", got, least)
		}
	})
}

func TestTheRecordsBeatThePublishedCosts(t *testing.T) {
	for name, published := range map[string]float64{
		"D4_S8_C200_11": 392543, "D8_S16_C300_16": 493769, "D4_S8_C500_11": 835581, "D4_S8_C500_14": 826230,
		"D8_S16_C500_16": 815278,
	} {
		in := testkit.Must(program.Read(testkit.Shared(t, "data/evsp/"+name+".json.gz"), read))(t)
		if cost := in.costOfFile(t, "records/"+name+".json"); cost >= published {
			t.Errorf("%s costs %v", name, cost)
		}
	}
}

const smallest = `{"places": [[0, 0], [3, 4]], "depots": [0], "stations": [1], "bus_cost": 9, "battery": 20,
	"minutes_per_energy": 1, "day": [0, 99], "trips": [{"from": 0, "to": 1, "start": 5, "end": 9, "energy": 18}]}`

func TestBadInstancesAreRefused(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{`"depots": [0]`, `"depots": []`, "needs trips and depots"}, {`[1]`, `[2]`, "one of the 2 places"},
		{`20`, `0`, "must be positive"}, {`"end": 9`, `"end": 5`, "trips[0]"}, {`[3, 4]`, `[3, 4e99]`, "beyond"},
	} {
		_, err := parse(strings.NewReader(strings.Replace(smallest, c.old, c.new, 1)))
		testkit.ErrorWith(t, err, c.want)
	}
}

func FuzzInstance(f *testing.F) {
	f.Add(smallest)
	f.Fuzz(func(t *testing.T, text string) {
		problem, err := parse(strings.NewReader(text))
		if err != nil || problem.Model.Tasks > 8 {
			return
		}
		in := testkit.Must(read(strings.NewReader(text)))(t)
		duals := spp.Duals{Tasks: slices.Repeat([]float64{100}, problem.Model.Tasks), Side: []float64{0}}
		for _, column := range testkit.Must(problem.Model.Oracle.Price(t.Context(),
			pricing.Request{Duals: duals}))(t).Columns {
			if b := problem.Describe(column); math.Abs(in.costOf(b)-column.Cost) > 1e-9*column.Cost {
				t.Errorf("%v is described as %v", column, b)
			}
		}
	})
}
