// Package siderow says what it means for a side row to be met, for solutions and proofs alike.
//
// A file's 0.1 is not a float64, and its 0.333333333333 is not a third. So each number of a row
// stands for any within its error, and the row is met if some such numbers meet it. Whole numbers
// have no error, so rows of them are exact.
package siderow

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/spp"
)

const (
	// floatError covers the conversion of a decimal, and a few operations on it by a caller.
	floatError = 0x1p-48
	// roundedError is for a coefficient that was probably rounded for printing.
	roundedError = 1e-9
)

// Error returns how far a coefficient may be from the number that was meant.
func Error(coefficient float64) float64 {
	if coefficient == 1 || isExact(coefficient) {
		return 0
	}
	if IsRounded(coefficient) {
		return roundedError * math.Abs(coefficient)
	}
	return floatError * math.Abs(coefficient)
}

// BoundError is [Error] for a row's bound.
func BoundError(bound float64) float64 {
	if math.IsInf(bound, 0) || isExact(bound) {
		return 0
	}
	return floatError * math.Abs(bound)
}

// IsRounded reports whether a number has more than six decimals and eight significant digits, and is not exact.
func IsRounded(number float64) bool {
	const decimals, digits = 6, 8
	size := math.Abs(number)
	if isShort(size, decimals) || isExact(size) {
		return false
	}
	return !isShort(size, digits-1-int(math.Floor(math.Log10(size))))
}

func isShort(size float64, decimals int) bool {
	whole := size * math.Pow10(decimals)
	return math.Abs(whole-math.RoundToEven(whole)) <= whole*floatError/4
}

// isExact accepts whole numbers, and short binary fractions such as 2.25.
func isExact(number float64) bool {
	size := math.Abs(number)
	if size < 0x1p20 {
		size *= 0x1p10
	}
	return size == math.Trunc(size) && size <= 0x1p53
}

// Given is [spp.Side.Given] for proofs. It widens each row by the errors of its bounds and of the terms
// that it takes off, so that what completes the columns to a solution still meets the rows that are left.
func Given(side spp.Side, columns []spp.Column) spp.Side {
	taken, errors := make([]accurate.Sum, len(side.Rows)), make([]float64, len(side.Rows))
	for _, column := range columns {
		for _, e := range column.Side {
			taken[e.Row].Add(-e.Value)
			errors[e.Row] += Error(e.Value)
		}
	}
	side.Rows = slices.Clone(side.Rows)
	for i, row := range side.Rows {
		row = spp.SideRow{Lower: row.Lower - BoundError(row.Lower), Upper: row.Upper + BoundError(row.Upper)}
		side.Rows[i] = Shift(row, taken[i], errors[i])
	}
	return side
}

// Shift adds a sum to both bounds of a row, and moves them apart by its error.
func Shift(row spp.SideRow, sum accurate.Sum, sumError float64) spp.SideRow {
	lower, upper := sum, sum
	if !math.IsInf(row.Lower, 0) {
		lower.Add(row.Lower)
		lower.Add(-sumError)
		row.Lower = lower.Lower()
	}
	if !math.IsInf(row.Upper, 0) {
		upper.Add(row.Upper)
		upper.Add(sumError)
		row.Upper = upper.Upper()
	}
	return row
}
