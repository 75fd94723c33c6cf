package accurate_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/internal/testkit"
)

func TestLowerBoundsNeverPassTheExactSum(t *testing.T) {
	testkit.Seeded(t, 300, func(t *testing.T, random *rand.Rand) {
		var sum accurate.Sum
		exact, size := new(big.Rat), 0.0
		for range 1 + random.IntN(20) {
			a, b := random.NormFloat64()*math.Pow(10, float64(random.IntN(16)-3)), testkit.Pick(random, 1, 0.1, 7)
			for _, a := range []float64{a, -a}[:1+random.IntN(2)] {
				sum.AddProduct(a, b)
				exact.Add(exact, new(big.Rat).Mul(new(big.Rat).SetFloat64(a), new(big.Rat).SetFloat64(b)))
				size += math.Abs(a * b)
			}
		}
		want, _ := exact.Float64()
		if new(big.Rat).SetFloat64(sum.Lower()).Cmp(exact) > 0 || want-sum.Lower() > 1e-15*math.Abs(want)+1e-28*size {
			t.Errorf("the lower bound is %v, and the sum %v", sum.Lower(), want)
		}
	})
	if got := accurate.AddDown(1e16, -0.5); got >= 1e16 || accurate.AddDown(1, math.Inf(1)) != math.Inf(1) {
		t.Errorf("1e16 - 0.5 is rounded to %v", got)
	}
}

func TestCommonStep(t *testing.T) {
	for want, values := range map[float64][]float64{
		50: {100, -250, 0}, 1: {0}, 0.25: {1e12, 1000000006.75}, 0.3: {0.9, 1.5}, 0.01: {19.99, 5}, 0: {1.0 / 3, 1},
	} {
		if got := accurate.CommonStep(slices.Values(values)); got != want {
			t.Errorf("%v have the step %v, want %v", values, got, want)
		}
	}
}

func TestDecimalsAddAsOnPaper(t *testing.T) {
	if got := accurate.AddDecimal(100000.1, -1000, 100); got != 0.1 {
		t.Errorf("the sum is %v", got)
	}
}
