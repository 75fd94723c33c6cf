// Package simd holds the few vector kernels on which the Cholesky
// factorisation spends its time. Each has an AVX2 version and a portable one
// that rounds alike, so results do not depend on the processor.
package simd

import "math"

// Height is the number of rows in a panel: a matrix stored column after
// column, Height values to each.
const Height = 12

// Width is the number of columns that SubtractProduct updates.
const Width = 4

// SubtractProduct takes a·bᵀ from the first Width columns of the panel c. The
// panel a has depth columns, and b starts at Width adjacent rows of another.
func SubtractProduct(c, a, b []float64, depth int) {
	if depth <= 0 {
		return
	}
	_, _, _ = c[Height*Width-1], a[Height*depth-1], b[Height*(depth-1)+Width-1]
	if accelerated {
		subtractProductAVX(&c[0], &a[0], &b[0], depth)
		return
	}
	subtractProductPortable(c, a, b, depth)
}

func subtractProductPortable(c, a, b []float64, depth int) {
	for k := range depth {
		for j := range Width {
			for i := range Height {
				c[j*Height+i] = math.FMA(-a[k*Height+i], b[k*Height+j], c[j*Height+i])
			}
		}
	}
}

// SubtractPanelTimes takes panel·x from y.
func SubtractPanelTimes(y *[Height]float64, panel, x []float64) {
	panel = panel[:Height*len(x)]
	if accelerated && len(x) > 0 {
		subtractPanelTimesAVX(y, &panel[0], &x[0], len(x))
		return
	}
	subtractPanelTimesPortable(y, panel, x)
}

func subtractPanelTimesPortable(y *[Height]float64, panel, x []float64) {
	for k, v := range x {
		for i := range Height {
			y[i] = math.FMA(-panel[k*Height+i], v, y[i])
		}
	}
}

// SubtractTransposeTimes takes panelᵀ·y from x.
func SubtractTransposeTimes(x, panel []float64, y *[Height]float64) {
	panel = panel[:Height*len(x)]
	if accelerated && len(x) > 0 {
		subtractTransposeTimesAVX(&x[0], &panel[0], y, len(x))
		return
	}
	subtractTransposeTimesPortable(x, panel, y)
}

func subtractTransposeTimesPortable(x, panel []float64, y *[Height]float64) {
	for k := range x {
		column := panel[k*Height:]
		var lane [4]float64
		for i := range lane {
			lane[i] = math.FMA(column[i+8], y[i+8], math.FMA(column[i+4], y[i+4], float64(column[i]*y[i])))
		}
		x[k] -= (lane[0] + lane[2]) + (lane[1] + lane[3])
	}
}
