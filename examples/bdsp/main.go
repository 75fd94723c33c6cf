// Bdsp schedules bus drivers under the Austrian break rules, on the instances of Kletzander and
// Musliu (2020). A column is one duty: a path through the legs, whose resources are in duty.go.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/examples/internal/program"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

type instance struct {
	Legs      []leg
	Distances map[int]map[int]float64
	Extra     map[int]struct{ StartWork, EndWork int }
}

type leg struct{ Tour, Start, End, StartPos, EndPos int }

func main() { program.Main(parse) }

func parse(r io.Reader) (problem program.Problem[[]int32], err error) {
	var in instance
	if err := json.NewDecoder(r).Decode(&in); err != nil {
		return problem, err
	}
	if err := in.check(); err != nil {
		return problem, err
	}
	g, steps := in.graph()
	oracle, err := paths.New(g, paths.Resources[duty]{
		Extend:      func(d *duty, edge int) (float64, bool) { return 0, d.take(&steps[edge]) },
		LeastFinish: func(held int) float64 { return pay(int16(held - highCap)) },
		Finish:      (*duty).finish, Dominates: (*duty).dominates, Class: (*duty).class,
	}, 0)
	model := colgen.Model{Tasks: len(in.Legs), Oracle: oracle, MinCost: 2 * guarantee, CostLimit: float64(len(in.Legs)) * 5000}
	return program.Problem[[]int32]{Model: integral.Model{Model: model, CostStep: 1}, Describe: func(c spp.Column) []int32 { return c.Tasks }}, err
}

func (in instance) check() error {
	const latest = 10_000
	if len(in.Legs) == 0 || !slices.IsSortedFunc(in.Legs, func(a, b leg) int { return a.Start - b.Start }) {
		return errors.New("it needs legs, in order of their starts")
	}
	for k, l := range in.Legs {
		on, off := in.Extra[l.StartPos].StartWork, in.Extra[l.EndPos].EndWork
		if min(l.Start, l.End-l.Start, on, off) < 0 || max(l.End, on, off) > latest {
			return fmt.Errorf("leg %d: it must not end before it starts, and its times must be from 0 to %d", k, latest)
		}
		for _, other := range in.Legs {
			if distance, known := in.Distances[l.EndPos][other.StartPos]; !known || distance < 0 {
				return fmt.Errorf("leg %d: there is no distance from place %d to %d", k, l.EndPos, other.StartPos)
			}
		}
	}
	return nil
}

// graph has a vertex for each leg. An edge has every cost but the pay, and uses the time outside splits.
func (in instance) graph() (g paths.Graph, steps []step) {
	g = paths.Graph{Vertices: make([]paths.Vertex, len(in.Legs)+2), Source: len(in.Legs), Sink: len(in.Legs) + 1, Budget: mostWork + highCap}
	join := func(from, to int, s step, penalty int) {
		g.Edges, steps = append(g.Edges, paths.Edge{From: from, To: to, Cost: float64(int(s.gap+s.drive) + penalty), Use: s.held()}), append(steps, s)
	}
	for k, a := range in.Legs {
		g.Vertices[k].Tasks = []int32{int32(k)}
		on := in.Extra[a.StartPos].StartWork
		join(g.Source, k, step{first: true, at: int16(a.Start - on), gap: int16(on), drive: int16(a.End - a.Start)}, 0)
		join(k, g.Sink, step{at: int16(a.End), gap: int16(in.Extra[a.EndPos].EndWork)}, 0)
		for next := k + 1; next < len(in.Legs); next++ {
			b, ride, penalty := in.Legs[next], 0, 0
			gap, distance := b.Start-a.End, int(min(in.Distances[a.EndPos][b.StartPos], mostSpread))
			if a.EndPos != b.StartPos {
				ride = distance
			}
			if a.Tour != b.Tour {
				penalty = changeCost
			}
			if gap-ride >= splitLength {
				penalty += splitCost
			}
			if gap >= ride && (gap >= distance || a.Tour == b.Tour) && b.End-a.Start <= mostSpread {
				join(k, next, step{at: int16(a.End), gap: int16(gap), free: int16(gap - ride), drive: int16(b.End - b.Start)}, ride+penalty)
			}
		}
	}
	return g, steps
}
