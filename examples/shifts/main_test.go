package main

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

// shiftsAfter lists every shift that begins with some jobs, of which the last ends a stint so long.
func shiftsAfter(jobs []job, tasks []int32, stint int) (columns []spp.Column) {
	last := jobs[tasks[len(tasks)-1]]
	paid := last.end - jobs[tasks[0]].start + 30
	if paid > 540 || stint > 240 {
		return nil
	}
	if stint+15 <= 240 {
		columns = append(columns, spp.Column{Cost: math.Max(float64(paid), 420), Tasks: tasks})
	}
	for k, next := range jobs {
		if longer := append(slices.Clip(tasks), int32(k)); next.start >= last.end+30 {
			columns = append(columns, shiftsAfter(jobs, longer, next.end-next.start)...)
		} else if next.start >= last.end {
			columns = append(columns, shiftsAfter(jobs, longer, stint+next.end-last.end)...)
		}
	}
	return columns
}

func TestAMorningEqualsCBC(t *testing.T) {
	var columns []spp.Column
	jobs := day()[:20]
	for k, first := range jobs {
		columns = append(columns, shiftsAfter(jobs, []int32{int32(k)}, 15+first.end-first.start)...)
	}
	if got, want := testkit.Must(solve(t.Context(), jobs))(t), testkit.Direct(t, len(jobs), spp.Side{}, columns, true); got.Status != spp.Optimal || got.Cost != want {
		t.Errorf("it is %s at %v, want %v", got.Status, got.Cost, want)
	}
}

func TestTheManualHasThisProgramAndItsOutput(t *testing.T) {
	page, program := string(testkit.Must(os.ReadFile("../../docs/oracle.md"))(t)), string(testkit.Must(os.ReadFile("main.go"))(t))
	for _, name := range []string{"../pairing/main.go", "../pairing/rules.go", "../../pricing/links_test.go"} {
		program += string(testkit.Must(os.ReadFile(name))(t))
	}
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(page, -1)
	if len(blocks) == 0 || slices.ContainsFunc(blocks, func(block []string) bool { return !strings.Contains(program, block[1]) }) {
		t.Error("the page's code is not the program's")
	}
	got := testkit.Must(solve(t.Context(), day()))(t)
	if output := fmt.Sprint("`", got.Status, " ", got.Cost, " ", got.LowerBound, "`"); !strings.Contains(page, output) {
		t.Errorf("the page lacks %s", output)
	}
}
