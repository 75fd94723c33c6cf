package main

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// example builds one of the examples' programs.
func (b *bench) example(name string) string {
	b.build("go", "build", "-o", b.scratch(name), "./examples/"+name)
	return b.scratch(name)
}

var (
	exampleProgress = regexp.MustCompile(`(?m)^ *(\S+) s +(\d+) above`)
	exampleEnd      = regexp.MustCompile(`status (\w+), (?:cost (\S+), )?lower bound ([^,\s]+)`)
)

func (b *bench) runExample(program string, args ...string) (r result) {
	var output []byte
	output, r.wall, r.megabytes = b.execute(b.ctx, program, args...)
	number := func(text []byte) float64 {
		value, _ := strconv.ParseFloat(string(text), 64) // a missing one is zero
		return value
	}
	for _, line := range exampleProgress.FindAllSubmatch(output, -1) {
		r.Incumbents = append(r.Incumbents, incumbent{number(line[1]), number(line[2])})
	}
	end := exampleEnd.FindSubmatch(output)
	if b.require(end != nil, "%s gave no result", program); b.err == nil {
		r.Status, r.Cost, r.LowerBound = string(end[1]), number(end[2]), number(end[3])
	}
	return r
}

// reference is an instance with the figure to beat, and a time limit.
type reference struct {
	name  string
	cost  float64
	limit string
}

func (b *bench) bdsp() {
	program := b.example("bdsp")
	b.table("instance | limit | published search, 1 h | Partita | above it | within 0.5% at, s | bound | proved gap | status | seconds | MB")
	for _, p := range []reference{
		{"20_6", 30427, "20s"}, {"50_21", 82938.6, "1m"}, {"100_46", 165752.9, "1m30s"}, {"250_61", 427004, "3m"},
	} {
		instance, solution := b.data("bdsp", "realistic_"+p.name+".json.gz"), b.scratch(p.name+".json")
		r := b.runExample(program, "-time-limit", p.limit, "-o", solution, instance)
		checked, _, _ := b.execute(b.ctx, "python3", filepath.Join(tools, "check_bdsp.py"), instance, solution)
		b.require(strings.TrimSpace(string(checked)) == fmt.Sprintf("%.0f", r.Cost), "%s: the checker says %s", p.name, checked)
		b.row("%s | %s | %v | %.0f | %+.2f%% | %s | %.0f | %.2f%% | %s | %.1f | %.0f", p.name, p.limit, p.cost, r.Cost, 100*(r.Cost/p.cost-1),
			secondsOrNever(reached(r.Incumbents, 1.005*r.Cost)), r.LowerBound, 100*(1-r.LowerBound/r.Cost), r.Status, r.wall,
			r.megabytes)
	}
}

func (b *bench) mdvsp() {
	program := b.example("mdvsp")
	b.table("instance | relaxation | its seconds | best known | Partita | above it | proved gap | seconds")
	relaxations := []float64{1289038.39, 1292118.36, 2515844.10}
	for k, p := range []reference{{"m4n500s0", 1289114, "2m"}, {"m8n500s0", 1292411, "2m"}, {"m4n1000s0", 2516247, "2m"}} {
		instance := b.data("mdvsp", p.name+".inp.gz")
		relaxed, r := b.runExample(program, "-time-limit", p.limit, "-relax", instance), b.runExample(program, "-time-limit", p.limit, "-gap", "0.0005", instance)
		b.agree(p.name, relaxed.LowerBound, relaxations[k])
		b.row("%s | %.2f | %.1f | %.0f | %.0f | %+.3f%% | %.3f%% | %.1f", p.name, relaxed.LowerBound, relaxed.wall, p.cost, r.Cost, 100*(r.Cost/p.cost-1), 100*(1-r.LowerBound/r.Cost), r.wall)
	}
}

func (b *bench) pairing() {
	program := b.example("pairing")
	b.table("month | legs | gap asked | limit | within 5% at, s | cost | bound | proved gap | seconds | MB")
	for _, p := range []struct {
		name, gap, limit string
		legs             int
	}{{"gerad-1", "0.003", "20s", 1013}, {"gerad-3", "0.005", "2m", 1855}, {"gerad-4", "0.01", "10m", 5613}, {"gerad-7", "0.01", "10m", 7766}} {
		month, solution := b.data("pairing", p.name+".json.gz"), b.scratch(p.name+".json")
		r := b.runExample(program, "-time-limit", p.limit, "-gap", p.gap, "-o", solution, month)
		b.agree(p.name, r.Cost, b.checkedCost("check_pairings.py", month, solution))
		b.row("%s | %d | %s | %s | %s | %.0f | %.0f | %.2f%% | %.1f | %.0f", p.name, p.legs, p.gap, p.limit,
			secondsOrNever(reached(r.Incumbents, 1.05*r.Cost)), r.Cost, r.LowerBound, 100*(1-r.LowerBound/r.Cost), r.wall, r.megabytes)
	}
}

func (b *bench) evsp() {
	program := b.example("evsp")
	b.table("instance | limit | best published | Partita | above it | reached at, s | proved gap | status | seconds | MB")
	for _, p := range []reference{
		{"D2_S4_C100_01", 211741.034, "10s"}, {"D2_S4_C100_02", 181932.080, "10s"}, {"D2_S4_C100_03", 182231.725, "10s"},
		{"D4_S8_C100_06", 191470.722, "10s"}, {"D4_S8_C100_08", 191401.680, "10s"}, {"D4_S8_C200_11", 392543.095, "1m"},
		{"D8_S16_C300_16", 493769.358, "1m"}, {"D4_S8_C500_11", 835581.420, "1m"}, {"D4_S8_C500_14", 826230.280, "1m"},
		{"D8_S16_C500_16", 815278.905, "1m"},
	} {
		instance, solution := b.data("evsp", p.name+".json.gz"), b.scratch(p.name+".json")
		r := b.runExample(program, "-time-limit", p.limit, "-o", solution, instance)
		b.agree(p.name, r.Cost, b.checkedCost("check_evsp.py", instance, solution))
		b.row("%s | %s | %.1f | %.1f | %+.1f | %s | %.3f%% | %s | %.1f | %.0f", p.name, p.limit, p.cost, r.Cost,
			r.Cost-p.cost,
			secondsOrNever(reached(r.Incumbents, math.Round(p.cost))), 100*(1-r.LowerBound/r.Cost), r.Status, r.wall,
			r.megabytes)
	}
}

// checkedCost is what an independent checker makes of a solution.
func (b *bench) checkedCost(checker, instance, solution string) float64 {
	output, _, _ := b.execute(b.ctx, "python3", filepath.Join(tools, checker), instance, solution)
	cost, err := strconv.ParseFloat(strings.TrimSpace(string(output)), 64)
	b.check(err)
	return cost
}

func (b *bench) triplets() {
	const seeds = 10
	program := b.example("oracle")
	b.table("items | perfect in 30 s | slowest of those, s")
	for _, items := range []string{"60", "120"} {
		perfect, slowest := 0, 0.0
		for seed := 1; seed <= seeds; seed++ {
			if output, wall, _ := b.execute(b.ctx, program, "-triplets", items, "-seed", fmt.Sprint(seed)); strings.HasPrefix(string(output), "optimal") {
				perfect, slowest = perfect+1, max(slowest, wall)
			}
		}
		b.row("%s | %d of %d | %.1f", items, perfect, seeds, slowest)
	}
}
