package pieces

import (
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp/internal/daytest"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// oddDay has no rule that looks inside a piece.
func oddDay(random *rand.Rand) *timetable.Day {
	day := daytest.Odd(random)
	day.Rules.RestLayover = timetable.Never
	for k := range day.Rules.DutyTypes {
		t := &day.Rules.DutyTypes[k]
		t.Rest, t.MaxDriving, t.MaxLineChanges = timetable.Rest{}, timetable.Never, timetable.Never
	}
	return day
}

func TestPricingByPiecesEqualsEnumeration(t *testing.T) {
	testkit.Seeded(t, 600, func(t *testing.T, random *rand.Rand) {
		n := network.New(oddDay(random))
		if !Suits(n.Day) {
			t.Fatal("the day does not suit")
		}
		daytest.CheckOracle(t, random, n, New(n, 2))
	})
}
