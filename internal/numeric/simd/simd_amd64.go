package simd

import "golang.org/x/sys/cpu"

var accelerated = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func subtractProductAVX(c, a, b *float64, depth int)

//go:noescape
func subtractPanelTimesAVX(y *[Height]float64, panel, x *float64, n int)

//go:noescape
func subtractTransposeTimesAVX(x, panel *float64, y *[Height]float64, n int)
