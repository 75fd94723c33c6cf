package presolve

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/spp"
)

// roundRows uses that the columns' part of a side row is a multiple of their entries' common step.
// So 3x + 3y <= 4 is 3x + 3y <= 3, and x + y - s = 1 has no solution if s is from 0.25 to 0.5, which
// branching finds out only column by column. It reports whether every row can still be met.
func roundRows(side spp.Side, entries [][]float64) (feasible bool) {
	reaches := variableReaches(side, entries)
	for i, row := range side.Rows {
		step := accurate.CommonStep(slices.Values(entries[i]))
		if step == 0 || len(entries[i]) == 0 {
			continue
		}
		doubt := reaches[i].doubt + siderow.BoundError(row.Lower) + siderow.BoundError(row.Upper)
		for _, entry := range entries[i] {
			doubt += 2 * siderow.Error(entry) // once to the number that is meant, and once to the multiple
		}
		lower := step * wholeAbove((row.Lower-reaches[i].up-doubt)/step)
		upper := -step * wholeAbove(-(row.Upper-reaches[i].down+doubt)/step)
		if lower > upper {
			return false
		}
		if reaches[i] == (reach{}) && !slices.ContainsFunc(entries[i], func(entry float64) bool { return siderow.Error(entry) > 0 }) {
			side.Rows[i] = spp.SideRow{Lower: max(row.Lower, lower), Upper: min(row.Upper, upper)}
		}
	}
	return true
}

// wholeAbove rounds up, but not a quotient that is whole but for its own rounding.
func wholeAbove(quotient float64) float64 {
	if math.IsInf(quotient, 0) {
		return quotient
	}
	return math.Ceil(quotient - 1e-12*math.Abs(quotient))
}

// reach is how far the variables' terms in a row can go each way, give or take a doubt.
type reach struct{ down, up, doubt float64 }

func variableReaches(side spp.Side, entries [][]float64) []reach {
	members := make([]int, len(side.Rows))
	for _, v := range side.Variables {
		for _, e := range v.Entries {
			members[e.Row]++
		}
	}
	reaches := make([]reach, len(side.Rows))
	for _, v := range side.Variables {
		// A row with nothing else in it is a bound. The variable's Limit is none.
		most := math.Inf(1)
		for _, e := range v.Entries {
			if members[e.Row] == 1 && len(entries[e.Row]) == 0 && e.Value > 0 {
				most = min(most, max(side.Rows[e.Row].Upper/e.Value, 0))
			}
		}
		for _, e := range v.Entries {
			r := &reaches[e.Row]
			if e.Value > 0 {
				r.up += e.Value * most
			} else if e.Value < 0 {
				r.down += e.Value * most
			}
			if !math.IsInf(most, 1) {
				r.doubt += 1e-8 * math.Abs(e.Value) * most
			}
		}
	}
	return reaches
}

// sideEntries returns, by side row, the entries of the columns that are left.
func (s *presolver) sideEntries() [][]float64 {
	entries := make([][]float64, len(s.Side().Rows))
	for j := 0; j < s.Len() && len(entries) > 0; j++ {
		for _, e := range s.Column(j).Side {
			// Equal exact entries tell no more than one does, and a covering problem has millions.
			row := entries[e.Row]
			if !s.removed[j] && (len(row) == 0 || row[len(row)-1] != e.Value || siderow.Error(e.Value) > 0) {
				entries[e.Row] = append(row, e.Value)
			}
		}
	}
	return entries
}
