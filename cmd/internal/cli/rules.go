package cli

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
	"github.com/partita-solver/partita/vcsp/agreements"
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
	c.Flags().StringVar(&a.rules, "rules", "", "take rules, costs and fleets from this `agreement`: a file, "+agreements.Names+
		"; "+agreements.Own+" keeps the instance's (default the one that a schedule was made under)")
}

func readAgreement(ctx context.Context, name string) (config.Agreement, error) {
	return abandonable(ctx, func() (config.Agreement, error) { return agreements.Read(ctx, name, name) })
}

// layRules gives an instance the agreement that --rules names.
func (a *app) layRules(ctx context.Context, in *vcsp.Instance, path string) error {
	if a.rules == "" || a.rules == agreements.Own {
		return nil
	}
	agreement, err := readAgreement(ctx, a.rules)
	if err != nil {
		return err
	}
	a.warn(a.rules, agreement.Assumed, cmp.Or(agreement.Rules, &vcsp.Rules{}).Doubts())
	dropped, err := in.LayOver(agreement.Overlay(filepath.Base(a.rules)))
	if err != nil {
		return fmt.Errorf("%s does not fit %s: %w", a.rules, path, err)
	}
	if dropped != nil {
		a.notef("note: %s: These keys of the instance are dropped, since %s lacks them: %s.", path, a.rules, textfile.List(dropped))
	}
	return nil
}

// adopt gives an instance the agreement that a schedule was made under, unless --rules or a later edit chooses another.
func (a *app) adopt(overlay *vcsp.Overlay, path string, how scheduleReading) error {
	if overlay == nil || a.rules != "" || how.keepsRules {
		return nil
	}
	if !overlay.Suits(how.in) {
		a.warn(path, fmt.Sprintf("It was made under %s, but the instance has been given other rules since, and those hold.", overlay.Name))
		return nil
	}
	a.logf("%s: under %s, as it was made; --rules chooses another", path, overlay.Name)
	if _, err := how.in.LayOver(*overlay); err != nil {
		return fmt.Errorf("it was made under %s, which does not fit the instance: %w; --rules chooses another", overlay.Name, err)
	}
	return nil
}
