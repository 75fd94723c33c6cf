package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os/exec"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/external"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/spp"
)

type oracleFlags struct {
	solverFlags
	output   string
	patience time.Duration
}

func (a *app) oracleCommand() *cobra.Command {
	var f oracleFlags
	c := a.command(cobra.Command{
		Use: "oracle [flags] PROGRAM [ARGUMENT...]", Short: "Solve a problem whose columns come from a program in any language",
		Example: "  partita oracle -o boxes.json python3 examples/oracle/packing.py 61 44 24 24 22 21 17",
	}, 0, func(ctx context.Context, args []string) error { return a.oracle(ctx, args, &f) })
	c.Args = cobra.MinimumNArgs(1)
	c.Flags().SetInterspersed(false)
	c.Flags().StringVarP(&f.output, "output", "o", "", "keep the best solution so far in this JSON `file`")
	c.Flags().DurationVar(&f.patience, "answer-limit", time.Minute, "give up on a program that is silent for this `time`; 0 means never")
	a.addSolverFlags(c, &f.solverFlags)
	return c
}

// chosenColumns is a solution, as the program named its columns.
type chosenColumns struct {
	Columns   []chosenColumn `json:"columns"`
	Uncovered []int32        `json:"uncovered"`
}

type chosenColumn struct {
	Cost  float64       `json:"cost"`
	Tasks []int32       `json:"tasks"`
	Path  []int32       `json:"path"`
	Side  []chosenEntry `json:"side,omitempty"`
	// Times is how often the solution uses it, which is above one only if it has no task.
	Times int `json:"times"`
}

type chosenEntry struct {
	Row   int32   `json:"row"`
	Value float64 `json:"value"`
}

// boundOf returns what a search that found no solution has proved, or -Inf.
func boundOf(err error) float64 {
	if none, ok := errors.AsType[integral.NoneFound](err); ok {
		return none.LowerBound
	}
	return math.Inf(-1)
}

func chosenOf(columns []spp.Column) chosenColumns {
	chosen := chosenColumns{[]chosenColumn{}, []int32{}}
	var distinct []spp.Column
	alike := make(map[uint64][]int) // places among the distinct ones, by fingerprint
	for _, c := range columns {
		if colgen.Uncovered(c) {
			chosen.Uncovered = append(chosen.Uncovered, c.Tasks...)
			continue
		}
		key := c.Fingerprint()
		at := slices.IndexFunc(alike[key], func(k int) bool { return distinct[k].Equal(c) && slices.Equal(distinct[k].Path, c.Path) })
		if at >= 0 {
			chosen.Columns[alike[key][at]].Times++
			continue
		}
		own := chosenColumn{Cost: c.Cost, Tasks: append([]int32{}, c.Tasks...), Path: append([]int32{}, c.Path...), Times: 1}
		for _, entry := range c.Side {
			own.Side = append(own.Side, chosenEntry(entry))
		}
		alike[key], distinct, chosen.Columns = append(alike[key], len(distinct)), append(distinct, c), append(chosen.Columns, own)
	}
	return chosen
}

func (c chosenColumns) uses() (total int) {
	for _, column := range c.Columns {
		total += column.Times
	}
	return total
}

func (a *app) oracle(ctx context.Context, args []string, f *oracleFlags) error {
	settings, err := f.settings(nil)
	if err == nil {
		err = checkOutputs(append([]string{f.configPath}, args...), f.output)
	}
	if err != nil {
		return err
	}
	ctx, cancel := a.limit(ctx, settings)
	defer cancel()
	// The child has its own process group, so a terminal's hang-up reaches only this process.
	if !signal.Ignored(syscall.SIGHUP) {
		ctx, cancel = signal.NotifyContext(ctx, syscall.SIGHUP)
		defer cancel()
	}
	command := exec.CommandContext(context.WithoutCancel(ctx), args[0], args[1:]...)
	command.Stderr = lockedLog{a}
	child, err := external.Start(ctx, command, f.patience)
	if err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}
	defer child.Close()
	log, file := a.newIncumbentLog(), &parallel.Saver{}
	stop := a.pulse(log.repeat)
	result, err := integral.Generate(ctx, child.Model(), integral.GenerateOptions{
		Gap: settings.Gap, Seed: settings.Seed, Threads: settings.Threads, Progress: log.progress, OnChoice: a.chose,
		OnIncumbent: func(incumbent integral.Incumbent, columns []spp.Column) {
			if log.add(incumbent); f.output != "" {
				file.Save(func() error {
					return textfile.Write(f.output, func(w io.Writer) error { return json.NewEncoder(w).Encode(chosenOf(columns)) })
				})
			}
		},
	})
	if stop(); errors.Is(err, colgen.ErrUnproved) {
		result, err = &integral.Generated{Status: spp.Feasible, LowerBound: boundOf(err)}, nil
	} else if err != nil {
		err = fmt.Errorf("%s: %w", args[0], err)
	}
	if result == nil {
		return err
	}
	why := "no choice of columns meets every row"
	if result.Uncoverable >= 0 {
		why = fmt.Sprintf("no column covers task %d", result.Uncoverable)
	}
	return errors.Join(err, file.Wait(), a.printGenerated(result, log), outcome(result.Status, result.Columns != nil, why))
}

// lockedLog passes on a child's own messages between the lines of progress.
type lockedLog struct{ *app }

func (l lockedLog) Write(text []byte) (int, error) {
	l.logging.Lock()
	defer l.logging.Unlock()
	return l.stderr.Write(text)
}

func (a *app) printGenerated(r *integral.Generated, log *incumbentLog) error {
	out := struct {
		Status     spp.Status `json:"status"`
		Cost       *float64   `json:"cost"`
		LowerBound *float64   `json:"lower_bound"`
		Gap        *float64   `json:"gap"`
		chosenColumns
		Incumbents []incumbentResult `json:"incumbents"`
		Choices    []colgen.Choice   `json:"choices,omitempty"`
	}{
		statusOf(r.Status, r.Columns != nil), when(r.Columns != nil, r.Cost), finite(r.LowerBound), nil,
		chosenOf(r.Columns), log.list, a.choices,
	}
	if r.Columns != nil {
		out.Gap = gapOf(r.Cost, r.LowerBound)
	}
	return printResult(a, out, field{"status", string(out.Status)}, field{"cost", number(out.Cost)}, field{"lower bound", number(out.LowerBound)},
		field{"gap", percent(out.Gap)}, field{"columns", fmt.Sprint(out.uses())}, field{"uncovered", fmt.Sprint(len(out.Uncovered))},
		field{"solutions", log.bySteps()}, field{"seconds", fixed(a.elapsed())})
}
