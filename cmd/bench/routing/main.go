// Routing times one exact pricing of a problem on standard input, under resources written in Go, and prints the
// milliseconds and the least reduced cost. It builds against every release.
package main

import (
	"bufio"
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/partita-solver/partita/cmd/bench/routing/solomon"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

type route struct{ time, load int }

func main() {
	p, duals, err := solomon.ReadWithDuals(bufio.NewReader(os.Stdin))
	if err != nil {
		log.Fatal(err)
	}
	oracle, err := paths.New(p.Graph(), paths.Resources[route]{
		Extend: func(r *route, edge int) (float64, bool) {
			a := &p.Arcs[edge]
			r.time, r.load = max(r.time+a.Time, p.Places[a.To].Ready), r.load+a.Load
			return 0, r.time <= p.Places[a.To].Due && r.load <= p.Capacity
		},
		Dominates: func(a, b *route, _ float64) bool { return a.time <= b.time && a.load <= b.load },
	}, 0)
	if err != nil {
		log.Fatal(err)
	}
	began, request := time.Now(), pricing.Request{Duals: spp.Duals{Tasks: duals}, Limit: 100, Rigour: pricing.Exact}
	got, err := oracle.Price(context.Background(), request)
	if err != nil || !got.Exhaustive {
		log.Fatal("the search was not exhaustive: ", err)
	}
	fmt.Println(1e3*time.Since(began).Seconds(), *got.Floor)
}
