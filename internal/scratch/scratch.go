// Package scratch reuses the memory of slices from one pricing call to the next.
package scratch

import "slices"

// Sized returns a slice of some size, with whatever values its memory last held.
func Sized[T any](s []T, size int) []T {
	if size > cap(s) {
		return slices.Grow(s[:cap(s)], size-cap(s))[:size]
	}
	return s[:size]
}

// Filled returns a slice of some size, with one value throughout.
func Filled[T any](s []T, size int, value T) []T {
	s = Sized(s, size)
	Fill(s, value)
	return s
}

// Fill gives every element one value.
func Fill[T any](s []T, value T) {
	for k := range s {
		s[k] = value
	}
}
