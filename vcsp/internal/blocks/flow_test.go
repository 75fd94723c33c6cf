package blocks

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/daytest"
	"github.com/partita-solver/partita/vcsp/internal/labelling"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/rules"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
	"github.com/partita-solver/partita/vcsp/internal/verify"
)

func TestGreedyDutiesAreLegalAndKeepToTheCheapestBlocks(t *testing.T) {
	testkit.Seeded(t, 100, func(t *testing.T, random *rand.Rand) {
		n := network.New(daytest.Odd(random))
		n.FixBlocks(testkit.Must(Cheapest(t.Context(), n, 1))(t))
		judge, covered := verify.New(n.Day), make(cover.Set, n.Tasks())
		for _, column := range testkit.Must(Greedy(t.Context(), n, labelling.New(n, 1), nil))(t) {
			if _, legal := judge.Check(n.Schedule([]spp.Column{column}).Duties[0]); !legal || !covered.Claim(column.Tasks) || !n.Allows(network.DutyOf(column)) {
				t.Errorf("%+v breaks %v", network.DutyOf(column), judge.Violations)
			}
		}
	})
}

func TestCutDutiesAreLegalAndCompatible(t *testing.T) {
	testkit.Seeded(t, 100, func(t *testing.T, random *rand.Rand) {
		n := network.New(daytest.WithFleets(random, daytest.Odd(random)))
		n.FixBlocks(testkit.Must(Cheapest(t.Context(), n, 2))(t))
		cut, judge := CutUp(n, nil), verify.New(n.Day)
		partition := Partition(n, 20, cut)
		for _, column := range cut {
			if _, legal := judge.Check(n.Schedule([]spp.Column{column}).Duties[0]); !legal || partition.Incompatibility(column.Tasks) > 0 {
				t.Errorf("%+v is incompatible, or breaks %v", network.DutyOf(column), judge.Violations)
			}
		}
	})
}

func TestTheFloorIsNeverAboveADuty(t *testing.T) {
	testkit.Seeded(t, 100, func(t *testing.T, random *rand.Rand) {
		day := daytest.Odd(random)
		if random.IntN(2) == 0 {
			daytest.WithFleets(random, day)
		}
		n := network.New(day)
		prices := testkit.Must(FlowPrices(t.Context(), n, n.Side(network.LimitsOf(day)), random.IntN(4) == 0, 1))(t)
		floor := prices.Floor(rules.IsPlain(day))
		for _, depot := range day.Depots() {
			var chains []int32
			for c := range int32(len(n.Trips)) {
				if n.Depot(c) == depot {
					chains = append(chains, c)
				}
			}
			best := testkit.Must(labelling.New(n.Part(chains), 1).Enumerate(t.Context(), pricing.Request{Duals: prices.Duals, Threshold: math.MaxFloat64, Limit: 1}))(t)
			if slices.ContainsFunc(best, func(c spp.Column) bool { return prices.ReducedCost(c) < floor }) || math.IsNaN(floor) {
				t.Errorf("the floor is %v, and a duty has %v", floor, prices.ReducedCost(best[0]))
			}
		}
	})
}

func TestWorkableBlocksLeaveNoShortTripAlone(t *testing.T) {
	day := daytest.Plain(rand.New(rand.NewPCG(1, 0)))
	day.Trips, day.Drive, day.Rules.Layover = nil, slices.Repeat([][]int{{0, 0, 0}}, 3), timetable.Span{Max: 60}
	add := func(from, to int32) {
		day.Trips = append(day.Trips, timetable.Trip{ID: fmt.Sprint(len(day.Trips)), Stops: []timetable.Stop{{Time: from}, {Time: to}}, MinLayover: -1, Fleets: []int32{0}})
	}
	for range 9 {
		add(0, 50)
	}
	// The short trip is the dearer of two to put before the last.
	add(200, 205)
	add(160, 210)
	add(215, 260)
	kind := &day.Rules.DutyTypes[0]
	kind.Pieces, kind.Piece, kind.Work.Max, kind.Spread.Max = timetable.Span{Min: 1, Max: 1}, timetable.Span{Min: 30, Max: 300}, 300, 700
	day.Rules.DutyTypes = day.Rules.DutyTypes[:1]
	for k, plan := range []func(context.Context, *network.Network, int) ([]int32, error){Cheapest, Workable} {
		n := network.New(day)
		n.FixBlocks(testkit.Must(plan(t.Context(), n, 1))(t))
		if missing := cover.By(n.Tasks(), CutUp(n, nil)).Missing(); (missing == nil) != (k == 1) {
			t.Errorf("plan %d leaves the tasks %v", k, missing)
		}
	}
}
