package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/cmd/internal/sweep"
)

type sweepFlags struct {
	folder         string
	slurm, collect bool
	sbatch         []string
	share, shares  int
}

func (a *app) sweepCommand() *cobra.Command {
	var f sweepFlags
	c := a.command(cobra.Command{
		Use: "sweep GRID", Short: "Try a grid of settings, rules and instances, and compare the results",
		Long:    "Try a grid of settings, rules and instances, and compare the results.\nEach run is saved as it ends, and the same command resumes a sweep that was stopped.",
		Example: "  partita sweep grid.yaml -o study\n  partita sweep grid.yaml -o study --slurm --sbatch=--time=30",
	}, 1, func(ctx context.Context, args []string) error { return a.sweep(ctx, args[0], f) })
	c.Flags().StringVarP(&f.folder, "output", "o", "", "the `folder` for the results")
	c.Flags().BoolVar(&f.slurm, "slurm", false, "do the runs as a Slurm job array, and wait for it")
	c.Flags().StringArrayVar(&f.sbatch, "sbatch", nil, "pass this `argument` to sbatch; may be repeated")
	c.Flags().BoolVar(&f.collect, "collect", false, "run nothing, and compare the results so far")
	c.Flags().IntVar(&f.shares, "shares", 0, "deal the runs into this many shares, and do only one; with --slurm, the most tasks of the array")
	c.Flags().IntVar(&f.share, "share", 0, "the share to do, from 0")
	c.MarkFlagsMutuallyExclusive("slurm", "collect")
	c.MarkFlagsMutuallyExclusive("collect", "shares")
	a.addOutputFlags(c)
	require(c, "output")
	return c
}

func (a *app) sweep(ctx context.Context, path string, f sweepFlags) error {
	if f.share < 0 || f.shares < 0 || f.share >= max(f.shares, 1) {
		return usageError("--share must be from 0 to one less than --shares")
	}
	s, err := sweep.Open(ctx, path, f.folder)
	if err != nil {
		return err
	}
	a.warn(path, s.Warnings...)
	tell := func(run int, o sweep.Outcome, resumed bool) {
		note := map[bool]string{true: "saved earlier"}[resumed] + o.Error
		a.logf("%5d/%d %8.2f s  %-11s %16s  %s  %s",
			run, len(s.Runs), o.Seconds.Total, o.Status, number(o.Value), s.Label(o.Run), note)
	}
	switch {
	case f.shares > 0 && !f.slurm:
		return s.Execute(ctx, f.share, f.shares, tell)
	case f.slurm:
		var program string
		if program, err = os.Executable(); err == nil {
			err = s.Submit(ctx, program, f.shares, f.sbatch, a.stderr)
		}
	case !f.collect:
		if _, err = s.AwaitEarlier(ctx, a.stderr); err == nil {
			err = s.Execute(ctx, 0, 1, tell)
		}
	}
	if ctx.Err() != nil {
		err = nil
		a.notef("stopped; the same command resumes%s", map[bool]string{true: ", and --collect gathers the jobs that Slurm still runs"}[f.slurm])
	}
	summary, collectErr := s.Collect(context.WithoutCancel(ctx))
	if collectErr != nil {
		return errors.Join(err, collectErr)
	}
	switch {
	case err != nil:
	case summary.Failed > 0 && summary.Failed+summary.Pending == summary.Runs:
		err = errors.New("every run failed" + map[bool]string{true: ", or is still to do"}[summary.Pending > 0])
	case summary.Pending == summary.Runs:
		err = exitError{exitNoResult, errors.New("no run has been done")}
	case summary.Pending > 0 && f.slurm && ctx.Err() == nil:
		err = exitError{exitNoResult, fmt.Errorf("the job array ended with %d runs undone; the same command submits them again", summary.Pending)}
	}
	const runs = "%d, of which %d failed and %d are still to do"
	fields := []field{{"runs", fmt.Sprintf(runs, summary.Runs, summary.Failed, summary.Pending)}}
	for _, finding := range summary.Findings {
		fields = append(fields, field{"found", finding})
	}
	return errors.Join(err, printResult(a, summary, append(fields, field{"wrote", strings.Join(summary.Files, ", ")})...))
}
