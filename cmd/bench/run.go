package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// result has the keys of every command that the suites read.
type result struct {
	Status            string  `json:"status"`
	Value             float64 `json:"lp_value"`
	Cost              float64 `json:"cost"`
	LowerBound        float64 `json:"lower_bound"`
	Bound             float64 `json:"bound"`
	Gap               float64 `json:"gap"`
	Buses             float64 `json:"buses"`
	Duties            float64 `json:"duties"`
	Iterations        int     `json:"iterations"`
	PartitionChanges  int     `json:"partition_changes"`
	MeanRows          float64 `json:"mean_rows"`
	MeanDegenerate    float64 `json:"mean_degenerate"`
	Fractional        int     `json:"fractional"`
	Directions        float64 `json:"directions"`
	IntegerDirections float64 `json:"integer_directions"`
	Lines, Open       int
	Changes           struct{ Kept, Replaced int }
	Incumbents        []incumbent
	Work              struct {
		Total       float64
		LongestPath float64 `json:"longest_path"`
	}
	Seconds struct{ Master, Pricing, Disaggregation, Partition float64 }

	wall, megabytes float64
}

type incumbent struct{ Seconds, Cost float64 }

// reached returns when the cost first came down to a target, or +Inf.
func reached(incumbents []incumbent, target float64) float64 {
	for _, in := range incumbents {
		if in.Cost <= target+1e-7*math.Abs(target) {
			return in.Seconds
		}
	}
	return math.Inf(1)
}

func secondsOrNever(seconds float64) string {
	return strings.Replace(fmt.Sprintf("%.1f", seconds), "+Inf", "never", 1)
}

// execute runs a command, which is interrupted if ctx ends.
func (b *bench) execute(ctx context.Context, name string, args ...string) (output []byte, wall, megabytes float64) {
	if b.check(b.ctx.Err()); b.err != nil {
		return nil, 0, 0
	}
	var complaints bytes.Buffer
	command, began := exec.CommandContext(ctx, name, args...), time.Now()
	command.Stderr, command.Cancel = &complaints, func() error { return command.Process.Signal(os.Interrupt) }
	output, err := command.Output()
	if command.ProcessState == nil || err != nil && len(output) == 0 {
		b.check(fmt.Errorf("%v: %w: %s", command, err, &complaints))
		return nil, 0, 0
	}
	if usage, known := command.ProcessState.SysUsage().(*syscall.Rusage); known {
		megabytes = float64(usage.Maxrss) / 1024
	}
	return output, time.Since(began).Seconds(), megabytes
}

func (b *bench) partita(args ...string) result { return b.partitaUntil(b.ctx, args...) }

func (b *bench) partitaUntil(ctx context.Context, args ...string) (r result) {
	var output []byte
	if output, r.wall, r.megabytes = b.execute(ctx, b.program, append(args, "--json", "--quiet")...); b.err == nil {
		b.check(json.Unmarshal(output, &r))
	}
	return r
}

func (b *bench) build(compiler string, args ...string) {
	if output, err := exec.CommandContext(b.ctx, compiler, args...).CombinedOutput(); err != nil {
		b.check(fmt.Errorf("%s: %w: %s", compiler, err, output))
	}
}

// yardstick runs textbook column generation, which it builds the first time.
func (b *bench) yardstick(args ...string) result {
	program := b.scratch("textbook_cg")
	if _, err := os.Stat(program); err != nil {
		flags, _, _ := b.execute(b.ctx, "pkg-config", "--cflags", "--libs", "clp")
		b.build("g++", append([]string{"-O2", "-std=c++17", filepath.Join(tools, "textbook_cg.cpp"), "-o", program}, strings.Fields(string(flags))...)...)
	}
	var answer struct {
		Value               float64 `json:"lp_value"`
		Cost, Buses, Duties float64
	}
	output, wall, _ := b.execute(b.ctx, program, args...)
	if b.err == nil {
		b.check(json.Unmarshal(output[max(bytes.LastIndexByte(output, '{'), 0):], &answer))
	}
	return result{Value: answer.Value, Cost: answer.Cost, Buses: answer.Buses, Duties: answer.Duties, wall: wall}
}

var cbcSolution = regexp.MustCompile(`Integer solution of (\S+) found|MIPStart provided solution with cost (\S+)`)

// cbc runs CBC with its defaults until it ends, reaches a target or runs out of time.
func (b *bench) cbc(limit, target float64, args ...string) (r result) {
	if b.check(b.ctx.Err()); b.err != nil {
		return r
	}
	ctx, cancel := context.WithTimeout(b.ctx, time.Duration(limit*float64(time.Second)))
	defer cancel()
	command, began := exec.CommandContext(ctx, "stdbuf", append(append([]string{"-oL", "cbc"}, args...), "solve")...), time.Now()
	output, err := command.StdoutPipe()
	if b.check(err); err == nil {
		b.check(command.Start())
	}
	if b.err != nil {
		return r
	}
	r.Cost = math.Inf(1)
	for lines := bufio.NewScanner(output); r.Cost > target && lines.Scan(); {
		if match := cbcSolution.FindStringSubmatch(lines.Text()); match != nil {
			cost, _ := strconv.ParseFloat(match[1]+match[2], 64)
			r.Cost, r.Incumbents = min(r.Cost, cost), append(r.Incumbents, incumbent{time.Since(began).Seconds(), cost})
		}
	}
	r.wall = time.Since(began).Seconds()
	cancel()
	_ = command.Wait() // it may have been stopped
	return r
}

// agree fails the suite if two values differ by more than the promised 1e-7.
func (b *bench) agree(name string, got, want float64) {
	b.require(math.Abs(got-want) <= 1e-7*math.Abs(want), "%s: the value is %.4f, and should be %.4f", name, got, want)
}

// secondsTo follows a solver's log, and stops it at the first solution within a cost. It returns +Inf if none comes.
func (b *bench) secondsTo(cost float64, args ...string) float64 {
	ctx, cancel := context.WithCancel(b.ctx)
	defer cancel()
	command := exec.CommandContext(ctx, b.program, args...)
	log, err := command.StderrPipe()
	if b.check(err); b.err == nil {
		b.check(command.Start())
	}
	if b.err != nil {
		return math.Inf(1)
	}
	defer func() { _ = command.Wait() }() // it may have been stopped
	for lines := bufio.NewScanner(log); lines.Scan(); {
		var in incumbent
		if _, err := fmt.Sscan(lines.Text(), &in.Seconds, &in.Cost); err == nil && in.Cost <= cost {
			cancel()
			return in.Seconds
		}
	}
	return math.Inf(1)
}
