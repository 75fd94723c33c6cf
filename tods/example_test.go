package tods_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/partita-solver/partita/gtfs"
	"github.com/partita-solver/partita/roster"
	"github.com/partita-solver/partita/tods"
	"github.com/partita-solver/partita/vcsp"
	"github.com/partita-solver/partita/vcsp/agreements"
	"github.com/partita-solver/partita/vcsp/report"
)

// A season is carried over: its duties are published as TODS, read back for a timetable whose trips have new ids and
// leave two minutes later, kept as far as they are legal, and drawn.
func Example() {
	ctx, feed := context.Background(), os.DirFS("../examples/feed")
	agreement := must(agreements.Load("european"))
	day := func() *vcsp.Instance {
		date := must(gtfs.ParseDate("2025-03-04"))
		in := must(gtfs.Import(ctx, feed, gtfs.Options{Date: date})).Instance
		must(in.LayOver(agreement.Overlay("european")))
		return in
	}
	winter, summer := day(), day()
	old := must(vcsp.Solve(ctx, winter, vcsp.SolveOptions{Gap: 0.1})).Schedule
	tables, _, err := gtfs.ExportTODS(ctx, feed, gtfs.Plan{Instance: winter, Schedule: old}, gtfs.Period{})
	if err != nil {
		log.Fatal(err)
	}
	folder := fstest.MapFS{}
	for _, table := range tables {
		var text bytes.Buffer
		must(0, table.Write(&text))
		folder[table.Name] = &fstest.MapFile{Data: text.Bytes()}
	}

	for k, trip := range summer.Trips {
		summer.Trips[k].ID = fmt.Sprint("summer-", k)
		for n := range trip.Stops {
			trip.Stops[n].Time += 2
		}
	}
	start := must(tods.Read(folder, summer, tods.Options{Earlier: true})).Schedule
	solution := must(vcsp.Solve(ctx, summer, vcsp.SolveOptions{Start: start, ChangeCost: 1000, Gap: 0.1}))
	fmt.Println("duties with their old work:", len(solution.Changes.Retimed) == len(old.Duties))

	var page bytes.Buffer
	must(0, report.Write(&page, must(report.NewPlan("summer", summer, solution.Schedule))))
	fmt.Println(page.String()[:15])

	weekdays := []roster.Weekday{0, 1, 2, 3, 4} // Monday to Friday
	duties := must(roster.DutiesOf(summer, solution.Schedule))
	anyDays := roster.LineType{Name: "any", MinDays: new(1), Days: 5, Cost: 900}
	rules := roster.Rules{MinRest: 11 * 60, LineTypes: []roster.LineType{anyDays}}
	week := &roster.Week{Days: []roster.Day{{Weekdays: weekdays, Duties: duties}}, Rules: rules}
	lines := must(roster.Solve(ctx, week, roster.Options{Gap: 0.01})).Roster.Lines
	fmt.Println("a line for each duty:", len(lines) == len(old.Duties))
	// Output:
	// duties with their old work: true
	// <!DOCTYPE html>
	// a line for each duty: true
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func TestTheManualShowsThisProgram(t *testing.T) {
	program, isCode := string(must(os.ReadFile("example_test.go"))), false
	for line := range strings.Lines(string(must(os.ReadFile("../docs/library.md")))) {
		if strings.HasPrefix(line, "```") {
			isCode = !isCode
		} else if isCode && !strings.Contains(program, line) {
			t.Errorf("the program lacks the line %q", line)
		}
	}
}
