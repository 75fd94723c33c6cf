package main

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/spp"
)

// hardProblem has its optimum or best known cost.
type hardProblem struct {
	folder, file string
	best         float64
}

var hardProblems = []hardProblem{
	{"spp", "eilA101-2.mps", 880.920108}, {"spp", "t1722.mps", 108953}, {"spp", "ds.mps", 93.52},
	{"scp", "rail507.txt", 174}, {"spp", "biella1.mps", 3065005.78},
}

const hardSeconds = 60

// peer is a MIP solver, with its default settings.
type peer struct {
	program string
	// arguments take the file and the seconds.
	arguments string
	cost      *regexp.Regexp
}

var peers = []peer{
	{"cbc", "%s timeMode elapsed seconds %d solve", regexp.MustCompile(`(?:Objective value:|Integer solution of) +(\S+)`)},
	{"highs", "%s --time_limit %d", regexp.MustCompile(`Primal bound +(\S+)`)},
	{"scip", "-c read,%s,set,limits,time,%d,opt,quit", regexp.MustCompile(`(?:Primal Bound +:|e[+-]\d\d \|) (\S+)`)},
}

func (b *bench) hard() {
	b.table("problem | best known | Partita | above it | found at, s | bound | CBC | HiGHS | SCIP")
	for _, h := range hardProblems {
		path, model := b.data(h.folder, h.file+".gz"), b.scratch("peer.mps")
		if h.folder == "spp" {
			text, _, _ := b.execute(b.ctx, "gzip", "-dc", path) // as its authors wrote it
			b.check(writeText(model, string(text)))
		} else if problem := load(b, path, spp.ReadCover); b.err == nil {
			b.check(textfile.Write(model, problem.WriteMPS))
		}
		r := b.partita("spp", "solve", path, fmt.Sprint("--cover=", h.folder == "scp"), "--time-limit", fmt.Sprint(hardSeconds))
		b.row("%s | %s | %s | %.2f%% | %.1f | %.2f | %s | %s | %s", strings.TrimSuffix(h.file, filepath.Ext(h.file)), inCents(h.best), inCents(r.Cost),
			100*(r.Cost-h.best)/h.best, reached(r.Incumbents, r.Cost), r.LowerBound, b.peerCost(peers[0], model), b.peerCost(peers[1], model), b.peerCost(peers[2], model))
	}
}

func inCents(cost float64) string { return strconv.FormatFloat(math.Round(100*cost)/100, 'f', -1, 64) }

// peerCost runs a peer if it is installed, and returns the best cost that it logged.
func (b *bench) peerCost(p peer, model string) string {
	if _, err := exec.LookPath(p.program); err != nil || b.err != nil {
		return "not run"
	}
	args := []string{"-oL", p.program}
	for word := range strings.FieldsSeq(fmt.Sprintf(p.arguments, filepath.Base(model), hardSeconds)) {
		args = append(args, strings.ReplaceAll(word, ",", " "))
	}
	ctx, cancel := context.WithTimeout(b.ctx, hardSeconds*time.Second*5/4)
	defer cancel()
	command := exec.CommandContext(ctx, "stdbuf", args...)
	command.Dir = filepath.Dir(model) // HiGHS leaves a log where it runs
	log, _ := command.Output()        // a time limit counts as a failure to some
	b.require(bytes.Count(log, []byte("\n")) > 10, "%s did not start: %s", p.program, log)
	best := math.Inf(1)
	for _, match := range p.cost.FindAllSubmatch(log, -1) {
		if cost, err := strconv.ParseFloat(string(match[1]), 64); err == nil {
			best = min(best, cost)
		}
	}
	if best >= 1e20 {
		return "none"
	}
	return inCents(best)
}
