package minplus

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

// atEachLevel runs a function with each set of instructions that the processor has, the portable one first.
func atEachLevel(run func()) {
	defer func(best int) { level = best }(level)
	for each := range level + 1 {
		level = each
		run()
	}
}

func TestEveryLowerEqualsItsDefinition(t *testing.T) {
	testkit.Seeded(t, 200, func(t *testing.T, random *rand.Rand) {
		row := func(lanes int) []int32 {
			values := Unreached(lanes)
			for i := range values {
				values[i] = testkit.Pick(random, values[i], random.Int32N(2000)-1000)
			}
			return values
		}
		lanes := Block * random.IntN(12)
		table, start, plus := row(500+lanes+Slack), row(lanes), Pattern(row(Block))
		for i := range plus {
			plus[i] %= 100
		}
		terms := make([]Term, random.IntN(6))
		for k := range terms {
			terms[k] = Term{random.Int32N(500), random.Int32N(int32(lanes)+40) - 20, random.Int32N(200) - 100}
		}
		want := Unreached(lanes)
		for i := range want {
			for _, term := range terms {
				if i < int(term.Lanes) {
					want[i] = min(want[i], table[int(term.At)+i]+term.Cost)
				}
			}
			want[i] = min(want[i]+plus[i%Block], start[i])
		}
		atEachLevel(func() {
			got := row(lanes)
			if Lower(got, start, table, terms, &plus); !slices.Equal(got, want) {
				t.Errorf("at level %d: got %v, want %v", level, got, want)
			}
		})
	})
}

func TestEveryLeastEqualsThePortableOne(t *testing.T) {
	testkit.Seeded(t, 100, func(t *testing.T, random *rand.Rand) {
		table, places, stride := make([]int32, 400+Slack), make([]int32, random.IntN(9)), 1+random.IntN(4)
		for i := range table {
			table[i] = random.Int32N(2000) - 1000
		}
		for k := range places {
			places[k] = random.Int32N(100)
		}
		atEachLevel(func() {
			if got, want := Least(table, places, stride), leastPortable(table, places, stride); got != want {
				t.Errorf("at level %d: got %v, want %v", level, got, want)
			}
		})
	})
}

func TestEveryRelaxEqualsItsDefinition(t *testing.T) {
	testkit.Seeded(t, 50, func(t *testing.T, random *rand.Rand) {
		var start, other, want []float64
		for i := range random.IntN(40) {
			start, other = append(start, random.NormFloat64()), append(other, random.NormFloat64())
			want = append(want, min(start[i], other[i]+0.3))
		}
		atEachLevel(func() {
			got := slices.Clone(start)
			if Relax(got, other, 0.3); !slices.Equal(got, want) {
				t.Errorf("at level %d: got %v, want %v", level, got, want)
			}
		})
	})
}

func TestEverySweepEqualsThePortableOneToTheBit(t *testing.T) {
	testkit.Seeded(t, 100, func(t *testing.T, random *rand.Rand) {
		seeds, starts := make([]Distances, 20), []int32{0}
		var arcs []Arc
		for v := range seeds {
			for source := range Sources {
				seeds[v][source] = testkit.Pick(random, math.Inf(1), random.NormFloat64())
			}
			for range random.IntN(min(v, 3) + 1) {
				arcs = append(arcs, Arc{random.NormFloat64(), random.Int32N(int32(v))})
			}
			starts = append(starts, int32(len(arcs)))
		}
		first, end, want := random.Int32N(10), 9+random.Int32N(12), slices.Clone(seeds)
		sweepPortable(want, first, end, starts, arcs)
		atEachLevel(func() {
			got := slices.Clone(seeds)
			if Sweep(got, first, end, starts, arcs); !slices.Equal(got, want) {
				t.Errorf("at level %d: got %v, want %v", level, got, want)
			}
		})
	})
}

func TestAScaleNeverRoundsACostUp(t *testing.T) {
	testkit.Seeded(t, 200, func(t *testing.T, random *rand.Rand) {
		largest := math.Pow(10, 30*random.Float64()-10)
		scale, cost := NewScale(largest), largest*(2*random.Float64()-1)
		if got := scale.Cost(scale.Down(cost)); got > cost || got < cost-2e-8*largest {
			t.Errorf("%v of at most %v becomes %v", cost, largest, got)
		}
	})
}
