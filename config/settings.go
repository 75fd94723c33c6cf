package config

import (
	"fmt"
	"io"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/vcsp"
)

const (
	format     = "partita-settings/1"
	maxThreads = 1024
)

// Settings are all the parameters of the solvers. Start from [Default] or [Read].
type Settings struct {
	Format    string   `json:"format" help:"The version of this file's format. Any key may be left out."`
	TimeLimit Duration `json:"time_limit" help:"Stop after this long, as in 90s or 5m, with the best result so far. 0 means never."`
	Gap       float64  `json:"gap" help:"Stop once (cost - bound) / cost is at most this."`
	Threads   int      `json:"threads" help:"The most threads to use. 0 means one for each processor. It never changes a result."`
	Seed      int64    `json:"seed" help:"Seeds every random choice."`
	Relax     Relax    `json:"relax" help:"Column generation, in partita relax. Its first_partition, disaggregation, pool_factor and the method standard also apply to partita solve."`
	Solve     Solve    `json:"solve" help:"The search for schedules, in partita solve."`
	SPP       SPP      `json:"spp" help:"The integral simplex, in partita spp solve."`
}

// Relax holds the parameters of column generation.
type Relax struct {
	Method         colgen.Method       `json:"method" help:"multiphase, dca (dynamic constraint aggregation as published) or standard (no aggregation)."`
	Master         colgen.Algorithm    `json:"master" help:"interior or simplex. The method dca always uses simplex."`
	FirstPartition vcsp.FirstPartition `json:"first_partition" help:"The tasks that begin in one class: trips, or the blocks that the trips name."`
	Lambda         float64             `json:"lambda" help:"Simplex: repartition when the best compatible column gains less than this share of the best incompatible one."`
	Delta          float64             `json:"delta" help:"Simplex: re-aggregate only when classes / tasks is above this, from 0 to 1."`
	Gamma          int                 `json:"gamma" help:"Simplex: the most incompatible columns that one new partition admits."`
	Disaggregation dualdisagg.Strategy `json:"disaggregation" help:"Simplex, and partita solve: bellman-ford (S, E, M, SE and ES columns) or acyclic (S, M and ES, in one pass)."`
	Smoothing      float64             `json:"smoothing" help:"Simplex: the weight of the earlier duals in pricing, at least 0 and below 1."`
	PoolFactor     float64             `json:"pool_factor" help:"The columns kept for each row of the master, at least 2."`
}

// Solve holds the parameters of the search for schedules.
type Solve struct {
	Planning vcsp.Planning   `json:"planning" help:"integrated, sequential (buses first) or keep-blocks (those that the trips name)."`
	Patience int             `json:"patience" help:"Give up after this many neighbourhoods in a row that save no bus or duty, or under pay little cost. 0 means 30, or under a time limit never."`
	Skip     []integral.Step `json:"skip" help:"Steps to leave out, of dive, neighbourhood, complementary and exact."`
	Method   string          `json:"method" help:"auto, or integral: aggregation and the integral simplex alone, with no dive or neighbourhood."`

	ClassesPerColumn    int     `json:"classes_per_column" help:"Aggregation: the classes of a new partition, for each duty. More are slower, and nearer to the whole problem."`
	Growth              float64 `json:"growth" help:"Aggregation: the share of classes that the whole day's best duties may then add, by cutting others."`
	PartitionIterations int     `json:"partition_iterations" help:"Aggregation: the iterations of column generation on one partition."`
}

// SPP holds the parameters of the integral simplex.
type SPP struct {
	Method   integral.Method  `json:"method" help:"auto (zoom on a start, dives on a large problem, and then an exact search), isud, zoom or isu2d."`
	MaxPhase int              `json:"max_phase" help:"The highest degree of incompatibility with a phase of its own. One last phase takes every column."`
	Weights  integral.Weights `json:"weights" help:"ISU2D's edge weights: count (the paper's w1), depth (w2) or multistage (both in turn)."`
	Parts    int              `json:"parts" help:"The number of subproblems that ISU2D begins with, at least 2."`
}

// Default returns the default settings.
func Default() Settings {
	o, i, a := colgen.Options{}.WithDefaults(), integral.Options{}.WithDefaults(), integral.Aggregation{}.WithDefaults()
	return Settings{
		Format: format,
		Relax: Relax{
			Method: o.Method, Master: o.Master, FirstPartition: vcsp.ByTrip, Lambda: o.Lambda, Delta: o.Delta, Gamma: o.Gamma,
			Disaggregation: o.Disaggregation, Smoothing: o.Smoothing, PoolFactor: o.PoolFactor,
		},
		Solve: Solve{
			Planning: vcsp.Integrated, Skip: []integral.Step{}, Method: "auto",
			ClassesPerColumn: a.ClassesPerColumn, Growth: a.Growth, PartitionIterations: a.Iterations,
		},
		SPP: SPP{Method: i.Method, MaxPhase: i.MaxPhase, Weights: i.Weights, Parts: i.Parts},
	}
}

// Read reads settings in YAML or JSON over the defaults, and validates them.
func Read(r io.Reader) (Settings, error) {
	settings := Default()
	if _, err := document.Read(r, &settings); err != nil {
		return Settings{}, err
	}
	return settings, settings.Validate()
}

// Validate reports the first setting that makes no sense.
func (s Settings) Validate() error {
	switch {
	case s.Format != format:
		return fmt.Errorf("the format is %q, but %q is needed here", s.Format, format)
	case !(s.Gap >= 0 && s.Gap < 1):
		return fmt.Errorf("gap is %v, and must be at least 0 and below 1; 1%% is 0.01", s.Gap)
	case !slices.Contains([]string{"", "auto", "integral"}, s.Solve.Method):
		return fmt.Errorf("solve: unknown method %q; the choices are auto, integral", s.Solve.Method)
	case s.Threads < 0 || s.Threads > maxThreads:
		return fmt.Errorf("threads is %d, and must be from 0 to %d", s.Threads, maxThreads)
	}
	if err := s.validateRelax(); err != nil {
		return fmt.Errorf("relax: %w", err)
	}
	if err := s.SolveOptions().Validate(); err != nil {
		return fmt.Errorf("solve: %w", err)
	}
	if s.SPP.MaxPhase < 1 || s.SPP.Parts < 2 {
		return fmt.Errorf("spp: max_phase is %d and parts is %d, and they must be at least 1 and 2", s.SPP.MaxPhase, s.SPP.Parts)
	}
	if err := s.SPPOptions().Validate(); err != nil {
		return fmt.Errorf("spp: %w", err)
	}
	return nil
}

func (s Settings) validateRelax() error {
	r := s.Relax
	for _, least := range []struct {
		key          string
		value, floor float64
	}{{"lambda", r.Lambda, 0}, {"delta", r.Delta, 0}, {"gamma", float64(r.Gamma), 1}, {"smoothing", r.Smoothing, 0}, {"pool_factor", r.PoolFactor, 2}} {
		if !(least.value >= least.floor) {
			return fmt.Errorf("%s is %v, and must be at least %v", least.key, least.value, least.floor)
		}
	}
	if err := r.FirstPartition.Validate(); err != nil {
		return err
	}
	return s.RelaxOptions().Validate()
}

// RelaxOptions returns the options for [vcsp.Relax]. The time limit is for the caller's context.
func (s Settings) RelaxOptions() vcsp.RelaxOptions {
	// To colgen a zero means the default, and a negative number zero.
	literal := func(value float64) float64 {
		if value == 0 {
			return -1
		}
		return value
	}
	r := s.Relax
	return vcsp.RelaxOptions{FirstPartition: r.FirstPartition, Seed: s.Seed, Options: colgen.Options{
		Method: r.Method, Master: r.Master, Lambda: literal(r.Lambda), Delta: literal(r.Delta), Gamma: r.Gamma,
		Disaggregation: r.Disaggregation, Smoothing: literal(r.Smoothing), PoolFactor: r.PoolFactor, Gap: s.Gap, Threads: s.Threads,
	}}
}

// SolveOptions returns the options for [vcsp.Solve].
func (s Settings) SolveOptions() vcsp.SolveOptions {
	skip := s.Solve.Skip
	if s.Solve.Method == "integral" {
		skip = slices.Concat(skip, []integral.Step{integral.StepDive, integral.StepNeighbourhood})
	}
	return vcsp.SolveOptions{
		Planning: s.Solve.Planning, Patience: s.Solve.Patience, Skip: skip, Gap: s.Gap, Seed: s.Seed, Threads: s.Threads,
		Relaxation: s.RelaxOptions().Options, FirstPartition: s.Relax.FirstPartition,
		Aggregation: integral.Aggregation{ClassesPerColumn: s.Solve.ClassesPerColumn, Growth: s.Solve.Growth, Iterations: s.Solve.PartitionIterations},
	}
}

// SPPOptions returns the options for [integral.Solve].
func (s Settings) SPPOptions() integral.Options {
	return integral.Options{Method: s.SPP.Method, MaxPhase: s.SPP.MaxPhase, Weights: s.SPP.Weights, Parts: s.SPP.Parts, Gap: s.Gap, Seed: s.Seed, Threads: s.Threads}
}
