package report

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/partita-solver/partita/gtfs"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/roster"
	"github.com/partita-solver/partita/vcsp"
)

func feedPlan(t *testing.T) Plan {
	t.Helper()
	feed := os.DirFS("../../examples/feed")
	in := testkit.Must(gtfs.Import(t.Context(), feed, gtfs.Options{Date: time.Date(2025, 3, 4, 0, 0, 0, 0, time.UTC), Depots: []string{"College"}}))(t).Instance
	schedule := testkit.Must(vcsp.Solve(t.Context(), in, vcsp.SolveOptions{Gap: 0.1, Planning: vcsp.KeepBlocks}))(t).Schedule
	plan := testkit.Must(NewPlan("day", in, schedule))(t)
	plan.Details = testkit.Must(gtfs.ReadDetails(t.Context(), feed, in))(t)[0]
	return plan
}

func TestASheetSaysWhatADriverNeeds(t *testing.T) {
	plan := feedPlan(t)
	var all strings.Builder
	reliefs := make(map[[3]string]int)
	for _, s := range sheets(plan, 0, plan.kindOfDay()) {
		testkit.NoError(t, pages.ExecuteTemplate(&all, "sheet", s))
		for _, row := range s.Rows {
			if row.Relieves != "" {
				reliefs[[3]string{row.Relieves, s.Title, row.Start}]++
			}
			if row.RelievedBy != "" {
				reliefs[[3]string{s.Title, row.RelievedBy, row.End}]++
			}
		}
	}
	for _, want := range []string{"Monday to Friday", "line 1: Hospital via Market", "<b>6:20</b> Market", "pull-out, 3.9 km", "km empty", "Relieved by duty"} {
		if !strings.Contains(all.String(), want) {
			t.Errorf("no sheet has %q", want)
		}
	}
	for relief, sheets := range reliefs {
		if sheets != 2 {
			t.Errorf("the relief %v is on %d sheets", relief, sheets)
		}
	}
	if slices.ContainsFunc(plan.Instance.Trips, func(trip vcsp.Trip) bool { return strings.Contains(all.String(), trip.ID) }) {
		t.Error("a sheet has the id of a trip")
	}
}

func smallSignUp(t *testing.T) SignUp {
	t.Helper()
	plan := feedPlan(t)
	plan.Details.Trips["1-0600"] = gtfs.TripDetails{Headsign: hostile, Timepoints: []vcsp.Stop{{At: hostile, Time: 370}}}
	week := &roster.Week{Name: hostile, Days: []roster.Day{
		{Weekdays: []roster.Weekday{0, 1, 2, 3, 4}, Duties: testkit.Must(roster.DutiesOf(plan.Instance, plan.Schedule))(t)},
		{Weekdays: []roster.Weekday{6}, Duties: []roster.Duty{{ID: "=1+1", Type: hostile, SignOn: -5, SignOff: 300, Work: 5000, Paid: 300}}},
	}}
	week.Rules = roster.Rules{OpenDuty: new(5000.0), LineTypes: []roster.LineType{{Name: "@" + hostile, Days: 5, MaxWork: new(vcsp.Minutes(3000))}}}
	s := SignUp{Week: week, Plans: []Plan{plan, {}}, Roster: testkit.Must(roster.Solve(t.Context(), week, roster.Options{Gap: 0.1}))(t).Roster}
	s.Verification = testkit.Must(roster.Verify(week, s.Roster))(t)
	return s
}

func TestAWeeksTablesHoldNoFormula(t *testing.T) {
	s := smallSignUp(t)
	tables := s.Tables()
	if len(tables[0].Rows) != 1+len(s.Lines) || len(tables[1].Rows) != 2+5*len(s.Plans[0].Duties) {
		t.Errorf("the tables are %v", tables)
	}
	for _, cell := range slices.Concat(slices.Concat(tables[0].Rows, tables[1].Rows)...) {
		if strings.IndexAny(cell, "=+-@") == 0 {
			t.Errorf("a cell is %q", cell)
		}
	}
}

func TestTheBidSheetHasARowForEachLineAndPrints(t *testing.T) {
	ctx, s, path := browser(t), smallSignUp(t), filepath.Join(t.TempDir(), "week.html")
	testkit.NoError(t, textfile.Write(path, s.Write))
	testkit.NoError(t, chromedp.Do(ctx, chromedp.Navigate("file://"+path)))
	text := func(script string) string {
		return testkit.Must(chromedp.Run(ctx, chromedp.Evaluate[string](script)))(t)
	}
	rows := strings.Split(text(`[...document.querySelectorAll(".bid-sheet tbody tr")].map(r => [...r.cells].map(c => c.textContent).join("|")).join("\n")`), "\n")
	for k, line := range s.Lines {
		monday := line.Duties[0]
		if want := line.ID + "|" + line.Type + "|" + monday.ID + " " + monday.Type + monday.SignOn.Clock() + "–"; !strings.HasPrefix(rows[k], want) ||
			!strings.HasSuffix(rows[k], "|off|off|"+line.Work.Clock()+"|"+hoursOf(line.Paid)+"|") {
			t.Errorf("the row of %+v is %s", line, rows[k])
		}
	}
	const faults = `[document.scripts.length, [...document.links].filter(a => document.querySelector(a.hash + " h3").firstChild.data.trim() != a.text).length,
		document.body.textContent.includes("=1+1")].join(" ")`
	if got := text(faults); got != "0 0 true" {
		t.Errorf("scripts, wrong links, and whether the open duty shows: %s", got)
	}
	pdf := testkit.Must(chromedp.Run(ctx, chromedp.PrintToPDF(chromedp.PDFPreferCSSPageSize())))(t)
	if pages := len(regexp.MustCompile(`/Type /Page\b`).FindAll(pdf, -1)); pages != 2+len(s.Plans[0].Duties) {
		t.Errorf("the totals, the bid sheet and %d duties print on %d pages", len(s.Plans[0].Duties), pages)
	}
}
