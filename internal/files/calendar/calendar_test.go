package calendar

import (
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/testkit"
)

func TestASupplementRulesOutOnlyWhatItKnows(t *testing.T) {
	const exceptions = "service_id,date,exception_type\nholiday,20260101,2\nextra,20260304,1\nwinter,20260303,2"
	const periods = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n" +
		"winter,1,1,1,1,1,0,0,20260101,20260331\nspring,1,1,1,1,1,0,0,20260301,20260531"
	c := make(Calendar)
	testkit.NoError(t, table.Read(strings.NewReader(periods), PeriodColumns, c.AddPeriod))
	testkit.NoError(t, table.Read(strings.NewReader(exceptions), ExceptionColumns, c.AddException))
	date := testkit.Must(ParseDate("2026-03-03"))(t)
	for id, want := range map[string]bool{"holiday": false, "unknown": false, "spring": false, "extra": true, "winter": true} {
		if c[id].RulesOut(date) != want || c[id].RunsOn(date) != (id == "spring") {
			t.Errorf("%s: ruled out %v, runs %v", id, c[id].RulesOut(date), c[id].RunsOn(date))
		}
	}
}
