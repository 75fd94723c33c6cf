//go:build !amd64

package dominance

var level = portable

// These are never called; they let dominance.go compile on every processor.

func lastAVX512(_ *Labels, _, _ int, _ *Label) int     { return -1 }
func lastAVX2(_ *Labels, _, _ int, _ *Label) int       { return -1 }
func matchesAVX2(_ *Labels, _, _ int, _ *Label) uint64 { return 0 }
func carryBMI2(_, _, _ uint64) uint64                  { return 0 }
