package ledger

import (
	"errors"
	"math"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

func TestTheLedgerRoundsBoundsAndNeverClampsThem(t *testing.T) {
	l := NewListed(testkit.TableOne(t), 0.3, func(Incumbent, []int) {})
	testkit.ErrorWith(t, l.Offer(t.Context(), []int{0}, StepStart), "not covered")
	testkit.NoError(t, l.Offer(t.Context(), []int{0, 1, 2, 3}, StepStart))
	if testkit.NoError(t, l.Raise(3.2)); l.Bound() != 4 || l.Cost() != 8 || l.Cutoff() > 7.01 || len(l.Columns()) != 4 {
		t.Errorf("%v above %v, with the cutoff %v", l.Cost(), l.Bound(), l.Cutoff())
	}
	for _, c := range []struct {
		raise func(float64) error
		bound float64
		want  spp.Status
	}{{l.Raise, 5.5, spp.GapReached}, {l.RaiseWanted, math.Inf(1), spp.Optimal}} {
		if got := testkit.Must(l.Outcome(c.raise(c.bound)))(t); got != c.want || l.Bound() > 8 {
			t.Errorf("%s above %v, want %s", got, l.Bound(), c.want)
		}
	}
	if _, err := l.Outcome(l.Raise(9)); !errors.Is(err, colgen.ErrFalseBound) {
		t.Errorf("a bound above the cost gives %v", err)
	}
}

func TestSideVariablesArePaidForAndAnAcceptableSolutionBecomesCurrent(t *testing.T) {
	side := spp.Side{Rows: []spp.SideRow{{Upper: 1}}, Variables: []spp.SideVariable{{Cost: 0.7, Limit: 9, Entries: []spp.Entry{{Value: -1}}}}}
	l := NewGenerated(colgen.Model{Tasks: 1, Side: side}, 0, 0, 4, func(Incumbent, []spp.Column) error { return nil })
	for _, c := range [][2]float64{{5, 3}, {1, -1}, {7, 0}, {9, 0}} {
		testkit.NoError(t, l.Offer(t.Context(), []spp.Column{{Cost: c[0], Tasks: []int32{0}, Side: []spp.Entry{{Value: c[1]}}}}, StepDive))
	}
	walked := l.Current().Cost
	if l.Best().Cost != 6.4 || l.Size() != 6.4 || l.Step() != 0 || walked != 7 || len(l.Incumbents()) != 1 || l.Enough() != l.Ceiling() {
		t.Errorf("the best costs %v, and the current one %v", l.Best().Cost, walked)
	}
}
