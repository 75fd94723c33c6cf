package dual

import (
	"math"
	"slices"
	"testing"

	"github.com/partita-solver/partita/spp"
)

func TestMendedDualsGiveAFiniteBoundWithNoPenalty(t *testing.T) {
	// A fleet of cost 10 feeds a stock, and a last row has no lower bound.
	side := spp.Side{
		Rows: []spp.SideRow{{}, {}, {Lower: math.Inf(-1), Upper: 5}},
		Variables: []spp.SideVariable{
			{Cost: 10, Limit: 9, Entries: []spp.Entry{{Row: 0, Value: -1}}},
			{Limit: 9, Entries: []spp.Entry{{Row: 0, Value: 1}, {Row: 1, Value: -1}}},
		},
	}
	got := Repaired(side, spp.Duals{Side: []float64{-11, -12, 1e-9}})
	if !slices.Equal(got.Side, []float64{-10, -10, 0}) || side.DualValue(got) != 0 {
		t.Errorf("the duals are %v, worth %v", got.Side, side.DualValue(got))
	}
}
