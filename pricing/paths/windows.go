package paths

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/windows"
	"github.com/partita-solver/partita/pricing"
)

// MostResources limits those of [Windows].
const MostResources = 16

// Windows are resources that are numbers. Each begins at zero. On an edge it may go back to zero, and then gains its
// use. At every vertex it rises to the start of its window, and must not pass the end by more than 10⁻⁹.
//
// A path may visit a vertex again, but covers no task twice. Dominance, classes and completion bounds all follow from
// the numbers, so none can be wrong. Each function is called once for each of its arguments.
type Windows struct {
	Resources int
	// At returns a window, whose end may be +Inf.
	At func(vertex, resource int) (low, high float64)
	// Along returns a use of zero or more, and whether the resource first goes back to zero.
	Along func(edge, resource int) (use float64, resets bool)
	// Charges, if set, returns those of the paths that end at a sink.
	Charges func(sink int) []Charge
}

// Charge is a cost that grows with a resource: Rate for each unit of its last level, and for Least units at least.
type Charge struct {
	Resource    int
	Rate, Least float64
}

// Of returns the charge for a last level.
func (c Charge) Of(level float64) float64 { return c.Rate * max(level, c.Least) }

// Windowed is an oracle with every ability.
type Windowed interface {
	pricing.Oracle
	pricing.Enumerator
	pricing.Linker
	pricing.Forker
}

// NewWindowed is [New] for windows. It ignores the graph's Budget and Stint, and the edges' uses of them.
func NewWindowed(graph Graph, w Windows, threads int) (Windowed, error) {
	graph.Budget, graph.Stint, graph.Edges = 0, 0, slices.Clone(graph.Edges)
	if err := errors.Join(graph.check(), w.check()); err != nil {
		return nil, err
	}
	isNoRevisit := func(_ int, e Edge) bool { return e.From != e.To || len(graph.Vertices[e.To].Tasks) == 0 }
	l := levels{Graph: graph, usable: graph.usable(isNoRevisit), charges: make([][]Charge, len(graph.Vertices))}
	if err := l.take(w); err != nil {
		return nil, err
	}
	n, err := newNetwork(l.Graph, l.usable, nil, nil)
	if err != nil {
		return nil, err
	}
	if n.isAcyclic && !n.repeatsTasks() {
		n, err = l.layered(n)
	} else if err = l.checkFreeCycles(); err == nil {
		n.cycles = n.bucketGraph(l.usable, l.resources, func(v int) []int32 { return n.Vertices[v].Tasks })
		l.keepOnly(l.isCharged)
	}
	switch count := len(l.resources); {
	case err != nil:
		return nil, err
	case count <= 1:
		return newOracle(n, resourcesOf[[1]float64](&l), threads, nil), nil
	case count <= 2:
		return newOracle(n, resourcesOf[[2]float64](&l), threads, nil), nil
	case count <= 4:
		return newOracle(n, resourcesOf[[4]float64](&l), threads, nil), nil
	}
	return newOracle(n, resourcesOf[[MostResources]float64](&l), threads, nil), nil
}

func (w Windows) check() error {
	if w.Resources < 0 || w.Resources > MostResources || w.Resources > 0 && (w.At == nil || w.Along == nil) {
		return fmt.Errorf("windows need from 0 to %d resources, and for any both At and Along", MostResources)
	}
	return nil
}

// tabulate returns the resources, tightened over some edges. One that has a wrong number is left as it is.
func (w Windows) tabulate(g Graph, usable []int32) (resources []windows.Resource) {
	var sources, sinks []int32
	for _, t := range g.terminals() {
		sources, sinks = append(sources, int32(t.Source)), append(sinks, int32(t.Sink))
	}
	edges := make([]windows.Edge, len(g.Edges))
	for k, e := range g.Edges {
		edges[k] = windows.Edge{From: int32(e.From), To: int32(e.To)}
	}
	for resource := range w.Resources {
		r := windows.Tabulate(len(g.Vertices), len(g.Edges),
			func(v int) (float64, float64) { return w.At(v, resource) },
			func(k int) (float64, bool) { return w.Along(k, resource) })
		if r.Check() == nil {
			r.Tighten(edges, usable, sources, sinks)
		}
		resources = append(resources, r)
	}
	return resources
}

// levels is a graph under windows.
type levels struct {
	Graph
	usable    []int32
	resources []windows.Resource
	// charges are by vertex.
	charges [][]Charge
	// spans are the ranges of the resources, if their labels are to have classes.
	spans []float64
}

func (l *levels) take(w Windows) error {
	l.resources = w.tabulate(l.Graph, l.usable)
	for k := range l.resources {
		if err := l.resources[k].Check(); err != nil {
			return fmt.Errorf("resource %d: %w", k, err)
		}
	}
	l.usable = slices.DeleteFunc(l.usable, func(k int32) bool {
		return !windows.Allow(l.resources, k, windows.Edge{From: int32(l.Edges[k].From), To: int32(l.Edges[k].To)})
	})
	for _, t := range l.terminals() {
		if w.Charges != nil {
			l.charges[t.Sink] = slices.Clone(w.Charges(t.Sink))
		}
		for _, c := range l.charges[t.Sink] {
			if c.Resource < 0 || c.Resource >= w.Resources || !(min(c.Rate, c.Least) >= 0) || math.IsInf(c.Rate+c.Least, 1) {
				return fmt.Errorf("the charge %+v needs a resource, and finite numbers of zero or more", c)
			}
		}
	}
	return nil
}

func (l *levels) isCharged(resource int) bool {
	return slices.ContainsFunc(slices.Concat(l.charges...), func(c Charge) bool { return c.Resource == resource })
}

// keepOnly leaves the resources that labels must carry, which include all that are charged for.
func (l *levels) keepOnly(matters func(resource int) bool) {
	var kept []windows.Resource
	places := make([]int, len(l.resources))
	for k, r := range l.resources {
		places[k] = len(kept)
		if matters(k) {
			kept = append(kept, r)
		}
	}
	for _, charges := range l.charges {
		for k := range charges {
			charges[k].Resource = places[charges[k].Resource]
		}
	}
	l.resources = kept
}

type vector interface {
	[1]float64 | [2]float64 | [4]float64 | [MostResources]float64
}

// state has a path's levels, and its last vertex.
type state[V vector] struct {
	levels V
	at     int
}

func resourcesOf[V vector](l *levels) (r Resources[state[V]]) {
	const classesPerResource = 8
	if len(l.resources) == 0 {
		return r
	}
	r.Extend = func(s *state[V], edge int) (extra float64, allowed bool) {
		e := &l.Edges[edge]
		s.at = e.To
		for k := range l.resources {
			resource := &l.resources[k]
			s.levels[k], allowed = resource.Step(max(s.levels[k], resource.Low[e.From]), int32(edge), int32(e.To))
			if !allowed {
				return 0, false
			}
		}
		return 0, true
	}
	r.Finish = func(s *state[V]) (extra float64, allowed bool) {
		for _, c := range l.charges[s.at] {
			extra += c.Of(s.levels[c.Resource])
		}
		return extra, true
	}
	r.Dominates = func(a, b *state[V], _ float64) bool {
		for k := range l.resources {
			if a.levels[k] > b.levels[k] {
				return false
			}
		}
		return true
	}
	if l.spans != nil {
		r.Class = func(s *state[V]) (class int) {
			for k, span := range l.spans {
				class = class*(classesPerResource+1) + int(s.levels[k]/span*classesPerResource)
			}
			return class
		}
	}
	return r
}
