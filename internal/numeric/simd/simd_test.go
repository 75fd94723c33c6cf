package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKernelsMatchThePortableOnesToTheBit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	vector := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = random.NormFloat64()
		}
		return v
	}
	for n := range 40 {
		a, b, x := vector(Height*n), vector(Height*n), vector(n)
		y := (*[Height]float64)(vector(Height))
		compare := func(name string, size int, fast, portable func(out []float64)) {
			got := vector(size)
			want := slices.Clone(got)
			fast(got)
			portable(want)
			if !slices.Equal(got, want) {
				t.Errorf("%s at size %d: got %v, want %v", name, n, got, want)
			}
		}
		compare("SubtractProduct", Height*Width,
			func(out []float64) { SubtractProduct(out, a, b, n) },
			func(out []float64) { subtractProductPortable(out, a, b, n) })
		compare("SubtractPanelTimes", Height,
			func(out []float64) { SubtractPanelTimes((*[Height]float64)(out), a, x) },
			func(out []float64) { subtractPanelTimesPortable((*[Height]float64)(out), a, x) })
		compare("SubtractTransposeTimes", n,
			func(out []float64) { SubtractTransposeTimes(out, a, y) },
			func(out []float64) { subtractTransposeTimesPortable(out, a, y) })
	}
}
