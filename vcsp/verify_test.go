package vcsp

import (
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

// legalDay has one split duty: pieces of 110 and 60 minutes, a break of 50, and a spread of 240.
func legalDay() (*Instance, *Schedule) {
	in := &Instance{
		Locations: []string{"depot", "A"}, Depot: "depot", Drive: [][]int{{0, 10}, {10, 0}}, Rules: DefaultRules(), Costs: Costs{Bus: 1000, Duty: 100, WorkMinute: 1},
		Trips: []Trip{{ID: "a", Stops: []Stop{{At: "A", Time: 360}, {At: "A", Time: 400}}}, {ID: "b", Stops: []Stop{{At: "A", Time: 410}, {At: "A", Time: 450}}}, {ID: "c", Stops: []Stop{{At: "A", Time: 520}, {At: "A", Time: 560}}}},
	}
	drive := func(trip string) Move {
		return Move{Kind: Segment, Trip: trip, Index: new(0)}
	}
	return in, &Schedule{Cost: 1270, Buses: []Bus{{ID: "B1", Blocks: [][]string{{"a", "b"}, {"c"}}}}, Duties: []Duty{{ID: "D1", Type: "split", Pieces: []Piece{
		{Moves: []Move{{Kind: PullOut, Trip: "a"}, drive("a"), {Kind: Link, Trip: "a", To: "b"}, drive("b"), {Kind: PullIn, Trip: "b"}}},
		{Moves: []Move{{Kind: PullOut, Trip: "c"}, drive("c"), {Kind: PullIn, Trip: "c"}}},
	}}}}
}

func TestVerifyCatchesEachRule(t *testing.T) {
	if verdict := testkit.Must(Verify(legalDay()))(t); verdict.Violations != nil || verdict.Cost != 1270 {
		t.Fatalf("the legal day costs %v and breaks %v", verdict.Cost, verdict.Violations)
	}
	for _, c := range []struct {
		rule   string
		actual float64
		spoil  func(*Rules, *DutyType, *Schedule)
	}{
		{"min_piece", 60, func(_ *Rules, k *DutyType, _ *Schedule) { k.MinPiece = 61 }},
		{"max_piece", 110, func(_ *Rules, k *DutyType, _ *Schedule) { k.MaxPiece = 109 }},
		{"min_break", 50, func(_ *Rules, k *DutyType, _ *Schedule) { k.MinBreak = 51 }},
		{"max_break", 50, func(_ *Rules, k *DutyType, _ *Schedule) { k.MaxBreak = 49 }},
		{"max_work", 170, func(_ *Rules, k *DutyType, _ *Schedule) { k.MaxWork = 169 }},
		{"max_spread", 240, func(_ *Rules, k *DutyType, _ *Schedule) { k.MaxSpread = 239 }},
		{"pieces", 2, func(_ *Rules, k *DutyType, _ *Schedule) { k.Pieces = 3 }},
		{"min_count", 1, func(_ *Rules, k *DutyType, _ *Schedule) { k.MinCount = 2 }},
		{"max_count", 1, func(_ *Rules, k *DutyType, _ *Schedule) { k.MaxCount = new(0) }},
		{"max_share", 1, func(_ *Rules, k *DutyType, _ *Schedule) { k.MaxShare = new(0.5) }},
		{"min_share", 0, func(r *Rules, _ *DutyType, _ *Schedule) { r.DutyTypes[0].MinShare = 0.5 }},
		{"min_layover", 10, func(r *Rules, _ *DutyType, _ *Schedule) { r.MinLayover = 11 }},
		{"max_layover", 10, func(r *Rules, _ *DutyType, _ *Schedule) { r.MaxLayover = 9 }},
		{"max_buses", 1, func(r *Rules, _ *DutyType, _ *Schedule) { r.MaxBuses = new(0) }},
		{"min_pieces", 2, func(_ *Rules, k *DutyType, _ *Schedule) { k.MinPieces, k.Pieces = 3, 4 }},
		{"min_work", 170, func(_ *Rules, k *DutyType, _ *Schedule) { k.MinWork = 171 }},
		{"min_spread", 240, func(_ *Rules, k *DutyType, _ *Schedule) { k.MinSpread = 241 }},
		{"max_driving", 160, func(_ *Rules, k *DutyType, _ *Schedule) { k.MaxDriving = new(Minutes(159)) }},
		{"max_duties", 1, func(r *Rules, _ *DutyType, _ *Schedule) { r.MaxDuties = new(0) }},
		{"meal", 0, func(r *Rules, _ *DutyType, _ *Schedule) { r.Meal = &Meal{AfterSpread: 239, Length: 51} }},
		{"continuous_driving", 160, func(r *Rules, _ *DutyType, _ *Schedule) {
			r.ContinuousDriving = &ContinuousDriving{Max: 159, Pauses: [][]Minutes{{51}, {50, 10}}}
		}},
		{"continuous_work", 120, func(r *Rules, _ *DutyType, _ *Schedule) {
			r.ContinuousWork = &ContinuousWork{Max: 119, Pauses: [][]Minutes{{30}}}
		}},
		// The wait of 10 is not counted, and completes no pattern.
		{"continuous_work", 180, func(_ *Rules, k *DutyType, _ *Schedule) {
			k.ContinuousWork = &ContinuousWork{Max: 179, Pauses: [][]Minutes{{10, 51}}}
		}},
		{"pause_totals", 50, func(r *Rules, _ *DutyType, _ *Schedule) { r.PauseTotals = []PauseTotal{{169, 11, 35, 0.1}} }},
		{"depot_layover", 50, func(r *Rules, _ *DutyType, _ *Schedule) { r.DepotLayover = 51 }},
		{"depot_layover", 43, func(r *Rules, _ *DutyType, _ *Schedule) { r.DepotLayover, r.PullOutCheck, r.PullInCheck = 44, 4, 3 }},
		{"max_mean_spread", 240, func(r *Rules, _ *DutyType, _ *Schedule) { r.Groups = []Group{{MaxMeanSpread: new(Minutes(239))}} }},
		{"max_mean_work", 170, func(r *Rules, _ *DutyType, _ *Schedule) { r.Groups = []Group{{MaxMeanWork: new(Minutes(169))}} }},
		{"min_share", 0, func(r *Rules, _ *DutyType, _ *Schedule) {
			r.Groups = []Group{{Types: []string{"straight"}, MinShare: 0.1}}
		}},
		{"cost", 1270, func(_ *Rules, _ *DutyType, s *Schedule) { s.Cost-- }},
		{"type", 0, func(_ *Rules, _ *DutyType, s *Schedule) { s.Duties[0].Type = "night" }},
		{"id", 0, func(_ *Rules, _ *DutyType, s *Schedule) {
			s.Duties = append(s.Duties, s.Duties[0])
		}},
		{"coverage", 2, func(_ *Rules, _ *DutyType, s *Schedule) {
			s.Duties = append(s.Duties, s.Duties[0])
		}},
		{"coverage", 0, func(_ *Rules, _ *DutyType, s *Schedule) { s.Duties = nil }},
		{"move", 0, func(_ *Rules, _ *DutyType, s *Schedule) {
			s.Duties[0].Pieces[1].Moves[1].Index = new(1)
		}},
		{"continuity", 0, func(_ *Rules, _ *DutyType, s *Schedule) {
			slices.Reverse(s.Duties[0].Pieces[1].Moves)
		}},
		{"block", 0, func(_ *Rules, _ *DutyType, s *Schedule) {
			s.Buses[0].Blocks = [][]string{{"a"}, {"b", "c"}}
		}},
		{"block", 350, func(_ *Rules, _ *DutyType, s *Schedule) {
			slices.Reverse(s.Buses[0].Blocks)
		}},
	} {
		in, schedule := legalDay()
		c.spoil(&in.Rules, &in.Rules.DutyTypes[1], schedule)
		violations := testkit.Must(Verify(in, schedule))(t).Violations
		if !slices.ContainsFunc(violations, func(v Violation) bool { return v.Rule == c.rule && (v.Actual == nil || *v.Actual == c.actual) }) {
			t.Errorf("%v lacks a breach of %s by %v", violations, c.rule, c.actual)
		}
	}
}

func TestATypesRuleReplacesTheAgreements(t *testing.T) {
	in, schedule := legalDay()
	r, split := &in.Rules, &in.Rules.DutyTypes[1]
	r.Meal, split.Meal = &Meal{Length: 60}, &Meal{Length: 50}
	r.PauseTotals, split.PauseTotals = []PauseTotal{{Minutes: 100}}, &[]PauseTotal{}
	r.ContinuousWork, split.ContinuousWork = &ContinuousWork{60, [][]Minutes{{30}}}, &ContinuousWork{120, [][]Minutes{{30}}}
	if violations := testkit.Must(Verify(in, schedule))(t).Violations; violations != nil {
		t.Error(violations)
	}
}

// With checks of 4 and 3, the pieces are from 5:46 to 7:43 and from 8:26 to 9:33, and the spread is 247.
func TestPayAndChargesOfTheThirdFormat(t *testing.T) {
	in, schedule := legalDay()
	in.Trips[1].Line, in.Rules.PullOutCheck, in.Rules.PullInCheck = "another", 4, 3
	in.Costs = Costs{Piece: 1000, PullOut: 10000}
	split := &in.Rules.DutyTypes[1]
	split.MaxLineChanges, split.Pay = new(0), &Pay{
		Minute: 1, Overtime: []Premium{{200, 1}}, SpreadPremium: []Premium{{237, 0.5}}, Premiums: GreaterPremium,
		Breaks: []BreakPay{{40, -40, 1}}, Hours: []HoursPay{{0, 360, 0.5}, {460, 510, 1}},
	}
	verdict := testkit.Must(Verify(in, schedule))(t)
	duty, want := verdict.Duties[0], Paid{OnDuty: 204, Breaks: 3, SpreadPremium: 5, Hours: 7 + 3 + 4}
	if duty.Paid != want || duty.Driving != 160 || duty.Work != 184 || duty.Cost != 22226 || verdict.Violations[0].Rule != "max_line_changes" {
		t.Errorf("the duty is %+v, and breaks %v", duty, verdict.Violations)
	}
	activities := verdict.Itineraries(in)[0].Activities
	if check, drive := activities[1], activities[2]; check.Kind != Checking || check.End != (Visit{"depot", 350}) || drive.Start != check.End {
		t.Errorf("the duty begins with %+v and %+v", check, drive)
	}
}

func TestAnItineraryHasNoGaps(t *testing.T) {
	var kinds []ActivityKind
	it := testkit.Must(Itineraries(legalDay()))(t)[0]
	now := Visit{"depot", it.SignOn}
	for _, a := range it.Activities {
		if a.Start != now {
			t.Errorf("%s begins at %v, after %v", a.Kind, a.Start, now)
		}
		kinds, now = append(kinds, a.Kind), a.End
	}
	if want := []ActivityKind{SigningOn, PullingOut, InService, Layover, InService, PullingIn, Resting, PullingOut, InService, PullingIn, SigningOff}; !slices.Equal(kinds, want) {
		t.Errorf("the activities are %v, want %v", kinds, want)
	}
}
