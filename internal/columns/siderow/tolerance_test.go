package siderow

import (
	"testing"

	"github.com/partita-solver/partita/spp"
)

func TestARowIsMetAsItIsOnPaper(t *testing.T) {
	for _, c := range []struct {
		terms []float64
		sum   float64
		met   bool
	}{
		{[]float64{7.35, 7.6, 7.6}, 22.55, true},
		{[]float64{7.35, 7.6, 7.6}, 22.55000001, false},
		{[]float64{100000.1, -100000}, 0.1, true},
		{[]float64{0.333333333333, 0.333333333333, 0.333333333333}, 1, true},
		{[]float64{0.333333, 0.333333, 0.333333}, 1, false},
		{[]float64{1e15, 1}, 1e15, false},
		{[]float64{1e-9, 2e-9}, 4e-9, false},
	} {
		var columns []spp.Column
		for _, term := range c.terms {
			columns = append(columns, spp.Column{Side: []spp.Entry{{Value: term}}})
		}
		left := Given(spp.Side{Rows: []spp.SideRow{{Lower: c.sum, Upper: c.sum}}}, columns).Rows[0]
		if met := left.Lower <= 0 && left.Upper >= 0; met != c.met {
			t.Errorf("%v and %v leave %v", c.terms, c.sum, left)
		}
	}
}
