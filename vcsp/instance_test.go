package vcsp

import (
	"io"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

func TestInstancesSurviveBothFormats(t *testing.T) {
	in := testkit.Must(Generate(5, 3, 1))(t)
	in.Trips[0].ID, in.Trips[1].ID, in.Trips[2].Line, in.Rules.MaxBuses = "007", "a: #b", "no", new(3)
	var asJSON, asYAML strings.Builder
	testkit.NoError(t, in.WriteJSON(&asJSON))
	testkit.NoError(t, in.WriteYAML(&asYAML))
	for _, text := range []string{asJSON.String(), asYAML.String()} {
		if back := testkit.Must(ReadInstance(strings.NewReader(text)))(t); !reflect.DeepEqual(back, in) {
			t.Errorf("read back %+v from\n%s", back, text)
		}
	}
}

func TestAnInstanceIsWrittenInTheLowestVersionThatHoldsIt(t *testing.T) {
	for k, c := range []struct {
		version string
		change  func(in *Instance, split *DutyType)
	}{
		{"1", func(in *Instance, _ *DutyType) { in.Rules.Groups, in.Rules.MaxBuses = []Group{}, new(9) }},
		{"2", func(in *Instance, _ *DutyType) { in.Trips[2].MinLayover = new(Minutes(0)) }},
		{"2", func(in *Instance, _ *DutyType) { in.Rules.BreakPlaces = []string{} }},
		{"2", func(_ *Instance, split *DutyType) { split.Pay = &Pay{Breaks: []BreakPay{{60, 60, 0}}} }},
		{"3", func(_ *Instance, split *DutyType) { split.Pay = &Pay{Breaks: []BreakPay{{60, -60, 1}}} }},
		{"3", func(_ *Instance, split *DutyType) { split.Pay = &Pay{Premiums: GreaterPremium} }},
		{"3", func(_ *Instance, split *DutyType) { split.PauseTotals = &[]PauseTotal{} }},
		{"3", func(_ *Instance, split *DutyType) { split.MaxLineChanges = new(0) }},
		{"3", func(in *Instance, _ *DutyType) { in.Costs.WalkMinute = 1 }},
	} {
		in := city(t, 5, 2)
		c.change(in, &in.Rules.DutyTypes[1])
		for _, write := range []func(io.Writer) error{in.WriteJSON, in.WriteYAML} {
			var text strings.Builder
			testkit.NoError(t, write(&text))
			back := testkit.Must(ReadInstance(strings.NewReader(text.String())))(t)
			if !strings.Contains(text.String(), "partita-vcsp/"+c.version) || !reflect.DeepEqual(back.Rules.DutyTypes, in.Rules.DutyTypes) {
				t.Errorf("case %d is not version %s, or reads back changed:\n%s", k, c.version, text.String())
			}
		}
	}
}

func TestATypeWithNoTotalOfPausesReadsBackSo(t *testing.T) {
	in := city(t, 5, 2)
	in.Rules.DutyTypes[1].PauseTotals = new([]PauseTotal)
	var text strings.Builder
	testkit.NoError(t, in.WriteJSON(&text))
	if back := testkit.Must(ReadInstance(strings.NewReader(text.String())))(t); back.Rules.DutyTypes[1].PauseTotals == nil {
		t.Error("it has the agreement's totals again")
	}
}

func TestValidateNamesTheCulprit(t *testing.T) {
	for want, spoil := range map[string]func(*Instance){
		`trip "t2": stop 1: unknown location "dpot"; did you mean "depot"`:      func(in *Instance) { in.Trips[1].Stops[0].At = "dpot" },
		`trip "t3": stop 2: times must increase`:                                func(in *Instance) { in.Trips[2].Stops[1].Time = 0 },
		`trip "t1": the id is repeated`:                                         func(in *Instance) { in.Trips[3].ID = "t1" },
		`drive: row 2`:                                                          func(in *Instance) { in.Drive[1] = in.Drive[1][1:] },
		`duty type "split": min_break`:                                          func(in *Instance) { in.Rules.DutyTypes[1].MinBreak = 0 },
		`groups: number 1: there is no duty type "splat"; did you mean "split"`: func(in *Instance) { in.Rules.Groups = []Group{{Types: []string{"splat"}}} },
		`group 1 (all types): max_share`:                                        func(in *Instance) { in.Rules.Groups = []Group{{MinShare: 0.6, MaxShare: new(0.5)}} },
		`continuous_work: pauses needs`:                                         func(in *Instance) { in.Rules.ContinuousWork = &ContinuousWork{Max: 300} },
		`"split": pause_totals: share`:                                          func(in *Instance) { in.Rules.DutyTypes[1].PauseTotals = &[]PauseTotal{{Share: -1}} },
		`a break of 60 would be negative`:                                       func(in *Instance) { in.Rules.DutyTypes[1].Pay = &Pay{Breaks: []BreakPay{{60, -61, 1}}} },
		`from, 22:00, is after to, 5:00`:                                        func(in *Instance) { in.Rules.DutyTypes[1].Pay = &Pay{Hours: []HoursPay{{1320, 300, 1}}} },
		`"both" is neither sum nor greater`:                                     func(in *Instance) { in.Rules.DutyTypes[1].Pay = &Pay{Premiums: "both"} },
		`max_line_changes is -1`:                                                func(in *Instance) { in.Rules.DutyTypes[1].MaxLineChanges = new(-1) },
		`costs: bus`:                                                            func(in *Instance) { in.Costs.Bus = math.NaN() },
	} {
		in := testkit.Must(Generate(5, 2, 1))(t)
		spoil(in)
		err := in.Validate()
		testkit.ErrorWith(t, err, want)
	}
}

func TestFleetsThatMakeNoSenseAreNamed(t *testing.T) {
	for want, spoil := range map[string]func(in *Instance){
		`fleet "a": depot: unknown location "moon"`: func(in *Instance) { in.Fleets[0].Depot = "moon" },
		`fleet "a": the name is repeated`:           func(in *Instance) { in.Fleets[1].Name = "a" },
		"max_buses is -1":                           func(in *Instance) { in.Fleets[1].MaxBuses = new(-1) },
		"bus_cost is -1":                            func(in *Instance) { in.Fleets[1].BusCost = new(-1.0) },
		"fleets replace it":                         func(in *Instance) { in.Depot = in.Locations[0] },
		`there is no fleet "c"`:                     func(in *Instance) { in.Trips[0].Fleets = []string{"c"} },
		"no fleet may run it":                       func(in *Instance) { in.Trips[0].Fleets = []string{} },
		"no fleet may run both": func(in *Instance) {
			first, last := &in.Trips[0], &in.Trips[len(in.Trips)-1]
			first.Fleets, first.Next, last.Fleets = []string{"a"}, last.ID, []string{"b"}
		},
	} {
		in := city(t, 10, 1)
		testkit.NoError(t, FleetRules{{Fleet: Fleet{Name: "a", Depot: in.Depot}}, {Fleet: Fleet{Name: "b", Depot: in.Depot}}}.layOver(in))
		spoil(in)
		testkit.ErrorWith(t, in.Validate(), want)
	}
}
