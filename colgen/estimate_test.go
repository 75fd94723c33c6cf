package colgen_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// slowStarter is a heuristic that at first misses all but one column. It notes the value of the duals that a proof begins at.
type slowStarter struct {
	pricing.Explicit
	calls    int
	provedAt []float64
}

func (s *slowStarter) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	result, err := s.Explicit.Price(ctx, request)
	if request.Rigour >= pricing.Bounded {
		s.provedAt = append(s.provedAt, floats.Sum(request.Duals.Tasks))
		return result, err
	}
	if request.Rigour == pricing.Careful {
		s.calls++
	}
	if s.calls <= 1 {
		result.Columns = result.Columns[:min(len(result.Columns), 1)]
	}
	result.Exhaustive, result.Floor = false, new(math.Inf(-1))
	return result, err
}

func slowStart() (model colgen.Model, oracle *slowStarter, optimum float64) {
	const tasks = 200
	columns, optimum := testkit.Runs(tasks, 5)
	oracle = &slowStarter{Explicit: columns}
	guess := spp.Duals{Tasks: slices.Repeat([]float64{1.5 * optimum / tasks}, tasks)}
	return colgen.Model{Tasks: tasks, Oracle: oracle, MinCost: 100, Guess: guess}, oracle, optimum
}

func TestAProofDoesNotBeginAtDualsThatLaterColumnsRefuted(t *testing.T) {
	model, oracle, optimum := slowStart()
	testkit.Must(colgen.Estimate(t.Context(), model, colgen.Options{Method: colgen.Standard}, colgen.Effort{Error: optimum / 500, Prove: true}))(t)
	if first := oracle.provedAt[0]; first > 1.02*optimum {
		t.Errorf("it began at a value of %v, and the optimum is %v", first, optimum)
	}
}

func TestEachBoundIsToldAndAnErrorEndsTheEstimate(t *testing.T) {
	model, _, optimum := slowStart()
	var bounds []float64
	effort := colgen.Effort{Error: optimum / 100, Prove: true, OnBound: func(bound float64) error {
		bounds = append(bounds, bound)
		return nil
	}}
	e := testkit.Must(colgen.Estimate(t.Context(), model, colgen.Options{}, effort))(t)
	if len(bounds) == 0 || !slices.IsSorted(bounds) || slices.Max(bounds) != e.LowerBound || !testkit.AtMost(e.LowerBound, optimum) {
		t.Errorf("it told %v, and ended at %v; the optimum is %v", bounds, e.LowerBound, optimum)
	}
	enough := errors.New("enough")
	effort.OnBound = func(float64) error { return enough }
	if _, err := colgen.Estimate(t.Context(), model, colgen.Options{}, effort); !errors.Is(err, enough) {
		t.Errorf("it ended with %v", err)
	}
}
