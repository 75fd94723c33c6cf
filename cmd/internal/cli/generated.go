package cli

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/spp"
)

// searchResult is what graph and oracle both say of a search.
type searchResult struct {
	Status     spp.Status        `json:"status"`
	Cost       *float64          `json:"cost"`
	LowerBound *float64          `json:"lower_bound"`
	Gap        *float64          `json:"gap"`
	Incumbents []incumbentResult `json:"incumbents"`
	Choices    []colgen.Choice   `json:"choices,omitempty"`
	Seconds    totalSeconds      `json:"seconds"`
}

type totalSeconds struct {
	Total float64 `json:"total"`
}

// result takes a cost that is nil if there is no solution.
func (l *incumbentLog) result(status spp.Status, cost *float64, bound float64) searchResult {
	r := searchResult{
		statusOf(status, cost != nil), cost, finite(bound), nil, l.list, l.choices, totalSeconds{l.elapsed()},
	}
	if cost != nil {
		r.Gap = gapOf(*cost, bound)
	}
	return r
}

func (r searchResult) fields(log *incumbentLog, own ...field) []field {
	return slices.Concat([]field{
		{"status", string(r.Status)}, {"cost", number(r.Cost)}, {"lower bound", number(r.LowerBound)},
		{"gap", percent(r.Gap)},
	}, own, []field{{"solutions", log.bySteps()}, {"seconds", fixed(r.Seconds.Total)}})
}

func addRelaxFlag(c *cobra.Command, relax *bool) {
	c.Flags().BoolVar(relax, "relax", false, "solve only the linear relaxation, and give its duals")
}

// loggedRelaxation returns options that show the iterations, until the function is called.
func (a *app) loggedRelaxation(settings config.Settings) (_ colgen.Options, stop func()) {
	log := &relaxLog{app: a, last: colgen.Progress{Objective: math.Inf(1), LowerBound: math.Inf(-1)}}
	opts := settings.RelaxOptions().Options
	opts.Progress, opts.OnChoice = log.progress, a.chose
	return opts, a.pulse(log.line)
}

// relaxedResult is what they both say of a relaxation.
type relaxedResult struct {
	Status     spp.Status      `json:"status"`
	Value      *float64        `json:"lp_value"`
	LowerBound *float64        `json:"lower_bound"`
	Duals      []float64       `json:"duals"`
	SideDuals  []float64       `json:"side_duals"`
	Choices    []colgen.Choice `json:"choices,omitempty"`
	Seconds    totalSeconds    `json:"seconds"`
}

func (a *app) relaxedResult(status spp.Status, value *float64, bound float64, duals spp.Duals) relaxedResult {
	if status == spp.Infeasible {
		bound, duals = math.Inf(1), spp.Duals{}
	}
	return relaxedResult{
		statusOf(status, value != nil), value, finite(bound), append([]float64{}, duals.Tasks...),
		append([]float64{}, duals.Side...), a.choices, totalSeconds{a.elapsed()},
	}
}

// concludeRelaxed saves and prints a whole result, given its common part and a field of its own.
func concludeRelaxed[T any](
	a *app, whole T, r relaxedResult, output string, own field, whyInfeasible string,
) (err error) {
	if output != "" && r.Value != nil {
		err = textfile.Write(output, func(w io.Writer) error { return document.WriteJSON(w, whole) })
	}
	printed := printResult(a, whole, field{"status", string(r.Status)}, field{"relaxation", number(r.Value)},
		field{"lower bound", number(r.LowerBound)}, own, field{"seconds", fixed(r.Seconds.Total)})
	return cmp.Or(err, printed, outcome(r.Status, r.Value != nil, whyInfeasible))
}
