package main

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/examples/internal/program"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// costOf applies the rules to a whole duty at once. It is +Inf if one is broken.
func (in instance) costOf(duty []int32) float64 {
	first, last := in.Legs[duty[0]], in.Legs[duty[len(duty)-1]]
	begin, end := first.Start-in.Extra[first.StartPos].StartWork, last.End+in.Extra[last.EndPos].EndWork
	var driving, stint, of15, of20, penalties, splits, splitTime, resting, unpaid, limit int
	long, early, legal := false, false, true
	for k, index := range duty {
		b := in.Legs[index]
		if a := in.Legs[duty[max(k-1, 0)]]; k > 0 {
			gap, distance := b.Start-a.End, int(in.Distances[a.EndPos][b.StartPos])
			free, within := gap, func(margin, free int) int { return min(a.End+free, end-margin) - max(a.End, begin+margin) }
			if a.EndPos != b.StartPos {
				free, penalties = gap-distance, penalties+distance
			}
			if legal = legal && free >= 0; a.Tour != b.Tour {
				legal, penalties = legal && gap >= distance, penalties+30
			}
			if of15, of20 = of15+min(gap/15, 1), of20+min(gap/20, 1); gap >= 30 || of20 == 2 || of15 == 3 {
				stint, of15, of20 = 0, 0, 0
			}
			if free >= 180 {
				splits, splitTime = splits+1, splitTime+free
			} else if free >= 15 {
				resting, long, early = resting+free, long || free >= 30, early || a.End-begin-splitTime <= 360
				unpaid, limit = unpaid+within(120, free)*min(max(within(120, free)/15, 0), 1), max(limit, 60+30*min(max(within(180, free)/30, 0), 1))
			}
		}
		driving, stint = driving+b.End-b.Start, stint+b.End-b.Start
		legal = legal && stint <= 240
	}
	work := end - begin - splitTime
	if long && early {
		work -= min(unpaid, limit)
	}
	if !legal || driving > 540 || work > 600 || end-begin > 840 || splits > 2 || work >= 360 && (!long || !early) || work > 540 && resting < 45 {
		return math.Inf(1)
	}
	return float64(2*max(work, 390) + end - begin + penalties + 180*splits)
}

func randomInstance(random *rand.Rand) instance {
	in := instance{Distances: map[int]map[int]float64{0: {0: 10, 1: 12}, 1: {0: 17, 1: 10}}, Extra: map[int]struct{ StartWork, EndWork int }{0: {15, 10}, 1: {}}}
	for tour := range 2 {
		for at, place := 300+random.IntN(60), 0; len(in.Legs) < 7*(tour+1); {
			l := leg{Tour: tour, Start: at, End: at + 10 + random.IntN(110), StartPos: place, EndPos: random.IntN(2)}
			in.Legs, at, place = append(in.Legs, l), l.End+testkit.Pick(random, 0, 5, 15, 16, 20, 25, 30, 45, 70, 185), l.EndPos
		}
	}
	slices.SortStableFunc(in.Legs, func(a, b leg) int { return a.Start - b.Start })
	return in
}

func TestPricingEqualsEnumeration(t *testing.T) {
	testkit.Seeded(t, 25, func(t *testing.T, random *rand.Rand) {
		in := randomInstance(random)
		var legal []spp.Column
		for set := 1; set < 1<<len(in.Legs); set++ {
			var duty []int32
			for k := range int32(len(in.Legs)) {
				if set>>k&1 == 1 {
					duty = append(duty, k)
				}
			}
			if cost := in.costOf(duty); !math.IsInf(cost, 1) {
				legal = append(legal, spp.Column{Cost: cost, Tasks: duty})
			}
		}
		oracle := testkit.Must(parse(bytes.NewReader(testkit.Must(json.Marshal(in))(t))))(t).Model.Oracle
		request := pricing.Request{Duals: spp.Duals{Tasks: make([]float64, len(in.Legs))}, Threshold: math.MaxFloat64, Rigour: pricing.Exact}
		listed := testkit.Must(oracle.(pricing.Enumerator).Enumerate(t.Context(), request))(t)
		if len(listed) != len(legal) || slices.ContainsFunc(listed, func(c spp.Column) bool { return c.Cost != in.costOf(c.Tasks) }) {
			t.Fatalf("it lists %d duties of %d, or costs one wrongly", len(listed), len(legal))
		}
		for range 50 {
			for k, l := range in.Legs {
				request.Duals.Tasks[k] = float64(3*(l.End-l.Start) + random.IntN(240) - 50)
			}
			got, want := testkit.Must(oracle.Price(t.Context(), request))(t), testkit.Must(pricing.Explicit(legal).Price(t.Context(), request))(t)
			if !got.Exhaustive || request.Duals.ReducedCost(got.Columns[0]) != request.Duals.ReducedCost(want.Columns[0]) {
				t.Fatalf("the best duty is %v, want %v", got.Columns[0], want.Columns[0])
			}
		}
	})
}

func (in instance) costOfFile(t *testing.T, path string) (cost float64) {
	t.Helper()
	var duties [][]int32
	testkit.NoError(t, json.Unmarshal(testkit.Must(os.ReadFile(path))(t), &duties))
	if all := slices.Sorted(slices.Values(slices.Concat(duties...))); len(all) != len(in.Legs) || len(slices.Compact(all)) != len(in.Legs) {
		t.Fatalf("%s does not have each leg once", path)
	}
	for _, duty := range duties {
		cost += in.costOf(duty)
	}
	return cost
}

func TestThePublishedOptimum(t *testing.T) {
	const name = "data/bdsp/realistic_10_1.json.gz"
	var out strings.Builder
	path := t.TempDir() + "/duties.json"
	testkit.NoError(t, program.Run(t.Context(), []string{"-time-limit", "1h", "-o", path, testkit.Shared(t, name)}, &out, parse))
	if cost := testkit.Must(program.Read(testkit.Shared(t, name), readInstance))(t).costOfFile(t, path); cost != 14417 || !strings.Contains(out.String(), "status optimal") {
		t.Errorf("the duties cost %v, after\n%s", cost, &out)
	}
}

func TestTheRecordsBeatTheBestKnown(t *testing.T) {
	for name, known := range map[string]float64{"realistic_100_46.json": 164451, "realistic_150_51.json": 250478, "realistic_250_61.json": 425880} {
		if cost := testkit.Must(program.Read(testkit.Shared(t, "data/bdsp/"+name+".gz"), readInstance))(t).costOfFile(t, "records/"+name); cost >= known {
			t.Errorf("%s costs %v", name, cost)
		}
	}
}

func TestBadInstancesAreRefused(t *testing.T) {
	const legs = `{"legs": [{"tour": 1, "start": 5, "end": 9, "startPos": 0, "endPos": 0}]`
	for text, want := range map[string]string{
		"{}": "needs legs", `{"legs": [{"start": 9, "end": 12}]}`: "leg 0: it needs a tour", legs + "}": "extra must have",
		legs + `, "extra": {"0": {}}}`: "no distance", "{} {}": "byte 4", "": "end of JSON", `{"distances": {"0": {"0": null}}}`: "null", "{,": "byte 2",
	} {
		_, err := parse(strings.NewReader(text))
		testkit.ErrorWith(t, err, want)
	}
}

func FuzzInstance(f *testing.F) {
	f.Add(testkit.Must(json.Marshal(randomInstance(rand.New(rand.NewPCG(1, 0)))))(f))
	f.Fuzz(func(t *testing.T, text []byte) {
		problem, err := parse(bytes.NewReader(text))
		if err != nil {
			return
		}
		in, duals := testkit.Must(readInstance(bytes.NewReader(text)))(t), spp.Duals{Tasks: slices.Repeat([]float64{900}, problem.Model.Tasks)}
		for _, duty := range testkit.Must(problem.Model.Oracle.Price(t.Context(), pricing.Request{Duals: duals}))(t).Columns {
			if duty.Cost != in.costOf(duty.Tasks) {
				t.Errorf("the duty %v costs %v, want %v", duty.Tasks, duty.Cost, in.costOf(duty.Tasks))
			}
		}
	})
}

// cutLegs has so many pieces for each leg, where a driver may change with no wait.
func (in instance) cutLegs(pieces int) instance {
	var legs []leg
	for _, l := range in.Legs {
		for k := range pieces {
			legs = append(legs, leg{l.Tour, l.Start + k*(l.End-l.Start)/pieces, l.Start + (k+1)*(l.End-l.Start)/pieces, l.StartPos, l.StartPos})
		}
		legs[len(legs)-1].EndPos = l.EndPos
	}
	slices.SortStableFunc(legs, func(a, b leg) int { return a.Start - b.Start })
	in.Legs = legs
	return in
}

func TestQuickSearchesOfACrowdedDayHaveTrueFloors(t *testing.T) {
	testkit.Seeded(t, 4, func(t *testing.T, random *rand.Rand) {
		in := randomInstance(random).cutLegs(3)
		oracle := testkit.Must(parse(bytes.NewReader(testkit.Must(json.Marshal(in))(t))))(t).Model.Oracle
		request := pricing.Request{Rigour: pricing.Careful}
		for _, l := range in.Legs {
			request.Duals.Tasks = append(request.Duals.Tasks, float64(4*(l.End-l.Start)+random.IntN(30)))
		}
		good := testkit.Must(oracle.Price(t.Context(), request))(t).Columns[0]
		request.Threshold, request.Limit = request.Duals.ReducedCost(good)+30, 1
		least := request.Duals.ReducedCost(testkit.Must(oracle.(pricing.Enumerator).Enumerate(t.Context(), request))(t)[0])
		for request.Rigour = range pricing.Exact + 1 {
			got := testkit.Must(oracle.Price(t.Context(), request))(t)
			if *got.Floor > least || got.Exhaustive && *got.Floor != least || request.Rigour == pricing.Exact && !got.Exhaustive {
				t.Errorf("at rigour %d the floor is %v, and the least %v", request.Rigour, *got.Floor, least)
			}
		}
	})
}
