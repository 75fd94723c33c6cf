package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/cmd/internal/agreements"
	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/vcsp"
)

func (a *app) rulesCommand() *cobra.Command {
	return a.command(cobra.Command{
		Use: "rules NAME", Short: "Print a built-in agreement with comments, to edit: " + agreements.Names,
		Example: "  partita rules european > ours.yaml\n  partita solve day.json --rules ours.yaml -o schedule.json",
	}, 1, func(_ context.Context, args []string) error {
		text := agreements.Text(args[0])
		if text == nil {
			return usageError("no agreement is called %q; choose %s", args[0], agreements.Names)
		}
		_, err := a.stdout.Write(text)
		return err
	})
}

func (a *app) addRulesFlag(c *cobra.Command) {
	c.Flags().StringVar(&a.rules, "rules", "", "take rules, costs and fleets from this `agreement`: a file, "+agreements.Names)
}

func readAgreement(ctx context.Context, name string) (config.Agreement, error) {
	return abandonable(ctx, func() (config.Agreement, error) { return agreements.Read(name, name) })
}

func (a *app) layRules(ctx context.Context, in *vcsp.Instance, path string) error {
	agreement, err := readAgreement(ctx, a.rules)
	if err != nil {
		return err
	}
	a.warn(a.rules, agreement.Assumed)
	if err := agreements.LayOver(in, agreement); err != nil {
		return fmt.Errorf("%s does not fit %s: %w", a.rules, path, err)
	}
	return nil
}
