package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/vcsp"
)

// parameter is something in which runs can differ.
type parameter struct {
	name string
	of   func(Run) string
	// readBy says which runs read a setting of the solver, and reset gives it its default in the others.
	readBy readers
	reset  func(*Run)
}

// readers are some runs, and the words for them.
type readers struct {
	words   string
	include func(Run) bool
}

func (r Run) solves() bool { return r.Command == "solve" }

func (r Run) isStandard() bool { return r.Settings.Relax.Method == colgen.Standard }

func (r Run) usesSimplex() bool {
	return !r.solves() && (r.Settings.Relax.Method == colgen.DCA || r.Settings.Relax.Master == colgen.Simplex)
}

// zooms reports whether a run has only the integral simplex to improve its schedules, which always aggregates.
func (r Run) zooms() bool {
	skip := r.Settings.SolveOptions().Skip
	return r.solves() && slices.Contains(skip, integral.StepDive) && slices.Contains(skip, integral.StepNeighbourhood)
}

// readsSeed reports whether another seed could give another result.
func (r Run) readsSeed() bool { return r.solves() || r.Size != nil }

var (
	solving   = readers{"the command solve", Run.solves}
	simplex   = readers{"the command relax, with the method dca or the master simplex", Run.usesSimplex}
	algorithm = readers{
		"the command relax, with the method dca, or multiphase with the master simplex",
		func(r Run) bool { return r.usesSimplex() && !r.isStandard() },
	}
	bidynamic = readers{
		"the command solve, with any method but standard",
		func(r Run) bool { return r.solves() && !r.isStandard() || r.zooms() },
	}
	disaggregating = readers{
		algorithm.words + "; or " + bidynamic.words, func(r Run) bool { return algorithm.include(r) || bidynamic.include(r) },
	}
	aggregating = readers{"any method but standard", func(r Run) bool { return !r.isStandard() || r.zooms() }}
	anyMaster   = readers{
		"the command relax, with any method but dca",
		func(r Run) bool { return !r.solves() && r.Settings.Relax.Method != colgen.DCA },
	}
	anyMethod = readers{
		"the command relax; solve knows only standard from the others",
		func(r Run) bool { return !r.solves() || r.Settings.Relax.Method != colgen.DCA },
	}
)

func setting[T any](name string, readBy readers, field func(*config.Settings) *T) parameter {
	usual := *field(new(config.Default()))
	return parameter{
		name: name, readBy: readBy,
		of:    func(r Run) string { return fmt.Sprint(*field(&r.Settings)) },
		reset: func(r *Run) { *field(&r.Settings) = usual },
	}
}

// The parameters that a grid has lists of are in the order of the table of results. The later ones come after the
// measures there, so that no older column has moved.
var (
	days = []parameter{
		{name: "instance", of: func(r Run) string { return r.Instance }},
		{name: "rules", of: func(r Run) string { return r.Rules }},
		{name: "seed", of: func(r Run) string { return fmt.Sprint(r.Settings.Seed) }},
	}
	firstSettings = []parameter{
		setting("method", anyMethod, func(s *config.Settings) *colgen.Method { return &s.Relax.Method }),
		setting("master", anyMaster, func(s *config.Settings) *colgen.Algorithm { return &s.Relax.Master }),
		setting("lambda", algorithm, func(s *config.Settings) *float64 { return &s.Relax.Lambda }),
		setting("delta", algorithm, func(s *config.Settings) *float64 { return &s.Relax.Delta }),
		setting("gamma", algorithm, func(s *config.Settings) *int { return &s.Relax.Gamma }),
		setting("first_partition", aggregating, func(s *config.Settings) *vcsp.FirstPartition {
			return &s.Relax.FirstPartition
		}),
	}
	laterSettings = []parameter{
		setting("disaggregation", disaggregating, func(s *config.Settings) *dualdisagg.Strategy {
			return &s.Relax.Disaggregation
		}),
		setting("solve_method", solving, func(s *config.Settings) *string { return &s.Solve.Method }),
		setting("classes_per_column", bidynamic, func(s *config.Settings) *int { return &s.Solve.ClassesPerColumn }),
		setting("growth", bidynamic, func(s *config.Settings) *float64 { return &s.Solve.Growth }),
		setting("partition_iterations", bidynamic, func(s *config.Settings) *int { return &s.Solve.PartitionIterations }),
	}
	// allSettings adds those that only the key settings can give.
	allSettings = slices.Concat(firstSettings, laterSettings, []parameter{
		setting("smoothing", simplex, func(s *config.Settings) *float64 { return &s.Relax.Smoothing }),
		setting("planning", solving, func(s *config.Settings) *vcsp.Planning { return &s.Solve.Planning }),
		setting("patience", solving, func(s *config.Settings) *int { return &s.Solve.Patience }),
		setting("skip", solving, func(s *config.Settings) *[]integral.Step { return &s.Solve.Skip }),
		setting("spp", readers{"spp solve, which no sweep runs", func(Run) bool { return false }},
			func(s *config.Settings) *config.SPP { return &s.SPP }),
	})
)

var usualRun = Run{Settings: config.Default()}

func (p parameter) isUsual(r Run) bool { return p.of(r) == p.of(usualRun) }

func (p parameter) isReadBy(r Run) bool { return p.readBy.include == nil || p.readBy.include(r) }

// effective returns the run with the default for each setting that it does not read.
func (r Run) effective() Run {
	for _, p := range allSettings {
		if !p.isReadBy(r) {
			p.reset(&r)
		}
	}
	return r
}

// unread returns the settings that some runs are given, and that none reads.
func unread(runs []Run) []parameter {
	return slices.DeleteFunc(slices.Clone(allSettings), func(p parameter) bool {
		isGiven := slices.ContainsFunc(runs, func(r Run) bool { return !p.isUsual(r) })
		return !isGiven || slices.ContainsFunc(runs, func(r Run) bool { return p.isReadBy(r) && !p.isUsual(r) })
	})
}

// varying returns those of some parameters in which runs that read them differ.
func varying(parameters []parameter, runs []Run) []parameter {
	return slices.DeleteFunc(slices.Clone(parameters), func(p parameter) bool {
		values := make(map[string]bool)
		for _, r := range runs {
			if p.isReadBy(r) {
				values[p.of(r)] = true
			}
		}
		return len(values) < 2
	})
}

// label gives a run's values of those parameters that it reads.
func label(parameters []parameter, r Run) string {
	var parts []string
	for _, p := range parameters {
		if p.isReadBy(r) {
			parts = append(parts, p.name+" "+p.of(r))
		}
	}
	return strings.Join(parts, ", ")
}
