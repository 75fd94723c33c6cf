package paths

import (
	"cmp"
	"slices"
)

// memory is the vertices that an ng-path may not visit next, as bits. It is nil with no cycles.
type memory []uint64

func (m memory) has(v int32) bool { return m != nil && m[v/64]>>(v%64)&1 != 0 }
func (m memory) add(v int32)      { m[v/64] |= 1 << (v % 64) }
func (m memory) remove(v int32)   { m[v/64] &^= 1 << (v % 64) }

func (m memory) within(other memory) bool {
	for k, word := range m {
		if word&^other[k] != 0 {
			return false
		}
	}
	return true
}

// memories has, for each vertex, those that a path goes on remembering there.
type memories []memory

// newMemories begins with each vertex's nearest few.
func newMemories(n *network) (m memories) {
	const neighbours = 4
	for v := 0; n.cyclic && v < len(n.out); v++ {
		own, nearest := make(memory, (len(n.out)+63)/64), slices.Clone(n.in[v])
		slices.SortStableFunc(nearest, func(a, b arc) int { return cmp.Compare(a.cost, b.cost) })
		for _, a := range nearest[:min(len(nearest), neighbours)] {
			own.add(a.other)
		}
		m = append(m, own)
	}
	return m
}

func (m memories) visit(before memory, v int32) memory {
	next := make(memory, len(m[v]))
	for k, word := range before {
		next[k] = word & m[v][k]
	}
	next.add(v)
	return next
}

// forbid makes the cycles of some walks impossible, and reports whether there were any.
func (m memories) forbid(walks [][]int32) bool {
	for _, walk := range walks {
		for k, v := range walk {
			for _, between := range walk[k+1:][:slices.Index(walk[k+1:], v)+1] {
				m[between].add(v)
			}
		}
	}
	return len(walks) > 0
}
