// Package entries adds up the side entries along a path.
package entries

import (
	"cmp"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// Sum returns one entry for each row, in order. It sorts those given.
func Sum(parts []spp.Entry) (sums []spp.Entry) {
	slices.SortStableFunc(parts, func(a, b spp.Entry) int { return cmp.Compare(a.Row, b.Row) })
	for _, e := range parts {
		if last := len(sums) - 1; last >= 0 && sums[last].Row == e.Row {
			sums[last].Value += e.Value
		} else {
			sums = append(sums, e)
		}
	}
	return sums
}
