package entries_test

import (
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/columns/entries"
	"github.com/partita-solver/partita/spp"
)

func TestEachRowIsSummedOnce(t *testing.T) {
	if got := entries.Sum([]spp.Entry{{Row: 4, Value: 1}, {Row: 0, Value: 2}, {Row: 4, Value: 3}}); !slices.Equal(got, []spp.Entry{{Row: 0, Value: 2}, {Row: 4, Value: 4}}) {
		t.Errorf("the sums are %v", got)
	}
}
