package roster

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp"
)

func largeWeek(duties int, depots ...string) *Week {
	random := rand.New(rand.NewPCG(1, 0))
	day := func(count int, weekdays ...Weekday) Day {
		d := Day{Weekdays: weekdays}
		for k := range count {
			on := vcsp.Minutes(300 + random.IntN(600))
			d.Duties = append(d.Duties, Duty{ID: fmt.Sprint("D", k), SignOn: on, SignOff: on + 480, Work: 450, Paid: 480, Depot: depots[k%len(depots)]})
		}
		return d
	}
	return &Week{Days: []Day{day(duties, 0, 1, 2, 3, 4), day(duties/2+1, 5, 6)}, Rules: Rules{MinRest: 600, LineTypes: []LineType{
		{Name: "five", Days: 5, Cost: 900}, {Name: "four", Days: 4, Cost: 900, MaxShare: new(0.2)},
	}}}
}

func TestAStoppedSearchLeavesDutiesOpenIfItMay(t *testing.T) {
	week := largeWeek(50, "")
	week.Rules.OpenDuty = new(600.0)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	got := testkit.Must(Solve(ctx, week, Options{}))(t)
	if got.Status != spp.Interrupted || got.Roster == nil || testkit.Must(Verify(week, got.Roster))(t).Violations != nil {
		t.Errorf("the solution is %+v", got)
	}
}

func TestALargeWeekHasARosterBeforeItsRelaxation(t *testing.T) {
	week := largeWeek(701, "north", "south")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	mostRows := 0
	got := testkit.Must(Solve(ctx, week, Options{
		Progress:    func(p integral.Progress) { mostRows = max(mostRows, p.Rows) },
		OnIncumbent: func(integral.Incumbent, *Roster) { cancel() },
	}))(t)
	if got.Roster == nil || testkit.Must(Verify(week, got.Roster))(t).Violations != nil || mostRows > 1000 {
		t.Errorf("the status is %v, after a master of %d rows", got.Status, mostRows)
	}
}
