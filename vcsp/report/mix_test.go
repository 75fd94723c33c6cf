package report

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

func TestTheMixCountsWhatTheScheduleHolds(t *testing.T) {
	p := paidPlan(t, "californian")
	want, busOf := mixRow{Name: "All duties", Share: "100.0%", Duties: len(p.Schedule.Duties)}, make(map[string]string)
	for _, bus := range p.Schedule.Buses {
		want.MidDayPullIns += len(bus.Blocks) - 1
		for _, trip := range slices.Concat(bus.Blocks...) {
			busOf[trip] = bus.ID
		}
	}
	for k, duty := range p.Schedule.Duties {
		want.Pieces, want.LineChanges = want.Pieces+len(duty.Pieces), want.LineChanges+p.Duties[k].LineChanges
		if busOf[duty.Pieces[0].Moves[0].Trip] != busOf[duty.Pieces[len(duty.Pieces)-1].Moves[0].Trip] {
			want.BusChanges++ // no duty has three pieces
		}
	}
	rows := mixRows(p)
	all := rows[len(rows)-1]
	want.Lengths = all.Lengths
	if !reflect.DeepEqual(all, want) || rows[0].Duties+rows[1].Duties != rows[3].Duties {
		t.Errorf("the rows are %+v, and the last should be %+v", rows, want)
	}
	var page strings.Builder
	testkit.NoError(t, Write(&page, p, p))
	for _, text := range []string{"straight &#43; tripper", "at least 60%", "mean spread at most 10:30"} {
		if strings.Count(page.String(), text) != 2 {
			t.Errorf("a comparison does not show %q for both schedules", text)
		}
	}
}
