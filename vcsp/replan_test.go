package vcsp

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

func TestAChangeCostEqualsEnumeration(t *testing.T) {
	testkit.Seeded(t, 30, func(t *testing.T, random *rand.Rand) {
		in := oddInstance(random)
		old := testkit.Must(Solve(t.Context(), in, SolveOptions{}))(t).Schedule
		if old == nil {
			return
		}
		in.Costs.WorkMinute, in.Costs.Duty = in.Costs.WorkMinute+3, 0
		in.Trips = append(in.Trips, Trip{ID: "added", Stops: in.Trips[0].Stops})
		charge, all := testkit.Pick(random, 1.0, 40, 5000), enumerate(t, in)
		optimum := all.Optimum(t, true)
		for k := range all.Columns {
			if !slices.ContainsFunc(old.plan().Duties, all.Is(k)) {
				all.Columns[k].Cost += charge
			}
		}
		got := testkit.Must(Solve(t.Context(), in, SolveOptions{Start: old, ChangeCost: charge}))(t)
		if math.IsInf(optimum, 1) != (got.Status == spp.Infeasible) || got.Status == spp.Optimal || !testkit.AtMost(got.LowerBound, optimum) {
			t.Fatalf("%s above %v, and the optimum is %v", got.Status, got.LowerBound, optimum)
		}
		// With fleets, an old duty's moves on a bus of another fleet are new to the search.
		if want := all.Optimum(t, true); got.Schedule != nil && in.Fleets == nil && !testkit.Near(got.Schedule.Cost+charge*float64(got.Changes.New), want) {
			t.Errorf("%v with %+v, want %v in all", got.Schedule.Cost, got.Changes, want)
		}
	})
}

func TestAReplanKeepsMostDutiesAndAllThatIsLocked(t *testing.T) {
	in := city(t, 130, 2)
	old := solved(t, in, SolveOptions{Gap: 0.05}).Schedule
	gone := old.Buses[0].Blocks[0][0]
	in.Trips = slices.DeleteFunc(in.Trips, func(trip Trip) bool { return trip.ID == gone })
	last, bus := old.Duties[len(old.Duties)-1], old.Buses[3]
	got := testkit.Must(Solve(t.Context(), in, SolveOptions{Start: old, ChangeCost: 5000, LockedDuties: []string{last.ID}, LockedBlocks: []string{bus.ID + ":1"}}))(t)
	if c := got.Changes; 4*c.Replaced > c.Kept || got.Schedule.Cost > 1.02*old.Cost || got.LowerBound < 0.9*old.Cost || got.Status != spp.Feasible {
		t.Errorf("%s at %v above %v after %v, with %+v", got.Status, got.Schedule.Cost, got.LowerBound, old.Cost, c)
	}
	if !slices.ContainsFunc(got.Schedule.Duties, func(d Duty) bool { return reflect.DeepEqual(d, last) }) || !slices.ContainsFunc(got.Schedule.Buses, func(b Bus) bool {
		return slices.ContainsFunc(b.Blocks, func(block []string) bool { return slices.Equal(block, bus.Blocks[0]) })
	}) {
		t.Error("a lock has not held")
	}
	for want, opts := range map[string]SolveOptions{
		"needs a schedule":           {ChangeCost: 1},
		`no duty "X"`:                {Start: old, LockedDuties: []string{"X"}},
		"no longer legal":            {Start: old, LockedDuties: []string{old.Duties[0].ID}},
		`no bus "X"`:                 {Start: old, LockedBlocks: []string{"X"}},
		"numbered from 1":            {Start: old, LockedBlocks: []string{"B1:9"}},
		"no longer in the timetable": {Start: old, LockedBlocks: []string{"B1"}},
	} {
		_, err := Solve(t.Context(), in, opts)
		testkit.ErrorWith(t, err, want)
	}
}

func TestALargeDayInDistrictsIsTheSameOnOneThreadAndTwo(t *testing.T) {
	ctx := plan.Resized(plan.Shrunk(t.Context()), func(z *plan.Sizes) {
		z.DistrictNodes, z.Large, z.BriefWork = 150, 200, 1e8
	})
	in := city(t, 70, 4)
	one := testkit.Must(Solve(ctx, in, SolveOptions{Threads: 1, Gap: 0.05}))(t)
	two := testkit.Must(Solve(ctx, in, SolveOptions{Threads: 2, Gap: 0.05}))(t)
	if !reflect.DeepEqual(one.Schedule, two.Schedule) || one.Status != spp.GapReached {
		t.Errorf("%s with %v, and on two threads %v", one.Status, one.Incumbents, two.Incumbents)
	}
}

func TestAReplanUnderPayHasABoundNearItsCost(t *testing.T) {
	in := testkit.Must(Generate(40, 2, 1))(t)
	in.Costs, in.Rules.Meal = Costs{Bus: 300, Duty: 60}, &Meal{AfterSpread: 360, Length: 20}
	for k := range in.Rules.DutyTypes {
		in.Rules.DutyTypes[k].Pay = &Pay{Minute: 1, Guarantee: 240}
	}
	start := testkit.Must(Solve(t.Context(), in, SolveOptions{Gap: 0.05}))(t)
	got := testkit.Must(Solve(t.Context(), in, SolveOptions{Start: start.Schedule, ChangeCost: 60, Gap: 0.05}))(t)
	if got.LowerBound < 0.88*start.Schedule.Cost || got.LowerBound > got.Schedule.Cost {
		t.Errorf("the bound is %v, and the cost %v", got.LowerBound, got.Schedule.Cost)
	}
}

func TestGreedyBlocksGiveASchedule(t *testing.T) {
	in := testkit.Must(Generate(60, 2, 1))(t)
	cheapest := testkit.Must(Solve(t.Context(), in, SolveOptions{Planning: Sequential, Gap: 0.2}))(t).Schedule
	ctx := plan.Resized(t.Context(), func(z *plan.Sizes) { z.PromptLinks, z.FlowLinks = 0, 0 })
	greedy := testkit.Must(Solve(ctx, in, SolveOptions{Planning: Sequential, Gap: 0.2}))(t).Schedule
	if reflect.DeepEqual(greedy.Buses, cheapest.Buses) || 4*len(greedy.Buses) > 5*len(cheapest.Buses) {
		t.Errorf("greedy blocks need %d buses, and the cheapest %d", len(greedy.Buses), len(cheapest.Buses))
	}
}
