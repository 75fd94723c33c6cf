package dominance

import "golang.org/x/sys/cpu"

var level = bestLevel()

func bestLevel() int {
	switch {
	case !cpu.X86.HasBMI2 || !cpu.X86.HasAVX2:
		return portable
	case cpu.X86.HasAVX512F:
		return avx512
	}
	return avx2
}

//go:noescape
func lastAVX512(l *Labels, from, to int, limit *Label) int

//go:noescape
func lastAVX2(l *Labels, from, to int, limit *Label) int

//go:noescape
func matchesAVX2(l *Labels, from, to int, limit *Label) uint64

func carryBMI2(set, from, to uint64) uint64
