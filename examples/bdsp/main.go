// Bdsp schedules bus drivers under the Austrian break rules, on the instances of Kletzander and
// Musliu (2020). A column is one duty: a path through the legs, whose resources are in duty.go.
package main

import (
	"io"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/examples/internal/program"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

func main() { program.Main(parse) }

func parse(r io.Reader) (problem program.Problem[[]int32], err error) {
	in, err := readInstance(r)
	if err != nil {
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
