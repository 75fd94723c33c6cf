package rules_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp/internal/daytest"
	"github.com/partita-solver/partita/vcsp/internal/labelling"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/pieces"
	"github.com/partita-solver/partita/vcsp/internal/rules"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

type (
	day      = timetable.Day
	dutyType = timetable.DutyType
)

// impose has, by key, a way to make each rule bind on a plain day.
var impose = map[string]func(*day, *dutyType){
	"max_layover":    func(d *day, _ *dutyType) { d.Rules.Layover.Max = 5 },
	"sign_on":        func(d *day, _ *dutyType) { d.Rules.SignOn = 40 },
	"keep_lines":     func(d *day, _ *dutyType) { d.Rules.KeepLines, d.Trips[1].Line = true, "another" },
	"rest_layover":   func(d *day, _ *dutyType) { d.Rules.RestLayover = 5 },
	"pieces":         func(_ *day, t *dutyType) { t.Pieces = timetable.Span{Min: 3, Max: 3} },
	"min_pieces":     func(_ *day, t *dutyType) { t.Pieces = timetable.Span{Min: 1, Max: 2} },
	"min_break":      func(_ *day, t *dutyType) { t.Break.Min = 15 },
	"max_break":      func(_ *day, t *dutyType) { t.Break.Max = 10 },
	"break_places":   func(d *day, _ *dutyType) { d.Places[1].Rest, d.Places[2].Rest = false, false },
	"relief_places":  func(d *day, _ *dutyType) { d.Places[1].Relief = false },
	"min_piece":      func(_ *day, t *dutyType) { t.Piece.Min = 30 },
	"max_piece":      func(_ *day, t *dutyType) { t.Piece.Max = 25 },
	"min_spread":     func(_ *day, t *dutyType) { t.Spread.Min = 60 },
	"max_spread":     func(_ *day, t *dutyType) { t.Spread.Max = 70 },
	"min_work":       func(_ *day, t *dutyType) { t.Work.Min = 30 },
	"max_work":       func(_ *day, t *dutyType) { t.Work.Max = 35 },
	"earliest_start": func(_ *day, t *dutyType) { t.Start.Min = 50 },
	"latest_start":   func(_ *day, t *dutyType) { t.Start.Max = 100 },
	"earliest_end":   func(_ *day, t *dutyType) { t.End.Min = 100 },
	"latest_end":     func(_ *day, t *dutyType) { t.End.Max = 150 },
	"max_driving":    func(_ *day, t *dutyType) { t.MaxDriving = 35 },
	"max_count":      func(_ *day, t *dutyType) { t.Count = timetable.Span{Max: 2} },
	"cost":           func(_ *day, t *dutyType) { t.Cost = 60 },
	"pay":            func(_ *day, t *dutyType) { t.Pay = timetable.Pay{Minute: 1, Guarantee: 60} },
	"meal": func(_ *day, t *dutyType) {
		t.Meal = &timetable.Meal{AfterSpread: 60, Length: 10, Begins: timetable.Span{Min: 20, Max: 50}}
	},
	"continuous_driving": func(_ *day, t *dutyType) {
		t.ContinuousDriving = &timetable.Continuous{Max: 35, Patterns: [][]timetable.Minutes{{20}, {5, 10}}}
	},
	"continuous_work": func(_ *day, t *dutyType) {
		t.ContinuousWork = &timetable.Continuous{Max: 55, Patterns: [][]timetable.Minutes{{20}, {5, 10}}}
	},
	"pause_totals": func(_ *day, t *dutyType) {
		t.PauseTotals = []timetable.PauseTotal{{AfterWork: 40, Shortest: 10, Minutes: 15}, {AfterWork: 20, Share: 0.2}}
	},
	"max_line_changes": func(d *day, t *dutyType) { t.MaxLineChanges, d.Trips[1].Line = 0, "another" },
	"pull_out_check": func(d *day, _ *dutyType) {
		d.Rules.PullOutCheck, d.Rules.PullInCheck, d.Costs.Piece, d.Costs.PullOut = 7, 3, 11, 5
	},
	"depot_layover": func(d *day, _ *dutyType) { d.Rules.DepotLayover = 20 },
	"walk_minute":   func(d *day, _ *dutyType) { d.Costs.WalkMinute = 0.5 },
	"max_mean_spread": func(d *day, _ *dutyType) {
		d.Rules.Groups = []timetable.Group{{Name: "all", Has: []bool{true, true}, Quota: daytest.NoQuota, MeanSpread: 80, MeanWork: 50}}
	},
}

// plainDay has duties of one piece and of two, under limits that seldom bind.
func plainDay(random *rand.Rand) *day {
	d := daytest.Plain(random)
	t := d.Rules.DutyTypes[0]
	t.Piece, t.Break, t.Work, t.Spread = timetable.Span{Max: 150}, timetable.Span{Min: 1, Max: 40}, timetable.Span{Max: 200}, timetable.Span{Max: 200}
	t.MinShare, t.MaxShare, d.Costs.WorkMinute, d.Rules.DutyTypes = 0, 1, 1, nil
	for pieces := int32(1); pieces <= 2; pieces++ {
		t.Name, t.Pieces = fmt.Sprint("type", pieces), timetable.Span{Min: pieces, Max: pieces}
		d.Rules.DutyTypes = append(d.Rules.DutyTypes, t)
	}
	return d
}

// A rule that the fast pricer claimed, and ignored, would fail here.
func TestEachRuleAloneEqualsEnumeration(t *testing.T) {
	for _, rule := range rules.All {
		t.Run(rule.Key, func(t *testing.T) {
			if impose[rule.Key] == nil {
				t.Fatal("the rule has no test")
			}
			testkit.Seeded(t, 12, func(t *testing.T, random *rand.Rand) {
				d := plainDay(random)
				for k := range d.Rules.DutyTypes {
					impose[rule.Key](d, &d.Rules.DutyTypes[k])
				}
				if err := rules.Check(&d.Rules); err != nil || !rule.Binds(d, &d.Rules.DutyTypes[1]) {
					t.Fatalf("the rule does not bind, or is refused: %v", err)
				}
				n := network.New(d)
				daytest.CheckOracle(t, random, n, labelling.New(n, 1))
				if pieces.Suits(d) {
					daytest.CheckOracle(t, random, n, pieces.New(n, 1))
				}
			})
		})
	}
}

func TestAWaiverGivesBackEveryDutyThatItsRuleForbade(t *testing.T) {
	for _, rule := range slices.DeleteFunc(slices.Clone(rules.All), func(r *rules.Rule) bool { return r.Waive == nil }) {
		for seed := range uint64(4) {
			d := plainDay(rand.New(rand.NewPCG(seed, 0)))
			before := len(daytest.Enumerate(d).Columns)
			for k := range d.Rules.DutyTypes {
				impose[rule.Key](d, &d.Rules.DutyTypes[k])
			}
			if after := len(daytest.Enumerate(rules.Waived(d, []*rules.Rule{rule})).Columns); after < before {
				t.Errorf("%s, seed %d: %d duties without the rule, and %d with it waived", rule.Key, seed, before, after)
			}
		}
	}
}
