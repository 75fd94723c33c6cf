package vcsp

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

// solved checks each incumbent on the way.
func solved(t *testing.T, in *Instance, opts SolveOptions) *Solution {
	t.Helper()
	last := math.Inf(1)
	opts.OnIncumbent = func(incumbent integral.Incumbent, s *Schedule) {
		if verdict := testkit.Must(Verify(in, s))(t); verdict.Violations != nil || !testkit.Near(verdict.Cost, incumbent.Cost) || incumbent.Cost >= last {
			t.Errorf("an incumbent of %v after %v costs %v, and breaks %v", incumbent.Cost, last, verdict.Cost, verdict.Violations)
		}
		last = incumbent.Cost
	}
	return testkit.Must(Solve(t.Context(), in, opts))(t)
}

func TestSolveEqualsEnumeration(t *testing.T) { testkit.Seeded(t, 100, solveEqualsEnumeration) }

func TestCountsThatTieDoNotKeepAProofWaiting(t *testing.T) {
	solveEqualsEnumeration(t, rand.New(rand.NewPCG(494, 1)))
}

func solveEqualsEnumeration(t *testing.T, random *rand.Rand) {
	t.Helper()
	in := oddInstance(random)
	skip := testkit.Pick(random, nil, nil, []integral.Step{integral.StepDive}, []integral.Step{integral.StepDive, integral.StepNeighbourhood})
	want, got := enumerate(t, in).Optimum(t, true), solved(t, in, SolveOptions{Skip: skip, Threads: 1 + random.IntN(3), Seed: random.Int64()})
	switch {
	case math.IsInf(want, 1):
		if got.Status != spp.Infeasible || got.Fault == nil {
			t.Errorf("status %s and fault %v, want infeasible", got.Status, got.Fault)
		}
	case got.Status != spp.Optimal || !testkit.Near(got.Schedule.Cost, want) || !testkit.AtMost(got.LowerBound, want):
		t.Errorf("%s with %v above %v, want the optimum %v", got.Status, got.Incumbents, got.LowerBound, want)
	}
}

func TestHeuristicsAloneNeverPassTheOptimum(t *testing.T) {
	testkit.Seeded(t, 30, func(t *testing.T, random *rand.Rand) {
		checkAroundTheOptimum(t.Context(), t, oddInstance(random),
			SolveOptions{Skip: []integral.Step{integral.StepExact}, Patience: 3})
	})
}

// The small days then take the paths of a metropolis: districts, relaxed paths, and rough dives in classes.
func TestWithShrunkSizesSolveNeverPassesTheOptimum(t *testing.T) {
	testkit.Seeded(t, 60, neverPassesTheOptimumWhenShrunk)
}

func TestARootWithNoSolutionIsNotRefinedForEver(t *testing.T) {
	neverPassesTheOptimumWhenShrunk(t, rand.New(rand.NewPCG(101, 1)))
}

func neverPassesTheOptimumWhenShrunk(t *testing.T, random *rand.Rand) {
	aggregation := integral.Aggregation{ClassesPerColumn: 1 + random.IntN(2), Iterations: 3}
	opts := SolveOptions{Patience: 3, Aggregation: aggregation}
	checkAroundTheOptimum(plan.Shrunk(t.Context()), t, oddInstance(random), opts)
}

func checkAroundTheOptimum(ctx context.Context, t *testing.T, in *Instance, opts SolveOptions) {
	t.Helper()
	want := enumerate(t, in).Optimum(t, true)
	got, err := Solve(ctx, in, opts)
	if errors.Is(err, colgen.ErrUnproved) {
		return
	}
	testkit.NoError(t, err)
	if !testkit.AtMost(got.LowerBound, want) || got.Schedule != nil && !testkit.AtMost(want, got.Schedule.Cost) ||
		got.Status == spp.Infeasible && !math.IsInf(want, 1) || got.Status == spp.Optimal && !testkit.Near(got.Schedule.Cost, want) {
		t.Errorf("%s with %v above %v, but the optimum is %v", got.Status, got.Incumbents, got.LowerBound, want)
	}
}

func TestSolveProvesTheReferenceOptima(t *testing.T) {
	for name, want := range map[string]float64{"tiny-plain": 852894, "tiny-costs": 709690, "tiny-three-pieces": 555790, "tiny-long-pieces": 703038} {
		if got := solved(t, sharedInstance(t, name), SolveOptions{}); got.Status != spp.Optimal || got.Schedule.Cost != want {
			t.Errorf("%s: %s at %v, want optimal at %v", name, got.Status, got.Schedule.Cost, want)
		}
	}
}

func TestSolveIsTheSameAtAnyThreadCount(t *testing.T) {
	in := city(t, 22, 3)
	one, three := solved(t, in, SolveOptions{Threads: 1, Patience: 3}), solved(t, in, SolveOptions{Threads: 3, Patience: 3})
	if !reflect.DeepEqual(one.Schedule, three.Schedule) {
		t.Errorf("the schedules differ: %v and %v", one.Incumbents, three.Incumbents)
	}
}

func TestTheIntegralSimplexImprovesASchedule(t *testing.T) {
	got := solved(t, city(t, 20, 2), SolveOptions{Skip: []integral.Step{integral.StepDive, integral.StepNeighbourhood, integral.StepExact}})
	if last := got.Incumbents[len(got.Incumbents)-1]; last.Step != integral.StepZoom && last.Step != integral.StepComplementary || last.Cost > 1.01*got.LowerBound {
		t.Errorf("the incumbents are %v", got.Incumbents)
	}
}

func TestAFirstScheduleNeedsNoRelaxation(t *testing.T) {
	in := city(t, 60, 4)
	for k := range 6 {
		// The short ones are in the busy hours, where a duty can join them to others.
		short, long := &in.Trips[k+4], &in.Trips[k+10]
		short.Stops = []Stop{{At: in.Depot, Time: short.Stops[0].Time}, {At: in.Depot, Time: short.Stops[0].Time + 4}}
		for s := range long.Stops {
			long.Stops[s].Time = long.Stops[0].Time + Minutes(110*s)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	got := testkit.Must(Solve(ctx, in, SolveOptions{OnIncumbent: func(integral.Incumbent, *Schedule) { cancel() }}))(t)
	if got.Schedule == nil || !math.IsInf(got.LowerBound, -1) {
		t.Errorf("%s with %v above %v, want a schedule before any bound", got.Status, got.Incumbents, got.LowerBound)
	}
}

func TestReplanningKeepsTheLegalDuties(t *testing.T) {
	in := city(t, 24, 2)
	old := solved(t, in, SolveOptions{Gap: 0.05}).Schedule
	in.Trips = in.Trips[1:]
	for k := range in.Trips[5].Stops {
		in.Trips[5].Stops[k].Time += 200
	}
	got := solved(t, in, SolveOptions{Start: old, Gap: 0.9})
	kept := 0
	for _, duty := range got.Schedule.Duties {
		if slices.ContainsFunc(old.Duties, func(d Duty) bool { return reflect.DeepEqual(d, duty) }) {
			kept++
		}
	}
	if c := got.Changes; c.Kept != kept || c.Illegal == 0 || kept < len(old.Duties)/2 || c.Kept+c.Illegal+c.Replaced != len(old.Duties) || c.Kept+c.New != len(got.Schedule.Duties) {
		t.Errorf("changes %+v, with %d of %d duties unchanged", c, kept, len(old.Duties))
	}
}

func blocksOf(s *Schedule) (blocks [][]string) {
	for _, bus := range s.Buses {
		blocks = append(blocks, bus.Blocks...)
	}
	slices.SortFunc(blocks, slices.Compare)
	return blocks
}

func TestFixedBlocksAreKeptAndNeverCheaper(t *testing.T) {
	in := city(t, 14, 2)
	_, err := Solve(t.Context(), in, SolveOptions{Planning: KeepBlocks})
	testkit.ErrorWith(t, err, "no trip names a block")
	integrated, sequential := solved(t, in, SolveOptions{}).Schedule, solved(t, in, SolveOptions{Planning: Sequential}).Schedule
	if integrated.Cost > sequential.Cost || len(sequential.Buses) > len(integrated.Buses) {
		t.Errorf("integrated costs %v with %d buses, and sequential %v with %d", integrated.Cost, len(integrated.Buses), sequential.Cost, len(sequential.Buses))
	}
	for _, block := range blocksOf(sequential) {
		for _, id := range block {
			in.Trips[slices.IndexFunc(in.Trips, func(trip Trip) bool { return trip.ID == id })].Block = block[0]
		}
	}
	if kept := solved(t, in, SolveOptions{Planning: KeepBlocks}).Schedule; !reflect.DeepEqual(blocksOf(kept), blocksOf(sequential)) || kept.Cost != sequential.Cost {
		t.Errorf("blocks %v at %v, want %v at %v", blocksOf(kept), kept.Cost, blocksOf(sequential), sequential.Cost)
	}
}
