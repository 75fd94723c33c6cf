package districts

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/vcsp/internal/daytest"
	"github.com/partita-solver/partita/vcsp/internal/labelling"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/pieces"
)

func oddOracle(random *rand.Rand, sizes Sizes) (*network.Network, *Oracle) {
	day := daytest.Odd(random)
	if random.IntN(2) == 0 {
		daytest.WithFleets(random, day)
	}
	n := network.New(day)
	if pieces.Suits(day) {
		return n, New(n, sizes, pieces.New(n, 2), 2)
	}
	return n, New(n, sizes, labelling.New(n, 2), 2)
}

func TestDepotsAndDistrictsEqualEnumeration(t *testing.T) {
	testkit.Seeded(t, 100, func(t *testing.T, random *rand.Rand) {
		n, oracle := oddOracle(random, Sizes{District: testkit.Pick(random, 5, 1000), Links: 1000})
		daytest.CheckOracle(t, random, n, oracle)
	})
}

func TestDistrictsAloneNeverClaimMoreThanWasPromised(t *testing.T) {
	testkit.Seeded(t, 20, func(t *testing.T, random *rand.Rand) {
		n, oracle := oddOracle(random, Sizes{District: 1, Links: -1})
		duals := daytest.Duals(random, n)
		clear(duals.Tasks)
		oracle.Promise(duals.Clone(), -7)
		for _, want := range []float64{-7, math.Inf(-1)} {
			if got := testkit.Must(oracle.Price(t.Context(), pricing.Request{Duals: duals, Rigour: pricing.Exact}))(t); got.Exhaustive || *got.Floor != want {
				t.Errorf("the floor is %v, want %v; exhaustive: %v", *got.Floor, want, got.Exhaustive)
			}
			duals.Tasks[0]++
		}
	})
}

func TestOnlyAThoroughSearchLooksAcrossBorders(t *testing.T) {
	testkit.Seeded(t, 20, func(t *testing.T, random *rand.Rand) {
		thorough := random.IntN(2) == 0
		n, oracle := oddOracle(random, Sizes{District: 1, Links: 1000, Thorough: thorough})
		got := testkit.Must(oracle.Price(t.Context(), pricing.Request{Duals: daytest.Duals(random, n), Rigour: pricing.Careful}))(t)
		if isBounded := got.Exhaustive || *got.Floor > math.Inf(-1); isBounded != thorough {
			t.Errorf("thorough: %v, bounded: %v", thorough, isBounded)
		}
	})
}
