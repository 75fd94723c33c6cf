package buckets

import "slices"

// A label's memory has a bit for each item of its vertex's neighbourhood. The last bit is set until the path has a
// task, so that a path with none dominates no other, and two such halves make no column.
const (
	mostNeighbours = 63
	noTask         = uint64(1) << mostNeighbours
)

// The first round of an exact search has fewNeighbours, and the second has firstNeighbours and all that were learnt.
const fewNeighbours, firstNeighbours = 4, 8

// neighbourhoods has, by vertex, the items that a path goes on remembering there, in increasing order. A list is
// replaced and never changed.
type neighbourhoods [][]int32

func (n *Network) neighbourhoodsOf(size int) neighbourhoods {
	all := make(neighbourhoods, len(n.nearest))
	for v, items := range n.nearest {
		all[v] = slices.Sorted(slices.Values(items[:min(len(items), size)]))
	}
	return all
}

// common returns the places in each of two increasing lists of the items that both have.
func common(one, other []int32) (inOne, inOther uint64) {
	for i, j := 0, 0; i < len(one) && j < len(other); {
		a, b := one[i], other[j]
		if a == b {
			inOne, inOther = inOne|1<<(i&63), inOther|1<<(j&63)
		}
		if a <= b {
			i++
		}
		if b <= a {
			j++
		}
	}
	return inOne, inOther
}

// cycle is a walk between two visits to an item. It has both.
type cycle struct {
	item     int32
	vertices []int32
}

// forbid makes a cycle impossible in both directions, and reports whether that changed anything.
func (all neighbourhoods) forbid(c cycle) (grew bool) {
	for _, v := range c.vertices {
		at, isKnown := slices.BinarySearch(all[v], c.item)
		if !isKnown && len(all[v]) < mostNeighbours {
			all[v], grew = slices.Insert(slices.Clip(all[v]), at, c.item), true
		}
	}
	return grew
}

// cyclesOf returns those of a walk.
func (p *Pricer) cyclesOf(vertices []int32) (cycles []cycle) {
	for k, v := range vertices {
		for _, item := range p.Vertices[v].Items {
			if last := p.lastVisit[item]; last > 0 {
				cycles = append(cycles, cycle{item, vertices[last-1 : k+1]})
			}
			p.lastVisit[item] = k + 1
		}
	}
	for _, v := range vertices {
		for _, item := range p.Vertices[v].Items {
			p.lastVisit[item] = 0
		}
	}
	return cycles
}

// signature has a bit for each item of a path, modulo its size.
type signature [4]uint64

const signatureBits = 256

func (s *signature) has(item int32) bool { return s[item>>6&3]>>(item&63)&1 != 0 }

func (s *signature) add(items []int32) {
	for _, item := range items {
		s[item>>6&3] |= 1 << (item & 63)
	}
}
