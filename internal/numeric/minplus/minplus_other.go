//go:build !amd64

package minplus

var level = portable

// These are never called; they let minplus.go compile on every processor.

func lowerAVX512(_, _ *int32, _ int, _ *int32, _ *Term, _ int, _ *Pattern) {}
func lowerAVX2(_, _ *int32, _ int, _ *int32, _ *Term, _ int, _ *Pattern)   {}
func sweepAVX2(_ *Distances, _, _ int, _ *int32, _ *Arc)                   {}

func leastAVX2(_ *[4]int32, _, _ *int32, _, _ int) {}

func relaxAVX2(_, _ *float64, _ int, _ float64) {}
