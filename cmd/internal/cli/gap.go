package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/gap"
	"github.com/partita-solver/partita/spp"
)

type gapFlags struct {
	solverFlags
	problem int
	opts    gap.Options
}

func (a *app) gapCommand() *cobra.Command {
	var f gapFlags
	c := a.command(cobra.Command{
		Use: "gap FILE", Short: "Solve a generalised assignment problem in the OR-Library format",
		Example: "  partita gap gap9.txt --problem 2 --maximize\n  partita gap gap9.txt --maximize --pure --iterations 1000",
	}, 1, func(ctx context.Context, args []string) error { return a.gap(ctx, args[0], &f) })
	c.Flags().IntVar(&f.problem, "problem", 1, "the `number` of the problem in the file, from 1")
	c.Flags().BoolVar(&f.opts.Maximize, "maximize", false, "take the costs as profits")
	c.Flags().BoolVar(&f.opts.Pure, "pure", false, "make only all-integer pivots, as in the paper's experiment")
	c.Flags().IntVar(&f.opts.Iterations, "iterations", 10_000, "with --pure, the most pivots")
	c.Flags().BoolVar(&f.opts.Transformed, "transformed", false, "price pivots by the paper's transformed program, with CBC")
	a.addSolverFlags(c, &f.solverFlags)
	return c
}

func (a *app) gap(ctx context.Context, path string, f *gapFlags) error {
	settings, err := f.settings(nil)
	if err != nil {
		return err
	}
	if f.problem < 1 || f.opts.Iterations < 1 {
		return usageError("--problem and --iterations must be at least 1")
	}
	ctx, cancel := a.limit(ctx, settings)
	defer cancel()
	problems, err := read(ctx, path, gap.Read)
	if err != nil {
		return err
	}
	if f.problem > len(problems) {
		return fmt.Errorf("%s: there is no problem %d; the file has %d", path, f.problem, len(problems))
	}
	log := a.newIncumbentLog()
	f.opts.Gap, f.opts.Seed, f.opts.Threads, f.opts.OnIncumbent = settings.Gap, settings.Seed, settings.Threads, log.add
	f.opts.OnChoice = a.chose
	result, err := gap.Solve(ctx, problems[f.problem-1], f.opts)
	if errors.Is(err, colgen.ErrUnproved) {
		result, err = &gap.Result{Status: spp.Feasible, Bound: math.Inf(-1)}, nil
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	out := struct {
		Status     spp.Status        `json:"status"`
		Cost       *float64          `json:"cost"`
		Bound      *float64          `json:"bound"`
		Assignment []int             `json:"assignment"`
		Incumbents []incumbentResult `json:"incumbents"`
		Pivots     int               `json:"pivots"`
		Choices    []colgen.Choice   `json:"choices,omitempty"`
		Seconds    searchSeconds     `json:"seconds"`
	}{
		statusOf(result.Status, result.Assignment != nil), when(result.Assignment != nil, result.Cost), finite(result.Bound), fromOne(result.Assignment),
		log.list, result.Statistics.Pivots, a.choices, searchSeconds{a.elapsed(), seconds(result.Statistics.CBC)},
	}
	err = printResult(a, out, field{"status", string(out.Status)}, field{"cost", number(out.Cost)}, field{"bound", number(out.Bound)},
		field{"agents", strings.Trim(fmt.Sprint(out.Assignment), "[]")}, field{"solutions", log.bySteps()},
		field{"pivots", fmt.Sprint(out.Pivots)}, field{"seconds", fixed(out.Seconds.Total)})
	return errors.Join(err, outcome(result.Status, result.Assignment != nil, path+": the jobs do not fit the agents' capacities"))
}
