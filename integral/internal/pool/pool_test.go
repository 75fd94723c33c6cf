package pool

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/relaxation/relaxationtest"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

func TestColumnsBesideFixedOnesShareNoTaskWithThem(t *testing.T) {
	columns := []spp.Column{{Tasks: []int32{0, 1}}, {Tasks: []int32{1, 2}}, {Tasks: []int32{2, 3}}, {Tasks: []int32{3}}}
	kept := &Pool{Relaxer: &relaxation.Relaxer{Model: colgen.Model{Tasks: 4}}}
	kept.Note(&colgen.Estimation{Point: spp.Fractional{Columns: columns, Values: []float64{0.5, 0.5, 0.5, 0.5}}})
	if got := kept.Beside(columns[:1]); !reflect.DeepEqual(got, columns[2:]) {
		t.Errorf("beside the first there are %v", got)
	}
	if got := kept.Beside(nil); !reflect.DeepEqual(got, columns) {
		t.Errorf("the pool then holds %v", got)
	}
}

func TestThePoolHoldsASolutionOfASmallProblem(t *testing.T) {
	solvable := 0
	const problems = 20
	for seed := range uint64(problems) {
		random := rand.New(rand.NewPCG(seed, 1))
		p := relaxationtest.Counted(t, random)
		kept := &Pool{Relaxer: p.Relaxer}
		p.Relaxer.OnEstimate = kept.Note
		testkit.NoError(t, p.Relaxer.SolveRoot(t.Context()))
		columns, seen := testkit.Must(kept.Columns(t.Context(), random))(t), make(map[uint64]bool)
		for _, column := range columns {
			seen[column.Fingerprint()] = true
		}
		if len(seen) != len(columns) || kept.Calls != 0 {
			t.Errorf("%d columns, of which %d differ, after %d calls", len(columns), len(seen), kept.Calls)
		}
		if _, chosen := testkit.Cheapest(p.Relaxer.Model.Tasks, columns, func([2]float64) float64 { return 0 }); chosen != nil {
			solvable++
		}
	}
	if solvable < problems*3/4 {
		t.Errorf("only %d of %d pools hold a solution", solvable, problems)
	}
}
