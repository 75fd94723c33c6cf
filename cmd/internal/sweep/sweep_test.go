package sweep

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/testkit"
)

const smallGrid = "instances: ['=1+1<script>']\ngenerate: [{trips: 10, segments: 2}]\nseeds: [1, 2]\nmethod: [dca, standard]\n"

// opened puts a grid and its results in a folder with an awkward name.
func opened(t *testing.T) *Sweep {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "a'; b $(touch x)")
	testkit.NoError(t, os.Mkdir(folder, 0o755))
	testkit.NoError(t, os.WriteFile(filepath.Join(folder, "grid.yaml"), []byte(smallGrid), 0o600))
	return testkit.Must(Open(t.Context(), filepath.Join(folder, "grid.yaml"), folder))(t)
}

func values(s *Sweep) (outcomes []Outcome) {
	for _, run := range s.Runs {
		o := s.saved(run)
		o.Seconds, o.Error = Seconds{}, ""
		outcomes = append(outcomes, o)
	}
	return outcomes
}

func plain(t *testing.T) *Sweep {
	t.Helper()
	s := opened(t)
	testkit.NoError(t, s.Execute(t.Context(), 0, 1, func(int, Outcome, bool) {}))
	return s
}

func TestAResumedSweepEqualsAPlainOne(t *testing.T) {
	s, resumed := opened(t), 0
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := s.Execute(ctx, 0, 1, func(number int, _ Outcome, _ bool) {
		if number == 4 {
			cancel()
		}
	})
	if summary := testkit.Must(s.Collect(t.Context()))(t); !errors.Is(err, context.Canceled) || summary.Pending != 2 ||
		summary.Failed != 2 {
		t.Errorf("the stopped sweep has %+v, and the error %v", summary, err)
	}
	testkit.NoError(t, s.Execute(t.Context(), 0, 1, func(_ int, _ Outcome, saved bool) {
		if saved {
			resumed++
		}
	}))
	if resumed != 2 || !reflect.DeepEqual(values(s), values(plain(t))) {
		t.Errorf("%d runs were resumed, with %+v", resumed, values(s))
	}
}

func TestResultsAreWrittenWithNamesAsText(t *testing.T) {
	s := plain(t)
	summary := testkit.Must(s.Collect(t.Context()))(t)
	best := testkit.Must(textfile.Read(filepath.Join(s.folder, bestFile), config.Read))(t)
	rows, page := string(testkit.Must(os.ReadFile(summary.Files[1]))(t)), string(testkit.Must(os.ReadFile(summary.Files[2]))(t))
	if !strings.Contains(summary.Best, string(best.Relax.Method)) && summary.Best != "" ||
		strings.Count(rows, "\n'=1+1") != 2 || strings.Count(rows, ",optimal,") != 4 {
		t.Errorf("%+v, with the table\n%s", summary, rows)
	}
	if strings.Contains(page, "<script>") || !strings.Contains(page, "Which method is best?") {
		t.Error("the page has a script, or lacks a plot")
	}
}

func TestTheJobScriptPassesNamesWhole(t *testing.T) {
	s := opened(t)
	shell := exec.CommandContext(t.Context(), "sh", "-c", testkit.Must(s.jobScript("echo", 8))(t))
	shell.Dir, shell.Env = t.TempDir(), append(os.Environ(), "SLURM_ARRAY_TASK_ID=3")
	if got, want := string(testkit.Must(shell.Output())(t)), "sweep "+s.gridPath+" --output "+s.folder+" --share 3 --shares 8\n"; got != want {
		t.Errorf("the script runs %q, want %q", got, want)
	}
}

func TestASweepThroughSlurmEqualsAPlainOne(t *testing.T) {
	program := os.Getenv("PARTITA_SLURM_TEST")
	if program == "" {
		t.Skip("this needs a cluster; make test-slurm starts one")
	}
	s := opened(t)
	// The first submission is left behind while Slurm still holds it.
	early, cancel := context.WithTimeout(t.Context(), 2*time.Second)
	defer cancel()
	testkit.ErrorWith(t, s.Submit(early, program, 0, []string{"--begin=now+5"}, t.Output()), "deadline")
	var log strings.Builder
	if testkit.NoError(t, s.Submit(t.Context(), program, 0, nil, &log)); !strings.Contains(log.String(), "waiting") || strings.Contains(log.String(), "Submitted") {
		t.Errorf("the resumed sweep says %q", &log)
	}
	if got, want := values(s), values(plain(t)); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestAResumedSweepSubmitsNothingThatSlurmStillRuns(t *testing.T) {
	s, commands := opened(t), t.TempDir()
	testkit.NoError(t, os.MkdirAll(s.jobFolder(), 0o755))
	script := "#!/bin/sh\n[ -n \"$SQUEUE_USERS\" ] || printf '7 %s\\n' " + quoted(s.jobFolder())
	testkit.NoError(t, os.WriteFile(filepath.Join(commands, "squeue"), []byte(script), 0o755))
	t.Setenv("SQUEUE_USERS", "somebody-else")
	t.Setenv("PATH", commands) // with no sbatch, a submission would be another error
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := s.Submit(ctx, "partita", 0, nil, canceller(cancel)); !errors.Is(err, context.Canceled) || strings.Contains(err.Error(), "sbatch") {
		t.Errorf("got %v", err)
	}
}

// canceller is a log that stops the work at its first line.
type canceller context.CancelFunc

func (c canceller) Write(p []byte) (int, error) { c(); return len(p), nil }

func TestBadGridsAreNamed(t *testing.T) {
	for text, want := range map[string]string{"method: [dca]": "instances", smallGrid + "gamma: [0]": "gamma", smallGrid + "lamda: [1]": `"lambda"`} {
		_, err := new(Sweep).readGrid(strings.NewReader(text))
		testkit.ErrorWith(t, err, want)
	}
}

func TestASweepOfSchedulesComparesAggregationAndDuties(t *testing.T) {
	folder := t.TempDir()
	grid := filepath.Join(folder, "grid.yaml")
	text := "command: solve\ngenerate: [{trips: 10, segments: 2}]\nclasses_per_column: [4, 8]\nsolve_method: [auto, integral]\nsettings: {gap: 0.05}\n"
	testkit.NoError(t, os.WriteFile(grid, []byte(text), 0o600))
	s := testkit.Must(Open(t.Context(), grid, folder))(t)
	testkit.NoError(t, s.Execute(t.Context(), 0, 1, func(int, Outcome, bool) {}))
	testkit.Must(s.Collect(t.Context()))(t)
	rows := testkit.Must(csv.NewReader(bytes.NewReader(testkit.Must(os.ReadFile(filepath.Join(folder, "results.csv")))(t))).ReadAll())(t)
	if len(rows) != 5 {
		t.Fatalf("the table is %v", rows)
	}
	cell := func(name string) float64 {
		return testkit.Must(strconv.ParseFloat(rows[1][slices.Index(rows[0], name)], 64))(t)
	}
	mix := 0.0
	for _, name := range rows[0] {
		if strings.HasPrefix(name, "duties_") {
			mix += cell(name)
		}
	}
	if cell("classes_per_column") != 4 || mix != cell("duties") || cell("paid_hours") <= 0 || cell("seconds_to_good") > cell("seconds") {
		t.Errorf("the first run has %v under %v", rows[1], rows[0])
	}
}
