// Package sweep runs a solver over a grid of settings, here or on a Slurm cluster,
// and compares the results. Each run is saved as it ends, so a sweep can be resumed.
package sweep

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// Run is one point of the grid.
type Run struct {
	// Command is relax or solve.
	Command string `json:"command"`
	// Instance and Rules are named as the grid has them. Size is set instead of a file.
	Instance string          `json:"instance"`
	Size     *Size           `json:"size,omitempty"`
	Rules    string          `json:"rules,omitempty"`
	Settings config.Settings `json:"settings"`
	// ID is a hash of the above and of the files, so that a saved run is used only for the same work.
	ID string `json:"id"`
}

// Sweep is a grid's runs, with the folder for their results.
type Sweep struct {
	Runs []Run
	// Warnings name the grid's keys that have no value, and what makes no difference.
	Warnings []string

	gridPath, folder string
	// daysPerYear is by instance, if the grid gives it.
	daysPerYear map[string]float64
	// repeats counts the points of the grid that cannot differ from a run.
	repeats int
	// varied are the parameters in which the runs differ.
	varied []parameter
	// digests are by the name of a file.
	digests map[string]string
}

// Open reads a grid. Its files are named from the grid's own folder.
func Open(ctx context.Context, gridPath, folder string) (*Sweep, error) {
	s := &Sweep{gridPath: gridPath, folder: folder, digests: make(map[string]string)}
	points, err := textfile.ReadIn(ctx, gridPath, s.readGrid)
	if err != nil {
		return nil, err
	}
	s.chooseRuns(points)
	if err := s.checkUnread(points); err != nil {
		return nil, fmt.Errorf("%s: %w", gridPath, err)
	}
	s.varied = varying(slices.Concat(days, allSettings), s.Runs)
	if err := os.MkdirAll(filepath.Join(folder, "runs"), 0o755); err != nil {
		return nil, err
	}
	return s, textfile.CheckWritable(filepath.Join(folder, bestFile), gridPath)
}

// chooseRuns takes one run for all the points that cannot differ, unless the folder has a saved run for some of them.
func (s *Sweep) chooseRuns(points []Run) {
	twins := groupBy(points, func(r Run) string {
		if !r.readsSeed() {
			r.Settings.Seed = 0
		}
		return r.effective().describe()
	})
	for _, group := range twins {
		own, seen := s.identified(group[0].effective()), make(map[string]bool)
		for _, run := range append(group, own) {
			run = s.identified(run)
			if _, err := os.Stat(s.path(run)); err == nil && !seen[run.ID] {
				s.Runs, seen[run.ID] = append(s.Runs, run), true
			}
		}
		if len(seen) == 0 {
			s.Runs = append(s.Runs, own)
		}
	}
	s.repeats = max(len(points)-len(s.Runs), 0)
}

// checkUnread refuses a setting that no run reads, unless runs were saved with it. Those must still open.
func (s *Sweep) checkUnread(points []Run) error {
	for _, p := range unread(points) {
		err := fmt.Errorf("no run reads %s; it is for %s", p.name, p.readBy.words)
		if !slices.ContainsFunc(s.Runs, func(r Run) bool { return !p.isUsual(r) }) {
			return err
		}
		s.Warnings = append(s.Warnings, err.Error())
	}
	if !slices.ContainsFunc(points, Run.readsSeed) && len(varying(days[2:], points)) > 0 {
		s.Warnings = append(s.Warnings, "seeds change nothing in the relaxation of a file, so each run is made once")
	}
	return nil
}

// Label names a run by its instance, and by all else in which the runs differ.
func (s *Sweep) Label(r Run) string {
	others := slices.DeleteFunc(slices.Clone(s.varied), func(p parameter) bool { return p.name == "instance" })
	return strings.TrimSuffix(r.Instance+", "+label(others, r), ", ")
}

func (s *Sweep) identified(r Run) Run {
	described := r.describe() + s.digest(r.Instance) + s.digest(r.Rules)
	r.ID = fmt.Sprintf("%.8x", sha256.Sum256([]byte(described)))
	return r
}

// describe lists what can change a run's result. Saved runs are found by it, so a
// new setting may be added only where it differs from its default.
func (r Run) describe() string {
	s, x := r.Settings, r.Settings.Relax
	described := fmt.Sprintln(r.Command, r.Instance, r.Rules, int64(s.TimeLimit), s.Gap, s.Seed,
		x.Method, x.Master, x.FirstPartition, x.Lambda, x.Delta, x.Gamma, x.Disaggregation, x.Smoothing, x.PoolFactor,
		s.Solve.Planning, s.Solve.Patience, s.Solve.Skip)
	for _, p := range laterSettings {
		if !p.isUsual(r) && p.name != "disaggregation" {
			described += fmt.Sprintln(p.name, p.of(r))
		}
	}
	return described
}

func (s *Sweep) input(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(s.gridPath), name)
}

// digest is empty for a file that cannot be read, whose runs will say why.
func (s *Sweep) digest(name string) string {
	if _, known := s.digests[name]; !known {
		s.digests[name], _ = textfile.Read(s.input(name), func(r io.Reader) (string, error) {
			hash := sha256.New()
			const mostBytes = 128 << 20 // more than an instance may have
			_, err := io.Copy(hash, io.LimitReader(r, mostBytes))
			return string(hash.Sum(nil)), err
		})
	}
	return s.digests[name]
}

// groupBy keeps the order in which the groups first appear.
func groupBy[T any](items []T, key func(T) string) (groups [][]T) {
	place := make(map[string]int)
	for _, item := range items {
		own := key(item)
		if _, known := place[own]; !known {
			place[own], groups = len(groups), append(groups, nil)
		}
		groups[place[own]] = append(groups[place[own]], item)
	}
	return groups
}
