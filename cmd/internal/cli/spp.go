package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/spp"
)

func (a *app) sppCommand() *cobra.Command {
	c := group("spp", "Solve or perturb a set-partitioning problem", "  partita spp solve duties.txt -o duties.solution")
	c.AddCommand(a.sppSolveCommand(), a.perturbCommand())
	return c
}

type sppFlags struct {
	solverFlags
	start, output string
	cover         bool
}

func (a *app) sppSolveCommand() *cobra.Command {
	var f sppFlags
	c := a.command(cobra.Command{
		Use: "solve FILE", Short: "Solve a partitioning, covering or packing problem in the OR-Library, CSPLib, MPS or LP format",
		Example: "  partita spp solve duties.txt -o duties.solution\n" +
			"  partita spp solve duties.txt --start old.solution --method zoom --time-limit 5m",
	}, 1, func(ctx context.Context, args []string) error { return a.sppSolve(ctx, args[0], &f) })
	c.Flags().StringVar(&f.method, "method", "", "auto (the default), isud, zoom or isu2d")
	c.Flags().StringVar(&f.start, "start", "", "improve the solution in this `file`")
	c.Flags().StringVarP(&f.output, "output", "o", "", "keep the best solution so far in this `file`, by name if it ends in .sol")
	c.Flags().BoolVar(&f.cover, "cover", false, "read an OR-Library file as set covering, in the scp or the rail layout")
	a.addSolverFlags(c, &f.solverFlags)
	return c
}

func (a *app) sppSolve(ctx context.Context, path string, f *sppFlags) error {
	settings, err := f.settings(func(s *config.Settings) {
		override(&f.solverFlags, "method", &s.SPP.Method, integral.Method(f.method))
	})
	if err != nil {
		return err
	}
	// The start may be improved in place.
	if err := checkOutputs([]string{path, f.configPath}, f.output); err != nil {
		return err
	}
	ctx, cancel := a.limit(ctx, settings)
	defer cancel()
	opts, log, file := settings.SPPOptions(), a.newIncumbentLog(), &parallel.Saver{}
	var problem *spp.Problem
	opts.OnChoice = a.chose
	opts.OnIncumbent = func(incumbent integral.Incumbent, columns []int) {
		if log.add(incumbent); extension(f.output) == ".sol" {
			file.Save(func() error { return writeSol(ctx, f.output, problem, columns) })
		} else if f.output != "" {
			file.Save(func() error { return writeSolution(f.output, columns) })
		}
	}
	result := &integral.Result{LowerBound: math.Inf(-1)}
	problem, err = readProblem(ctx, path, f.cover)
	if err == nil {
		log.maximising = problem.Maximises()
		for _, note := range problem.Notes() {
			a.notef("warning: %s: %s", path, note)
		}
	}
	stop := a.pulse(log.repeat)
	defer stop()
	if err == nil && f.start != "" {
		opts.Start, err = read(ctx, f.start, problem.ReadSolution)
	}
	if status, stopped := spp.StatusOf(err); stopped {
		result.Status = status
	} else if err != nil {
		return err
	} else if result, err = integral.Solve(ctx, problem, opts); err != nil {
		return errors.Join(fmt.Errorf("%s: %w", path, err), file.Wait())
	}
	stop()
	if err := errors.Join(a.printSolution(problem, result, log), file.Wait()); err != nil {
		return err
	}
	return outcome(result.Status, result.Columns != nil, path+": "+whyInfeasible(problem, result))
}

func readProblem(ctx context.Context, path string, covering bool) (*spp.Problem, error) {
	if covering {
		return read(ctx, path, spp.ReadCover)
	}
	problem, err := read(ctx, path, spp.Read)
	if info, statErr := os.Stat(path); err != nil && statErr == nil && info.Mode().IsRegular() {
		if _, coverErr := read(ctx, path, spp.ReadCover); coverErr == nil {
			err = fmt.Errorf("%w; it does read as set covering, with --cover", err)
		}
	}
	return problem, err
}

func whyInfeasible(problem *spp.Problem, result *integral.Result) string {
	if result.Status != spp.Infeasible || len(problem.Side().Rows) > 0 {
		return noColumns
	}
	why, covered := "no choice of columns covers each row once", make([]bool, problem.Tasks())
	if result.Uncoverable >= 0 {
		why = fmt.Sprintf("no column that a solution could use covers row %s", problem.RowName(result.Uncoverable))
	}
	for j := range problem.Len() {
		for _, task := range problem.Covers(j) {
			covered[task] = true
		}
	}
	if !slices.Contains(covered, false) {
		why += "; a cover exists if rows may be covered twice, which --cover allows in an OR-Library file"
	}
	return why
}

func writeSol(ctx context.Context, path string, problem *spp.Problem, columns []int) error {
	variables, err := integral.SideVariables(ctx, problem, columns)
	if err != nil {
		return err
	}
	return textfile.Write(path, func(w io.Writer) error { return problem.WriteSol(w, columns, variables...) })
}

func writeSolution(path string, columns []int) error {
	return textfile.Write(path, func(w io.Writer) error { return spp.WriteSolution(w, columns) })
}

type sppResult struct {
	Status            spp.Status        `json:"status"`
	Cost              *float64          `json:"cost"`
	LowerBound        *float64          `json:"lower_bound"`
	UpperBound        *float64          `json:"upper_bound"`
	Gap               *float64          `json:"gap"`
	Names             []string          `json:"names"`
	Columns           []int             `json:"columns"`
	Incumbents        []incumbentResult `json:"incumbents"`
	Directions        int               `json:"directions"`
	IntegerDirections int               `json:"integer_directions"`
	MIPs              int               `json:"mips"`
	Choices           []colgen.Choice   `json:"choices,omitempty"`
	Seconds           searchSeconds     `json:"seconds"`
}

type searchSeconds struct {
	Total float64 `json:"total"`
	CBC   float64 `json:"cbc"`
}

func (a *app) printSolution(problem *spp.Problem, r *integral.Result, log *incumbentLog) error {
	stats := r.Statistics
	out := sppResult{
		Status: statusOf(r.Status, r.Columns != nil), Cost: when(r.Columns != nil, r.Cost), LowerBound: finite(r.LowerBound), Columns: fromOne(r.Columns), Incumbents: log.list,
		Directions: stats.Directions, IntegerDirections: stats.IntegerDirections, MIPs: stats.MIPs, Seconds: searchSeconds{a.elapsed(), seconds(stats.CBC)},
	}
	out.Choices = a.choices
	if r.Columns != nil {
		out.Gap = gapOf(r.Cost, r.LowerBound)
	}
	out.Names, out.UpperBound = make([]string, len(r.Columns)), out.Cost
	for k, j := range r.Columns {
		out.Names[k] = problem.ColumnName(j)
	}
	bound := field{"lower bound", number(out.LowerBound)}
	if problem != nil && problem.Maximises() {
		out.Cost, out.UpperBound = when(r.Columns != nil, 0-r.Cost), finite(0-r.LowerBound)
		out.LowerBound, bound = out.Cost, field{"upper bound", number(out.UpperBound)}
	}
	return printResult(a, out,
		field{"status", string(out.Status)},
		field{"cost", number(out.Cost)},
		bound,
		field{"gap", percent(out.Gap)},
		field{"columns", fmt.Sprint(len(r.Columns))},
		field{"solutions", log.bySteps()},
		field{"directions", fmt.Sprintf("%d, of which %d were integer", stats.Directions, stats.IntegerDirections)},
		field{"seconds", fmt.Sprintf("%.2f, of which %.2f in %d calls to CBC", out.Seconds.Total, out.Seconds.CBC, stats.MIPs)})
}

func fromOne(indexes []int) []int {
	numbers := make([]int, len(indexes))
	for k, index := range indexes {
		numbers[k] = index + 1
	}
	return numbers
}
