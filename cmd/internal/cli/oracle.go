package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/config"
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
	relax    bool
}

func (a *app) oracleCommand() *cobra.Command {
	var f oracleFlags
	c := a.command(cobra.Command{
		Use: "oracle [flags] PROGRAM [ARGUMENT...]", Short: "Solve a problem whose columns come from a program in any language",
		Long: "Solve a problem whose columns come from a program in any language.\n" +
			"The PROGRAM - is the caller, which is asked on standard output and answers on standard input.",
		Example: "  partita oracle -o boxes.json python3 examples/oracle/packing.py 61 44 24 24 22 21 17",
	}, 0, func(ctx context.Context, args []string) error { return a.oracle(ctx, args, &f) })
	c.Args = cobra.MinimumNArgs(1)
	c.Flags().SetInterspersed(false)
	c.Flags().StringVarP(&f.output, "output", "o", "", "keep the best solution so far in this JSON `file`")
	c.Flags().DurationVar(&f.patience, "answer-limit", time.Minute, "give up on a program that is silent for this `time`; 0 means never")
	addRelaxFlag(c, &f.relax)
	a.addSolverFlags(c, &f.solverFlags)
	return c
}

// chosenColumns is a solution, as the program named its columns.
type chosenColumns struct {
	Columns   []chosenColumn `json:"columns"`
	Uncovered []int32        `json:"uncovered"`
}

type writtenColumn struct {
	Cost  float64       `json:"cost"`
	Tasks []int32       `json:"tasks"`
	Path  []int32       `json:"path"`
	Side  []chosenEntry `json:"side,omitempty"`
}

func writtenOf(c spp.Column) writtenColumn {
	own := writtenColumn{Cost: c.Cost, Tasks: append([]int32{}, c.Tasks...), Path: append([]int32{}, c.Path...)}
	for _, entry := range c.Side {
		own.Side = append(own.Side, chosenEntry(entry))
	}
	return own
}

type chosenColumn struct {
	writtenColumn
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
		own := chosenColumn{writtenOf(c), 1}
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
	child, err := a.startOracle(ctx, args, f.patience)
	if err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}
	defer child.Close()
	if f.relax {
		return a.relaxOracle(ctx, args[0], child.Model().Model, f.output, settings)
	}
	log, file := a.newIncumbentLog(), &parallel.Saver{}
	stop := a.pulse(log.repeat)
	result, err := integral.Generate(ctx, child.Model(), integral.GenerateOptions{
		Start: child.StartColumns(),
		Gap:   settings.Gap, Seed: settings.Seed, Threads: settings.Threads, Progress: log.progress, OnChoice: a.chose,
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
	why := noColumns
	if result.Uncoverable >= 0 {
		why = fmt.Sprintf("no column covers task %d", result.Uncoverable)
	}
	return errors.Join(err, file.Wait(), a.printGenerated(result, log), outcome(result.Status, result.Columns != nil, why))
}

func (a *app) startOracle(ctx context.Context, args []string, patience time.Duration) (*external.Oracle, error) {
	if slices.Equal(args, []string{"-"}) {
		a.stdout = &wholeLines{Writer: a.stdout}
		return external.Connect(ctx, os.Stdin, a.stdout, patience)
	}
	command := exec.CommandContext(context.WithoutCancel(ctx), args[0], args[1:]...)
	command.Stderr = lockedLog{a}
	return external.Start(ctx, command, patience)
}

// wholeLines keeps the result out of a question that a time limit has left half written.
type wholeLines struct {
	io.Writer
	writing sync.Mutex
}

func (w *wholeLines) Write(text []byte) (int, error) {
	w.writing.Lock()
	defer w.writing.Unlock()
	return w.Writer.Write(text)
}

func (a *app) relaxOracle(
	ctx context.Context, name string, m colgen.Model, output string, settings config.Settings,
) error {
	type valuedColumn struct {
		writtenColumn
		Value float64 `json:"value"`
	}
	opts, stop := a.loggedRelaxation(settings)
	r, err := colgen.Solve(ctx, m, opts)
	stop()
	if errors.Is(err, colgen.ErrUnproved) {
		r = &colgen.Result{Status: spp.Feasible, LowerBound: math.Inf(-1)}
	} else if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	point := cmp.Or(r.Solution, &spp.Fractional{})
	out := struct {
		relaxedResult
		Columns   []valuedColumn `json:"columns"`
		Uncovered []valuedColumn `json:"uncovered"`
		Variables []float64      `json:"side_variables,omitempty"`
	}{a.relaxedResult(r.Status, when(r.Solution != nil, point.Cost), r.LowerBound, r.Duals), []valuedColumn{},
		[]valuedColumn{}, point.Variables}
	for k, column := range point.Columns {
		list := &out.Columns
		if colgen.Uncovered(column) {
			list, column.Path = &out.Uncovered, nil
		}
		*list = append(*list, valuedColumn{writtenOf(column), point.Values[k]})
	}
	return concludeRelaxed(a, out, out.relaxedResult, output, field{"columns", fmt.Sprint(len(out.Columns))}, noColumns)
}

const noColumns = "no choice of columns meets every row"

// lockedLog passes on a child's own messages between the lines of progress.
type lockedLog struct{ *app }

func (l lockedLog) Write(text []byte) (int, error) {
	l.logging.Lock()
	defer l.logging.Unlock()
	return l.stderr.Write(text)
}

func (a *app) printGenerated(r *integral.Generated, log *incumbentLog) error {
	out := struct {
		searchResult
		chosenColumns
	}{log.result(r.Status, when(r.Columns != nil, r.Cost), r.LowerBound), chosenOf(r.Columns)}
	return printResult(a, out,
		out.fields(log, field{"columns", fmt.Sprint(out.uses())}, field{"uncovered", fmt.Sprint(len(out.Uncovered))})...)
}
