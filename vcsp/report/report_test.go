package report

import (
	"bytes"
	"context"
	"html"
	"io"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp"
	"github.com/partita-solver/partita/vcsp/agreements"
)

const hostile = `<script>console.error("ran")</script>`

func smallPlan(t *testing.T) Plan {
	t.Helper()
	in := testkit.Must(vcsp.Generate(12, 2, 1))(t)
	in.Name, in.Trips[0].ID, in.Trips[1].Line, in.Places = hostile, "=1+1", hostile, []vcsp.Place{{ID: in.Depot, Name: hostile}}
	schedule := testkit.Must(vcsp.Solve(t.Context(), in, vcsp.SolveOptions{}))(t).Schedule
	schedule.Duties[0].ID = `"]` + hostile
	return testkit.Must(NewPlan(hostile, in, schedule))(t)
}

func TestTablesHoldEachTripAsText(t *testing.T) {
	plan := smallPlan(t)
	tables := Tables(plan)
	if len(tables[0].Rows) != 1+len(plan.Duties) {
		t.Errorf("%d rows for %d duties", len(tables[0].Rows), len(plan.Duties))
	}
	for _, table := range tables[1:] {
		for _, trip := range plan.Instance.Trips {
			if !slices.Contains(slices.Concat(table.Rows...), strings.Replace(trip.ID, "=", "'=", 1)) {
				t.Errorf("%s lacks trip %s", table.Name, trip.ID)
			}
		}
	}
}

func browser(t *testing.T) context.Context {
	t.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil || testing.Short() {
		t.Skip("this needs Chromium; make test-browser installs it")
	}
	opts := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1400, 2000),
		chromedp.WSURLReadTimeout(time.Minute), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	ctx, stop := chromedp.NewExecAllocator(t.Context(), opts...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	return ctx
}

func TestThePageWorksOfflineAndLightsADuty(t *testing.T) {
	ctx, plan, path := browser(t), smallPlan(t), filepath.Join(t.TempDir(), "report.html")
	testkit.NoError(t, textfile.Write(path, func(w io.Writer) error { return Write(w, plan, plan) }))
	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	const state = `[[...document.querySelectorAll(".gantt")].map(g => g.querySelector(".lit") ? "lit" : "dark"),
		[...new Set([...document.querySelectorAll(".lit")].map(e => e.dataset.duty))], tip.hidden ? "no tip" : tip.textContent.slice(0, 7)].join(" ")`
	after := func(steps ...chromedp.Action[chromedp.Void]) string {
		testkit.NoError(t, chromedp.Do(ctx, steps...))
		return testkit.Must(chromedp.Run(ctx, chromedp.Evaluate[string](state)))(t)
	}
	after(chromedp.Navigate("file://" + path))
	centre := testkit.Must(chromedp.Run(ctx, chromedp.Evaluate[[]float64](
		`(r => [r.x + r.width / 2, r.y + r.height / 2])(document.querySelector('.trip[data-duty="p1-d2"]').getBoundingClientRect())`)))(t)
	pointed := after(chromedp.MouseEvent(chromedp.MouseMoved, centre[0], centre[1]))
	held := after(chromedp.MouseClickXY(centre[0], centre[1]), chromedp.MouseEvent(chromedp.MouseMoved, 1, 1))
	released := after(chromedp.MouseClickXY(1, 1))
	if pointed != "lit,dark,lit,dark p1-d2 Duty D2" || held != "lit,dark,lit,dark p1-d2 no tip" || released != "dark,dark,dark,dark  no tip" {
		t.Errorf("pointed: %s; held: %s; released: %s", pointed, held, released)
	}

	// A message and a request of our own mark the end of each stream.
	testkit.Must(chromedp.Run(ctx, chromedp.Evaluate[string](`console.log("end"); new Image().src = "end"`)))(t)
	for message, err := range messages {
		if err != nil || message.Text != "end" {
			t.Fatalf("the console has %v (%v)", message, err)
		}
		break
	}
	for request, err := range requests {
		testkit.NoError(t, err)
		if url := request.Request.URL; strings.HasSuffix(url, "/end") {
			break
		} else if url != "file://"+path && url != "data:," {
			t.Errorf("the page asks for %s", url)
		}
	}
}

func paidPlan(t *testing.T, rules string) Plan {
	t.Helper()
	in, agreement := testkit.Must(vcsp.Generate(24, 2, 1))(t), testkit.Must(agreements.Load(rules))(t)
	in.Rules, in.Costs = *agreement.Rules, *agreement.Costs
	schedule := testkit.Must(vcsp.Solve(t.Context(), in, vcsp.SolveOptions{Gap: 0.2}))(t).Schedule
	return testkit.Must(NewPlan("paid", in, schedule))(t)
}

func TestThePartsOfPayAddUp(t *testing.T) {
	for _, duty := range slices.Concat(paidPlan(t, "european").Duties, paidPlan(t, "californian").Duties) {
		sum := 0.0
		for _, part := range payParts[:len(payParts)-1] {
			if sum += part.minutes(duty); part.minutes(duty) < 0 {
				t.Errorf("%s of duty %s is negative", part.label, duty.ID)
			}
		}
		if !testkit.Near(sum, duty.Paid.Total()) {
			t.Errorf("the parts of duty %s add up to %v, and it is paid %v", duty.ID, sum, duty.Paid.Total())
		}
	}
}

func TestThePageShowsMealsAndPrintsEachSheetOnOnePage(t *testing.T) {
	ctx, plan, path := browser(t), paidPlan(t, "european"), filepath.Join(t.TempDir(), "report.html")
	meals := 0
	for _, duty := range plan.Duties {
		meals += len(slices.DeleteFunc(slices.Clone(duty.Breaks), func(b vcsp.Break) bool { return !b.Meal }))
	}
	// A shuttle's duty has a hundred lines.
	long := &plan.Duties[0].Activities
	trip := (*long)[slices.IndexFunc(*long, func(a vcsp.Activity) bool { return a.Kind == vcsp.InService })]
	*long = append(*long, slices.Repeat([]vcsp.Activity{trip}, 100)...)
	testkit.NoError(t, textfile.Write(path, func(w io.Writer) error { return Write(w, plan) }))
	testkit.NoError(t, chromedp.Do(ctx, chromedp.Navigate("file://"+path)))
	count := func(script string) int { return testkit.Must(chromedp.Run(ctx, chromedp.Evaluate[int](script)))(t) }
	if drawn := count(`[...[...document.querySelectorAll(".gantt")][1].querySelectorAll(".meal")].filter(e => e.offsetWidth > 0).length`); drawn != meals || meals == 0 {
		t.Errorf("%d of %d meals are drawn", drawn, meals)
	}
	pages := func() int {
		pdf := testkit.Must(chromedp.Run(ctx, chromedp.PrintToPDF(chromedp.PDFPreferCSSPageSize())))(t)
		return len(regexp.MustCompile(`/Type /Page\b`).FindAll(pdf, -1))
	}
	all := pages()
	count(`document.querySelector(".sheets").remove(), 0`)
	if sheets := all - pages(); sheets != len(plan.Duties) {
		t.Errorf("%d duties print on %d pages", len(plan.Duties), sheets)
	}
}

func TestAnyDamagedScheduleIsDrawnWithItsFaults(t *testing.T) {
	legal := smallPlan(t)
	var stored bytes.Buffer
	testkit.NoError(t, legal.Schedule.WriteJSON(&stored))
	testkit.Seeded(t, 12, func(t *testing.T, random *rand.Rand) {
		s := testkit.Must(vcsp.ReadSchedule(bytes.NewReader(stored.Bytes())))(t)
		duty, other := &s.Duties[1], &s.Duties[2+random.IntN(len(s.Duties)-2)]
		switch random.IntN(6) {
		case 0:
			s.Buses = s.Buses[1:]
		case 1:
			duty.Pieces = slices.Concat(other.Pieces, duty.Pieces, other.Pieces)
		case 2:
			duty.Pieces[0].Moves[0].Trip = hostile
		case 3:
			slices.Reverse(duty.Pieces[0].Moves)
		case 4:
			duty.ID, duty.Type = other.ID, hostile
		case 5:
			duty.Pieces = nil
		}
		plan, page := testkit.Must(NewPlan("damaged", legal.Instance, s))(t), &strings.Builder{}
		plan.Earlier = legal.Schedule
		testkit.NoError(t, Write(page, plan, legal))
		if !strings.Contains(page.String(), html.EscapeString(plan.Violations[0].Message)) || strings.Contains(page.String(), hostile) {
			t.Errorf("the page lacks %v, or has a user's markup", plan.Violations[0])
		}
	})
}
