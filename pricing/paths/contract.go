package paths

import (
	"cmp"
	"slices"

	"github.com/partita-solver/partita/aggregation"
)

// contraction builds a layout of some vertices.
type contraction struct {
	*network
	made layout
	// numbers are the new ones, by vertex, or -1.
	numbers []int32
	links   []link
}

type link struct {
	from int32
	arc
}

// contract lays out the kept vertices. With a partition, each class becomes a chain with one way in and one way
// out. Where vertices with no task lie between two of its tasks, the chain has its own copies of them.
func (n *network) contract(kept []bool, partition *aggregation.Partition) layout {
	c := contraction{network: n, made: layout{isContracted: partition != nil}, numbers: slices.Repeat([]int32{-1}, len(kept))}
	for v := range int32(len(kept)) {
		if kept[v] {
			c.numbers[v] = c.add(v)
		}
	}
	next, isInside := func(int32) int32 { return -1 }, make([]bool, len(kept))
	if partition != nil {
		next = func(v int32) int32 {
			if tasks := n.Vertices[v].Tasks; len(tasks) > 0 {
				return partition.Next(tasks[len(tasks)-1])
			}
			return -1
		}
		for v, vertex := range n.Vertices {
			if len(vertex.Tasks) > 0 {
				_, position := partition.Locate(vertex.Tasks[0])
				isInside[v] = position > 0
			}
		}
	}
	for v, from := range c.numbers {
		if from < 0 {
			continue
		} else if task := next(int32(v)); task >= 0 {
			c.chain(int32(v), task)
			continue
		}
		for _, a := range n.out[v] {
			if kept[a.other] && !isInside[a.other] {
				c.join(from, c.numbers[a.other], a)
			}
		}
	}
	return c.finish()
}

func (c *contraction) add(v int32) int32 {
	c.made.origin = append(c.made.origin, v)
	return int32(len(c.made.origin) - 1)
}

func (c *contraction) join(from, to int32, a arc) {
	a.other = to
	c.links = append(c.links, link{from, a})
}

// chain joins a vertex to those that begin with a task, by the ways of fewest edges. Of those it takes the cheapest few.
func (c *contraction) chain(v, task int32) {
	const mostWays, mostSteps = 4, 20_000
	type step struct {
		arc
		before int
		cost   float64
	}
	steps, seen := []step{{arc: arc{other: v}, before: -1}}, make(map[int32]bool)
	var ways []step
	for first := 0; first < len(steps) && len(steps) < mostSteps && ways == nil; {
		end := len(steps)
		for k := first; k < end; k++ {
			for _, a := range c.out[steps[k].other] {
				own, tasks := step{a, k, steps[k].cost + c.likelyCost(a)}, c.Vertices[a.other].Tasks
				if len(tasks) > 0 && tasks[0] == task && c.numbers[a.other] >= 0 {
					ways = append(ways, own)
				} else if len(tasks) == 0 && ways == nil && !seen[a.other] {
					steps, seen[a.other] = append(steps, own), true
				}
			}
		}
		first = end
	}
	slices.SortStableFunc(ways, func(a, b step) int { return cmp.Compare(a.cost, b.cost) })
	for _, s := range ways[:min(len(ways), mostWays)] {
		to := c.numbers[s.other]
		for ; s.before > 0; s = steps[s.before] {
			from := c.add(steps[s.before].other)
			c.join(from, to, s.arc)
			to = from
		}
		c.join(c.numbers[v], to, s.arc)
	}
}

func (c *contraction) finish() layout {
	l := c.made
	for _, pair := range c.ends {
		l.ends = append(l.ends, [2]int32{c.numbers[pair[0]], c.numbers[pair[1]]})
	}
	l.join(c.links)
	l.layer()
	return l
}

// join gives a layout its arcs, which then lie in one list by vertex.
func (l *layout) join(links []link) {
	ins, outs := make([]int, len(l.origin)), make([]int, len(l.origin))
	for _, k := range links {
		ins[k.other]++
		outs[k.from]++
	}
	l.in, l.out, l.arcs = make([][]arc, len(l.origin)), make([][]arc, len(l.origin)), len(links)
	space := make([]arc, 2*len(links))
	for v := range l.origin {
		l.in[v], l.out[v], space = space[:0:ins[v]], space[ins[v]:ins[v]:ins[v]+outs[v]], space[ins[v]+outs[v]:]
	}
	for _, k := range links {
		back := k.arc
		back.other = k.from
		l.out[k.from], l.in[k.other] = append(l.out[k.from], k.arc), append(l.in[k.other], back)
	}
}
