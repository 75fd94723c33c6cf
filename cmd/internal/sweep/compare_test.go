package sweep

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp"
)

// open takes a grid, and then the names and texts of other files.
func open(t *testing.T, grid string, files ...string) (*Sweep, error) {
	t.Helper()
	folder := t.TempDir()
	for files = append(files, "grid.yaml", grid); len(files) > 0; files = files[2:] {
		testkit.NoError(t, os.WriteFile(filepath.Join(folder, files[0]), []byte(files[1]), 0o600))
	}
	return Open(t.Context(), filepath.Join(folder, "grid.yaml"), folder)
}

const oneDay = "generate: [{trips: 14, segments: 2}]\n"

func TestASettingThatNoRunReadsIsRefused(t *testing.T) {
	for lines, name := range map[string]string{
		"lambda: [0.1, 0.5]":                                     "lambda",
		"classes_per_column: [4, 8]":                             "classes_per_column",
		"command: solve\ngamma: [2]":                             "gamma",
		"command: solve\nmethod: [standard]\ngrowth: [1.1, 1.5]": "growth",
		"method: [dca]\nmaster: [interior, simplex]":             "master",
		"command: solve\nsettings: {relax: {master: simplex}}":   "master",
	} {
		_, err := open(t, oneDay+lines)
		testkit.ErrorWith(t, err, "no run reads "+name)
	}
}

func TestRunsThatCannotDifferAreMadeOnce(t *testing.T) {
	s := testkit.Must(open(t, oneDay+"method: [standard, dca]\nlambda: [0.1, 0.5, 0.9]"))(t)
	if first, last := s.Label(s.Runs[0]), s.Label(s.Runs[len(s.Runs)-1]); len(s.Runs) != 4 ||
		first != "generated 14x2, method standard" || last != "generated 14x2, method dca, lambda 0.9" {
		t.Errorf("there are %d runs, from %s to %s", len(s.Runs), first, last)
	}
}

// If a run read a setting that it is said not to, the sweep would hide a difference.
func TestAnUnreadSettingChangesNothing(t *testing.T) {
	const odd = "settings:\n  gap: 0.01\n  relax: {lambda: 0.9, delta: 0.1, gamma: 2, smoothing: 0.2, first_partition: " +
		"blocks}\n" +
		"  solve: {classes_per_column: 2, growth: 3, partition_iterations: 2}\n"
	for _, command := range []string{"relax", "solve"} {
		s := &Sweep{folder: t.TempDir()}
		grid := oneDay + odd + "rules: [european]\nmethod: [standard, dca, multiphase]\nmaster: [interior, " +
			"simplex]\ncommand: " + command
		for _, run := range testkit.Must(s.readGrid(strings.NewReader(strings.Replace(grid, "14", "8", 1))))(t) {
			given, effective := s.perform(t.Context(), run), s.perform(t.Context(), run.effective())
			if given.Value == nil || *given.Value != *effective.Value || *given.Work != *effective.Work {
				t.Errorf("%s gives %+v, and its effective settings give %+v", run.describe(), given, effective)
			}
		}
	}
}

func TestARunThatWasSavedWithAnUnreadSettingStillOpens(t *testing.T) {
	const grid = oneDay + "lambda: [0.9]"
	s := testkit.Must(open(t, oneDay))(t)
	s.Runs = []Run{s.identified(testkit.Must(s.readGrid(strings.NewReader(grid)))(t)[0])}
	testkit.NoError(t, s.Execute(t.Context(), 0, 1, func(int, Outcome, bool) {}))
	testkit.NoError(t, os.WriteFile(s.gridPath, []byte(grid), 0o600))
	again := testkit.Must(Open(t.Context(), s.gridPath, s.folder))(t)
	if summary := testkit.Must(again.Collect(t.Context()))(t); summary.Runs != 1 || summary.Pending != 0 {
		t.Errorf("the sweep has %+v", summary)
	}
}

func TestABestIsNamedOnlyBeyondTheSpread(t *testing.T) {
	for _, c := range []struct {
		four, eight []float64
		want        string
	}{
		{[]float64{10, 11, 12}, []float64{20, 21, 22}, "classes_per_column 4"},
		{[]float64{30, 31, 32}, []float64{20, 21, 22}, "classes_per_column 8"},
		{[]float64{10, 11, 21}, []float64{20, 21, 22}, ""},
		{[]float64{10}, []float64{20}, ""},
	} {
		var outcomes []Outcome
		for k, works := range [][]float64{c.four, c.eight} {
			for seed, work := range works {
				run := Run{Command: "solve", Settings: usualRun.Settings}
				run.Settings.Seed, run.Settings.Solve.ClassesPerColumn = int64(seed), 4+4*k
				outcomes = append(outcomes, Outcome{Run: run, Status: spp.GapReached, ownValue: new(100.0), Work: &work})
			}
		}
		var got Summary
		if got.judge(rank(outcomes, laterSettings[2:3])); got.Best != c.want {
			t.Errorf("of %v and %v the best is %q", c.four, c.eight, got.Best)
		}
	}
}

func TestALooserAgreementIsNeverDearer(t *testing.T) {
	agreement := func(spread string) string {
		return "format: partita-rules/1\nrules:\n  max_layover: 60\n" +
			"  duty_types: [{name: day, pieces: 2, max_piece: 300, min_break: 15, max_break: 90, max_work: 480, max_spread: " +
			spread + "},\n" +
			"    {name: short, pieces: 1, max_piece: 300, max_work: 300, max_spread: 320}]"
	}
	s := testkit.Must(open(t, "generate: [{trips: 25, segments: 2}]\ncommand: solve\nrules: [tight.yaml, "+
		"loose.yaml]\ndays_per_year: [200]\nformat: partita-sweep/2",
		"tight.yaml", agreement("590"), "loose.yaml", agreement("600")))(t)
	s.Runs[1].Settings.Gap = 0.9 // it stops at its first schedule
	testkit.NoError(t, s.Execute(t.Context(), 0, 1, func(int, Outcome, bool) {}))
	s.Runs[1].Settings.Gap = s.Runs[0].Settings.Gap
	if tight, loose := s.saved(s.Runs[0]), s.saved(s.Runs[1]); !(orNaN(loose.Value) > orNaN(tight.Value)) {
		t.Fatalf("the loose run has no bad luck to make up for: %v against %v", loose, tight)
	}
	d := testkit.Must(s.Collect(t.Context()))(t).Differences[0]
	if d.Cost > 0 || orNaN(d.Least) > d.Cost || !(d.Cost <= orNaN(d.Most)) || d.DaysPerYear != 200 {
		t.Errorf("the difference is %+v", d)
	}
	kept := filepath.Join(s.folder, "schedules", s.Runs[1].ID+"-borrowed.json")
	in, schedule := testkit.Must(s.instance(t.Context(), s.Runs[1]))(t),
		testkit.Must(textfile.Read(kept, vcsp.ReadSchedule))(t)
	if verdict := testkit.Must(vcsp.Verify(in, schedule))(t); verdict.Violations != nil {
		t.Errorf("the borrowed schedule breaks %v", verdict.Violations)
	}
}
