package minplus

import "golang.org/x/sys/cpu"

var level = bestLevel()

func bestLevel() int {
	switch {
	case cpu.X86.HasAVX512F:
		return avx512
	case cpu.X86.HasAVX2:
		return avx2
	}
	return portable
}

//go:noescape
func lowerAVX512(dst, start *int32, lanes int, table *int32, terms *Term, count int, plus *Pattern)

//go:noescape
func lowerAVX2(dst, start *int32, lanes int, table *int32, terms *Term, count int, plus *Pattern)

//go:noescape
func sweepAVX2(distances *Distances, first, end int, starts *int32, arcs *Arc)

//go:noescape
func leastAVX2(least *[4]int32, table, places *int32, count, stride int)

//go:noescape
func relaxAVX2(dst, src *float64, n int, offset float64)
