package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/vcsp"
)

var gridFormats = []string{"partita-sweep/1", "partita-sweep/2"}

const maxRuns = 100_000

// grid is the file. A list that is left out has just the value in Settings.
type grid struct {
	Format              string                `json:"format"`
	Command             string                `json:"command"`
	Instances           []string              `json:"instances"`
	Generate            []Size                `json:"generate"`
	Rules               []string              `json:"rules"`
	DaysPerYear         []float64             `json:"days_per_year" since:"2"`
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

func (s *Sweep) readGrid(r io.Reader) ([]Run, error) {
	g := grid{Format: gridFormats[0], Settings: config.Default()}
	assumed, err := document.Read(r, &g, gridFormats...)
	if err != nil {
		return nil, err
	}
	s.Warnings = append(s.Warnings, assumed)
	switch g.Command = cmp.Or(g.Command, "relax"); {
	case g.Command != "relax" && g.Command != "solve":
		return nil, fmt.Errorf("unknown command %q; the choices are relax, solve", g.Command)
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
		s.noteDaysPerYear(g.DaysPerYear, runs),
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

// noteDaysPerYear takes a run for each instance.
func (s *Sweep) noteDaysPerYear(counts []float64, runs []Run) error {
	const most = 366
	if len(counts) > 0 && len(counts) != len(runs) {
		return fmt.Errorf("days_per_year has %d numbers, and needs one for each of %d instances", len(counts), len(runs))
	}
	s.daysPerYear = make(map[string]float64)
	for k, count := range counts {
		if !(count > 0 && count <= most) {
			return fmt.Errorf("days_per_year has %v, and must be above 0 and at most %d", count, most)
		}
		s.daysPerYear[runs[k].Instance] = count
	}
	return nil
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
