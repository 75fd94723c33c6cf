package vcsp

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

func solvedDay(t *testing.T) (*Instance, *Schedule) {
	t.Helper()
	in := testkit.Must(Generate(20, 4, 1))(t)
	return in, testkit.Must(Solve(t.Context(), in, SolveOptions{Gap: 0.2}))(t).Schedule
}

// nextSeason moves every trip.
func nextSeason(old *Instance, shift Minutes, id func(k int) string) *Instance {
	in := *old
	in.Trips = slices.Clone(old.Trips)
	for k, trip := range in.Trips {
		in.Trips[k].ID, in.Trips[k].Stops = id(k), slices.Clone(trip.Stops)
		for n := range trip.Stops {
			in.Trips[k].Stops[n].Time += shift
		}
	}
	return &in
}

func TestAScheduleStaysLegalUnderShuffledIDsAndAShift(t *testing.T) {
	old, schedule := solvedDay(t)
	testkit.Seeded(t, 10, func(t *testing.T, random *rand.Rand) {
		order := random.Perm(len(old.Trips))
		in := nextSeason(old, Minutes(random.IntN(3)), func(k int) string { return old.Trips[order[k]].ID })
		if m := Match(old.Trips, old.Places, in); m.Gone+m.New > 0 || !isLegal(t, in, schedule.CarriedTo(in)) {
			t.Errorf("it is not, with %v", m.Matches)
		}
	})
}

func TestEachWayOfMatchingIsCounted(t *testing.T) {
	trip := func(id, line, to string, time Minutes) Trip {
		return Trip{ID: id, Line: line, Stops: []Stop{{At: "a", Time: time}, {At: to, Time: time + 30}}}
	}
	old := []Trip{
		trip("kept", "1", "b", 100), trip("retimed", "1", "b", 200), trip("1", "1", "b", 300), trip("2", "1", "b", 303),
		trip("early", "1", "b", 400), trip("far", "1", "b", 500), trip("line", "1", "b", 600), trip("place", "1", "b", 700), trip("stop", "1", "old", 800),
	}
	in := &Instance{Places: []Place{{ID: "new", Name: "MILL"}}, Trips: []Trip{
		trip("kept", "1", "b", 100), trip("retimed", "1", "b", 220), trip("2", "1", "b", 300), trip("3", "1", "b", 303),
		trip("x", "1", "b", 395), trip("y", "1", "b", 506), trip("z", "2", "b", 600), trip("place", "1", "c", 700), trip("w", "1", "new", 800),
	}}
	m := Match(old, []Place{{ID: "old", Name: "Mill"}}, in)
	if want := (Matches{ByID: 2, ByTimes: 3, Shifted: 1, Gone: 3, New: 3}); m.Matches != want || m.To[3].ID != "3" {
		t.Errorf("the counts are %+v, want %+v", m.Matches, want)
	}
	if got := m.carry(&Schedule{Buses: []Bus{{Blocks: [][]string{{"1", "place"}}}}}).Buses[0].Blocks[0]; fmt.Sprint(got) != "[2 place (old)]" {
		t.Errorf("a block becomes %q", got)
	}
}

func TestAReliefMovesToThePointThatIsLeft(t *testing.T) {
	old, schedule := solvedDay(t)
	in := nextSeason(old, 0, func(k int) string { return fmt.Sprint("n", k) })
	for k, trip := range in.Trips {
		in.Trips[k].Stops = slices.Delete(trip.Stops, 2, 3)
	}
	worked := make(map[segment]int)
	for _, duty := range Match(old.Trips, nil, in).carry(schedule).Duties {
		for s := range segmentsOf(duty) {
			worked[s]++
		}
	}
	if counts := slices.Collect(maps.Values(worked)); len(counts) != 3*len(in.Trips) || slices.Max(counts) != 1 {
		t.Errorf("the segments are worked %v times", counts)
	}
}

func isLegal(t *testing.T, in *Instance, s *Schedule) bool {
	t.Helper()
	return BrokenRules(testkit.Must(Verify(in, s))(t).Violations) == nil
}

func TestABoundIsKnownOnlyForItsOwnProblem(t *testing.T) {
	in, solved := solvedDay(t)
	var text bytes.Buffer
	testkit.NoError(t, solved.WriteJSON(&text))
	schedule := testkit.Must(ReadSchedule(&text))(t)
	renamed := *in
	renamed.Name, renamed.Places = "other", []Place{{ID: "depot", Name: "Yard"}}
	if schedule.SearchFor(in) == nil || schedule.SearchFor(&renamed) == nil {
		t.Error("the bound is lost for its own problem")
	}
	for name, change := range map[string]func(*Instance){
		"a rule":      func(in *Instance) { in.Rules.MaxLayover++ },
		"a cost":      func(in *Instance) { in.Costs.Bus-- },
		"a drive":     func(in *Instance) { in.Drive = append(slices.Clone(in.Drive[1:]), in.Drive[0]) },
		"a trip less": func(in *Instance) { in.Trips = in.Trips[1:] },
		"the times":   func(in *Instance) { *in = *nextSeason(in, 1, func(k int) string { return in.Trips[k].ID }) },
	} {
		other := *in
		change(&other)
		if schedule.SearchFor(&other) != nil {
			t.Errorf("the bound outlives a change of %s", name)
		}
	}
}

func TestADutyAtOtherTimesIsNotKept(t *testing.T) {
	old, schedule := solvedDay(t)
	sameID := func(k int) string { return old.Trips[k].ID }
	later := nextSeason(old, 2, sameID)
	if isLegal(t, later, schedule) {
		t.Error("a schedule of other trips is valid")
	}
	opts := SolveOptions{Start: schedule, ChangeCost: 1e5, Gap: 0.2, LockedDuties: []string{"D1"}}
	c := testkit.Must(Solve(t.Context(), later, opts))(t).Changes
	if c.Kept != 0 || len(c.Retimed) != len(schedule.Duties) || c.Duties != 0 || c.Paid == nil || *c.Paid != 0 {
		t.Errorf("the changes are %+v", c)
	}
	_, err := Solve(t.Context(), nextSeason(old, 20, sameID), opts)
	testkit.ErrorWith(t, err, `"D1"`)
}

func TestAnOverlayKeepsTheFleetAndNamesWhatItDrops(t *testing.T) {
	in, rules := testkit.Must(Generate(5, 2, 1))(t), DefaultRules()
	in.Rules.MaxBuses, in.Rules.MaxDuties, in.Rules.DutyTypes[0].MaxCount = new(3), new(9), new(1)
	in.Fleets, in.Depot = []Fleet{{Name: "a", Depot: "depot", MaxBuses: new(2), BusCost: new(7.0)}}, ""
	own, fleets := *in, FleetRules{{Fleet: Fleet{Name: "a", Depot: "depot"}}}
	dropped := testkit.Must(in.LayOver(Overlay{Rules: &rules, Fleets: &fleets}))(t)
	if fmt.Sprint(dropped) != "[rules.max_duties duty_types.max_count fleets.a.bus_cost]" || *in.Rules.MaxBuses != 3 || *in.Fleets[0].MaxBuses != 2 {
		t.Errorf("it drops %v, and leaves %+v", dropped, in)
	}
	if !in.Overlay.Suits(&own) {
		t.Error("it does not suit the instance that it was laid over")
	}
	own.Rules.SignOn++
	if in.Overlay.Suits(&own) {
		t.Error("it suits an instance that has been given other rules")
	}
}

func TestARuleMayNameItsPlaces(t *testing.T) {
	in, rules := testkit.Must(Generate(5, 2, 1))(t), DefaultRules()
	ids := in.Locations
	// An id comes before a name.
	in.Places = []Place{{ID: ids[1], Name: "High Street"}, {ID: ids[2], Name: "HIGH  street"}, {ID: ids[3], Name: ids[4]}}
	rules.ReliefPlaces, rules.BreakPlaces = []string{"high street", ids[4]}, []string{}
	testkit.Must(in.LayOver(Overlay{Rules: &rules}))(t)
	got := in.Rules
	if !slices.Equal(got.ReliefPlaces, []string{ids[1], ids[2], ids[4]}) || got.BreakPlaces == nil || rules.ReliefPlaces[0] != "high street" {
		t.Errorf("the places are %q and %#v", got.ReliefPlaces, got.BreakPlaces)
	}
	rules.BreakPlaces = []string{"Hihg Street"}
	_, err := in.LayOver(Overlay{Rules: &rules})
	testkit.ErrorWith(t, err, `break_places: unknown location "Hihg Street"; did you mean "High Street"`)
}

func TestAChangedDutyKeepsItsNumber(t *testing.T) {
	duty := func(id string, trips ...string) Duty {
		var piece Piece
		for _, trip := range trips {
			piece.Moves = append(piece.Moves, Move{Kind: Segment, Trip: trip, Index: new(0)})
		}
		return Duty{ID: id, Pieces: []Piece{piece}}
	}
	start := &Schedule{Duties: []Duty{duty("D1", "a"), duty("D2", "b", "c", "d"), duty("D3", "gone")}}
	got := (&Schedule{Duties: []Duty{duty("D4", "b"), duty("D5", "c", "d", "e"), duty("D1", "a")}}).NumberedAfter(start).Duties
	if ids := got[0].ID + got[1].ID + got[2].ID; ids != "D4D2D1" {
		t.Errorf("they are %s", ids)
	}
}
