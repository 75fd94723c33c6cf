package report

import (
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp"
)

// opened shows a page, which must fit the window and have no script of a user's, and returns its text.
func opened(t *testing.T, write func(io.Writer) error, figures int) string {
	t.Helper()
	ctx, path := browser(t), filepath.Join(t.TempDir(), "page.html")
	testkit.NoError(t, textfile.Write(path, write))
	testkit.NoError(t, chromedp.Do(ctx, chromedp.Navigate("file://"+path)))
	got := testkit.Must(chromedp.Run(ctx, chromedp.Evaluate[[3]int](`[
		[...document.querySelectorAll("figure svg")].filter(e => e.getBoundingClientRect().height > 40).length,
		[...document.scripts].filter(s => s.text.includes('"ran"')).length,
		Math.max(document.documentElement.scrollWidth - innerWidth, 0)]`)))(t)
	if got != [3]int{figures} {
		t.Errorf("the figures, the user's scripts and the overflow are %v", got)
	}
	return testkit.Must(chromedp.Run(ctx, chromedp.Evaluate[string]("document.body.innerText")))(t)
}

func TestTheRelaxationsPageDrawsItsCourseAndItsCosts(t *testing.T) {
	in := smallPlan(t).Instance
	r := testkit.Must(vcsp.Relax(t.Context(), in, vcsp.RelaxOptions{Options: colgen.Options{Method: colgen.DCA}}))(t)
	text := opened(t, func(w io.Writer) error { return WriteRelaxation(w, in, r) }, 5)
	for _, want := range []string{hostile, "=1+1", "marginal cost", "Degenerate variables", chart.Grouped(r.Value, 0)} {
		if !strings.Contains(text, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestAStudyShowsNamesAsText(t *testing.T) {
	drawn := chart.Ranges{Label: hostile, Rows: []chart.Range{{Name: hostile, Value: 2, Low: 1, High: 3}}}
	section := Section{
		hostile, []string{hostile}, []Figure{{hostile, hostile, drawn}}, []Table{{hostile, [][]string{{hostile}}}},
	}
	if text := opened(t, Study{hostile, []string{hostile}, []Section{section}}.Write, 1); strings.Count(text,
		hostile) < 8 {
		t.Errorf("the page reads %s", text)
	}
}

func TestTheTripsMarginalCostsAddUpToTheValue(t *testing.T) {
	in, total := smallPlan(t).Instance, 0.0
	r := testkit.Must(vcsp.Relax(t.Context(), in, vcsp.RelaxOptions{}))(t)
	for _, trip := range priceTrips(in, r.Duals) {
		total += trip.cost
	}
	if !testkit.Near(total, r.Value) {
		t.Errorf("they add up to %v, want %v", total, r.Value)
	}
}
