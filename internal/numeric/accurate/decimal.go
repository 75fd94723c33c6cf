package accurate

import (
	"math"
	"math/big"
	"strconv"
)

// AddDecimal returns a + b*c as it would come out on paper, from the decimals that the numbers print
// as. In float64, 100000.1 - 100000 is not 0.1, and a row that was tight would no longer be.
func AddDecimal(a, b, c float64) float64 {
	plain := a + float64(b*c)
	whole := a == math.Trunc(a) && b == math.Trunc(b) && c == math.Trunc(c)
	if whole || b == 0 || c == 0 || math.IsInf(plain, 0) || math.IsNaN(plain) {
		return plain
	}
	sum := asDecimal(b)
	sum.Add(sum.Mul(sum, asDecimal(c)), asDecimal(a))
	nearest, _ := sum.Float64()
	return nearest
}

func asDecimal(value float64) *big.Rat {
	decimal, _ := new(big.Rat).SetString(strconv.FormatFloat(value, 'e', -1, 64)) // it is finite
	return decimal
}
