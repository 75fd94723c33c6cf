// Package sweep runs a solver over a grid of settings, here or on a Slurm cluster,
// and compares the results. Each run is saved as it ends, so a sweep can be resumed.
package sweep

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

const (
	gridFormat = "partita-sweep/1"
	maxRuns    = 100_000
)

// grid is the file. A list that is left out has just the value in Settings.
type grid struct {
	Format              string                `json:"format"`
	Command             string                `json:"command"`
	Instances           []string              `json:"instances"`
	Generate            []Size                `json:"generate"`
	Rules               []string              `json:"rules"`
	Seeds               []int64               `json:"seeds"`
	Method              []colgen.Method       `json:"method"`
	Master              []colgen.Algorithm    `json:"master"`
	Lambda              []float64             `json:"lambda"`
	Delta               []float64             `json:"delta"`
	Gamma               []int                 `json:"gamma"`
	FirstPartition      []vcsp.FirstPartition `json:"first_partition"`
	Disaggregation      []dualdisagg.Strategy `json:"disaggregation"`
	SolveMethod         []string              `json:"solve_method"`
	ClassesPerColumn    []int                 `json:"classes_per_column"`
	Growth              []float64             `json:"growth"`
	PartitionIterations []int                 `json:"partition_iterations"`
	Settings            config.Settings       `json:"settings"`
}

// Size is that of a generated timetable.
type Size struct {
	Trips    int `json:"trips" required:"true"`
	Segments int `json:"segments" required:"true"`
}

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
	// Assumed names the grid's keys that have no value.
	Assumed          string
	gridPath, folder string
}

// Open reads a grid. Its files are named from the grid's own folder.
func Open(ctx context.Context, gridPath, folder string) (*Sweep, error) {
	s := &Sweep{gridPath: gridPath, folder: folder}
	runs, err := textfile.ReadIn(ctx, gridPath, s.readGrid)
	if err != nil {
		return nil, err
	}
	digests, seen := make(map[string]string), make(map[string]bool)
	for _, run := range runs {
		for _, name := range []string{run.Instance, run.Rules} {
			if _, known := digests[name]; !known {
				digests[name] = digest(s.input(name))
			}
		}
		described := run.describe() + digests[run.Instance] + digests[run.Rules]
		if run.ID = fmt.Sprintf("%.8x", sha256.Sum256([]byte(described))); !seen[run.ID] {
			s.Runs, seen[run.ID] = append(s.Runs, run), true
		}
	}
	if err := os.MkdirAll(filepath.Join(folder, "runs"), 0o755); err != nil {
		return nil, err
	}
	return s, textfile.CheckWritable(filepath.Join(folder, bestFile), gridPath)
}

// describe lists what can change a run's result. Saved runs are found by it, so a
// new setting may be added only where it differs from its default.
func (r Run) describe() string {
	s, x := r.Settings, r.Settings.Relax
	described := fmt.Sprintln(r.Command, r.Instance, r.Rules, int64(s.TimeLimit), s.Gap, s.Seed, x.Method, x.Master, x.FirstPartition,
		x.Lambda, x.Delta, x.Gamma, x.Disaggregation, x.Smoothing, x.PoolFactor, s.Solve.Planning, s.Solve.Patience, s.Solve.Skip)
	for _, p := range laterParameters {
		if value := p.of(r); value != p.of(Run{Settings: config.Default()}) && p.name != "disaggregation" {
			described += fmt.Sprintln(p.name, value)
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
func digest(path string) string {
	sum, _ := textfile.Read(path, func(r io.Reader) (string, error) {
		hash := sha256.New()
		const mostBytes = 128 << 20 // more than an instance may have
		_, err := io.Copy(hash, io.LimitReader(r, mostBytes))
		return string(hash.Sum(nil)), err
	})
	return sum
}

func (s *Sweep) readGrid(r io.Reader) ([]Run, error) {
	g := grid{Format: gridFormat, Settings: config.Default()}
	assumed, err := document.Read(r, &g, gridFormat)
	if err != nil {
		return nil, err
	}
	s.Assumed = assumed
	switch g.Command = cmp.Or(g.Command, "relax"); {
	case g.Command != "relax" && g.Command != "solve":
		return nil, fmt.Errorf("unknown command %q; the choices are relax, solve", g.Command)
	case g.Command == "relax" && len(g.SolveMethod)+len(g.ClassesPerColumn)+len(g.Growth)+len(g.PartitionIterations) > 0:
		return nil, errors.New("solve_method, classes_per_column, growth and partition_iterations need the command solve")
	case len(g.Instances)+len(g.Generate) == 0:
		return nil, errors.New("the grid needs instances, or sizes to generate")
	}
	var runs []Run
	for _, name := range g.Instances {
		runs = append(runs, Run{Command: g.Command, Instance: name, Settings: g.Settings})
	}
	for _, size := range g.Generate {
		runs = append(runs, Run{Command: g.Command, Instance: fmt.Sprintf("generated %dx%d", size.Trips, size.Segments), Size: &size, Settings: g.Settings})
	}
	err = cmp.Or(
		cross(&runs, g.Rules, func(r *Run) *string { return &r.Rules }),
		cross(&runs, g.Seeds, func(r *Run) *int64 { return &r.Settings.Seed }),
		cross(&runs, g.Method, func(r *Run) *colgen.Method { return &r.Settings.Relax.Method }),
		cross(&runs, g.Master, func(r *Run) *colgen.Algorithm { return &r.Settings.Relax.Master }),
		cross(&runs, g.Lambda, func(r *Run) *float64 { return &r.Settings.Relax.Lambda }),
		cross(&runs, g.Delta, func(r *Run) *float64 { return &r.Settings.Relax.Delta }),
		cross(&runs, g.Gamma, func(r *Run) *int { return &r.Settings.Relax.Gamma }),
		cross(&runs, g.FirstPartition, func(r *Run) *vcsp.FirstPartition { return &r.Settings.Relax.FirstPartition }),
		cross(&runs, g.Disaggregation, func(r *Run) *dualdisagg.Strategy { return &r.Settings.Relax.Disaggregation }),
		cross(&runs, g.SolveMethod, func(r *Run) *string { return &r.Settings.Solve.Method }),
		cross(&runs, g.ClassesPerColumn, func(r *Run) *int { return &r.Settings.Solve.ClassesPerColumn }),
		cross(&runs, g.Growth, func(r *Run) *float64 { return &r.Settings.Solve.Growth }),
		cross(&runs, g.PartitionIterations, func(r *Run) *int { return &r.Settings.Solve.PartitionIterations }))
	for k := 0; k < len(runs) && err == nil; k++ {
		err = runs[k].Settings.Validate()
	}
	return runs, err
}

// cross repeats each run for each value of a field.
func cross[T any](runs *[]Run, values []T, field func(*Run) *T) error {
	if len(*runs)*max(len(values), 1) > maxRuns {
		return fmt.Errorf("the grid has more than the limit of %d runs", maxRuns)
	}
	if len(values) == 0 {
		return nil
	}
	var crossed []Run
	for _, run := range *runs {
		for _, value := range values {
			*field(&run) = value
			crossed = append(crossed, run)
		}
	}
	*runs = crossed
	return nil
}
