package cli

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/partita-solver/partita/cmd/internal/runs"
	"github.com/partita-solver/partita/cmd/internal/seasons"
	"github.com/partita-solver/partita/vcsp"
)

// earlier names a schedule that may be of another season, and perhaps its instance.
type earlier struct{ flag, path, instancePath string }

// readEarlier returns it in terms of an instance's trips.
func (a *app) readEarlier(ctx context.Context, e earlier, in *vcsp.Instance) (storedSchedule, error) {
	if e.instancePath != "" {
		old, err := read(ctx, e.instancePath, vcsp.ReadInstance)
		if err != nil {
			return storedSchedule{}, err
		}
		schedule, err := a.readSchedule(ctx, e.path, old)
		if err != nil {
			return storedSchedule{}, err
		}
		if unknown := unknownTrips(seasons.TripsOf(schedule), old); unknown != nil {
			return storedSchedule{}, fmt.Errorf("%s is not a schedule of %s, which has no trip %q", e.path, e.instancePath, unknown[0])
		}
		return carry(schedule, old, in), nil
	}
	stored, err := a.readStored(ctx, e.path, func(r io.Reader, beside runs.Companions) (s storedSchedule, err error) {
		s.Schedule, s.matched, s.notes, err = runs.ReadEarlier(r, in, beside)
		return s, err
	})
	if err != nil {
		return stored, err
	}
	trips := seasons.TripsOf(stored.Schedule)
	if 2*len(unknownTrips(trips, in)) <= len(trips) {
		return stored, nil
	}
	advice := fmt.Sprintf("--%s-instance names the instance that it was made for.", e.flag)
	if path, old := instanceBeside(ctx, e.path, stored.Schedule, trips); old != nil {
		a.warn(e.path, fmt.Sprintf("Its trips are those of %s, and are matched from there. %s", path, advice))
		return carry(stored.Schedule, old, in), nil
	}
	if schedule, counts := seasons.CarryInOrder(stored.Schedule, in); schedule != nil {
		a.warn(e.path, "Its trips have other ids. They are paired in their order, which makes it legal. "+advice)
		return storedSchedule{Schedule: schedule, matched: &counts}, nil
	}
	a.warn(e.path, "Most of its trips are not in the instance. To match them by line, places and times, "+advice)
	return stored, nil
}

func carry(schedule *vcsp.Schedule, old, in *vcsp.Instance) storedSchedule {
	m := seasons.Match(old.Trips, old.Places, in)
	return storedSchedule{Schedule: m.Carry(schedule), matched: &m.Counts}
}

func unknownTrips(trips []string, in *vcsp.Instance) (ids []string) {
	known := make(map[string]bool)
	for _, t := range in.Trips {
		known[t.ID] = true
	}
	for _, id := range trips {
		if !known[id] {
			ids = append(ids, id)
		}
	}
	return ids
}

// instanceBeside looks in a schedule's folder for an instance that has all its trips, and prefers one in which it
// is legal. It returns none if those that qualify have different timetables.
func instanceBeside(ctx context.Context, schedulePath string, schedule *vcsp.Schedule, trips []string) (path string, found *vcsp.Instance) {
	const mostFiles = 200
	folder := filepath.Dir(schedulePath)
	entries, _ := os.ReadDir(folder) // then there is none to find
	entries = slices.DeleteFunc(entries, func(entry os.DirEntry) bool {
		return !entry.Type().IsRegular() || !slices.Contains([]string{".json", ".yaml", ".yml"}, extension(entry.Name()))
	})
	foundLegal, differ := false, false
	for _, entry := range entries[:min(len(entries), mostFiles)] {
		own := filepath.Join(folder, entry.Name())
		in, err := read(ctx, own, readIfInstance)
		if err != nil || in == nil || unknownTrips(trips, in) != nil {
			continue
		}
		if isLegal := seasons.IsLegal(in, schedule); found == nil || isLegal && !foundLegal {
			path, found, foundLegal, differ = own, in, isLegal, false
		} else if isLegal == foundLegal {
			differ = differ || !reflect.DeepEqual(in.Trips, found.Trips)
		}
	}
	if differ {
		return "", nil
	}
	return path, found
}

// readIfInstance passes quickly over a file that does not begin as one.
func readIfInstance(r io.Reader) (*vcsp.Instance, error) {
	const headBytes = 4096
	head, err := io.ReadAll(io.LimitReader(r, headBytes))
	if err != nil || !bytes.Contains(head, []byte("partita-vcsp/")) {
		return nil, err
	}
	return vcsp.ReadInstance(io.MultiReader(bytes.NewReader(head), r))
}

// numbered lets the duties that have changed since another season keep their numbers too.
func (s storedSchedule) numbered(now *vcsp.Schedule) *vcsp.Schedule {
	if s.matched == nil {
		return now
	}
	return seasons.KeepNumbers(s.Schedule, now)
}
