package daytest

import (
	"fmt"
	"math/rand/v2"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// addClauses gives a day some of each rule of the third format.
func addClauses(random *rand.Rand, day *timetable.Day) {
	const never = timetable.Never
	pick := func(choices ...int32) int32 { return testkit.Pick(random, choices...) }
	rules := &day.Rules
	rules.PullOutCheck, rules.PullInCheck, rules.DepotLayover = pick(0, 4), pick(0, 3), pick(0, 5, 30)
	day.Costs.Piece, day.Costs.PullOut, day.Costs.WalkMinute = float64(pick(0, 12)), float64(pick(0, 9)), testkit.Pick(random, 0, 0.75)
	for k := range rules.DutyTypes {
		t := &rules.DutyTypes[k]
		addRest(random, &t.Rest)
		t.MaxLineChanges, t.Pay.GreaterPremium = pick(never, never, 0, 1), random.IntN(2) == 0
		t.Pay.Hours = testkit.Pick(random, nil, []timetable.HoursPay{{From: -30, To: 60, Extra: 0.25}, {From: 40, To: 150, Extra: 0.5}})
		if random.IntN(4) == 0 {
			t.Pay.Breaks = []timetable.BreakPay{{From: 10, Minutes: -10, Share: 1}}
		}
	}
	for k := range random.IntN(3) {
		g := timetable.Group{Name: fmt.Sprint("group ", k+1), Quota: NoQuota, MeanSpread: pick(never, 70, 100), MeanWork: pick(never, never, 45, 70)}
		for range rules.DutyTypes {
			g.Has = append(g.Has, random.IntN(3) > 0)
		}
		switch random.IntN(8) {
		case 0:
			g.Count.Min = 2
		case 1:
			g.Count.Max = 3
		case 2:
			g.MinShare = 0.5
		case 3:
			g.MaxShare = 0.6
		}
		rules.Groups = append(rules.Groups, g)
	}
}

func addRest(random *rand.Rand, rest *timetable.Rest) {
	if random.IntN(2) == 0 {
		patterns := testkit.Pick(random, [][]int32{{10}}, [][]int32{{30}, {5, 10}}, [][]int32{{0, 15}})
		rest.ContinuousWork = &timetable.Continuous{Max: testkit.Pick[int32](random, 45, 70, 100), Patterns: patterns}
	}
	rest.PauseTotals = testkit.Pick(random, nil, nil,
		[]timetable.PauseTotal{{AfterWork: 50, Shortest: 10, Minutes: 15}, {AfterWork: 80, Shortest: 10, Minutes: 30}},
		[]timetable.PauseTotal{{AfterWork: 40, Shortest: 5, Share: 0.25}, {AfterWork: 60, Shortest: 15, Minutes: 10, Share: 0.1667}},
		[]timetable.PauseTotal{{Share: 0.1}})
	if random.IntN(4) == 0 {
		rest.Meal = &timetable.Meal{AfterSpread: 80, Length: 10, Begins: timetable.Span{Min: 10, Max: 70}}
	}
	if random.IntN(4) == 0 {
		rest.ContinuousDriving = &timetable.Continuous{Max: 60, Patterns: [][]int32{{5, 5}}}
	}
}

// NoQuota never binds.
var NoQuota = timetable.Quota{Count: timetable.Span{Max: timetable.Never}, MaxShare: 1}
