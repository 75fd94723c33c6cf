package vcsp

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/vcsp/internal/labelling"
	"github.com/partita-solver/partita/vcsp/internal/pieces"
)

// Days that can be enumerated are too small for the pricer by pieces to need its bands, or to give up.
func TestPricingByPiecesEqualsLabellingOnLargerDays(t *testing.T) {
	testkit.Seeded(t, 12, func(t *testing.T, random *rand.Rand) {
		in := testkit.Must(Generate(30, 2, random.Int64N(1000)))(t)
		long := in.Rules.DutyTypes[1]
		long.Name, long.Pieces, long.MinBreak, long.MaxBreak = "long", 3+random.IntN(2), 5, 150
		long.MaxWork, long.MaxSpread = 300, 450
		if random.IntN(2) == 0 {
			in.Costs.Duty = 0
			long.Pay = &Pay{Minute: 100, Guarantee: 240, Overtime: []Premium{{After: 270, Extra: 0.5}}}
		}
		in.Rules.DutyTypes = []DutyType{long}
		n := testkit.Must(newNetwork(in))(t)
		request := pricing.Request{
			Duals: guessDuals(n, int(n.Rows.Count())), Threshold: math.MaxFloat64, Rigour: pricing.Exact,
		}
		for task := range request.Duals.Tasks {
			request.Duals.Tasks[task] *= 0.8 + 0.4*random.Float64()
		}
		least := func(oracle pricing.Oracle) (cost, floor float64) {
			result := testkit.Must(oracle.Price(t.Context(), request))(t)
			return request.Duals.ReducedCost(dual.Best(result.Columns, request.Duals, 1)[0]), *result.Floor
		}
		want, _ := least(labelling.New(n, 2))
		if got, _ := least(pieces.New(n, 2)); !testkit.Near(got, want) {
			t.Errorf("the least reduced cost is %v, want %v", got, want)
		}
		request.Rigour = pricing.Quick
		if _, floor := least(pieces.New(n, 2)); !testkit.AtMost(floor, want) {
			t.Errorf("the floor is %v, but a duty has %v", floor, want)
		}
	})
}
