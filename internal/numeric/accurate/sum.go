// Package accurate adds numbers in twice the usual precision, and says what
// rounding is left, so that a bound stays one when costs differ hugely in size.
package accurate

import "math"

// Epsilon is the largest relative error of one operation on float64.
const Epsilon = 0x1p-53

// Sum is a compensated sum, after Ogita, Rump and Oishi. The zero value is zero.
// Its terms must be finite.
type Sum struct {
	high, low float64
	// doubt is at least the error in low, in units of Epsilon.
	doubt float64
}

func twoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	part := sum - a
	return sum, (a - (sum - part)) + (b - part)
}

// Add adds a term.
func (s *Sum) Add(term float64) {
	var lost float64
	s.high, lost = twoSum(s.high, term)
	s.low += lost
	s.doubt += math.Abs(s.low)
}

// AddProduct adds a times b.
func (s *Sum) AddProduct(a, b float64) {
	product := float64(a * b) // the conversion forbids fusing
	s.Add(product)
	if lost := math.FMA(a, b, -product); lost != 0 {
		s.Add(lost)
	}
}

// Value returns the sum, rounded to nearest.
func (s Sum) Value() float64 { return s.high + s.low }

// Lower returns a number that the true sum is not below. It is the sum itself if
// nothing was rounded.
func (s Sum) Lower() float64 {
	value, lost := twoSum(s.high, s.low)
	if lost -= 2 * Epsilon * s.doubt; lost >= 0 {
		return value
	}
	return math.Nextafter(value+lost, math.Inf(-1))
}

// AddDown returns a+b, rounded down. Either may be infinite.
func AddDown(a, b float64) float64 {
	sum, lost := twoSum(a, b)
	if lost < 0 {
		return math.Nextafter(sum, math.Inf(-1))
	}
	return sum
}

// Upper returns a number that the true sum is not above.
func (s Sum) Upper() float64 { return -Sum{-s.high, -s.low, s.doubt}.Lower() }
