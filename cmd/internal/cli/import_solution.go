package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp"
)

func (a *app) importSolutionCommand() *cobra.Command {
	var output string
	c := a.command(cobra.Command{
		Use:   "import-solution INSTANCE PROBLEM SOLUTION",
		Short: "Turn a solver's answer to the file of relax --columns into a checked schedule",
		Example: "  partita relax day.json --columns day.mps\n  cbc day.mps solve solution day.sol\n" +
			"  partita import-solution day.json day.mps day.sol -o schedule.json",
	}, 3, func(ctx context.Context, args []string) error { return a.importSolution(ctx, args, output) })
	c.Flags().StringVarP(&output, "output", "o", "", "write the schedule to this `file`")
	a.addRulesFlag(c)
	a.addOutputFlags(c)
	return c
}

type importedSolution struct {
	Cost   float64 `json:"cost"`
	Buses  int     `json:"buses"`
	Duties int     `json:"duties"`
}

func (a *app) importSolution(ctx context.Context, args []string, output string) error {
	if err := checkOutputs(append(args, a.rules), output); err != nil {
		return err
	}
	instance, err := a.readInstance(ctx, args[0])
	if err != nil {
		return err
	}
	problem, err := read(ctx, args[1], spp.Read)
	if err != nil {
		return err
	}
	chosen, err := read(ctx, args[2], problem.ReadSolution)
	if err != nil {
		return err
	}
	schedule, err := vcsp.ImportSolution(ctx, instance, problem, chosen)
	if err != nil {
		return fmt.Errorf("%s does not fit %s: %w", args[2], args[0], err)
	}
	if output != "" {
		if err := textfile.Write(output, schedule.WriteJSON); err != nil {
			return err
		}
	}
	out := importedSolution{schedule.Cost, len(schedule.Buses), len(schedule.Duties)}
	return printResult(a, out,
		field{"buses", fmt.Sprint(out.Buses)}, field{"duties", fmt.Sprint(out.Duties)}, field{"cost", number(&out.Cost)})
}
