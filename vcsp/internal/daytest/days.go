// Package daytest makes days for tests, and solves small ones by enumeration.
package daytest

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Plain returns a few trips under unusual rules of the first format: up to four pieces,
// asymmetric matrices, links of no length, tight minimums, and costs from 0 to 1e9.
func Plain(random *rand.Rand) *timetable.Day {
	day := &timetable.Day{Places: []timetable.Place{{Name: "depot", Relief: true, Rest: true}, {Name: "a", Relief: true, Rest: true}, {Name: "b", Relief: true, Rest: true}}}
	matrix := func() (rows [][]int) {
		for from := range day.Places {
			row := []int{5 * random.IntN(4), 5 * random.IntN(4), 5 * random.IntN(4)}
			row[from] = 0
			rows = append(rows, row)
		}
		return rows
	}
	day.Drive = matrix()
	day.Walk = testkit.Pick(random, day.Drive, matrix())
	for k := range 2 + random.IntN(5) {
		trip, time := timetable.Trip{ID: fmt.Sprint("t", k), Block: testkit.Pick(random, "", "x", "y"), MinLayover: -1, Fleets: []int32{0}}, 5*random.Int32N(40)
		for range 2 + random.IntN(2) {
			trip.Stops = append(trip.Stops, timetable.Stop{Place: random.Int32N(3), Time: time})
			time += 5 + 5*random.Int32N(6)
		}
		day.Trips = append(day.Trips, trip)
	}
	if a, b := &day.Trips[0], &day.Trips[1]; random.IntN(3) == 0 && b.First().Time >= a.Last().Time+15 {
		a.Next = b.ID
	}
	const never = timetable.Never
	pick := func(choices ...int32) int32 { return testkit.Pick(random, choices...) }
	day.Rules = timetable.Rules{
		Layover: timetable.Span{Min: pick(0, 0, 5), Max: pick(10, 40, 90)}, SignOn: pick(0, 7), SignOff: pick(0, 3), RestLayover: never,
		MaxBuses: never, MaxDuties: never,
	}
	for k := range 1 + random.IntN(3) {
		pieces := pick(1, 1, 1, 1, 2, 2, 2, 3, 4)
		t := timetable.DutyType{
			Name: fmt.Sprint("type", k), Pieces: timetable.Span{Min: pieces, Max: pieces}, Piece: timetable.Span{Min: pick(0, 0, 10, 25), Max: pick(30, 60, 150)},
			Work: timetable.Span{Max: pick(50, 100, 300)}, Spread: timetable.Span{Max: pick(90, 150, 700)}, MaxDriving: never,
			Start: timetable.Always, End: timetable.Always, Quota: NoQuota, MaxLineChanges: never,
		}
		if pieces > 1 {
			t.Break = timetable.Span{Min: pick(1, 10), Max: pick(15, 60)}
		}
		day.Rules.DutyTypes = append(day.Rules.DutyTypes, t)
	}
	cost := func(choices ...float64) float64 { return testkit.Pick(random, choices...) }
	day.Costs = timetable.Costs{Bus: cost(0, 30, 5e4, 1e6, 1e9), Duty: cost(0, 100, 5e4, 1e6, 1e9), WorkMinute: cost(0, 1, 0.25), DeadheadMinute: cost(0, 2), SpreadMinute: cost(0, 0.5)}
	day.Fleets = []timetable.Fleet{{MaxBuses: never, BusCost: day.Costs.Bus}}
	switch kind := &day.Rules.DutyTypes[0]; random.IntN(12) {
	case 0:
		day.Rules.MaxBuses = 1 + random.Int32N(4)
	case 1:
		kind.Count.Min = 1 + random.Int32N(3)
	case 2:
		kind.Count.Max = random.Int32N(4)
	case 3:
		kind.MinShare = 0.5
	case 4:
		kind.MaxShare = 0.4
	}
	return day
}

// Odd returns a plain day, or one with some of each rule of an agreement.
func Odd(random *rand.Rand) *timetable.Day {
	day := Plain(random)
	if random.IntN(3) == 0 {
		return day
	}
	const never = timetable.Never
	pick := func(choices ...int32) int32 { return testkit.Pick(random, choices...) }
	rules := &day.Rules
	day.Costs.Bus, day.Costs.Duty, day.Costs.LineChange = min(day.Costs.Bus, 900), min(day.Costs.Duty, 300), float64(pick(0, 15))
	day.Fleets[0].BusCost = day.Costs.Bus
	day.Places[1].Relief, day.Places[1].Rest, day.Places[2].Rest = random.IntN(4) > 0, random.IntN(2) > 0, random.IntN(3) > 0
	rules.LayoverPercent, rules.KeepLines, rules.RestLayover = float64(pick(0, 0, 12)), random.IntN(6) == 0, pick(never, 0, 10, 20)
	for k := range day.Trips {
		day.Trips[k].Line, day.Trips[k].MinLayover = testkit.Pick(random, "1", "2"), pick(-1, -1, -1, 0, 10)
	}
	if random.IntN(2) == 0 {
		rules.ContinuousDriving = &timetable.Continuous{Max: pick(35, 50, 80), Patterns: testkit.Pick(random, [][]int32{{15}}, [][]int32{{30}, {5, 10}}, [][]int32{{10, 5, 5}})}
	}
	if random.IntN(2) == 0 {
		rules.Meal = &timetable.Meal{AfterSpread: pick(60, 100), Length: pick(5, 20), Begins: timetable.Span{Min: pick(0, 25), Max: pick(50, 120, never)}}
	}
	if len(rules.DutyTypes) == 1 {
		rules.DutyTypes[0].MaxShare = 1
	}
	rules.MaxDuties = pick(never, never, never, 4)
	for k := range rules.DutyTypes {
		t := &rules.DutyTypes[k]
		t.Rest = rules.Rest
		t.Pieces.Min, t.Work.Min, t.Spread.Min, t.MaxDriving, t.Cost = pick(1, 1, t.Pieces.Max), pick(0, 0, 25), pick(0, 0, 0, 50), pick(never, 45, 90), float64(pick(0, 60))
		t.Start, t.End = timetable.Span{Min: pick(-never, -never, 30), Max: pick(never, never, 170)}, timetable.Span{Min: pick(-never, -never, 60), Max: pick(never, never, 220)}
		t.Pay = timetable.Pay{
			Minute: testkit.Pick(random, 0, 1, 2.5), Guarantee: pick(0, 40, 90),
			Overtime:      testkit.Pick(random, nil, []timetable.Premium{{After: 50, Extra: 0.5}, {After: 80, Extra: 1}}),
			SpreadPremium: testkit.Pick(random, nil, []timetable.Premium{{After: 70, Extra: 0.25}}),
			Breaks:        testkit.Pick(random, nil, []timetable.BreakPay{{Share: 1}, {From: 15}}, []timetable.BreakPay{{From: 5, Minutes: 20}, {From: 25, Share: 0.5}}),
		}
	}
	if random.IntN(2) == 0 {
		addClauses(random, day)
	}
	return day
}

// WithFleets gives a day two or three fleets, at one depot or two, and its trips a choice of them.
func WithFleets(random *rand.Rand, day *timetable.Day) *timetable.Day {
	day.Fleets, day.Trips = nil, day.Trips[:min(len(day.Trips), 4)]
	for k := range 2 + random.IntN(2) {
		fleet := timetable.Fleet{
			Name: fmt.Sprint("fleet", k), Depot: random.Int32N(2), MaxBuses: testkit.Pick(random, timetable.Never, timetable.Never, 0, 1, 2),
			BusCost: testkit.Pick(random, day.Costs.Bus, day.Costs.Bus, 70),
		}
		day.Fleets, day.Places[fleet.Depot].Relief, day.Places[fleet.Depot].Rest = append(day.Fleets, fleet), true, true
	}
	for k := range day.Trips {
		if day.Trips[k].Fleets = testkit.Pick(random, []int32{0}, []int32{1}, []int32{0, 1, 2}, []int32{0, 1, 2}); k == 1 && day.Trips[0].Next != "" {
			day.Trips[k].Fleets = day.Trips[0].Fleets
		}
		day.Trips[k].Fleets = day.Trips[k].Fleets[:min(len(day.Trips[k].Fleets), len(day.Fleets))]
	}
	return day
}

// Duals returns random prices, which forbid some tasks now and then.
func Duals(random *rand.Rand, n *network.Network) spp.Duals {
	scale := n.Day.Costs.Duty/4 + 40
	duals := spp.Duals{Tasks: make([]float64, n.Tasks()), Side: make([]float64, n.Rows.Count())}
	forbidden := testkit.Pick(random, 0, 0.2)
	for task := range duals.Tasks {
		if duals.Tasks[task] = scale * (random.NormFloat64() + 0.5); random.Float64() < forbidden {
			duals.Tasks[task] = math.Inf(-1)
		}
	}
	for row := range duals.Side {
		duals.Side[row] = scale * random.NormFloat64()
	}
	for k := range n.Rows.Means {
		duals.Side[n.Rows.MeanRow(k)] = -math.Abs(duals.Side[n.Rows.MeanRow(k)])
	}
	return duals
}
