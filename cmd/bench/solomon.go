package main

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/partita-solver/partita/cmd/bench/routing/solomon"
	"github.com/partita-solver/partita/graph"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

// solomonOptima are CVRPLIB's, in tenths.
var solomonOptima = []reference{
	{name: "C101", cost: 8273}, {name: "R101", cost: 16377}, {name: "R105", cost: 13553}, {name: "R108", cost: 9321},
	{name: "RC101", cost: 16198}, {name: "RC105", cost: 15137}, {name: "C204", cost: 5881}, {name: "R202", cost: 10296},
	{name: "R205", cost: 9498}, {name: "RC202", cost: 10923}, {name: "RC208", cost: 7761},
}

// solomonModel writes a problem as a model, and returns the file.
func (b *bench) solomonModel(name string) (*solomon.Problem, string) {
	p, path := load(b, b.data("solomon", name+".txt"), solomon.Read), b.scratch(name+".json")
	if b.err != nil {
		return &solomon.Problem{}, path
	}
	m := &graph.Model{Resources: []string{"time", "load"}}
	for v, place := range p.Places {
		own := graph.Vertex{ID: strconv.Itoa(v), Windows: map[string]graph.Window{
			"time": {Low: float64(place.Ready), High: float64(place.Due)}, "load": {High: float64(p.Capacity)},
		}}
		if v < p.Source() {
			own.Tasks, m.Tasks = []string{own.ID}, append(m.Tasks, graph.Task{ID: own.ID})
		}
		m.Vertices = append(m.Vertices, own)
	}
	for _, a := range p.Arcs {
		use := map[string]float64{"time": float64(a.Time), "load": float64(a.Load)}
		m.Arcs = append(m.Arcs, graph.Arc{
			From: strconv.Itoa(a.From), To: strconv.Itoa(a.To), Cost: float64(a.Cost), Use: use,
		})
	}
	m.Paths = []graph.Kind{{From: strconv.Itoa(p.Source()), To: strconv.Itoa(p.Source() + 1), MaxCount: &p.Vehicles}}
	b.check(textfile.Write(path, m.WriteJSON))
	return p, path
}

func (b *bench) solomon() {
	b.table("problem | relaxation | proved in, s | optimum | Partita | above it | within 1% at, s | gap | seconds | MB")
	for _, p := range solomonOptima {
		_, model := b.solomonModel(p.name)
		solution, relaxed := b.scratch("paths.json"), b.partita("graph", model, "--relax", "--time-limit", "60")
		r := b.partita("graph", model, "-o", solution, "--time-limit", "20")
		b.execute(b.ctx, "python3", filepath.Join(tools, "check_paths.py"), model, solution)
		b.require(relaxed.Status == "optimal" && r.LowerBound <= p.cost, "%s: the relaxation or the bound is amiss", p.name)
		b.row("%s | %.2f | %.2f | %.0f | %.0f | %.2f%% | %s | %.2f%% | %.1f | %.0f", p.name, relaxed.Value, relaxed.wall,
			p.cost, r.Cost, 100*(r.Cost/p.cost-1), secondsOrNever(reached(r.Incumbents, 1.01*p.cost)), 100*r.Gap, r.wall,
			r.megabytes)
	}
}

// labelling times one exact pricing at the duals of the relaxation.
func (b *bench) labelling() {
	const lastRelease, peerSeconds = "b397ab1", "20"
	old, now, boost := b.builtAt(lastRelease, "routing"), b.scratch("routing"), b.scratch("boost_pricing")
	b.build("go", "build", "-o", now, "./cmd/bench/routing")
	b.build("g++", "-O2", "-std=c++17", filepath.Join(tools, "boost_pricing.cpp"), "-o", boost)
	b.table("problem | windows, ms | on one thread | resources in Go, ms | " + lastRelease +
		", ms | times the first | Boost, ms | times one thread")
	for _, name := range []string{"R105", "RC101", "RC105", "R108", "R202", "RC202", "RC208"} {
		p, model := b.solomonModel(name)
		var root struct{ Duals []float64 }
		output, _, _ := b.execute(b.ctx, b.program, "graph", model, "--relax", "--json", "--quiet")
		b.check(json.Unmarshal(output, &root))
		input := b.scratch("pricing.txt")
		b.check(writeText(input, p.WithDuals(root.Duals)))
		two, one := b.priceWindows(p, root.Duals, 2), b.priceWindows(p, root.Duals, 1)
		timed := func(program string) float64 {
			output, _, _ := b.execute(b.ctx, "sh", "-c", `timeout "$0" "$1" <"$2" || echo +Inf 0`, peerSeconds, program, input)
			var ms, least float64
			_, err := fmt.Sscan(string(output), &ms, &least)
			b.require(err == nil && math.Abs(least) < 1e-3, "%s finds %s on %s", program, output, name)
			return ms
		}
		own, released, peer := timed(now), timed(old), timed(boost)
		row := fmt.Sprintf("%s | %.1f | %.1f | %.1f | %.1f | %.0f | %.1f | %.0f", name, two, one, own, released, released/two,
			peer, peer/one)
		b.row("%s", strings.NewReplacer("+Inf | +Inf", "over 20 s | ", "+Inf", "over 20 s").Replace(row))
	}
}

// priceWindows returns the median milliseconds of a new oracle's first call.
func (b *bench) priceWindows(p *solomon.Problem, duals []float64, threads int) float64 {
	w := paths.Windows{Resources: 2}
	w.At = func(v, resource int) (low, high float64) {
		if resource == 0 {
			return float64(p.Places[v].Ready), float64(p.Places[v].Due)
		}
		return 0, float64(p.Capacity)
	}
	w.Along = func(k, resource int) (float64, bool) {
		return float64([]int{p.Arcs[k].Time, p.Arcs[k].Load}[resource]), false
	}
	times := make([]float64, 5)
	for k := 0; k < len(times) && b.err == nil; k++ {
		oracle, err := paths.NewWindowed(p.Graph(), w, threads)
		if b.check(err); err == nil {
			began := time.Now()
			got, err := oracle.Price(b.ctx, pricing.Request{Duals: spp.Duals{Tasks: duals}, Limit: 100, Rigour: pricing.Exact})
			times[k] = 1e3 * time.Since(began).Seconds()
			b.require(err == nil && got.Exhaustive && *got.Floor > -1e-3, "pricing under windows gives %+v, %v", got, err)
		}
	}
	slices.Sort(times)
	return times[len(times)/2]
}
