package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/partita-solver/partita/gap"
	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/internal/parallel"
)

// published is a problem with its optima.
type published struct {
	file, number     string
	maximum, minimum float64
}

// The optima are OR-Library's, by file and then by problem. For gapc only the minima are published.
var (
	maxima = map[string][]float64{"gap9": {709, 717, 712, 723, 706}, "gap12": {1451, 1449, 1433, 1447, 1446}}
	minima = map[string][]float64{
		"gap9": {482, 476, 496, 497, 488}, "gap12": {974, 956, 941, 954, 945}, "gapc": {1931, 3456, 1402, 2806, 1243, 2391},
	}
)

func (b *bench) published(file string) (rows []published) {
	for k, minimum := range minima[file] {
		rows = append(rows, published{file: b.data("gap", file+".txt"), number: fmt.Sprint(k + 1), minimum: minimum})
		if maxima[file] != nil {
			rows[k].maximum = maxima[file][k]
		}
	}
	return rows
}

func (b *bench) gap() {
	b.table("problems | published optima proved | slowest, s")
	for _, file := range []string{"gap9", "gap12"} {
		seconds, proved := []float64{0}, 0
		for _, p := range b.published(file) {
			for want, flag := range map[float64]string{p.maximum: "--maximize", p.minimum: "--maximize=false"} {
				r := b.partita("gap", p.file, "--problem", p.number, flag, "--time-limit", "20")
				if seconds = append(seconds, r.wall); r.Status == "optimal" && r.Cost == want {
					proved++
				}
			}
		}
		b.row("%s, maximised and minimised | %d of %d | %.1f", file, proved, len(seconds)-1, slices.Max(seconds))
	}
	b.table("gapc, minimised for 20 s | published optimum | cost | bound | status | seconds")
	for _, p := range b.published("gapc") {
		r := b.partita("gap", p.file, "--problem", p.number, "--time-limit", "20")
		orNone := func(value float64) string { return cmp.Or(strings.TrimPrefix(fmt.Sprint(value), "0"), "none") }
		b.row("%s | %v | %s | %s | %s | %.1f", p.number, p.minimum, orNone(r.Cost), orNone(r.Bound), r.Status, r.wall)
	}
}

func (b *bench) pivots() {
	figure := chart.Chart{XLabel: "pivots", YLabel: "% below the optimum", Steps: true, FromZero: true, Width: 560}
	problems := load(b, b.data("gap", "gap9.txt"), gap.Read)
	b.table("gap9, maximised | optimum | pivots made | best assignment")
	results, faults := make([]*gap.Result, len(problems)), make([]error, len(problems))
	figure.Series = make([]chart.Series, len(problems))
	published := b.published("gap9")
	// No time is recorded, so they may run side by side.
	b.check(parallel.For(b.ctx, parallel.Workers(0), min(len(problems), len(published)), func(_, k int) {
		series := &figure.Series[k]
		series.Name = fmt.Sprint("problem ", k+1)
		results[k], faults[k] = gap.Solve(b.ctx, problems[k], gap.Options{Maximize: true, Pure: true, OnPivot: func(iteration int, value float64) {
			// The first pivots only fill the empty basis, and would flatten the rest.
			if short := 100 * (1 - value/published[k].maximum); short < 15 && iteration%20 == 0 {
				series.Add(float64(iteration), short)
			}
		}})
	}))
	b.check(errors.Join(faults...))
	for k := 0; k < len(results) && b.err == nil; k++ {
		b.row("%d | %v | %d | %v", k+1, published[k].maximum, results[k].Statistics.Pivots, results[k].Cost)
	}
	b.draw("docs/pivots.svg", figure)
}
