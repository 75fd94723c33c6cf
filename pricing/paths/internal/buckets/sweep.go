package buckets

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/dominance"
	"github.com/partita-solver/partita/internal/scratch"
)

// tier says how much a sweep keeps.
type tier struct {
	// perCell and arcs limit the labels in a cell and the arcs into a vertex. Zero means no limit.
	perCell, arcs int
	// isElementary keeps only paths that repeat no item, whatever their memories say.
	isElementary bool
	memories     neighbourhoods
	// tracked lists the resources that a path must keep to, the main one first. Dominance compares the first few.
	tracked  []int
	compared int
	// mostLabels ends a sweep that would take too much memory.
	mostLabels int
}

// arc is a link between two open vertices. Its cost includes that of its head.
type arc struct {
	cost float64
	// cell is that of its tail, less that of its head's bucket and vertex zero.
	cell, from int32
	first      float64 // its use of the main resource
	// A memory's bits move from those shared to those carried. One with a bit of clash may not take the arc.
	shared, carried, clash uint64
	edge                   int32
	shift                  int16
	hasMasks               bool
}

// node is an open vertex.
type node struct {
	vertex int32
	arcs   []arc
	// seeds are the arcs from the root. Their shifts are the buckets that they lead to.
	seeds []arc
	// followers are the heads of its arcs that may stay within a bucket.
	followers   []int32
	first, last int
	// own has the bits of its own items, and cheapestPlain is the least cost of a label that remembers no other.
	own           uint64
	cheapestPlain float64
	// pulled is the number of its last pull, and isStale is true if a label has come within reach since.
	pulled  int32
	isStale bool
	// hasLoop is true if an arc leads from it to itself.
	hasLoop bool
}

// step is a label's link to the one that it extends.
type step struct{ parent, edge, pull int32 }

// sweep is one pass through the buckets, in one direction.
type sweep struct {
	*problem
	*side
	tier
	threshold float64
	// guide, if set, has the opposite direction's labels at the levels that this sweep is to fill next.
	guide *bounds
	// rules are the request's if the sweep goes forwards.
	rules     Rules
	root, end int32
	nodes     []node
	labels    []dominance.Labels
	// These are by bucket, and then by open vertex. near is the least cost in a cell or the one before, sofar the least
	// in any up to it, and ends the place after its last label.
	near, sofar []float64
	ends        []int32
	// These are by a label's id. further has its levels of the resources after the second.
	steps      []step
	signatures []signature
	further    []float64
	unused     []int32
	bucket     int
	pulls      int32
	stale      int
	cell       cell
	arcs       []arc
	// loops are walks that went round within a bucket, perhaps for ever. A sweep with any proves nothing.
	loops  [][]int32
	isFull bool
	spent  int
	_      [64]byte // keeps the other direction's sweep off these cache lines
}

func (s *sweep) hasFailed() bool { return s.isFull || s.loops != nil }

// begin lays out the open part of the network, with a label at the root.
func (s *sweep) begin(p *problem, d direction, t tier, threshold float64) {
	s.problem, s.side, s.tier, s.threshold = p, &p.sides[d], t, threshold
	s.root, s.end, s.rules = p.local[p.Source], p.local[p.Sink], p.Rules
	if d == backward {
		s.root, s.end, s.rules = s.end, s.root, nil
	}
	size, cells := len(p.open), len(p.open)*p.buckets
	s.nodes, s.labels = scratch.Sized(s.nodes, size), scratch.Sized(s.labels, size)
	s.near, s.sofar, s.ends = scratch.Sized(s.near, cells), scratch.Sized(s.sofar, cells), scratch.Sized(s.ends, cells)
	s.steps, s.unused, s.signatures, s.further, s.arcs = s.steps[:0], s.unused[:0], s.signatures[:0], s.further[:0],
		s.arcs[:0]
	s.bucket, s.pulls, s.stale, s.loops, s.isFull, s.guide, s.spent = 0, 0, 0, nil, false, nil, 0
	main := &s.resources[0]
	for k, v := range p.open {
		own, _ := common(t.memories[v], p.Vertices[v].Items)
		s.labels[k].Len, s.nodes[k] = 0, node{
			vertex: v, own: own, cheapestPlain: math.Inf(1), seeds: s.nodes[k].seeds[:0], followers: s.nodes[k].followers[:0],
			first: p.bucketOf(s.side, main.Low[v]), last: p.bucketOf(s.side, main.High[v]+p.width/100),
		}
	}
	s.plantRoot()
	for k := range int32(size) {
		s.layArcs(k)
	}
}

func (s *sweep) plantRoot() {
	root, id := &s.nodes[s.root], s.nextID()
	label := dominance.Label{Cost: s.VertexCosts[root.vertex], First: s.resources[0].Low[root.vertex], Memory: root.own}
	if !s.Vertices[root.vertex].HasTask {
		label.Memory |= noTask
	}
	for k, resource := range s.tracked[1:] {
		if level := s.resources[resource].Low[root.vertex]; k == 0 {
			label.Second = level
		} else {
			s.furtherOf(id)[k-1] = level
		}
	}
	if s.rules != nil {
		s.rules.Begin(id)
	}
	s.claim(step{parent: -1, edge: -1})
	s.sign(id, root.vertex)
	s.labels[s.root].Append(label, id)
}

func (s *sweep) layArcs(head int32) {
	n, main := &s.nodes[head], &s.resources[0]
	links, limit := s.entering[n.vertex], s.costLimit(head)
	s.arcs = slices.Grow(s.arcs, len(links))
	begins := len(s.arcs)
	for _, l := range links {
		from := s.local[l.from]
		if from < 0 || from == s.end {
			continue
		}
		cost := s.edgeCost(l.edge)
		if from != s.root && cost+s.VertexCosts[l.from] > limit || math.IsInf(cost, 1) {
			continue
		}
		shift := s.shiftOf(l.edge)
		a := arc{
			cost: cost + s.VertexCosts[n.vertex], cell: from - int32(shift*len(s.nodes)), from: from,
			first: main.Use[l.edge], edge: l.edge, shift: int16(shift),
		}
		if from == s.root && head != s.end {
			a.shift = int16(max(s.bucketOf(s.side, main.Low[l.from]+a.first), n.first))
			n.seeds = append(n.seeds, a)
			continue
		}
		if shift == 0 && head != s.end {
			s.nodes[from].followers = append(s.nodes[from].followers, head)
		}
		s.arcs, n.hasLoop = append(s.arcs, a), n.hasLoop || from == head
	}
	n.arcs = s.arcs[begins:]
	s.spent += 6*len(links) + 2*s.buckets
}

// costLimit returns the most that an arc into a vertex may cost, with its tail, for the tier to have room for it.
func (s *sweep) costLimit(head int32) float64 {
	links, best := s.entering[s.nodes[head].vertex], s.cell.bestCosts[:0]
	if s.tier.arcs == 0 || len(links) <= s.tier.arcs || head == s.end {
		return math.Inf(1)
	}
	for _, l := range links {
		cost := s.edgeCost(l.edge) + s.VertexCosts[l.from]
		if s.IsTerminal[l.from] || len(best) == s.tier.arcs && !(cost < best[len(best)-1]) {
			continue
		}
		at, _ := slices.BinarySearch(best, cost)
		best = slices.Insert(best[:min(len(best), s.tier.arcs-1)], at, cost)
	}
	s.cell.bestCosts = best
	if len(best) < s.tier.arcs {
		return math.Inf(1)
	}
	return best[len(best)-1]
}

// run fills the buckets before one.
func (s *sweep) run(ctx context.Context, until int) {
	for ; s.bucket < until && !s.hasFailed() && ctx.Err() == nil; s.bucket++ {
		s.openRow()
		firstPull := s.pulls + 1
		for _, k := range s.inOrder[s.direction] {
			if n := &s.nodes[k]; n.first <= s.bucket && s.bucket <= n.last && (len(s.steps) < 1<<14 || ctx.Err() == nil) {
				s.pull(k, firstPull)
			}
		}
		for s.stale > 0 && !s.hasFailed() && ctx.Err() == nil {
			for _, k := range s.inOrder[s.direction] {
				if s.nodes[k].isStale {
					s.pull(k, firstPull)
				}
			}
		}
		s.closeRow()
	}
}

func (s *sweep) openRow() {
	size := len(s.nodes)
	row := s.bucket * size
	for k := range size {
		near, sofar, labels := math.Inf(1), math.Inf(1), &s.labels[k]
		if row > 0 {
			sofar = s.sofar[row-size+k]
			if begins := s.begins(int32(k), s.bucket-1); begins < labels.Len {
				near = labels.Cost[begins]
			}
		}
		s.near[row+k], s.sofar[row+k], s.ends[row+k] = near, sofar, int32(labels.Len)
	}
}

// begins returns the place of a cell's first label.
func (s *sweep) begins(k int32, bucket int) int {
	if bucket <= 0 {
		return 0
	}
	return int(s.ends[(bucket-1)*len(s.nodes)+int(k)])
}

// nextID returns the id that the next label will have, with room for its further levels.
func (s *sweep) nextID() int32 {
	if len(s.unused) > 0 {
		return s.unused[len(s.unused)-1]
	}
	if size := (len(s.steps) + 1) * (len(s.tracked) - 2); size > len(s.further) {
		s.further = slices.Grow(s.further, size-len(s.further))[:size]
	}
	return int32(len(s.steps))
}

// claim gives the next id to a label.
func (s *sweep) claim(own step) {
	if last := len(s.unused) - 1; last >= 0 {
		s.steps[s.unused[last]], s.unused = own, s.unused[:last]
		return
	}
	s.steps = append(s.steps, own)
	s.isFull = len(s.steps) > s.mostLabels
}

func (s *sweep) furtherOf(id int32) []float64 {
	size := max(len(s.tracked)-2, 0)
	return s.further[int(id)*size:][:size]
}

// sign gives a label of an elementary sweep its signature.
func (s *sweep) sign(id, vertex int32) {
	if !s.isElementary {
		return
	}
	var own signature
	if parent := s.steps[id].parent; parent >= 0 {
		own = s.signatures[parent]
	}
	own.add(s.Vertices[vertex].Items)
	s.signatures = scratch.Sized(s.signatures, max(len(s.signatures), int(id)+1))
	s.signatures[id] = own
}

// headOf returns the vertex of a label.
func (s *sweep) headOf(id int32) int32 {
	switch edge := s.steps[id].edge; {
	case edge < 0:
		return s.nodes[s.root].vertex
	case s.direction == forward:
		return s.Edges[edge].To
	default:
		return s.Edges[edge].From
	}
}

// hasTaken reports whether a label of an elementary sweep has any of some items.
func (s *sweep) hasTaken(id int32, items []int32) bool {
	for _, item := range items {
		if !s.signatures[id].has(item) {
			continue
		}
		for at := id; at >= 0 && s.signatures[at].has(item); at = s.steps[at].parent {
			if s.items <= signatureBits || slices.Contains(s.Vertices[s.headOf(at)].Items, item) {
				return true
			}
		}
	}
	return false
}

// paths returns the cheapest that reach the end below the threshold, with at most so many by each arc.
func (s *sweep) paths(perArc, most int) (paths []Path) {
	c := &s.cell
	s.openCell(s.end, s.threshold)
	for k := range s.nodes[s.end].arcs {
		a, before := &s.nodes[s.end].arcs[k], len(c.candidates)
		labels := &s.labels[a.from]
		c.ceiling = s.threshold
		for i := labels.Len - 1; i >= 0; i-- {
			if !(labels.Cost[i]+a.cost < c.ceiling) || labels.First[i]+a.first > c.high {
				continue
			}
			own, isAllowed := s.extend(a, i)
			if !isAllowed || own.Memory&noTask != 0 {
				continue
			}
			at, _ := slices.BinarySearchFunc(c.candidates[before:], own, byCost)
			own.id = labels.ID[i]
			c.candidates = slices.Insert(c.candidates, before+at, own)
			if len(c.candidates) >= before+perArc {
				c.candidates = c.candidates[:before+perArc]
				c.ceiling = c.candidates[before+perArc-1].Cost
			}
		}
		s.spent += labels.Len
	}
	slices.SortStableFunc(c.candidates, byCost)
	for _, own := range c.candidates[:min(len(c.candidates), most)] {
		edges := append(make([]int32, 0, 24), own.edge)
		for at := s.steps[own.id]; at.parent >= 0; at = s.steps[at.parent] {
			edges = append(edges, at.edge)
		}
		if s.direction == forward {
			slices.Reverse(edges)
		}
		paths = append(paths, Path{edges, own.Cost})
		s.spent += 20 * len(edges)
	}
	return paths
}

func byCost(a, b candidate) int { return cmp.Compare(a.Cost, b.Cost) }
