package vcsp

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/blocks"
)

var methods = map[string]colgen.Options{
	"multiphase":         {},
	"standard":           {Method: colgen.Standard},
	"multiphase-simplex": {Master: colgen.Simplex},
	"standard-simplex":   {Method: colgen.Standard, Master: colgen.Simplex},
	"dca":                {Method: colgen.DCA},
	"dca-acyclic":        {Method: colgen.DCA, Disaggregation: dualdisagg.Acyclic, Delta: -1, Lambda: 1, Gamma: 2, Smoothing: -1},
}

func TestRelaxEqualsEnumeration(t *testing.T) { testkit.Seeded(t, 75, relaxEqualsEnumeration) }

func TestRelaxRecoversFromInteriorStepsThatRunAway(t *testing.T) {
	relaxEqualsEnumeration(t, rand.New(rand.NewPCG(231, 1)))
}

func TestHugeDualsDoNotExcuseALooseBound(t *testing.T) {
	relaxEqualsEnumeration(t, rand.New(rand.NewPCG(1888, 1)))
}

func relaxEqualsEnumeration(t *testing.T, random *rand.Rand) {
	in := oddInstance(random)
	want := enumerate(t, in).Optimum(t, false)
	first, threads := testkit.Pick(random, ByTrip, ByBlock), 1+random.IntN(3)
	for name, opts := range methods {
		opts.Threads, opts.Progress = threads, func(p colgen.Progress) {
			if !testkit.AtMost(p.LowerBound, want) {
				t.Errorf("%s: the bound %v exceeds the optimum %v", name, p.LowerBound, want)
			}
		}
		got, err := Relax(t.Context(), in, RelaxOptions{Options: opts, FirstPartition: first})
		switch {
		case err != nil:
			t.Errorf("%s: %v", name, err)
		case math.IsInf(want, 1):
			if got.Status != spp.Infeasible || got.Solved || len(got.Fault.Trips)+len(got.Fault.Limits) == 0 {
				t.Errorf("%s: got %+v, want infeasible with a culprit", name, got)
			}
		case got.Status != spp.Optimal || !testkit.Near(got.Value, want) || !testkit.Near(got.LowerBound, want):
			t.Errorf("%s: %s at %v with bound %v, want %v", name, got.Status, got.Value, got.LowerBound, want)
		}
	}
}

func TestRelaxReachesReferenceValues(t *testing.T) {
	for instance, want := range map[string]float64{
		"tiny-plain": 827905, "tiny-costs": 684805, "tiny-three-pieces": 529734.8, "tiny-long-pieces": 703038,
		"city-40x2": 1461619.7802, "city-40x4": 1446166.5037,
	} {
		in := sharedInstance(t, instance)
		for _, name := range []string{"multiphase", "standard", "dca", "multiphase-simplex"} {
			got := testkit.Must(Relax(t.Context(), in, RelaxOptions{Options: methods[name]}))(t)
			if got.Status != spp.Optimal || !testkit.Near(got.Value, want) {
				t.Errorf("%s by %s: %s at %v, want %v", instance, name, got.Status, got.Value, want)
			}
		}
	}
}

func TestRelaxIsTheSameAtAnyThreadCount(t *testing.T) {
	run := func(threads int) (trace []float64) {
		opts := colgen.Options{Threads: threads, Progress: func(p colgen.Progress) { trace = append(trace, p.Objective, p.LowerBound) }}
		return append(trace, testkit.Must(Relax(t.Context(), city(t, 40, 6), RelaxOptions{Options: opts}))(t).Duties)
	}
	if one, three := run(1), run(3); !slices.Equal(one, three) {
		t.Errorf("one thread gave %v, and three gave %v", one, three)
	}
}

// fuse is a context that ends once it has been asked a number of times.
type fuse struct {
	context.Context
	left int
}

func (f *fuse) Err() error {
	if f.left--; f.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestRelaxKeepsItsFirstSolutionWhenStoppedInTheFlow(t *testing.T) {
	in, counter := city(t, 41, 8), &fuse{t.Context(), math.MaxInt}
	p := newProblem(t.Context(), testkit.Must(newNetwork(in))(t), 1)
	testkit.Must(blocks.Greedy(counter, p.Network, p.oracle, nil))(t)
	ctx := &fuse{t.Context(), math.MaxInt - counter.left}
	if got := testkit.Must(Relax(ctx, in, RelaxOptions{Options: colgen.Options{Threads: 1}}))(t); got.Status != spp.Interrupted || !got.Solved {
		t.Errorf("got %+v, want the greedy solution", got)
	}
}

func TestRelaxReturnsTheBestSoFarWhenCancelled(t *testing.T) {
	in := city(t, 30, 4)
	optimum := testkit.Must(Relax(t.Context(), in, RelaxOptions{}))(t).Value
	for name, opts := range methods {
		ctx, cancel := context.WithCancel(t.Context())
		opts.Progress = func(p colgen.Progress) {
			if p.Iteration == 5 {
				cancel()
			}
		}
		got := testkit.Must(Relax(ctx, in, RelaxOptions{Options: opts}))(t)
		if cancel(); got.Status != spp.Interrupted || !got.Solved || got.Value < optimum || got.LowerBound > optimum {
			t.Errorf("%s: got %+v around the optimum %v", name, got, optimum)
		}
	}
}

func TestRelaxStopsAtTheGap(t *testing.T) {
	for name, opts := range methods {
		opts.Gap = 0.05
		got := testkit.Must(Relax(t.Context(), city(t, 20, 3), RelaxOptions{Options: opts}))(t)
		if got.Status != spp.GapReached && got.Status != spp.Optimal || got.Value-got.LowerBound > 0.05*got.Value {
			t.Errorf("%s: %s at %v with bound %v", name, got.Status, got.Value, got.LowerBound)
		}
	}
}

func TestRelaxNamesATripThatNoDutyCovers(t *testing.T) {
	in := city(t, 10, 2)
	in.Trips = append(in.Trips, Trip{ID: "overnight", Stops: []Stop{{At: "depot", Time: 100}, {At: "depot", Time: 900}}})
	got := testkit.Must(Relax(t.Context(), in, RelaxOptions{}))(t)
	if got.Status != spp.Infeasible || !slices.Equal(got.Fault.Trips, []string{"overnight"}) || !strings.HasSuffix(got.Fault.Reason, "trip overnight from depot at 1:40 to depot at 15:00 is ruled out by max_spread and max_work and max_piece") {
		t.Errorf("got %s with %+v", got.Status, got.Fault)
	}
}

func TestRelaxNamesTheLimitsThatCannotBeMet(t *testing.T) {
	in := city(t, 12, 2)
	in.Rules.MaxBuses, in.Rules.DutyTypes[0].MaxShare = new(1), new(0.9)
	got := testkit.Must(Relax(t.Context(), in, RelaxOptions{}))(t)
	if got.Status != spp.Infeasible || !slices.Equal(got.Fault.Limits, []string{"max_buses"}) {
		t.Errorf("got %s with %+v", got.Status, got.Fault)
	}
	in.Rules.MaxBuses, in.Costs = nil, Costs{Bus: 1}
	least := math.Ceil(testkit.Must(Relax(t.Context(), in, RelaxOptions{}))(t).Value - 1e-6)
	if !strings.HasSuffix(got.Fault.Reason, fmt.Sprint("max_buses is 1, and the least that the relaxation allows is ", least)) {
		t.Errorf("it says %q, and the least is %v", got.Fault.Reason, least)
	}
}

func TestKeptColumnsHaveASolution(t *testing.T) {
	got := testkit.Must(Relax(t.Context(), city(t, 8, 2), RelaxOptions{KeepColumns: true, MinColumns: 300}))(t)
	columns := testkit.ColumnsOf(got.Columns)
	if len(columns) < 200 || math.IsInf(testkit.Direct(t, 32, spp.Side{}, columns, true), 1) {
		t.Errorf("%d columns, which are too few or have no solution", len(columns))
	}
}

// Past 400 tasks the default goes by the flow of buses and by descent, and the simplex loop does not.
func TestDescentAgreesWithTheSimplexLoop(t *testing.T) {
	testkit.Seeded(t, 1, func(t *testing.T, random *rand.Rand) {
		in, odd := testkit.Must(Generate(41, 8, random.Int64()))(t), oddInstance(random)
		in.Costs, in.Rules.DutyTypes[0].MinShare = odd.Costs, odd.Rules.DutyTypes[0].MinShare
		in.Rules.MaxBuses = testkit.Pick(random, nil, nil, new(10+random.IntN(6)))
		want := testkit.Must(Relax(t.Context(), in, RelaxOptions{Options: methods["multiphase-simplex"]}))(t)
		got := testkit.Must(Relax(t.Context(), in, RelaxOptions{}))(t)
		if got.Status != want.Status || !testkit.Near(got.Value, want.Value) || got.Solved && !testkit.AtMost(got.LowerBound, want.Value) {
			t.Errorf("%s at %v above %v, want %s at %v", got.Status, got.Value, got.LowerBound, want.Status, want.Value)
		}
	})
}

func BenchmarkRelax(b *testing.B) {
	in := city(b, 80, 8)
	for b.Loop() {
		testkit.Must(Relax(b.Context(), in, RelaxOptions{}))(b)
	}
}

// Haase, Desaulniers and Desrosiers need 14.2 buses and 24.1 drivers on average.
func TestGeneratorResemblesThePaper(t *testing.T) {
	const seeds = 5
	buses, duties := 0.0, 0.0
	for seed := range int64(seeds) {
		got := testkit.Must(Relax(t.Context(), testkit.Must(Generate(50, 2, seed))(t), RelaxOptions{}))(t)
		buses, duties = buses+got.Buses/seeds, duties+got.Duties/seeds
	}
	if math.Abs(buses-14.2) > 2 || math.Abs(duties-24.1) > 3 {
		t.Errorf("%v buses and %v duties on average", buses, duties)
	}
}
