package buckets

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/dominance"
)

// candidate is a label that its cell may keep.
type candidate struct {
	dominance.Label
	id, edge int32
}

// cell is the one that is being filled.
type cell struct {
	index int32
	*node
	// ceiling is the cost from which no label is wanted.
	ceiling float64
	// low and high are the vertex's main window, and lower and upper the ends of the bucket.
	low, high, lower, upper float64
	// alive has the bits of a memory that can still matter, or is zero until that is needed.
	alive uint64
	// toGuide has the bits that the vertex's memories share with the guide's, in each. It is likewise set when needed.
	toGuide [2]uint64
	// settled counts the vertex's labels in earlier buckets. Only those from the pull since on are to be extended.
	settled    int
	since      int32
	candidates []candidate
	bestCosts  []float64
}

func (s *sweep) openCell(k int32, ceiling float64) {
	c, main := &s.cell, &s.resources[0]
	c.index, c.node, c.ceiling, c.alive, c.candidates, c.since = k, &s.nodes[k], ceiling, 0, c.candidates[:0], 0
	c.low, c.high, c.toGuide = main.Low[c.vertex], main.High[c.vertex], [2]uint64{}
	c.lower, c.upper = s.origin+float64(s.bucket)*s.width, s.origin+float64(s.bucket+1)*s.width
}

// pull fills a vertex's cell of the present bucket, whose first pull has the given number. If the cell has been filled
// before, it takes in only what is new within the bucket.
func (s *sweep) pull(k, firstPull int32) {
	c, n, row := &s.cell, &s.nodes[k], s.bucket*len(s.nodes)
	ceiling := math.Inf(1)
	if s.guide != nil {
		ceiling = s.threshold - s.guide.least(k, s.bucket) + s.VertexCosts[n.vertex]
	}
	s.openCell(k, min(ceiling, n.cheapestPlain))
	c.settled, s.pulls = s.begins(k, s.bucket), s.pulls+1
	if n.isStale {
		c.since, n.isStale, s.stale = n.pulled, false, s.stale-1
		for i := c.settled; i < s.labels[k].Len; i++ {
			c.candidates = append(c.candidates, candidate{Label: s.labels[k].At(i), id: s.labels[k].ID[i]})
		}
	}
	n.pulled = s.pulls
	if c.ceiling > math.Inf(-1) && !s.isFull {
		s.gather(row)
	}
	if len(c.candidates) > 0 {
		s.sift()
		s.commit(row, firstPull)
	}
}

// gather offers the cell each label that an arc brings into its bucket.
func (s *sweep) gather(row int) {
	c := &s.cell
	for k := range c.seeds {
		a := &c.seeds[k]
		if int(a.shift) == s.bucket && c.since == 0 {
			s.offer(a, 0, 1, math.Inf(-1), math.Inf(1))
		}
	}
	// A path that comes early waits, so a vertex's first cell takes labels from all earlier buckets.
	least, isFirst := s.near, s.bucket == c.first
	if isFirst {
		least = s.sofar
	}
	arcs := c.arcs
	s.spent += len(arcs) + 25
	for k := range arcs {
		a := &arcs[k]
		at := row + int(a.cell)
		if at < 0 || !(least[at]+a.cost < c.ceiling) || c.since > 0 && a.shift > 0 {
			continue
		}
		from := s.bucket - int(a.shift)
		begins := s.begins(a.from, from)
		s.offer(a, begins, int(s.ends[at]), math.Inf(-1), c.upper)
		if c.since > 0 {
			continue
		} else if !isFirst {
			s.offer(a, s.begins(a.from, from-1), begins, c.lower, math.Inf(1))
			continue
		}
		for ends := begins; ends > 0; ends = begins {
			from--
			begins = s.begins(a.from, from)
			s.offer(a, begins, ends, math.Inf(-1), math.Inf(1))
		}
	}
}

// offer extends along an arc those of a cell's labels whose main levels then fall in a range.
func (s *sweep) offer(a *arc, begins, ends int, lower, upper float64) {
	c, from, into := &s.cell, &s.labels[a.from], &s.labels[s.cell.index]
	s.spent += 6
	for i := begins; i < ends && from.Cost[i]+a.cost < c.ceiling; i++ {
		s.spent += 4
		level := from.First[i] + a.first
		if level < lower || level >= upper || level > c.high || c.since > 0 && s.steps[from.ID[i]].pull < c.since {
			continue
		}
		own, isAllowed := s.extend(a, i)
		if !isAllowed || s.isDominated(into, 0, c.settled, &own) || c.since > 0 && s.goesRound(from.ID[i]) {
			continue
		}
		s.claim(step{from.ID[i], a.edge, s.pulls})
		c.candidates = append(c.candidates, own)
		s.spent += 60
		if s.perCell > 0 && len(c.candidates) >= 2*s.perCell+2 && !c.hasLoop {
			s.sift()
		}
	}
}

// extend takes a label along an arc into the cell's vertex, and reports whether it may and is below the ceiling.
// The main resource is checked already. The new label has the next id, which it has not yet claimed.
func (s *sweep) extend(a *arc, i int) (own candidate, isAllowed bool) {
	c, from := &s.cell, &s.labels[a.from]
	if !a.hasMasks {
		s.setMasks(a)
	}
	parent := from.ID[i]
	if from.Memory[i]&a.clash != 0 || s.isElementary && s.hasTaken(parent, s.Vertices[c.vertex].Items) {
		return own, false
	}
	s.spent += 20
	own = candidate{
		dominance.Label{Cost: from.Cost[i] + a.cost, First: max(from.First[i]+a.first, c.low)}, s.nextID(), a.edge,
	}
	own.Memory = c.own
	if from.Memory[i]&a.shared != 0 {
		own.Memory |= dominance.Carry(from.Memory[i], a.shared, a.carried)
	}
	isAllowed = true
	if len(s.tracked) > 1 {
		own.Second, isAllowed = s.step(s.tracked[1], from.Second[i], a.edge, c.vertex)
	}
	for k := 0; k < len(s.tracked)-2 && isAllowed; k++ {
		s.furtherOf(own.id)[k], isAllowed = s.step(s.tracked[k+2], s.furtherOf(parent)[k], a.edge, c.vertex)
	}
	if s.rules != nil && isAllowed {
		own.Cost += s.rules.Extend(own.id, parent, a.edge)
		s.spent += 20
	}
	return own, isAllowed && own.Cost < c.ceiling
}

func (s *sweep) setMasks(a *arc) {
	tail, head := s.memories[s.nodes[a.from].vertex], s.cell.vertex
	a.shared, a.carried = common(tail, s.memories[head])
	a.clash, _ = common(tail, s.Vertices[head].Items)
	if !s.Vertices[head].HasTask {
		a.shared, a.carried = a.shared|noTask, a.carried|noTask
	}
	a.hasMasks = true
	s.spent += 5 * len(tail)
}

// alive returns the bits of the items that a path could still go on to take from the cell.
func (s *sweep) alive() uint64 {
	c := &s.cell
	if c.alive == 0 {
		c.alive = noTask
		for place, item := range s.memories[c.vertex] {
			if s.deadline[item] >= c.lower || s.isAtEnd(item) {
				c.alive |= 1 << place
			}
		}
	}
	return c.alive
}

func (s *sweep) isAtEnd(item int32) bool {
	return slices.Contains(s.Vertices[s.nodes[s.end].vertex].Items, item)
}

// isDominated reports whether a label in some range of the cell's vertex dominates a candidate.
func (s *sweep) isDominated(labels *dominance.Labels, begins, ends int, own *candidate) bool {
	const fewToSkip = 128
	limit := dominance.Label{Cost: own.Cost, First: own.First, Second: own.Second, Memory: s.alive() &^ own.Memory}
	if s.compared < 2 {
		limit.Second = math.Inf(1)
	}
	if begins == 0 && ends > fewToSkip && ends == s.cell.settled {
		begins = firstAsCheap(s.sofar, s.ends, len(s.nodes), s.cell.index, s.bucket-1, own.Cost)
	}
	for {
		found := labels.Last(begins, ends, &limit)
		s.spent += (ends - max(found, begins)) / 8
		if found < 0 || s.compared <= 2 && s.rules == nil || s.dominatesInFull(labels.ID[found], own, labels.Cost[found]) {
			return found >= 0
		}
		ends = found
		s.spent += 15
	}
}

func (s *sweep) dominatesInFull(id int32, own *candidate, cost float64) bool {
	for k := range s.compared - 2 {
		if s.furtherOf(id)[k] > s.furtherOf(own.id)[k] {
			return false
		}
	}
	return s.rules == nil || s.rules.Dominates(id, own.id, own.Cost-cost)
}

// firstAsCheap returns the place of a vertex's first cell, up to a bucket, that has a label of at most some cost.
// If there is none, it returns the place after that bucket.
func firstAsCheap(sofar []float64, ends []int32, size int, k int32, bucket int, cost float64) int {
	low, high := 0, bucket+1
	for low < high {
		if middle := (low + high) / 2; sofar[middle*size+int(k)] <= cost {
			high = middle
		} else {
			low = middle + 1
		}
	}
	if low == 0 {
		return 0
	}
	return int(ends[(low-1)*size+int(k)])
}

// goesRound reports whether a label has taken one of the cell's items since it came into the bucket, and notes the
// loop.
func (s *sweep) goesRound(id int32) bool {
	const mostLoops = 100
	items := s.Vertices[s.cell.vertex].Items
	if s.isElementary || len(items) == 0 {
		return false
	}
	walk := []int32{s.cell.vertex}
	for ; id >= 0; id = s.steps[id].parent {
		walk = append(walk, s.headOf(id))
		if shared, _ := common(items, s.Vertices[s.headOf(id)].Items); shared != 0 || s.headOf(id) == s.cell.vertex {
			if len(s.loops) < mostLoops {
				s.loops = append(s.loops, walk)
			}
			return true
		}
		if edge := s.steps[id].edge; edge < 0 || s.shiftOf(edge) > 0 {
			break
		}
	}
	return false
}

// sift makes the cell's labels those candidates that no other dominates, and that the guide can complete.
func (s *sweep) sift() {
	c, labels := &s.cell, &s.labels[s.cell.index]
	slices.SortFunc(c.candidates, func(a, b candidate) int {
		switch {
		case a.Cost < b.Cost:
			return -1
		case a.Cost > b.Cost:
			return 1
		case a.First+a.Second != b.First+b.Second:
			return int(math.Copysign(1, a.First-b.First+a.Second-b.Second))
		}
		return int(s.steps[a.id].pull - s.steps[b.id].pull)
	})
	labels.Len = c.settled
	kept := c.candidates[:0]
	for k := range c.candidates {
		own, isNew := &c.candidates[k], s.steps[c.candidates[k].id].pull == s.pulls
		isFull := s.perCell > 0 && len(kept) == s.perCell
		if isFull || s.isDominated(labels, c.settled, labels.Len, own) || isNew && !s.isCompleted(own) {
			if isNew {
				s.unused = append(s.unused, own.id)
			}
			continue
		}
		labels.Append(own.Label, own.id)
		kept = append(kept, *own)
	}
	c.candidates = kept
	if s.perCell > 0 && len(kept) == s.perCell {
		c.ceiling = min(c.ceiling, kept[len(kept)-1].Cost)
	}
}

// commit puts the sifted cell in the tables, and tells the vertices that it can still reach within the bucket.
func (s *sweep) commit(row int, firstPull int32) {
	c, hasGained := &s.cell, false
	at := row + int(c.index)
	s.ends[at] = int32(s.labels[c.index].Len)
	for k := range c.candidates {
		own := &c.candidates[k]
		if s.steps[own.id].pull == s.pulls {
			hasGained = true
			s.sign(own.id, c.vertex)
			s.near[at], s.sofar[at] = min(s.near[at], own.Cost), min(s.sofar[at], own.Cost)
		}
	}
	for k := 0; k < len(c.followers) && hasGained; k++ {
		if n := &s.nodes[c.followers[k]]; n.pulled >= firstPull && !n.isStale {
			n.isStale, s.stale = true, s.stale+1
		}
	}
}

// closeRow notes the labels of a finished bucket that dominate every dearer one to come.
func (s *sweep) closeRow() {
	for k := 0; k < len(s.nodes) && s.compared == 1 && s.rules == nil; k++ {
		n, labels := &s.nodes[k], &s.labels[k]
		for i := s.begins(int32(k), s.bucket); i < labels.Len; i++ {
			if labels.Memory[i] == n.own {
				n.cheapestPlain = min(n.cheapestPlain, labels.Cost[i])
			}
		}
	}
}
