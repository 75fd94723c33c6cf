// Package roads measures the ways between places, along a map's streets or a feed's shapes.
package roads

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/spatial/kdtree"

	"github.com/partita-solver/partita/internal/geo"
	"github.com/partita-solver/partita/internal/parallel"
)

// Network is points, and the stretches that a bus may drive from each.
type Network struct {
	points []geo.Point
	out    [][]stretch
	// reach is the kilometres from a place within which it must have a point.
	reach float64
}

type stretch struct {
	to         int32
	kilometres float64
}

func (n *Network) add(p geo.Point) int32 {
	n.points, n.out = append(n.points, p), append(n.out, nil)
	return int32(len(n.points) - 1)
}

// join keeps the shortest stretch from one point to another.
func (n *Network) join(from, to int32, kilometres float64) {
	if k := slices.IndexFunc(n.out[from], func(s stretch) bool { return s.to == to }); k >= 0 {
		n.out[from][k].kilometres = min(n.out[from][k].kilometres, kilometres)
	} else if from != to {
		n.out[from] = append(n.out[from], stretch{to, kilometres})
	}
}

// Kilometres returns the shortest ways by [from][to], and which places are off the network. A nil place is.
// Where there is no way, it has +Inf.
func (n *Network) Kilometres(ctx context.Context, places []*geo.Point) (ways [][]float64, isOff []bool, _ error) {
	index, entries := n.index(n.throughRoads()), make([]stretch, len(places))
	isOff, isEntry := make([]bool, len(places)), make([]bool, len(n.points))
	for k, p := range places {
		if isOff[k] = p == nil || index.Root == nil; !isOff[k] {
			nearest, _ := index.Nearest(spotAt(*p, 0))
			at := nearest.(spot).number
			entries[k] = stretch{at, p.KilometresTo(n.points[at])}
			isOff[k], isEntry[at] = entries[k].kilometres > n.reach, true
		}
	}
	junctions, entered := digraph(n.contracted(isEntry).out), make(map[int32][]int)
	ways = make([][]float64, len(places))
	for from, entry := range entries {
		ways[from] = slices.Repeat([]float64{math.Inf(1)}, len(places))
		if ways[from][from] = 0; !isOff[from] {
			entered[entry.to] = append(entered[entry.to], from)
		}
	}
	sources := slices.Collect(maps.Keys(entered))
	err := parallel.For(ctx, parallel.Workers(0), len(sources), func(_, k int) {
		tree := path.DijkstraFrom(simple.Node(sources[k]), junctions)
		for _, from := range entered[sources[k]] {
			for to, exit := range entries {
				if !isOff[to] && to != from {
					ways[from][to] = entries[from].kilometres + tree.WeightTo(int64(exit.to)) + exit.kilometres
				}
			}
		}
	})
	return ways, isOff, err
}

// throughRoads lists the points that a bus can both reach and leave, from some sizeable part of the network. That
// leaves out a gated yard, and a one-way street that the map's edge cuts.
func (n *Network) throughRoads() (points []int32) {
	const leastShare = 0.02
	back := make([][]stretch, len(n.out))
	for from, stretches := range n.out {
		for _, s := range stretches {
			back[s.to] = append(back[s.to], stretch{to: int32(from)})
		}
	}
	// Kosaraju's method finds the strong components.
	isSeen, finished := make([]bool, len(n.out)), []int32(nil)
	for v := range int32(len(n.out)) {
		finished = appendFinished(finished, n.out, v, isSeen)
	}
	clear(isSeen)
	for _, v := range slices.Backward(finished) {
		before := len(points)
		points = appendFinished(points, back, v, isSeen)
		if float64(len(points)-before) < max(leastShare*float64(len(n.out)), 2) {
			points = points[:before]
		}
	}
	return points
}

// appendFinished searches depth first, and appends each new point once all that it leads to are seen.
func appendFinished(finished []int32, out [][]stretch, root int32, isSeen []bool) []int32 {
	if isSeen[root] {
		return finished
	}
	isSeen[root] = true
	for stack := []int32{root}; len(stack) > 0; {
		v := stack[len(stack)-1]
		if k := slices.IndexFunc(out[v], func(s stretch) bool { return !isSeen[s.to] }); k >= 0 {
			stack, isSeen[out[v][k].to] = append(stack, out[v][k].to), true
		} else {
			stack, finished = stack[:len(stack)-1], append(finished, v)
		}
	}
	return finished
}

// contracted has the same shortest ways between the kept points. It bypasses each other point with so few neighbours
// that this adds no stretches: bends, dead ends and forks.
func (n *Network) contracted(isKept []bool) *Network {
	const mostNeighbours = 3
	c, around := &Network{out: make([][]stretch, len(n.out))}, make([][]int32, len(n.out))
	meet := func(from, to int32, kilometres float64) {
		if c.join(from, to, kilometres); from != to && !slices.Contains(around[from], to) {
			around[from], around[to] = append(around[from], to), append(around[to], from)
		}
	}
	var waiting []int32
	for from, stretches := range n.out {
		waiting = append(waiting, int32(from))
		for _, s := range stretches {
			meet(int32(from), s.to, s.kilometres)
		}
	}
	for k := 0; k < len(waiting); k++ {
		v := waiting[k]
		if isKept[v] || len(around[v]) > mostNeighbours {
			continue
		}
		for _, from := range around[v] {
			around[from] = slices.DeleteFunc(around[from], func(other int32) bool { return other == v })
			if at := slices.IndexFunc(c.out[from], func(s stretch) bool { return s.to == v }); at >= 0 {
				first := c.out[from][at].kilometres
				c.out[from] = slices.Delete(c.out[from], at, at+1)
				for _, s := range c.out[v] {
					meet(from, s.to, first+s.kilometres)
				}
			}
		}
		waiting, around[v], c.out[v] = append(waiting, around[v]...), nil, nil
	}
	return c
}

// digraph is a network's stretches as gonum searches them.
type digraph [][]stretch

func (g digraph) From(id int64) graph.Nodes {
	nodes := make([]graph.Node, len(g[id]))
	for k, s := range g[id] {
		nodes[k] = simple.Node(s.to)
	}
	return iterator.NewOrderedNodes(nodes)
}

func (g digraph) Edge(from, to int64) graph.Edge {
	return simple.Edge{F: simple.Node(from), T: simple.Node(to)}
}

func (g digraph) Weight(from, to int64) (kilometres float64, ok bool) {
	for _, s := range g[from] {
		if int64(s.to) == to {
			return s.kilometres, true
		}
	}
	return 0, from == to
}

// spot is a point in space, in kilometres from the earth's centre.
type spot struct {
	xyz    [3]float64
	number int32
}

func spotAt(p geo.Point, number int32) spot { return spot{p.InSpace(), number} }

func (s spot) Compare(other kdtree.Comparable, d kdtree.Dim) float64 {
	return s.xyz[d] - other.(spot).xyz[d]
}

func (spot) Dims() int { return 3 }

func (s spot) Distance(other kdtree.Comparable) (squared float64) {
	for d, x := range other.(spot).xyz {
		squared += (s.xyz[d] - x) * (s.xyz[d] - x)
	}
	return squared
}

// index takes points in an order that looks random, which balances the tree, and is always the same.
func (n *Network) index(points []int32) *kdtree.Tree {
	const golden = 0x9e3779b9
	slices.SortFunc(points, func(a, b int32) int { return cmp.Compare(uint32(a)*golden, uint32(b)*golden) })
	tree := new(kdtree.Tree)
	for _, v := range points {
		tree.Insert(spotAt(n.points[v], v), false)
	}
	return tree
}
