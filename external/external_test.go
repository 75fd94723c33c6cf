package external_test

import (
	"context"
	"math"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/external"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

func solve(t *testing.T, patience time.Duration, name string, args ...string) (*integral.Generated, error) {
	t.Helper()
	oracle, err := external.Start(t.Context(), exec.CommandContext(context.WithoutCancel(t.Context()), name, args...), patience)
	if err != nil {
		return nil, err
	}
	defer oracle.Close()
	return integral.Generate(t.Context(), oracle.Model(), integral.GenerateOptions{})
}

// The sizes add up to 241, so three boxes of 61 cannot hold them.
func TestThePythonExampleProvesItsPacking(t *testing.T) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("there is no python3")
	}
	got := testkit.Must(solve(t, time.Minute, "python3", strings.Fields("../examples/oracle/packing.py 61 44 24 24 22 21 17 8 8 6 6 31 30")...))(t)
	if got.Status != spp.Optimal || got.Cost != 4 {
		t.Errorf("it is %s at %v, want 4", got.Status, got.Cost)
	}
}

const hello = `echo '{"protocol": "partita-oracle/1", "tasks": 1, "cost_step": 1}'; echo; `

func TestAFailingChildLeavesTheBestSolution(t *testing.T) {
	// It answers as it should until the greedy solution is whole.
	const good = `for k in 1 2 3 4 5; do read q; echo '{"columns": [{"cost": 5, "tasks": [0]}]}'; done; read q; `
	for failure, want := range map[string]string{
		"exit 3": "exit status 3", "exec sleep 60": "hung", "echo Traceback": `"Traceback" is not`, `echo '{"colums": []}'`: "colums", `echo '{"columns": []}}'`: "more after",
		`echo '{"columns": [{"tasks": [0]}]}'`: "no cost", `echo '{"columns": [{"cost": 1, "tasks": [null]}]}'`: "null for a task", `echo '{"columns": [{"cost": 1, "tasks": [7]}]}'`: "column 0: its tasks",
		`echo '{"columns": [{"cost": 1.5, "tasks": [0]}]}'`: "cost_step",
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			got, err := solve(t, 3*time.Second, "sh", "-c", hello+good+failure)
			if testkit.ErrorWith(t, err, "answer 6", want); got == nil || got.Cost != 5 || got.Status != spp.Feasible {
				t.Errorf("it returns %+v", got)
			}
		})
	}
}

func TestABadGreetingIsRefused(t *testing.T) {
	for script, want := range map[string]string{
		"true": "ended", `echo '{"protocol": "partita-oracle/2", "tasks": 1}'`: "must be \"partita-oracle/1", `echo '{"protocol": "partita-oracle/1"}'`: "tasks",
		`echo '{"protocol": "partita-oracle/1", "tasks": 2, "uncovered": [1]}'`:  "a price for each",
		`echo '{"protocol": "partita-oracle/1", "tasks": 2, "links": [[0, 2]]}'`: "link 0",
	} {
		_, err := solve(t, time.Minute, "sh", "-c", script)
		testkit.ErrorWith(t, err, "first line", want)
	}
}

func TestSideRowsAndPricesForUncoveredTasks(t *testing.T) {
	const script = `echo '{"protocol": "partita-oracle/1", "tasks": 2, "side_rows": [{"upper": 1}], "uncovered": [7, 9], "cost_step": 1}'
	first='{"cost": 1, "tasks": [0], "side": [{"row": 0, "value": 1}]}' second='{"cost": 2, "tasks": [1], "side": [{"row": 0, "value": 1}]}'
	while read -r q; do
		case $q in *'[null,null]'*) c= ;; *'[null,'*) c=$second ;; *',null]'*) c=$first ;; *) c=$first,$second ;; esac
		echo "{\"exhaustive\": true, \"columns\": [$c]}"
	done`
	got := testkit.Must(solve(t, time.Minute, "sh", "-c", script))(t)
	if got.Status != spp.Optimal || got.Cost != 9 || colgen.Uncovered(got.Columns[0]) == colgen.Uncovered(got.Columns[1]) {
		t.Errorf("it is %s at %v with %v, want 9", got.Status, got.Cost, got.Columns)
	}
}

func TestOnlyAChildThatAsksIsToldThePartition(t *testing.T) {
	const script = `read q; case "$q" in *'"partition":[[0,1]]}') cost=1;; *) cost=2;; esac
	echo '{"columns": [{"cost": '$cost', "tasks": [0, 1]}], "exhaustive": true}'`
	request := pricing.Request{Duals: spp.Duals{Tasks: make([]float64, 3)}, Penalty: math.Inf(1)}
	request.Partition = testkit.Must(aggregation.New(3, [][]int32{{0, 1}}))(t)
	for offer, isTold := range map[string]bool{"": false, `, "partitions": true`: true, `, "links": [[0, 1]]`: true} {
		greeting := `echo '{"protocol": "partita-oracle/1", "tasks": 3` + offer + `}'; `
		oracle := testkit.Must(external.Start(t.Context(), exec.CommandContext(t.Context(), "sh", "-c", greeting+script), time.Minute))(t)
		got := testkit.Must(oracle.Price(t.Context(), request))(t)
		oracle.Close()
		_, hasLinks := oracle.Model().Oracle.(pricing.Linker)
		if (got.Columns[0].Cost == 1) != isTold || got.Exhaustive == isTold || hasLinks != strings.Contains(offer, "links") {
			t.Errorf("with %q the answer is %+v, and links: %v", offer, got, hasLinks)
		}
	}
}
