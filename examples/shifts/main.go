// Shifts is the program of docs/oracle.md: it groups a day's jobs into shifts, under a rule on breaks.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/pricing/paths"
)

type job struct{ start, end int }

func day() (jobs []job) {
	for k := range 40 {
		start := 360 + 19*k
		jobs = append(jobs, job{start, start + 45 + 37*k%60})
	}
	return jobs
}

func graph(jobs []job) paths.Graph {
	source, sink := len(jobs), len(jobs)+1
	g := paths.Graph{Vertices: make([]paths.Vertex, len(jobs)+2), Source: source, Sink: sink, Budget: 540}
	join := func(from, to, minutes int) {
		g.Edges = append(g.Edges, paths.Edge{From: from, To: to, Use: minutes})
	}
	for k, a := range jobs {
		g.Vertices[k].Tasks = []int32{int32(k)}
		join(source, k, 15+a.end-a.start)
		join(k, sink, 15)
		for next, b := range jobs {
			if b.start >= a.end {
				join(k, next, b.end-a.end)
			}
		}
	}
	return g
}

type shift struct{ paid, stint int }

func pay(minutes int) float64 { return float64(max(minutes, 420)) }

func rules(g paths.Graph, jobs []job) paths.Resources[shift] {
	return paths.Resources[shift]{
		Extend: func(s *shift, edge int) (extra float64, allowed bool) {
			e := g.Edges[edge]
			s.paid, s.stint = s.paid+e.Use, s.stint+e.Use
			if e.From != g.Source && e.To != g.Sink && jobs[e.To].start-jobs[e.From].end >= 30 {
				s.stint = jobs[e.To].end - jobs[e.To].start
			}
			return 0, s.stint <= 240
		},
		Finish: func(s *shift) (extra float64, allowed bool) {
			return pay(s.paid), true
		},
		LeastFinish: pay,
		Dominates:   func(a, b *shift, _ float64) bool { return a.stint <= b.stint },
	}
}

func solve(ctx context.Context, jobs []job) (*integral.Generated, error) {
	g := graph(jobs)
	oracle, err := paths.New(g, rules(g, jobs), 0)
	if err != nil {
		return nil, err
	}
	model := colgen.Model{Tasks: len(jobs), Oracle: oracle, MinCost: 420}
	return integral.Generate(ctx, integral.Model{Model: model, CostStep: 1}, integral.GenerateOptions{})
}

func main() {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Minute)
	result, err := solve(ctx, day())
	if cancel(); err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Cost, result.LowerBound)
}
