package cli

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/roster"
	"github.com/partita-solver/partita/vcsp"
	"github.com/partita-solver/partita/vcsp/report"
)

// subject is what two file names stand for: an instance and its schedule, or else a week and its roster.
type subject struct {
	plan   report.Plan
	signUp *report.SignUp
	// path is the second file's, and files are all that were named.
	path  string
	files []string
}

func (s subject) violations() []vcsp.Violation {
	if s.signUp != nil {
		return s.signUp.Violations
	}
	return s.plan.Violations
}

// readSubject verifies it too. It reads the first file only once, since that may be a pipe.
func (a *app) readSubject(ctx context.Context, first, second string) (s subject, err error) {
	type either struct {
		instance *vcsp.Instance
		week     *roster.Week
	}
	got, err := read(ctx, first, func(r io.Reader) (got either, err error) {
		text, again := textfile.Peeked(r)
		if got.instance, err = vcsp.ReadInstance(text); document.HasFormat(err, "partita-week/") {
			text, _ = again()
			got.week, err = roster.ReadWeek(text)
		}
		return got, err
	})
	s.path, s.files = second, []string{first, second}
	if err != nil {
		return s, err
	}
	if got.week != nil {
		err = a.readSignUp(ctx, &s, first, got.week)
		return s, err
	}
	if err := a.prepareInstance(ctx, got.instance, first); err != nil {
		return s, err
	}
	s.plan, err = a.readPlanOf(ctx, got.instance, second)
	return s, err
}

func (a *app) readSignUp(ctx context.Context, s *subject, path string, named *roster.Week) error {
	if a.rules != "" {
		return usageError("--rules is for an instance, and %s is a week", path)
	}
	w, err := a.readDays(ctx, path, named)
	if err != nil {
		return err
	}
	s.signUp, s.files = &report.SignUp{Week: w.Week, Plans: w.plans}, slices.Concat(w.files, s.files)
	stored, err := read(ctx, s.path, roster.ReadRoster)
	if err != nil {
		return err
	}
	s.signUp.Roster = stored
	s.signUp.Verification, err = roster.Verify(w.Week, stored)
	if err != nil {
		return err
	}
	for _, change := range roster.Compare(stored, stored, w.Week).Changed {
		a.warn(s.path, fmt.Sprintf("Line %s has other hours than it was made with: %v.", change.Line, change))
	}
	return nil
}

func (a *app) readLegalSubject(ctx context.Context, first, second string) (subject, error) {
	s, err := a.readSubject(ctx, first, second)
	if err != nil {
		return s, err
	}
	return s, s.misfit()
}

// misfit returns nil if no rule is broken, even if the stated cost is out of date.
func (s subject) misfit() error {
	what, broken := "the schedule does not fit the instance", vcsp.BrokenRules(s.violations())
	if broken == nil {
		return nil
	}
	if s.signUp != nil {
		what = "the roster does not fit the week"
	}
	return fmt.Errorf("%s: %s: %v (violations: %d; verify lists them)", s.path, what, broken[0], len(broken))
}

func (a *app) readPlan(ctx context.Context, instancePath, schedulePath string) (report.Plan, error) {
	instance, err := a.readInstance(ctx, instancePath)
	if err != nil {
		return report.Plan{}, err
	}
	return a.readPlanOf(ctx, instance, schedulePath)
}

func (a *app) readPlanOf(ctx context.Context, in *vcsp.Instance, path string) (report.Plan, error) {
	stored, err := a.readSchedule(ctx, path, scheduleReading{in: in})
	if err != nil {
		return report.Plan{}, err
	}
	plan, err := abandonable(ctx, func() (report.Plan, error) { return report.NewPlan(filepath.Base(path), in, stored.Schedule) })
	plan.Violations = append(plan.Violations, stored.Edits...)
	return plan, err
}

func (a *app) readLegalPlan(ctx context.Context, instancePath, schedulePath string) (report.Plan, error) {
	plan, err := a.readPlan(ctx, instancePath, schedulePath)
	if err == nil {
		err = subject{plan: plan, path: schedulePath}.misfit()
	}
	return plan, err
}

func (a *app) readInstance(ctx context.Context, path string) (*vcsp.Instance, error) {
	instance, err := read(ctx, path, vcsp.ReadInstance)
	if err != nil {
		return nil, err
	}
	return instance, a.prepareInstance(ctx, instance, path)
}

func (a *app) prepareInstance(ctx context.Context, in *vcsp.Instance, path string) error {
	a.warn(path, in.Assumed, in.Rules.Doubts())
	return a.layRules(ctx, in, path)
}
