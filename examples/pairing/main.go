// Pairing plans a month of airline crew pairings, on the instances of Kasirzadeh, Saddoune and Soumis (2017).
// A column is a path from a base back to it, whose rules are in rules.go. A side row limits each base's credit.
package main

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/examples/internal/program"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

type plan struct {
	Base string    `json:"base"`
	Legs []planned `json:"legs"`
}

type planned struct {
	ID       string `json:"id"`
	Deadhead bool   `json:"deadhead"`
}

func main() { program.Main(parse) }

func parse(r io.Reader) (problem program.Problem[plan], err error) {
	in, err := readInstance(r)
	if err != nil {
		return problem, err
	}
	g, steps := in.graph()
	problem.Model.Model, err = in.model(g, resources(steps))
	problem.Model.Relaxed = func(context.Context) (colgen.Model, error) { return in.model(g, timeless(steps)) }
	problem.Describe = func(column spp.Column) plan {
		p := plan{Base: in.Legs[g.Edges[column.Path[0]].To/verticesOfALeg].From}
		for _, edge := range column.Path {
			if kind := steps[edge].kind; kind == fly || kind == ride {
				p.Legs = append(p.Legs, planned{in.Legs[g.Edges[edge].To/verticesOfALeg].ID, kind == ride})
			}
		}
		return p
	}
	return problem, err
}

// model guesses that each leg is worth its minutes.
func (in instance) model(g paths.Graph, rules paths.Resources[pairing]) (model colgen.Model, err error) {
	model = colgen.Model{Tasks: len(in.Legs), MinCost: guarantee, Guess: spp.Duals{Side: make([]float64, len(in.Bases))}}
	if model.Oracle, err = paths.New(g, rules, 0); err != nil {
		return model, err
	}
	for k, base := range in.Bases {
		excess := spp.SideVariable{Cost: 1, Limit: mostSpan * float64(len(in.Legs)), Entries: []spp.Entry{{Row: int32(k), Value: -1}}}
		model.Side.Rows = append(model.Side.Rows, spp.SideRow{Lower: math.Inf(-1), Upper: base.MaxCredit})
		model.Side.Variables = append(model.Side.Variables, excess)
	}
	for _, l := range in.Legs {
		model.Guess.Tasks = append(model.Guess.Tasks, float64(l.Arrival-l.Departure))
	}
	return model.AllowUncovered(slices.Repeat([]float64{uncoveredCost}, len(in.Legs)))
}

func resources(steps []step) paths.Resources[pairing] {
	return paths.Resources[pairing]{
		Extend:      func(p *pairing, edge int) (float64, bool) { return p.take(steps[edge]) },
		LeastExtras: []func(int) float64{func(edge int) float64 { return float64(steps[edge].away()) }},
		Finish:      (*pairing).finish, Dominates: (*pairing).dominates,
	}
}

// timeless forgets the span, without which an exact search has a small part of the labels.
func timeless(steps []step) paths.Resources[pairing] {
	forget := func(p *pairing, edge int) (extra float64, allowed bool) {
		extra, allowed = p.take(steps[edge])
		p.span, p.away = 0, -mostSpan
		return extra, allowed
	}
	return paths.Resources[pairing]{Extend: forget, Finish: (*pairing).finish, Dominates: (*pairing).dominates}
}

// A crew goes from a leg's departure to its arrival by flying or by riding, and may then rest.
const departure, flying, riding, arrival, resting, verticesOfALeg = 0, 1, 2, 3, 4, 5

// graph has the legs' vertices, and then a source and a sink for each base. Its budget is the rests, and its
// stint the hours that a duty passes on the clock.
func (in instance) graph() (g paths.Graph, steps []step) {
	g = paths.Graph{Vertices: make([]paths.Vertex, verticesOfALeg*len(in.Legs)+2*len(in.Bases)), Budget: mostDuties - 1, Stint: mostDutySpan / 60}
	credits, bases := make([]float64, len(g.Vertices)), make(map[string]*paths.Terminals)
	join := func(from, to int, kind stepKind, start, end int32) {
		s := step{kind, int16(min(end-start, mostSpan))}
		e := paths.Edge{From: from, To: to, Cost: float64(s.credit()), StintUse: uint8((start%60 + int32(s.minutes)) / 60), Renews: kind == rest || kind == wake}
		credits[to] = e.Cost
		switch kind {
		case ride:
			e.Cost += deadheadCost
		case rest:
			e.Use = 1
		}
		g.Edges, steps = append(g.Edges, e), append(steps, s)
	}
	g.Terminals = make([]paths.Terminals, len(in.Bases))
	for k, base := range in.Bases {
		source := verticesOfALeg*len(in.Legs) + 2*k
		g.Terminals[k] = paths.Terminals{Source: source, Sink: source + 1, Side: func(v int) []spp.Entry {
			if credits[v] == 0 {
				return nil
			}
			return []spp.Entry{{Row: int32(k), Value: credits[v]}}
		}}
		bases[base.Airport] = &g.Terminals[k]
	}
	for k, l := range in.Legs {
		v := verticesOfALeg * k
		g.Vertices[v+flying].Tasks = []int32{int32(k)}
		if base := bases[l.From]; base != nil {
			join(base.Source, v+departure, pass, 0, 0)
		}
		join(v+departure, v+flying, fly, l.Departure, l.Arrival)
		join(v+departure, v+riding, ride, l.Departure, l.Arrival)
		join(v+flying, v+arrival, pass, 0, 0)
		join(v+riding, v+arrival, pass, 0, 0)
		join(v+arrival, v+resting, rest, 0, 0)
		if base := bases[l.To]; base != nil {
			join(v+arrival, base.Sink, pass, 0, 0)
			base.Avoid = append(base.Avoid, v+resting)
		}
		for next := k + 1; next < len(in.Legs) && in.Legs[next].Departure-l.Arrival <= mostWait; next++ {
			switch then := in.Legs[next]; {
			case then.From != l.To:
			case then.Departure-l.Arrival >= leastRest:
				join(v+resting, verticesOfALeg*next+departure, wake, l.Arrival, then.Departure)
			case then.Departure-l.Arrival >= leastWait:
				join(v+arrival, verticesOfALeg*next+departure, sit, l.Arrival, then.Departure)
			}
		}
	}
	return g, steps
}
