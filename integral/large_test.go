package integral

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

func TestALargeProblemIsSurveyedAndPlunged(t *testing.T) {
	if testing.Short() {
		t.Skip("it adds no concurrency to that of the small problems")
	}
	// The columns are runs of tasks, so a shortest path gives the optimum.
	const tasks, unit, longest = largeFrom + 100, 5, 6
	random, cheapest := rand.New(rand.NewPCG(1, 0)), slices.Repeat([]float64{math.Inf(1)}, tasks+1)
	var columns, likely []spp.Column
	cheapest[0] = 0
	for from := 0; from < tasks; from += unit {
		for to := from + unit; to <= min(from+longest*unit, tasks); to += unit {
			column := spp.Column{Cost: float64(50 + (to-from)/unit*100 + random.IntN(40)), Tasks: count(to)[from:]}
			if columns, cheapest[to] = append(columns, column), min(cheapest[to], cheapest[from]+column.Cost); to-from <= 2*unit {
				likely = append(likely, column)
			}
		}
	}
	model := Model{Model: modelOf(testkit.Problem(t, tasks, spp.Side{}, nil), columns), CostStep: 1}
	model.Survey = func(context.Context) (spp.Duals, error) { return model.Guess, nil }
	model.Likely = func(context.Context) (pricing.Oracle, spp.Duals, error) {
		return pricing.Explicit(likely), model.Guess, nil
	}
	r := testkit.Must(Generate(t.Context(), model, GenerateOptions{Gap: 0.03}))(t)
	if optimum := cheapest[tasks]; r.Status != spp.GapReached || r.LowerBound > optimum || r.Cost < optimum || r.Incumbents[0].Cost < 1.1*optimum {
		t.Errorf("%s at %v above %v after %v, and the optimum is %v", r.Status, r.Cost, r.LowerBound, r.Incumbents, optimum)
	}
}
