package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp"
)

type relaxFlags struct {
	solverFlags
	master, start, output, columns string
	minColumns                     int
}

func (a *app) relaxCommand() *cobra.Command {
	var f relaxFlags
	c := a.command(cobra.Command{
		Use: "relax INSTANCE", Short: "Solve the linear relaxation of a timetable",
		Long: "Solve the linear relaxation, in which buses and duties are fractional.\nIts value is a lower bound on the cost of every schedule.",
		Example: "  partita relax city.json -o relaxation.json\n" +
			"  partita relax city.json --method dca --time-limit 90s --json\n" +
			"  partita relax city.json --columns day.mps",
	}, 1, func(ctx context.Context, args []string) error { return a.relax(ctx, args[0], &f) })
	c.Flags().StringVar(&f.method, "method", "", "multiphase (the default), dca or standard")
	c.Flags().StringVar(&f.master, "master", "", "interior (the default) or simplex; dca always uses simplex")
	c.Flags().StringVar(&f.start, "start", "", "take the first partition from this `schedule`")
	c.Flags().StringVarP(&f.output, "output", "o", "",
		"write the fractional duties, the duals and the partition to this `file`")
	c.Flags().StringVar(&f.columns, "columns", "",
		"write the generated duties to this `file`: the whole day as .mps or .lp, or else OR-Library text with no buses")
	c.Flags().IntVar(&f.minColumns, "min-columns", 0, "with --columns, go on generating until there are this many")
	a.addRulesFlag(c)
	a.addSolverFlags(c, &f.solverFlags)
	return c
}

func (a *app) relax(ctx context.Context, path string, f *relaxFlags) error {
	settings, err := f.settings(func(s *config.Settings) {
		override(&f.solverFlags, "method", &s.Relax.Method, colgen.Method(f.method))
		override(&f.solverFlags, "master", &s.Relax.Master, colgen.Algorithm(f.master))
	})
	if err != nil {
		return err
	}
	if err := checkOutputs([]string{path, f.configPath, f.start, a.rules}, f.output, f.columns); err != nil {
		return err
	}
	ctx, cancel := a.limit(ctx, settings)
	defer cancel()
	logged, stop := a.loggedRelaxation(settings)
	defer stop()
	opts := settings.RelaxOptions()
	opts.Options, opts.KeepColumns, opts.MinColumns = logged, f.columns != "", f.minColumns
	opts.WholeDay = wholeDayWriters[extension(f.columns)] != nil
	result := &vcsp.Relaxation{LowerBound: math.Inf(-1)}
	instance, err := a.readInstance(ctx, path)
	var start *vcsp.Schedule
	if err == nil && f.start != "" {
		start, err = a.readEarlier(ctx, earlier{path: f.start}, scheduleReading{in: instance})
	}
	opts.Start = start
	if status, stopped := spp.StatusOf(err); stopped {
		result.Status = status
	} else if err != nil {
		return err
	} else if result, err = vcsp.Relax(ctx, instance, opts); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	stop()
	if err := errors.Join(a.saveRelaxation(result, f), a.printRelaxation(result)); err != nil {
		return err
	}
	if result.Solved && f.columns != "" && result.Columns == nil {
		return exitError{exitNoResult, fmt.Errorf("%s is not written, since no schedule was found to put in it", f.columns)}
	}
	return outcome(result.Status, result.Solved, reason(result.Fault))
}

// wholeDayWriters are by the suffix of a file.
var wholeDayWriters = map[string]func(*spp.Problem, io.Writer) error{
	".mps": (*spp.Problem).WriteMPS, ".lp": (*spp.Problem).WriteLP,
}

func (a *app) saveRelaxation(r *vcsp.Relaxation, f *relaxFlags) error {
	if f.output != "" && r.Solved {
		if err := textfile.Write(f.output, r.WriteJSON); err != nil {
			return err
		}
	}
	if r.Columns == nil {
		return nil
	}
	write, isWholeDay := wholeDayWriters[extension(f.columns)]
	if !isWholeDay {
		write = (*spp.Problem).WriteORLibrary
	}
	if err := textfile.Write(f.columns, func(w io.Writer) error { return write(r.Columns, w) }); err != nil {
		return err
	}
	a.logf("wrote %s: %d rows, %d columns", f.columns, r.Columns.Tasks()+len(r.Columns.Side().Rows), r.Columns.Len())
	return nil
}

func reason(fault *vcsp.Fault) string {
	if fault == nil {
		return ""
	}
	return fault.Reason
}

// relaxLog shows the iterations of a relaxation.
type relaxLog struct {
	*app
	last   colgen.Progress
	headed bool
}

func (l *relaxLog) progress(p colgen.Progress) {
	l.logging.Lock()
	defer l.logging.Unlock()
	phase := l.last.Phase
	if l.last = p; l.logDue() || p.Phase != phase {
		l.line()
	}
}

func (l *relaxLog) line() {
	const row = "%9v %8v %6v %7v %8v %16v %16v"
	if !l.headed {
		l.headed = true
		l.logf(row, "iteration", "seconds", "phase", "rows", "columns", "master", "lower bound")
	}
	p, phase := l.last, fmt.Sprint(l.last.Phase)
	if p.Exact {
		phase = "exact"
	}
	l.logf(row, p.Iteration, fixed(l.elapsed()), phase, p.Rows, fmt.Sprintf("+%d", p.NewColumns), fixed(p.Objective), fixed(p.LowerBound))
}

type relaxResult struct {
	Status           spp.Status      `json:"status"`
	Value            *float64        `json:"lp_value"`
	LowerBound       *float64        `json:"lower_bound"`
	Buses            *float64        `json:"buses"`
	Duties           *float64        `json:"duties"`
	Iterations       int             `json:"iterations"`
	PartitionChanges int             `json:"partition_changes"`
	MeanRows         float64         `json:"mean_rows"`
	MeanDegenerate   float64         `json:"mean_degenerate"`
	Fractional       int             `json:"fractional"`
	Fault            *vcsp.Fault     `json:"fault,omitempty"`
	Choices          []colgen.Choice `json:"choices,omitempty"`
	Seconds          struct {
		Total          float64 `json:"total"`
		Master         float64 `json:"master"`
		Pricing        float64 `json:"pricing"`
		Disaggregation float64 `json:"disaggregation"`
		Partition      float64 `json:"partition"`
	} `json:"seconds"`
}

func (a *app) printRelaxation(r *vcsp.Relaxation) error {
	stats := r.Statistics
	out := relaxResult{
		Status: statusOf(r.Status, r.Solved), Value: when(r.Solved, r.Value), LowerBound: when(r.Fault == nil && finite(r.LowerBound) != nil, r.LowerBound),
		Buses: when(r.Solved, r.Buses), Duties: when(r.Solved, r.Duties), Fractional: r.Fractional, Fault: r.Fault,
		Iterations: stats.Iterations, PartitionChanges: stats.PartitionChanges, MeanRows: stats.MeanRows, MeanDegenerate: stats.MeanDegenerate,
	}
	out.Choices = a.choices
	s := &out.Seconds
	s.Total, s.Master, s.Pricing = a.elapsed(), seconds(stats.Master), seconds(stats.Pricing)
	s.Disaggregation, s.Partition = seconds(stats.Disaggregation), seconds(stats.Partition)
	return printResult(a, out,
		field{"status", string(out.Status)},
		field{"relaxation", number(out.Value)},
		field{"lower bound", number(out.LowerBound)},
		field{"buses", number(out.Buses)},
		field{"duties", fmt.Sprintf("%s, in %d fractional columns", number(out.Duties), r.Fractional)},
		field{"iterations", fmt.Sprintf("%d, with %d changes of partition", stats.Iterations, stats.PartitionChanges)},
		field{"master", fmt.Sprintf("%.0f rows and %.0f degenerate basic variables on average", stats.MeanRows, stats.MeanDegenerate)},
		field{"seconds", fmt.Sprintf("%.2f: master %.2f, pricing %.2f, disaggregation %.2f, partition %.2f", s.Total, s.Master, s.Pricing, s.Disaggregation, s.Partition)})
}
