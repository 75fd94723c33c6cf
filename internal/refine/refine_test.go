package refine_test

import (
	"testing"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/refine"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

var columns = []spp.Column{{Tasks: []int32{0, 1}}, {Tasks: []int32{1, 2}}, {Tasks: []int32{4}}}

func TestOnlyTheFirstColumnsCutAPartition(t *testing.T) {
	p := refine.Until(testkit.Must(aggregation.New(6, [][]int32{{0, 1, 2, 3, 4, 5}}))(t), columns, 2)
	if p.Len() != 2 || p.Incompatibility(columns[0].Tasks) > 0 {
		t.Errorf("there are %d classes, and the first is %v", p.Len(), p.Class(0))
	}
}

func TestWithNoUsesAllowedTheColumnsAreDisjoint(t *testing.T) {
	if kept := refine.SpreadOut(columns, 6, 0); len(kept) != 2 || !kept[1].Equal(columns[2]) {
		t.Errorf("it keeps %v", kept)
	}
}
