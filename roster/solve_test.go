package roster

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp"
)

const smallWeek = `format: partita-week/1
days:
  - weekdays: [mon, tue, wed, thu, fri]
    duties:
      - {id: early, type: straight, sign_on: "5:00", sign_off: "13:30", work: 450, paid: 480}
      - {id: late, type: straight, sign_on: "15:00", sign_off: "24:10", work: 500, paid: 510.5}
  - weekdays: [sat, sun]
    duties: [{id: short, type: tripper, sign_on: "8:00", sign_off: "12:00", work: 240, paid: 240}]
roster:
  min_rest: "10:00"
  start_change_minute: 0.25
  line_types:
    - {name: five-day, days: 5, off_together: 2, max_work: "42:00", guarantee: "40:00", cost: 900}
    - {name: part-time, min_days: 1, days: 3, duty_types: [tripper], cost: 260}
`

func ExampleSolve() {
	week, err := ReadWeek(strings.NewReader(smallWeek))
	if err != nil {
		log.Fatal(err)
	}
	solution, err := Solve(context.Background(), week, Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(solution.Status, solution.Roster.Cost)
	for _, line := range solution.Roster.Lines {
		fmt.Println(line.ID, line.Type, line.Duties.ByWeekday())
	}
	// Output:
	// optimal 7492.5
	// L1 five-day [early early early early early  ]
	// L2 five-day [late late late late late  ]
	// L3 part-time [     short short]
}

// changed returns the small week with some text replaced.
func changed(t *testing.T, pairs ...string) *Week {
	t.Helper()
	return testkit.Must(ReadWeek(strings.NewReader(strings.NewReplacer(pairs...).Replace(smallWeek))))(t)
}

func sometimes[T any](random *rand.Rand, value T) *T {
	if random.IntN(4) > 0 {
		return nil
	}
	return &value
}

func randomWeek(random *rand.Rand) *Week {
	minutes := func(least, most int) vcsp.Minutes { return vcsp.Minutes(least + random.IntN(most-least+1)) }
	w := &Week{Rules: Rules{MinRest: testkit.Pick[vcsp.Minutes](random, 0, 480, 720), StartChangeMinute: testkit.Pick(random, 0, 0.25, 1.0/3)}}
	if random.IntN(3) > 0 {
		w.Rules.OpenDuty = new(testkit.Pick(random, 0.0, 600, 5000))
	}
	depots := testkit.Pick(random, []string{""}, []string{""}, []string{"north", "south"})
	for weekday := range Weekday(daysInWeek) {
		day := Day{Weekdays: []Weekday{weekday}, Duties: []Duty{}}
		for k := range testkit.Pick(random, 0, 1, 1, 1, 2, 2) {
			on, work := minutes(-5, 1000), minutes(120, 600)
			day.Duties = append(day.Duties, Duty{
				ID: fmt.Sprint("D", k), Type: testkit.Pick(random, "straight", "straight", "tripper"), Depot: testkit.Pick(random, depots...),
				SignOn: on, SignOff: on + work + minutes(0, 200), Work: work, Paid: PaidMinutes(work) + PaidMinutes(random.IntN(100))/2,
			})
		}
		w.Days = append(w.Days, day)
	}
	for k := range 1 + random.IntN(3) {
		t := LineType{Name: fmt.Sprint("T", k), Days: 1 + random.IntN(daysInWeek), Cost: testkit.Pick(random, 0.0, 260, 900)}
		if random.IntN(3) > 0 {
			t.MinDays = new(1 + random.IntN(min(t.Days, 2)))
		}
		t.OffTogether, t.Guarantee = random.IntN(min(daysInWeek-t.minDays(), 3)+1), minutes(0, 450*t.Days)
		t.MinWork, t.MaxStartChange = testkit.Pick(random, 0, 0, minutes(0, 300*t.minDays())), sometimes(random, minutes(0, 600))
		t.MaxWork, t.MaxCount = sometimes(random, t.MinWork+minutes(200, 400*t.Days)), sometimes(random, 1+random.IntN(3))
		t.MinCount, t.MinShare, t.MaxShare = random.IntN(8)/7, testkit.Pick(random, 0, 0, 0, 0, 0.25), sometimes(random, 0.5)
		if random.IntN(5) == 0 {
			t.DutyTypes = []string{"straight"}
		}
		w.Rules.LineTypes = append(w.Rules.LineTypes, t)
	}
	return w
}

// everyLine lists those that the verifier passes.
func everyLine(w *Week) (legal []TimedLine) {
	v := newVerifier(w)
	var ids [daysInWeek]string
	var choose func(day Weekday)
	choose = func(day Weekday) {
		if day < daysInWeek {
			for _, duty := range append([]Duty{{}}, w.On(day)...) {
				ids[day] = duty.ID
				choose(day + 1)
			}
			return
		}
		for _, t := range w.Rules.LineTypes {
			line := Line{Type: t.Name, Duties: Duties{ids[0], ids[1], ids[2], ids[3], ids[4], ids[5], ids[6]}}
			v.Violations, v.Lines = nil, nil
			v.checkLine(line)
			if v.Violations == nil {
				legal = append(legal, v.Lines[0])
			}
		}
	}
	choose(0)
	return legal
}

// cheapestRoster does dynamic programming over the duties that are placed and the count of each type.
func cheapestRoster(w *Week) float64 {
	type state struct {
		placed uint
		counts [3]int
	}
	var duties []*Duty
	for _, day := range w.Days {
		for k := range day.Duties {
			duties = append(duties, &day.Duties[k])
		}
	}
	legal := everyLine(w)
	sets := make([]uint, len(legal))
	for k, line := range legal {
		for _, duty := range line.Duties {
			if duty != nil {
				sets[k] |= 1 << slices.Index(duties, duty)
			}
		}
	}
	known := make(map[state]float64)
	var rest func(state) float64
	rest = func(s state) float64 {
		first := bits.TrailingZeros(^s.placed)
		if cost, ok := known[s]; ok {
			return cost
		} else if first == len(duties) {
			return costOfCounts(w, s.counts[:])
		}
		best := math.Inf(1)
		if w.Rules.OpenDuty != nil {
			best = *w.Rules.OpenDuty + float64(duties[first].Paid) + rest(state{s.placed | 1<<first, s.counts})
		}
		for k, line := range legal {
			if sets[k]>>first&1 != 0 && sets[k]&s.placed == 0 {
				next := state{s.placed | sets[k], s.counts}
				next.counts[line.Type[1]-'0']++
				best = min(best, line.Cost+rest(next))
			}
		}
		known[s] = best
		return best
	}
	return rest(state{})
}

func costOfCounts(w *Week, counts []int) float64 {
	all := float64(counts[0] + counts[1] + counts[2])
	for k, t := range w.Rules.LineTypes {
		count := counts[k]
		if count < t.MinCount || t.MaxCount != nil && count > *t.MaxCount ||
			float64(count) < t.MinShare*all || t.MaxShare != nil && float64(count) > *t.MaxShare*all {
			return math.Inf(1)
		}
	}
	return 0
}

func TestSolveEqualsEnumeration(t *testing.T) {
	testkit.Seeded(t, 100, func(t *testing.T, random *rand.Rand) {
		w := randomWeek(random)
		optimum := cheapestRoster(w)
		got := testkit.Must(Solve(t.Context(), w, Options{Threads: 1, OnIncumbent: func(incumbent integral.Incumbent, _ *Roster) {
			if !testkit.AtMost(incumbent.LowerBound, optimum) {
				t.Errorf("a bound of %v is above the optimum, %v", incumbent.LowerBound, optimum)
			}
		}}))(t)
		switch {
		case math.IsInf(optimum, 1):
			if got.Status != spp.Infeasible || got.Fault == "" {
				t.Errorf("there is no roster, but the solution is %+v", got)
			}
		case got.Status != spp.Optimal || !testkit.Near(got.Roster.Cost, optimum) || !testkit.AtMost(got.LowerBound, optimum):
			t.Errorf("the optimum is %v, and the solution %+v with %+v", optimum, got, got.Roster)
		case testkit.Must(Verify(w, got.Roster))(t).Violations != nil:
			t.Errorf("%+v is not legal", got.Roster)
		}
	})
}

func TestAStartNeverCostsARosterOrATrueBound(t *testing.T) {
	testkit.Seeded(t, 40, func(t *testing.T, random *rand.Rand) {
		w := randomWeek(random)
		start := testkit.Must(Solve(t.Context(), w, Options{Threads: 1}))(t).Roster
		day := &w.Days[random.IntN(daysInWeek)]
		day.Duties = append(day.Duties[min(random.IntN(2), len(day.Duties)):], Duty{
			ID: "new", Type: "straight", SignOn: 400, SignOff: 800, Work: 400, Paid: 400, Depot: append(w.depots(), "")[0],
		})
		optimum, improve := cheapestRoster(w), random.IntN(3) == 0
		got := testkit.Must(Solve(t.Context(), w, Options{Start: start, Improve: improve, Threads: 1}))(t)
		if (got.Roster == nil) != math.IsInf(optimum, 1) || got.Roster != nil && !testkit.AtMost(got.LowerBound, optimum) {
			t.Fatalf("the optimum is %v, and the solution %+v", optimum, got)
		}
		if got.Roster != nil && (improve || got.Status == spp.Optimal) && !testkit.Near(got.Roster.Cost, optimum) {
			t.Errorf("the optimum is %v, and the solution %+v costs %v", optimum, got, got.Roster.Cost)
		}
	})
}

func TestAChangedWeekKeepsItsOtherLinesAndTheirIDs(t *testing.T) {
	start := testkit.Must(Solve(t.Context(), changed(t), Options{}))(t).Roster
	start.Lines[0].ID = "mine"
	got := testkit.Must(Solve(t.Context(), changed(t, "id: late", "id: later"), Options{Start: start}))(t)
	if got.Kept != 3 || !slices.Contains(got.Roster.Lines, start.Lines[0]) || !slices.Contains(got.Roster.Lines, start.Lines[2]) {
		t.Errorf("%d are kept in %v", got.Kept, got.Roster.Lines)
	}
}

func TestAWeekWithNoRosterNamesItsFault(t *testing.T) {
	for want, week := range map[string]*Week{
		`duty late on mon; one would without duty_types of the line type "part-time", or without max_work`: changed(t, "work: 500", "work: 2600"),
		`max_count of the line type "five-day" stands in the way`:                                          changed(t, "cost: 900", "cost: 900, max_count: 1"),
		`max_share of the line type "part-time"`:                                                           changed(t, "cost: 260", "cost: 260, max_share: 0.1"),
		"with open_duty a roster was found":                                                                changed(t, "cost: 900", "cost: 900, max_count: 0", "cost: 260", "max_count: 0"),
	} {
		if got := testkit.Must(Solve(t.Context(), week, Options{}))(t); got.Status != spp.Infeasible || !strings.Contains(got.Fault, want) {
			t.Errorf("it is %s: %q, want %q", got.Status, got.Fault, want)
		}
	}
}

func TestReferenceWeeksReachTheirOptima(t *testing.T) {
	rows := strings.Fields(string(testkit.Must(os.ReadFile(testkit.Shared(t, "data/weeks/reference.csv")))(t)))
	for _, row := range rows[1:] {
		name, optimum, _ := strings.Cut(row, ",")
		got := testkit.Must(Solve(t.Context(), testkit.ReadShared(t, "data/weeks/"+name, ReadWeek), Options{}))(t)
		if got.Status != spp.Optimal || fmt.Sprintf("%.1f", got.Roster.Cost) != optimum {
			t.Errorf("%s is %s at %v, want %s", name, got.Status, got.Roster.Cost, optimum)
		}
	}
}

func TestTheThreadCountChangesNothing(t *testing.T) {
	w, random := changed(t, "roster:", "roster:\n  open_duty: 600"), rand.New(rand.NewPCG(1, 1))
	for k := range 12 {
		on, work := vcsp.Minutes(240+random.IntN(700)), vcsp.Minutes(400+random.IntN(130))
		day := &w.Days[k%3/2]
		day.Duties = append(day.Duties, Duty{ID: fmt.Sprint(k), SignOn: on, SignOff: on + work, Work: work, Paid: PaidMinutes(work)})
	}
	one := testkit.Must(Solve(t.Context(), w, Options{Gap: 0.03, Threads: 1}))(t)
	if four := testkit.Must(Solve(t.Context(), w, Options{Gap: 0.03, Threads: 4}))(t); !reflect.DeepEqual(one, four) {
		t.Errorf("one thread gives %+v, and four %+v", one.Roster, four.Roster)
	}
}

func TestACancelledSolveReturnsItsBest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	w := changed(t)
	got := testkit.Must(Solve(ctx, w, Options{OnIncumbent: func(integral.Incumbent, *Roster) { cancel() }}))(t)
	if testkit.Must(Verify(w, got.Roster))(t).Violations != nil {
		t.Errorf("%+v is not legal", got.Roster)
	}
}
