package dominance

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

func TestEveryKernelEqualsItsDefinition(t *testing.T) {
	defer func(best int) { level = best }(level)
	best := level
	testkit.Seeded(t, 300, func(t *testing.T, random *rand.Rand) {
		number := func() float64 { return testkit.Pick(random, math.Inf(-1), -1, 0, 0.5, 2, math.Inf(1)) }
		label := func() Label { return Label{number(), number(), number(), random.Uint64() & (1<<63 | 6)} }
		var all Labels
		for range 1 + random.IntN(60) {
			all.Append(label(), 0)
		}
		limit, from, to, want := label(), random.IntN(all.Len), random.IntN(all.Len+1), -1
		for k := from; k < to; k++ {
			if l := all.At(k); l.Cost <= limit.Cost && l.First <= limit.First && l.Second <= limit.Second &&
				l.Memory&limit.Memory == 0 {
				want = k
			}
		}
		matches := uint64(0)
		for k := range all.Len {
			if l := all.At(k); l.Cost <= limit.Cost && l.First <= limit.First && l.Second <= limit.Second {
				matches |= 1 << k
			}
		}
		set, places, shift := random.Uint64(), random.Uint64()>>8, random.IntN(9)
		for level = range best + 1 {
			if got := all.Last(from, to, &limit); got != want {
				t.Errorf("level %d finds %d, want %d", level, got, want)
			}
			if got := all.Matches(0, &limit); got != matches {
				t.Errorf("level %d matches %b, want %b", level, got, matches)
			}
			packed := Carry(set, places, 1<<bits.OnesCount64(places)-1)
			if got := Carry(packed, 1<<bits.OnesCount64(places)-1, places<<shift); got != set&places<<shift {
				t.Errorf("level %d carries %b to %b", level, set&places, got)
			}
		}
	})
}
