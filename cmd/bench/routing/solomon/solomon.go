// Package solomon reads Solomon's problems of routing with time windows, in tenths. Distances are rounded down, as in
// the exact literature. It builds against every release.
package solomon

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/partita-solver/partita/pricing/paths"
)

// Problem has the customers, and then the depot twice.
type Problem struct {
	Vehicles, Capacity int
	Places             []Place
	Arcs               []Arc
}

// Place is a customer or the depot.
type Place struct{ X, Y, Demand, Ready, Due, Service int }

// Arc has the time from the start of one service to the arrival at the next.
type Arc struct{ From, To, Cost, Time, Load int }

// Source is the first of the depot's places, and the number of customers.
func (p *Problem) Source() int { return len(p.Places) - 2 }

// Read takes Solomon's own layout.
func Read(r io.Reader) (*Problem, error) {
	p, lines := &Problem{}, bufio.NewScanner(r)
	for lines.Scan() {
		var number int
		var c Place
		switch count, _ := fmt.Sscan(lines.Text(), &number, &c.X, &c.Y, &c.Demand, &c.Ready, &c.Due, &c.Service); count {
		case 2:
			p.Vehicles, p.Capacity = number, c.X
		case 7:
			p.Places = append(p.Places, Place{c.X, c.Y, c.Demand, 10 * c.Ready, 10 * c.Due, 10 * c.Service})
		}
	}
	if len(p.Places) < 2 {
		return nil, errors.Join(lines.Err(), errors.New("there is no customer"))
	}
	p.Places = append(p.Places[1:], p.Places[0], p.Places[0])
	for i, a := range p.Places[:p.Source()+1] {
		for j, b := range p.Places {
			far := int(10 * math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)))
			if i != j && j != p.Source() && min(i, j) < p.Source() && a.Ready+a.Service+far <= b.Due {
				p.Arcs = append(p.Arcs, Arc{i, j, far, a.Service + far, b.Demand})
			}
		}
	}
	return p, lines.Err()
}

// Graph has the time for its budget.
func (p *Problem) Graph() paths.Graph {
	g := paths.Graph{Vertices: make([]paths.Vertex, len(p.Places)), Source: p.Source(), Sink: p.Source() + 1}
	g.Budget = p.Places[g.Sink].Due
	for v := range p.Source() {
		g.Vertices[v].Tasks = []int32{int32(v)}
	}
	for _, a := range p.Arcs {
		g.Edges = append(g.Edges, paths.Edge{From: a.From, To: a.To, Cost: float64(a.Cost), Use: a.Time})
	}
	return g
}

// WithDuals returns a pricing problem as numbers: the places, the arcs and the capacity; each place's window and dual;
// and each arc.
func (p *Problem) WithDuals(duals []float64) string {
	lines := []string{fmt.Sprintln(len(p.Places), len(p.Arcs), p.Capacity)}
	for v, dual := range append(duals[:len(duals):len(duals)], 0, 0) {
		lines = append(lines, fmt.Sprintln(p.Places[v].Ready, p.Places[v].Due, dual))
	}
	for _, a := range p.Arcs {
		lines = append(lines, fmt.Sprintln(a.From, a.To, a.Cost, a.Time, a.Load))
	}
	return strings.Join(lines, "")
}

// ReadWithDuals is the inverse of WithDuals.
func ReadWithDuals(r io.Reader) (p *Problem, duals []float64, err error) {
	scan := func(values ...any) {
		if err == nil {
			_, err = fmt.Fscan(r, values...)
		}
	}
	var places, arcs int
	p = &Problem{}
	scan(&places, &arcs, &p.Capacity)
	p.Places, p.Arcs, duals = make([]Place, places), make([]Arc, arcs), make([]float64, places)
	for v := range p.Places {
		scan(&p.Places[v].Ready, &p.Places[v].Due, &duals[v])
	}
	for k := range p.Arcs {
		a := &p.Arcs[k]
		scan(&a.From, &a.To, &a.Cost, &a.Time, &a.Load)
	}
	return p, duals[:max(places-2, 0)], err
}
