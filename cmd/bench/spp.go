package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/spp"
)

// planted is a problem file with its best known solution.
type planted struct {
	name, path, solution string
	cost                 float64
}

// airline solves the problem for its solution.
func (b *bench) airline(name string, optimum float64) planted {
	p := planted{name, b.data("spp", name+".txt.gz"), b.scratch(name + ".solution"), optimum}
	b.agree(name, b.partita("spp", "solve", p.path, "-o", p.solution).Cost, optimum)
	return p
}

func load[T any](b *bench, path string, parse func(io.Reader) (T, error)) T {
	value, err := textfile.Read(path, parse)
	b.check(err)
	return value
}

func (b *bench) optima() {
	b.table("problem | cost | status | Partita, s | on one thread, s | CBC, s")
	for _, known := range []struct {
		folder, file string
		cost         float64
		withPeer     bool
	}{
		{"spp", "sppaa01.txt.gz", 56137, true}, {"spp", "sppaa04.txt.gz", 26374, true}, {"spp", "sppnw01.txt.gz", 114852, false},
		{"spp", "sppnw04.txt.gz", 16862, false}, {"spp", "eil33-2.mps.gz", 934.007916, false}, {"spp", "eilB101.mps.gz", 1216.920174, false},
		{"spp", "mod010.mps.gz", 6548, false}, {"spp", "csplib-r3.txt", 16, false}, {"scp", "scpd1.txt.gz", 60, false}, {"scp", "rail516.txt.gz", 182, false},
	} {
		name, _, _ := strings.Cut(known.file, ".")
		path := b.data(known.folder, known.file)
		ours, peers := b.partita("spp", "solve", path, fmt.Sprint("--cover=", known.folder == "scp"), "--time-limit", "120"), " | "
		if b.agree(name, ours.Cost, known.cost); b.err == nil && known.withPeer {
			b.check(textfile.Write(b.scratch("peer.mps"), load(b, path, spp.Read).WriteMPS))
			peers = fmt.Sprintf("%.1f | %.1f", b.partita("spp", "solve", path, "--threads", "1").wall, b.cbc(600, math.Inf(-1), b.scratch("peer.mps")).wall)
		}
		b.row("%s | %.10g | %s | %.1f | %s", name, ours.Cost, ours.Status, ours.wall, peers)
	}
}

// trial is a perturbed problem, with its files.
type trial struct {
	planted
	problem   *spp.Problem
	startPath string
}

func (b *bench) perturb(p planted, keep string, seed int) trial {
	t := trial{planted: p, startPath: b.scratch("trial.start")}
	t.path = b.scratch("trial.txt")
	if b.partita("spp", "perturb", p.path, "--solution", p.solution, "--keep", keep, "--seed", fmt.Sprint(seed), "-o", t.path, "--start-out", t.startPath); b.err == nil {
		t.problem = load(b, t.path, spp.Read)
	}
	return t
}

// improve runs spp solve from the start, and interrupts it once its file holds the best known cost.
func (b *bench) improve(t trial, limit string, args ...string) result {
	output := b.scratch("trial.solution")
	_ = os.Remove(output) // it need not exist
	ctx, stop := context.WithCancel(b.ctx)
	defer stop()
	go func() {
		for ; ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
			if columns, err := textfile.Read(output, spp.ReadSolution); err == nil {
				if cost, err := t.problem.Evaluate(columns); err == nil && cost <= t.cost {
					stop()
				}
			}
		}
	}()
	return b.partitaUntil(ctx, append([]string{"spp", "solve", t.path, "--start", t.startPath, "-o", output, "--time-limit", limit}, args...)...)
}

func (b *bench) improveByCBC(t trial, limit float64) result {
	if b.err != nil {
		return result{}
	}
	var start strings.Builder
	start.WriteString("Feasible - objective value 0\n")
	for _, j := range load(b, t.startPath, spp.ReadSolution) {
		fmt.Fprintf(&start, "%d C%d 1\n", j, j+1)
	}
	b.check(writeText(b.scratch("peer.start"), start.String()))
	b.check(textfile.Write(b.scratch("peer.mps"), t.problem.WriteMPS))
	return b.cbc(limit, t.cost, b.scratch("peer.mps"), "mips", b.scratch("peer.start"))
}

func (b *bench) perturbed() {
	const seeds, patience = 3, 8 // CBC is stopped at this many times our seconds
	b.table("problem | kept | optimum reached | Partita, s | slowest, s | CBC reached it in time | times sooner, at least")
	var all []float64
	for _, p := range []planted{b.airline("sppaa01", 56137), b.airline("sppaa04", 26374)} {
		for _, keep := range []string{"0.5", "0.2"} {
			var seconds, ratios []float64
			hits, peerHits := 0, 0
			for seed := 1; seed <= seeds && b.err == nil; seed++ {
				t := b.perturb(p, keep, seed)
				r := b.improve(t, "120")
				ours := min(reached(r.Incumbents, p.cost), r.wall)
				peer := b.improveByCBC(t, min(patience*ours, 120))
				if r.Cost <= p.cost {
					hits++
				}
				if peer.Cost <= p.cost {
					peerHits++
				}
				seconds, ratios = append(seconds, ours), append(ratios, peer.wall/ours)
			}
			all = append(all, ratios...)
			b.row("%s | %s | %d of %d | %.2f | %.2f | %d of %d | %.1f", p.name, keep, hits, seeds, stat.GeometricMean(seconds, nil), slices.Max(append(seconds, 0)), peerHits, seeds, stat.GeometricMean(ratios, nil))
		}
	}
	b.row("all | | | | | | %.1f", stat.GeometricMean(all, nil))
}

// rebuild makes a problem like the papers' large ones: generated duties, with
// a good schedule's planted first. One column at twice a duty's cost makes the
// perturbed columns as dear as the papers' are.
func (b *bench) rebuild(instance string, columns int) planted {
	p := planted{path: b.scratch("large.txt"), solution: b.scratch("large.solution")}
	b.partita("relax", b.instance(instance), "--start", b.goodSchedule(instance), "--columns", p.path, "--min-columns", fmt.Sprint(columns))
	problem := load(b, p.path, spp.Read)
	if b.err != nil {
		return p
	}
	var solution []int
	for covered := 0; covered < problem.Tasks(); solution = append(solution, len(solution)) {
		covered, p.cost = covered+len(problem.Covers(len(solution))), p.cost+problem.Cost(len(solution))
	}
	b.check(problem.Add(spp.Column{Cost: 2 * problem.Cost(0), Tasks: []int32{0}}))
	b.check(textfile.Write(p.path, problem.WriteORLibrary))
	b.check(textfile.Write(p.solution, func(w io.Writer) error { return spp.WriteSolution(w, solution) }))
	p.name = fmt.Sprintf("%d x %d", problem.Tasks(), problem.Len())
	return p
}

func (p planted) excess(cost float64) float64 { return 100 * (cost - p.cost) / p.cost }

// simplex stops each method once it is within 1% of the best known cost.
func (b *bench) simplex() {
	p := b.rebuild("160x8/2", 570_000)
	t := b.perturb(p, "0.2", 1)
	t.cost *= 1.01
	b.table(p.name + ", 20% kept | error | within 1% at, s | solutions | integer directions | MB")
	for _, method := range []string{"isud", "zoom", "isu2d", "auto"} {
		r := b.improve(t, "30", "--method", method)
		b.row("%s | %.2f%% | %s | %d | %.0f of %.0f | %.0f", method, p.excess(r.Cost), secondsOrNever(reached(r.Incumbents, t.cost)),
			len(r.Incumbents)-1, r.IntegerDirections, r.Directions, r.megabytes)
	}
}
