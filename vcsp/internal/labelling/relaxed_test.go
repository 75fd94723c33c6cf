package labelling

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/daytest"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

func TestAtAnySlopesTheRelaxedFloorIsNeverAboveADuty(t *testing.T) {
	testkit.Seeded(t, 300, func(t *testing.T, random *rand.Rand) {
		n := network.New(daytest.Odd(random))
		rows := NewBandRows(n, n.Side(nil), testkit.Pick[int32](random, 15, 60))
		request := pricing.Request{Duals: daytest.Duals(random, n), Threshold: math.MaxFloat64, Rigour: pricing.Bounded, Limit: 1}
		for range rows.Guess {
			request.Duals.Side = append(request.Duals.Side, -testkit.Pick(random, 0.0, 30, 100)*random.Float64())
		}
		request.Duals = dual.Repaired(spp.Side{Rows: rows.Side.Rows, Variables: rows.Side.Variables[len(n.Side(nil).Variables):]}, request.Duals)
		best, relaxed := testkit.Must(New(n, 1).Enumerate(t.Context(), request))(t), testkit.Must(NewRelaxed(n, rows, 2).Price(t.Context(), request))(t)
		if len(best) == 0 {
			return
		}
		if want := request.Duals.ReducedCost(best[0]); !testkit.AtMost(*relaxed.Floor, want) {
			t.Errorf("the floor is %v, but a duty has %v", *relaxed.Floor, want)
		}
		rounding := 1e-5 * (n.DearestDuty() + floats.Norm(request.Duals.Side, 1) + math.Abs(*relaxed.Floor) + 1000)
		if len(relaxed.Columns) == 0 || request.Duals.ReducedCost(relaxed.Columns[0]) > *relaxed.Floor+rounding {
			t.Errorf("no path of %v reaches the floor %v", relaxed.Columns, *relaxed.Floor)
		}
	})
}
