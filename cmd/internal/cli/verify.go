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
		Use: "verify INSTANCE SCHEDULE", Short: "List every rule that a schedule breaks, or give its cost",
		Example: "  partita verify city.json schedule.json",
	}, 2, func(ctx context.Context, args []string) error { return a.verify(ctx, args[0], args[1]) })
	a.addRulesFlag(c)
	a.addOutputFlags(c)
	return c
}

func (a *app) verify(ctx context.Context, instancePath, schedulePath string) error {
	instance, schedule, err := a.readPlan(ctx, instancePath, schedulePath)
	if err != nil {
		return err
	}
	verdict, err := abandonable(ctx, func() (*vcsp.Verification, error) { return vcsp.Verify(instance, schedule) })
	if err != nil {
		return err
	}
	valid := len(verdict.Violations) == 0
	var fields []field
	for _, violation := range verdict.Violations {
		fields = append(fields, field{violation.Subject, violation.Message})
	}
	if valid {
		fields = []field{{"valid", "yes"}, {"buses", fmt.Sprint(len(schedule.Buses))}, {"duties", fmt.Sprint(len(schedule.Duties))}, {"paid minutes", number(&verdict.Paid)}, {"cost", number(&verdict.Cost)}}
	}
	err = printResult(a, struct {
		Valid      bool             `json:"valid"`
		Cost       float64          `json:"cost"`
		Violations []vcsp.Violation `json:"violations"`
		Paid       float64          `json:"paid"`
	}{valid, verdict.Cost, append([]vcsp.Violation{}, verdict.Violations...), verdict.Paid}, fields...)
	if !valid {
		err = errors.Join(err, fmt.Errorf("%s is not valid; violations: %d", schedulePath, len(verdict.Violations)))
	}
	return err
}

func (a *app) readPlan(ctx context.Context, instancePath, schedulePath string) (*vcsp.Instance, *vcsp.Schedule, error) {
	instance, err := a.readInstance(ctx, instancePath)
	if err != nil {
		return nil, nil, err
	}
	schedule, err := a.readSchedule(ctx, schedulePath, instance)
	return instance, schedule, err
}

func (a *app) readInstance(ctx context.Context, path string) (*vcsp.Instance, error) {
	instance, err := read(ctx, path, vcsp.ReadInstance)
	if err == nil {
		a.warn(path, instance.Assumed)
	}
	if err == nil && a.rules != "" {
		err = a.layRules(ctx, instance, path)
	}
	return instance, err
}
