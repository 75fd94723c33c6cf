package cli

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/internal/testkit"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"partita": Main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			copyIn := func(folder string) error {
				return os.CopyFS(filepath.Join(env.WorkDir, filepath.Base(folder)), os.DirFS(folder))
			}
			return errors.Join(copyIn("testdata/formats"), copyIn("testdata/cases"), copyIn("../../../examples"))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "day": day, "unzip": unzip, "replace": replace},
	})
}

// exits runs partita, which must end with the given code and keep its JSON whole.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if exit, ok := errors.AsType[*exec.ExitError](ts.Exec("partita", args[1:]...)); ok {
		code = exit.ExitCode()
	}
	if strconv.Itoa(code) != args[0] || strings.Contains(ts.ReadFile("stderr"), "goroutine ") {
		ts.Fatalf("exit code %d, want %s and no stack trace", code, args[0])
	}
	if out := ts.ReadFile("stdout"); slices.Contains(args, "--json") && out != "" && !json.Valid([]byte(out)) {
		ts.Fatalf("standard output is not one JSON object")
	}
}

// day imports a date of the folder's feed under a name, and solves it.
func day(ts *testscript.TestScript, _ bool, args []string) {
	name := args[0]
	ts.Check(ts.Exec("partita", append([]string{"import-gtfs", "feed", "--depot", "A", "-o", name + ".json", "--date"}, args[1:]...)...))
	ts.Check(ts.Exec("partita", "solve", name+".json", "-o", name+"-duties.json"))
}

// unzip unpacks an archive into a folder.
func unzip(ts *testscript.TestScript, _ bool, args []string) {
	archive, err := zip.OpenReader(ts.MkAbs(args[0]))
	ts.Check(err)
	ts.Check(errors.Join(os.RemoveAll(ts.MkAbs(args[1])), os.CopyFS(ts.MkAbs(args[1]), archive), archive.Close()))
}

// replace edits a file by a regular expression, which must match.
func replace(ts *testscript.TestScript, _ bool, args []string) {
	text, pattern := ts.ReadFile(args[0]), regexp.MustCompile(args[1])
	if !pattern.MatchString(text) {
		ts.Fatalf("%s has no %s", args[0], args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(pattern.ReplaceAllString(text, args[2])), 0o600))
}

func TestTheManualsCommandsRun(t *testing.T) {
	if testing.Short() {
		t.Skip("the scripts cover the same commands")
	}
	root := testkit.Must(filepath.Abs("../../.."))(t)
	for page, made := range map[string]string{
		"tutorial":   "report.html both.html tables/blocks.csv week.html feed.zip season/employee_run_dates.txt",
		"relaxation": "relaxation.html dca.html",
		"columns":    "schedule.json report.html",
		"sweeps":     "aggregation/results.html clauses/agreements.csv",
	} {
		t.Run(page, func(t *testing.T) {
			t.Chdir(t.TempDir())
			testkit.NoError(t, os.CopyFS("examples", os.DirFS(filepath.Join(root, "examples"))))
			follow(t, string(testkit.Must(os.ReadFile(filepath.Join(root, "docs", page+".md")))(t)))
			for name := range strings.FieldsSeq(made) {
				testkit.Must(os.Stat(name))(t)
			}
		})
	}
}

// follow runs a page's lines that call partita or cp.
func follow(t *testing.T, page string) {
	t.Helper()
	for line := range strings.Lines(page) {
		if words := strings.Fields(line); len(words) == 3 && words[0] == "cp" {
			testkit.NoError(t, os.WriteFile(words[2], testkit.Must(os.ReadFile(words[1]))(t), 0o600))
		}
		if arguments, isCommand := strings.CutPrefix(line, "partita "); isCommand {
			var log strings.Builder
			if code := Run(t.Context(), strings.Fields(arguments), io.Discard, &log); code != 0 {
				t.Fatalf("%s exits %d: %s", line, code, &log)
			}
		}
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for commands := []*cobra.Command{Command()}; len(commands) > 0; commands = append(commands[1:], commands[0].Commands()...) {
		if c := commands[0]; !strings.Contains(c.Example, c.CommandPath()) {
			t.Errorf("%s has no example of itself", c.CommandPath())
		}
	}
}

func TestAnInterruptedSolveSavesItsBest(t *testing.T) {
	t.Chdir(t.TempDir())
	run := func(ctx context.Context, line string, log io.Writer) string {
		var out strings.Builder
		if code := Run(ctx, strings.Fields(line), &out, log); code != 0 {
			t.Fatalf("%s exits %d", line, code)
		}
		return out.String()
	}
	run(t.Context(), "generate --trips 100 --segments 8 -o city.json", io.Discard)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stopOnFirstSchedule := writerFunc(func(p []byte) (int, error) {
		if strings.Contains(string(p), "heuristic") {
			cancel()
		}
		return len(p), nil
	})
	if out := run(ctx, "solve city.json -o plan.json --json", stopOnFirstSchedule); !strings.Contains(out, `"status":"interrupted"`) {
		t.Errorf("the result is %s", out)
	}
	run(t.Context(), "verify city.json plan.json", io.Discard)
}
