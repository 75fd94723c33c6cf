package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/partita-solver/partita/roster"
	"github.com/partita-solver/partita/vcsp/report"
)

// week is one with the files that it names read.
type week struct {
	*roster.Week
	// plans are by entry of its days, and have no instance where that lists its duties.
	plans []report.Plan
	// files are all that were read.
	files []string
}

func (a *app) readWeek(ctx context.Context, path string) (week, error) {
	named, err := read(ctx, path, roster.ReadWeek)
	if err != nil {
		return week{}, err
	}
	return a.readDays(ctx, path, named)
}

func (a *app) readDays(ctx context.Context, path string, named *roster.Week) (_ week, err error) {
	a.warn(path, named.Assumed)
	w := week{named, make([]report.Plan, len(named.Days)), []string{path}}
	beside := func(name string) string {
		if filepath.IsAbs(name) {
			return name
		}
		return filepath.Join(filepath.Dir(path), strings.ReplaceAll(name, `\`, "/"))
	}
	for k, day := range w.Days {
		if day.Duties != nil {
			continue
		}
		w.files = append(w.files, beside(day.Instance), beside(day.Schedule))
		w.plans[k], err = a.readLegalPlan(ctx, beside(day.Instance), beside(day.Schedule))
		if err == nil {
			err = day.CheckDate(w.plans[k].Instance)
		}
		if err == nil {
			w.Days[k].Duties, err = roster.DutiesOf(w.plans[k].Instance, w.plans[k].Schedule)
		}
		if err != nil {
			return w, fmt.Errorf("%s: days[%d]: %w", path, k, err)
		}
	}
	if err := w.Validate(); err != nil {
		return w, fmt.Errorf("%s: %w", path, err)
	}
	a.warn(path, w.Doubts()...)
	return w, nil
}
