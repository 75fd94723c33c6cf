package seasons

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp"
)

func solvedDay(t *testing.T) (*vcsp.Instance, *vcsp.Schedule) {
	t.Helper()
	in := testkit.Must(vcsp.Generate(20, 4, 1))(t)
	return in, testkit.Must(vcsp.Solve(t.Context(), in, vcsp.SolveOptions{Gap: 0.2}))(t).Schedule
}

// nextSeason moves every trip.
func nextSeason(old *vcsp.Instance, shift vcsp.Minutes, id func(k int) string) *vcsp.Instance {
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
		in := nextSeason(old, vcsp.Minutes(random.IntN(3)), func(k int) string { return old.Trips[order[k]].ID })
		if m := Match(old.Trips, old.Places, in); m.Gone+m.New > 0 || !IsLegal(in, m.Carry(schedule)) {
			t.Errorf("it is not, with %v", m.Counts)
		}
	})
}

func TestEachWayOfMatchingIsCounted(t *testing.T) {
	trip := func(id, line, to string, time vcsp.Minutes) vcsp.Trip {
		return vcsp.Trip{ID: id, Line: line, Stops: []vcsp.Stop{{At: "a", Time: time}, {At: to, Time: time + 30}}}
	}
	old := []vcsp.Trip{
		trip("kept", "1", "b", 100), trip("retimed", "1", "b", 200), trip("1", "1", "b", 300), trip("2", "1", "b", 303),
		trip("early", "1", "b", 400), trip("far", "1", "b", 500), trip("line", "1", "b", 600), trip("place", "1", "b", 700), trip("stop", "1", "old", 800),
	}
	in := &vcsp.Instance{Places: []vcsp.Place{{ID: "new", Name: "MILL"}}, Trips: []vcsp.Trip{
		trip("kept", "1", "b", 100), trip("retimed", "1", "b", 220), trip("2", "1", "b", 300), trip("3", "1", "b", 303),
		trip("x", "1", "b", 395), trip("y", "1", "b", 506), trip("z", "2", "b", 600), trip("place", "1", "c", 700), trip("w", "1", "new", 800),
	}}
	m := Match(old, []vcsp.Place{{ID: "old", Name: "Mill"}}, in)
	if want := (Counts{ByID: 2, ByTimes: 3, Shifted: 1, Gone: 3, New: 3}); m.Counts != want || m.To[3].ID != "3" {
		t.Errorf("the counts are %+v, want %+v", m.Counts, want)
	}
	if got := m.Carry(&vcsp.Schedule{Buses: []vcsp.Bus{{Blocks: [][]string{{"1", "place"}}}}}).Buses[0].Blocks[0]; fmt.Sprint(got) != "[2 place (old)]" {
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
	for _, duty := range Match(old.Trips, nil, in).Carry(schedule).Duties {
		for s := range segmentsOf(duty) {
			worked[s]++
		}
	}
	if counts := slices.Collect(maps.Values(worked)); len(counts) != 3*len(in.Trips) || slices.Max(counts) != 1 {
		t.Errorf("the segments are worked %v times", counts)
	}
}

func TestTripsArePairedInOrderOnlyIfThatIsLegal(t *testing.T) {
	old, schedule := solvedDay(t)
	in := nextSeason(old, 0, func(k int) string { return fmt.Sprint("n", 5*k) })
	if carried, counts := CarryInOrder(schedule, in); carried == nil || counts.ByOrder != len(in.Trips) {
		t.Errorf("the counts are %v", counts)
	}
	slices.Reverse(old.Trips)
	if carried, _ := CarryInOrder(schedule, nextSeason(old, 0, func(k int) string { return fmt.Sprint("n", k) })); carried != nil {
		t.Error("the reverse order is taken")
	}
}

func TestAChangedDutyKeepsItsNumber(t *testing.T) {
	duty := func(id string, trips ...string) vcsp.Duty {
		var piece vcsp.Piece
		for _, trip := range trips {
			piece.Moves = append(piece.Moves, vcsp.Move{Kind: vcsp.Segment, Trip: trip, Index: new(0)})
		}
		return vcsp.Duty{ID: id, Pieces: []vcsp.Piece{piece}}
	}
	start := &vcsp.Schedule{Duties: []vcsp.Duty{duty("D1", "a"), duty("D2", "b", "c", "d"), duty("D3", "gone")}}
	got := KeepNumbers(start, &vcsp.Schedule{Duties: []vcsp.Duty{duty("D4", "b"), duty("D5", "c", "d", "e"), duty("D1", "a")}}).Duties
	if ids := got[0].ID + got[1].ID + got[2].ID; ids != "D4D2D1" {
		t.Errorf("they are %s", ids)
	}
}
