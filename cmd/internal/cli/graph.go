package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/graph"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/spp"
)

type graphFlags struct {
	solverFlags
	output, start string
	relax         bool
}

func (a *app) graphCommand() *cobra.Command {
	var f graphFlags
	c := a.command(cobra.Command{
		Use: "graph MODEL", Short: "Cover tasks by resource-constrained paths, from a model in JSON or YAML",
		Example: "  partita graph examples/routes.yaml -o paths.json --time-limit 1m\n" +
			"  partita graph examples/routes.yaml --relax --json",
	}, 1, func(ctx context.Context, args []string) error { return a.graph(ctx, args[0], &f) })
	c.Flags().StringVarP(&f.output, "output", "o", "", "keep the best solution so far in this JSON `file`")
	c.Flags().StringVar(&f.start, "start", "", "improve the solution in this `file`")
	addRelaxFlag(c, &f.relax)
	c.MarkFlagsMutuallyExclusive("start", "relax")
	a.addSolverFlags(c, &f.solverFlags)
	return c
}

func (a *app) graph(ctx context.Context, path string, f *graphFlags) error {
	settings, err := f.settings(nil)
	if err == nil {
		err = checkOutputs([]string{path, f.configPath}, f.output) // the start may be improved in place
	}
	if err != nil {
		return err
	}
	ctx, cancel := a.limit(ctx, settings)
	defer cancel()
	if f.relax {
		return a.relaxGraph(ctx, path, f.output, settings)
	}
	log, file := a.newIncumbentLog(), &parallel.Saver{}
	stop := a.pulse(log.repeat)
	defer stop()
	opts := graph.Options{
		Gap: settings.Gap, Seed: settings.Seed, Threads: settings.Threads, Progress: log.progress, OnChoice: a.chose,
	}
	opts.OnIncumbent = func(incumbent integral.Incumbent, s *graph.Solution) {
		log.add(incumbent)
		if f.output != "" {
			file.Save(func() error { return textfile.Write(f.output, s.WriteJSON) })
		}
	}
	model, err := read(ctx, path, graph.Read)
	if err == nil && f.start != "" {
		opts.Start, err = read(ctx, f.start, graph.ReadSolution)
	}
	result := &graph.Result{LowerBound: math.Inf(-1)}
	if status, isStopped := spp.StatusOf(err); isStopped {
		result.Status = status
	} else if err != nil {
		return err
	} else if result, err = graph.Solve(ctx, model, opts); err != nil {
		return errors.Join(fmt.Errorf("%s: %w", path, err), file.Wait())
	}
	stop()
	why := noPaths
	if result.Uncoverable != "" {
		why = "no path covers the task " + textfile.Quote(result.Uncoverable)
	}
	return cmp.Or(errors.Join(file.Wait(), a.printPaths(result, log)), outcome(result.Status, result.Solution != nil, why))
}

const noPaths = "no choice of paths covers each task once, within the counts and the rows"

func (a *app) printPaths(r *graph.Result, log *incumbentLog) error {
	solution := cmp.Or(r.Solution, &graph.Solution{Paths: []graph.Path{}, Uncovered: []string{}})
	out := struct {
		searchResult
		Paths     []graph.Path `json:"paths"`
		Uncovered []string     `json:"uncovered"`
	}{log.result(r.Status, when(r.Solution != nil, solution.Cost), r.LowerBound), solution.Paths, solution.Uncovered}
	return printResult(a, out,
		out.fields(log, field{"paths", fmt.Sprint(len(out.Paths))}, field{"uncovered", fmt.Sprint(len(out.Uncovered))})...)
}

func (a *app) relaxGraph(ctx context.Context, path, output string, settings config.Settings) error {
	opts, stop := a.loggedRelaxation(settings)
	defer stop()
	r := &graph.Relaxation{LowerBound: math.Inf(-1)}
	model, err := read(ctx, path, graph.Read)
	if status, isStopped := spp.StatusOf(err); isStopped {
		r.Status = status
	} else if err != nil {
		return err
	} else if r, err = graph.Relax(ctx, model, opts); errors.Is(err, colgen.ErrUnproved) {
		r = &graph.Relaxation{Status: spp.Feasible, LowerBound: math.Inf(-1)}
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	stop()
	out := struct {
		relaxedResult
		Paths     []graph.ValuedPath `json:"paths"`
		Uncovered []graph.ValuedTask `json:"uncovered"`
	}{
		a.relaxedResult(r.Status, when(r.Solved, r.Value), r.LowerBound, spp.Duals{Tasks: r.Duals, Side: r.SideDuals}),
		append([]graph.ValuedPath{}, r.Paths...), append([]graph.ValuedTask{}, r.Uncovered...),
	}
	return concludeRelaxed(a, out, out.relaxedResult, output, field{"paths", fmt.Sprint(len(r.Paths))}, noPaths)
}
