package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/vcsp"
)

func (a *app) verifyCommand() *cobra.Command {
	c := a.command(cobra.Command{
		Use: "verify {INSTANCE SCHEDULE | WEEK ROSTER}", Short: "List every rule that a schedule or a roster breaks, or give its cost",
		Example: "  partita verify city.json schedule.json\n  partita verify week.yaml roster.json",
	}, 2, func(ctx context.Context, args []string) error { return a.verify(ctx, args[0], args[1]) })
	a.addRulesFlag(c)
	a.addOutputFlags(c)
	return c
}

func (a *app) verify(ctx context.Context, first, second string) error {
	s, err := a.readSubject(ctx, first, second)
	if err != nil {
		return err
	}
	out := struct {
		Valid      bool             `json:"valid"`
		Cost       float64          `json:"cost"`
		Violations []vcsp.Violation `json:"violations"`
		Paid       float64          `json:"paid"`
		Kilometres *float64         `json:"km,omitempty"`
	}{s.violations() == nil, s.plan.Cost, append([]vcsp.Violation{}, s.violations()...), s.plan.Paid, s.plan.Kilometres}
	fields := []field{{"valid", "yes"}}
	if week := s.signUp; week != nil {
		for _, line := range week.Lines {
			out.Paid += line.Paid
		}
		out.Cost = week.Cost
		fields = append(fields, field{"lines", fmt.Sprint(len(week.Lines))}, field{"open duties", fmt.Sprint(len(week.Roster.Open))})
	} else {
		fields = append(fields, field{"buses", fmt.Sprint(len(s.plan.Schedule.Buses))}, field{"duties", fmt.Sprint(len(s.plan.Schedule.Duties))})
	}
	fields = append(fields, kilometres(out.Kilometres)...)
	if in := s.plan.Instance; in != nil && in.Overlay != nil {
		fields = append(fields, field{"agreement", in.Overlay.Name})
	}
	if out.Valid {
		return printResult(a, out, append(fields, field{"paid minutes", number(&out.Paid)}, field{"cost", number(&out.Cost)})...)
	}
	fields = nil
	for _, violation := range out.Violations {
		fields = append(fields, field{violation.Subject, violation.Message})
	}
	return errors.Join(printResult(a, out, fields...), fmt.Errorf("%s is not valid; violations: %d", second, len(out.Violations)))
}
