package labelling

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/daytest"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

func TestLabellingEqualsEnumeration(t *testing.T) {
	testkit.Seeded(t, 500, func(t *testing.T, random *rand.Rand) {
		n := network.New(daytest.Odd(random))
		daytest.CheckOracle(t, random, n, New(n, 2))
	})
}

func TestContractingNeverLosesTheDutiesThatThePartitionCameFrom(t *testing.T) {
	testkit.Seeded(t, 200, func(t *testing.T, random *rand.Rand) {
		n := network.New(daytest.Odd(random))
		oracle := New(n, 1)
		request := pricing.Request{Duals: spp.Duals{Tasks: make([]float64, n.Tasks()), Side: make([]float64, n.Rows.Count())}, Threshold: math.MaxFloat64}
		held, partition := daytest.Runs(t, random, n, testkit.Must(oracle.list(t.Context(), request))(t))
		request.Partition, request.Penalty = partition, math.Inf(1)
		listed := testkit.Must(oracle.list(t.Context(), request))(t)
		for _, column := range held {
			if !slices.ContainsFunc(listed, column.Equal) {
				t.Errorf("%+v is lost", network.DutyOf(column))
			}
		}
	})
}
