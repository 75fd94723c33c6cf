//go:build !amd64

package simd

const accelerated = false

// These are never called; they let simd.go compile on every processor.

func minPlusAVX(_, _ *float64, _ int, _ float64)                         {}
func minPlusRowsAVX(_, _ *[4]float64, _ *int32, _, _ int, _ *float64)    {}
func subtractProductAVX(_, _, _ *float64, _ int)                         {}
func subtractPanelTimesAVX(_ *[Height]float64, _, _ *float64, _ int)     {}
func subtractTransposeTimesAVX(_, _ *float64, _ *[Height]float64, _ int) {}
