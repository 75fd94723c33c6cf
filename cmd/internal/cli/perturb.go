package cli

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/spp"
)

type perturbFlags struct {
	solution, output, startOut string
	keep                       float64
	seed                       int64
}

func (a *app) perturbCommand() *cobra.Command {
	var f perturbFlags
	c := a.command(cobra.Command{
		Use: "perturb FILE", Short: "Make a test problem whose start is a shuffled good solution",
		Long: "Cut and rejoin a solution's columns until few are unchanged. The new columns\n" +
			"join the problem at its greatest cost, and make up the start.",
		Example: "  partita spp perturb duties.txt --solution duties.solution --keep 0.2 --seed 1 -o hard.txt --start-out hard.start",
	}, 1, func(ctx context.Context, args []string) error { return a.perturb(ctx, args[0], f) })
	c.Flags().StringVar(&f.solution, "solution", "", "the `file` with the solution to perturb")
	c.Flags().Float64Var(&f.keep, "keep", 0.2, "the `share` of its columns to leave unchanged")
	c.Flags().Int64Var(&f.seed, "seed", 0, "seed for the cuts")
	c.Flags().StringVarP(&f.output, "output", "o", "", "the `file` for the new problem: MPS if it ends in .mps, and otherwise OR-Library")
	c.Flags().StringVar(&f.startOut, "start-out", "", "the `file` for the perturbed solution")
	a.addOutputFlags(c)
	require(c, "solution", "output", "start-out")
	return c
}

func (a *app) perturb(ctx context.Context, path string, f perturbFlags) error {
	if !(f.keep >= 0 && f.keep <= 1) {
		return usageError("--keep is %v, and must be from 0 to 1; 20%% is 0.2", f.keep)
	}
	if err := checkOutputs([]string{path, f.solution}, f.output, f.startOut); err != nil {
		return err
	}
	problem, err := read(ctx, path, spp.Read)
	if err != nil {
		return err
	}
	solution, err := read(ctx, f.solution, problem.ReadSolution)
	if err != nil {
		return err
	}
	perturbed, start, err := problem.Perturb(solution, f.keep, f.seed)
	if err != nil {
		return fmt.Errorf("%s: %w", f.solution, err)
	}
	cost, err := perturbed.Evaluate(start)
	if err != nil {
		return err
	}
	if problem.Maximises() {
		cost = 0 - cost
	}
	write := perturbed.WriteORLibrary
	if extension(f.output) == ".mps" {
		write = perturbed.WriteMPS
	}
	err = textfile.WriteAll(textfile.File{Path: f.output, Render: untilDone(ctx, write)},
		textfile.File{Path: f.startOut, Render: func(w io.Writer) error { return spp.WriteSolution(w, start) }})
	if err != nil {
		return err
	}
	added := perturbed.Len() - problem.Len()
	return printResult(a, struct {
		Added int     `json:"added"`
		Cost  float64 `json:"cost"`
	}{added, cost}, field{"new columns", fmt.Sprint(added)}, field{"start's cost", number(&cost)})
}

// extension returns a file's extension in lower case, past any .gz.
func extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}
