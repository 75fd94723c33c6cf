package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// probed is what cmd/bench/probe prints.
type probed struct {
	Cost, Bound, Seconds float64
	Iterations           float64
	Statistics           struct{ Work float64 }
	Course               []struct{ Seconds, Cost, Bound float64 }
}

func gapOf(cost, bound float64) float64 { return min((cost-bound)/math.Abs(cost), 1) }

// secondsTo returns when a search first had both a cost and a gap as good as those given.
func (p probed) secondsTo(cost, gap float64) float64 {
	const rounding = 1e-7
	for _, at := range p.Course {
		if at.Cost <= cost+rounding*math.Abs(cost) && gapOf(at.Cost, at.Bound) <= gap+rounding {
			return at.Seconds
		}
	}
	return p.Seconds
}

// comparison has the samples of some problems, each for the base and then for this tree.
type comparison struct{ cost, gap, seconds, iterations, work [2][]float64 }

func (c *comparison) add(pair [2]probed) {
	const shortest = 0.05 // seconds; below that a ratio says nothing
	cost := max(pair[0].Cost, pair[1].Cost)
	gap := max(gapOf(pair[0].Cost, pair[0].Bound), gapOf(pair[1].Cost, pair[1].Bound))
	for k, p := range pair {
		c.cost[k], c.gap[k] = append(c.cost[k], min(p.Cost/pair[0].Cost, 2)), append(c.gap[k], gapOf(p.Cost, p.Bound))
		c.seconds[k] = append(c.seconds[k], shortest+p.secondsTo(cost, gap))
		c.iterations[k], c.work[k] = append(c.iterations[k], p.Iterations), append(c.work[k], p.Statistics.Work/1e9)
	}
}

func (c *comparison) cells() string {
	both := func(samples [2][]float64, format string, scale float64) string {
		var texts []string
		for _, own := range samples {
			texts = append(texts, fmt.Sprintf(format, scale*stat.Mean(own, nil)))
		}
		return strings.Join(texts, ", ")
	}
	base, now := stat.GeometricMean(c.seconds[0], nil), stat.GeometricMean(c.seconds[1], nil)
	return fmt.Sprintf("%+.2f%% | %s | %s | %s | %.2f, %.2f | %.2f", 100*(stat.Mean(c.cost[1], nil)-1),
		both(c.gap, "%.2f%%", 100), both(c.iterations, "%.0f", 1), both(c.work, "%.1f", 1), base, now, now/base)
}

// guard compares the working tree with a commit, on generated problems of every kind.
func (b *bench) guard() {
	programs := [2]string{b.builtAt(b.base, "probe"), b.scratch("probe")}
	b.build("go", "build", "-o", programs[1], "./cmd/bench/probe")
	names, _, _ := b.execute(b.ctx, programs[1])
	b.printf("\nEach pair of figures is for %s, and then for this tree.", b.base)
	b.table("problems | dearer by | gap | iterations | counted work, 10⁹ | to the same quality, s | times as long")
	var all comparison
	for name := range strings.Lines(string(names)) {
		if name = strings.TrimSpace(name); !b.only.MatchString(name) {
			continue
		}
		var own comparison
		for seed := 1; seed <= b.seeds && b.err == nil; seed++ {
			pair := [2]probed{b.probe(programs[0], name, seed, b.reuse), b.probe(programs[1], name, seed, false)}
			own.add(pair)
			all.add(pair)
		}
		b.row("%s | %s", name, own.cells())
	}
	b.row("all | %s", all.cells())
}

// builtAt builds one of today's programs in this folder on the code of a commit.
func (b *bench) builtAt(commit, name string) string {
	hash, _, _ := b.execute(b.ctx, "git", "rev-parse", "--short", commit)
	program, err := filepath.Abs(b.scratch(name + "-" + strings.TrimSpace(string(hash))))
	b.check(err)
	if _, err := os.Stat(program); b.reuse && err == nil {
		return program
	}
	tree, err := os.MkdirTemp("", "partita-")
	if b.check(err); b.err != nil {
		return ""
	}
	defer func() { b.check(os.RemoveAll(tree)) }()
	archive, probe := filepath.Join(tree, "tree.tar"), filepath.Join(tree, "cmd", "bench", name)
	b.build("git", "archive", "-o", archive, commit)
	b.build("tar", "-xf", archive, "-C", tree)
	b.check(errors.Join(os.RemoveAll(probe), os.CopyFS(probe, os.DirFS("cmd/bench/"+name))))
	b.build("go", "build", "-C", probe, "-o", program)
	return program
}

func (b *bench) probe(program, kind string, seed int, reuse bool) (p probed) {
	kept := fmt.Sprintf("%s.%s.%d.json", program, kind, seed)
	output, err := os.ReadFile(kept)
	if !reuse || err != nil {
		if output, _, _ = b.execute(b.ctx, program, "-kind", kind, "-seed", fmt.Sprint(seed)); b.err == nil {
			b.check(writeText(kept, string(output)))
		}
	}
	if b.err == nil {
		b.check(json.Unmarshal(output, &p))
	}
	return p
}
