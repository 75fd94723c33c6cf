//go:build !amd64

package simd

const accelerated = false

// These are never called; they let simd.go compile on every processor.

func subtractProductAVX(_, _, _ *float64, _ int)                         {}
func subtractPanelTimesAVX(_ *[Height]float64, _, _ *float64, _ int)     {}
func subtractTransposeTimesAVX(_, _ *float64, _ *[Height]float64, _ int) {}
