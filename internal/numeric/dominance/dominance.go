// Package dominance holds the kernels that compare a label of a shortest-path search with many others. Each has
// versions in assembly and a portable one with the same result.
package dominance

import (
	"math/bits"
	"slices"
)

const portable, avx2, avx512 = 0, 1, 2

// block is the number of labels that a vector holds. The arrays always have whole blocks.
const block = 8

// Labels has an array for each field of a label. Only the first Len places of each are in use.
type Labels struct {
	Cost, First, Second []float64
	Memory              []uint64
	// ID is the caller's, and is not compared.
	ID  []int32
	Len int
}

// Label is a cost, two resources, and a set.
type Label struct {
	Cost, First, Second float64
	Memory              uint64
}

// Append adds a label.
func (l *Labels) Append(label Label, id int32) {
	k := l.Len
	if k == len(l.Cost) {
		more := (k/2/block + 1) * block
		l.Cost, l.First, l.Second = grown(l.Cost, more), grown(l.First, more), grown(l.Second, more)
		l.Memory, l.ID = grown(l.Memory, more), grown(l.ID, more)
	}
	l.Cost[k], l.First[k], l.Second[k], l.Memory[k], l.ID[k] = label.Cost, label.First, label.Second, label.Memory, id
	l.Len++
}

func grown[T any](values []T, more int) []T { return slices.Grow(values, more)[:len(values)+more] }

// At returns the label in a place.
func (l *Labels) At(k int) Label { return Label{l.Cost[k], l.First[k], l.Second[k], l.Memory[k]} }

// Last returns the last place, from one up to but not including another, whose label has no number above the limit's,
// and whose memory has none of the limit's bits. It returns -1 if there is none.
func (l *Labels) Last(from, to int, limit *Label) int {
	var found int
	switch {
	case from >= to:
		return -1
	case level == avx512:
		found = lastAVX512(l, from&^(block-1), to, limit)
	case level == avx2:
		found = lastAVX2(l, from&^(block-1), to, limit)
	default:
		found = l.lastPortable(from, to, limit)
	}
	if found < from {
		return -1
	}
	return found
}

func (l *Labels) lastPortable(from, to int, limit *Label) int {
	for k := to - 1; k >= from; k-- {
		if l.Memory[k]&limit.Memory == 0 && l.Cost[k] <= limit.Cost && l.First[k] <= limit.First &&
			l.Second[k] <= limit.Second {
			return k
		}
	}
	return -1
}

// Matches has a bit for each of the 64 labels from a place on that has no number above the limit's. The place must be a
// multiple of 64, and below Len.
func (l *Labels) Matches(first int, limit *Label) (matches uint64) {
	count := min(l.Len-first, 64)
	if level > portable {
		return matchesAVX2(l, first, first+count, limit) & (1<<count - 1)
	}
	for k := range count {
		if l.Cost[first+k] <= limit.Cost && l.First[first+k] <= limit.First && l.Second[first+k] <= limit.Second {
			matches |= 1 << k
		}
	}
	return matches
}

// Carry moves the bits of a set from some places to as many others, in the same order, and drops the rest.
func Carry(set, from, to uint64) uint64 {
	if level > portable {
		return carryBMI2(set, from, to)
	}
	var carried uint64
	for ; set&from != 0; from, to = from&(from-1), to&(to-1) {
		carried |= set >> bits.TrailingZeros64(from) & 1 << bits.TrailingZeros64(to)
	}
	return carried
}
