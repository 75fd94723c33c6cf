package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

// steps are those of the papers' algorithms. Replacing the text in the file switches a step off, and a test of the
// package must then fail.
var steps = []struct{ name, file, text, off, tests string }{
	{"DCA 7: disaggregation", dca, "if !a.p.IsAggregated() {", "if true {", "colgen"},
	{"DCA 7: shortest paths", "dualdisagg/disaggregate.go", "category == O ||", "category >= ES ||", "colgen"},
	{"DCA 7: negative cycles", "dualdisagg/paths.go", "g.arcs[k].dropped = true", "_ = k", "dualdisagg"},
	{"DCA 13: modify", dca, "|| a.modify(duals, generated, incompatible):", ":", "colgen"},
	{"DCA 13: minor iterations", dca, "case admitted.Compatible == 0 ||", "case admitted.Incompatible > 0 ||", "colgen"},
	{"DCA 14: gamma", partition, "min(len(disjoint), a.settings.Gamma)", "len(disjoint)", "colgen"},
	{"DCA 14: disjoint columns", partition, "a.p.Tasks(), 0)", "a.p.Tasks(), 9)", "colgen"},
	{"DCA 15: delta", partition, "|| isCoarse {", "|| isCoarse && false {", "colgen"},
	{"DCA 18: re-aggregation", partition, "if !hasFallen ||", "if true || !hasFallen ||", "colgen"},
	{"multi-phase: phases", phases, "if p.IsAggregated() {\n\t\tp.Penalty", "if false {\n\t\tp.Penalty", "colgen"},

	{"bi-dynamic 1: disaggregation", coarsening, "n.Duals, known,", "n.Duals, known[:0],", bidca},
	{"bi-dynamic 2: pricing the whole", coarsening, "if from.Aggregated {", "if false {", bidca},
	{"bi-dynamic 3: coarsening", coarsening, "free-classes)", "0*(free-classes))", bidca},
	{"bi-dynamic 4: cutting", coarsening, "partition, asking,", "partition, asking[:0],", bidca},
	{"bi-dynamic 5: the reduced network", "colgen/internal/rmp/price.go", "p.Size()), p.Master.Partition()",
		"p.Size()), nil", bidca},
	{"bi-dynamic: rounds", bidca + "/bidca.go", "at.Age >= each || before < math.Inf(1)", "false", bidca},

	{"ISUD: the reduced problem", isud + "/isud.go", "for improved := true;", "for improved := false;", isud},
	{"ISUD: phases", isud + "/isud.go", "phase := int32(1);", "phase := int32(lastPhase);", isud},
	{"ISUD: branching", isud + "/isud.go", "maxDepth = 20", "maxDepth = 1", isud},
	{"ZOOM: integer directions", isud + "/zoom.go", "for len(d.columns) > 0 {", "for false {", isud},
	{"ZOOM: refining", isud + "/zoom.go", "s.taskSets(d.columns))", "nil)", isud},
	{"ZOOM: the neighbourhood's MIP", isud + "/zoom.go", "compatible = append(compatible, j)", "_ = j", isud},
	{"ZOOM: Proposition 4", proof + "/certificate.go", "c.Bound = max(c.Bound, bound.Lower())", "", proof},

	{"ISU2D: DVD", "integral/solve.go", "stages, s.opts.Parts", "stages[:0], s.opts.Parts", "integral"},
	{"ISU2D: the weights", isud + "/conflict.go", "if reduced > 1e-11*s.value.Size {", "if true {", isud},
	{"ISU2D: the cut", isud + "/conflict.go", "maxPasses = 10", "maxPasses = 0", isud},
	{"ISU2D: IVD", "integral/solve.go", "return s.search.IVD(ctx, s.promising)", "return nil", "integral"},
	{"ISU2D: increments", isud + "/ivd.go", "increments = 3", "increments = 1", isud},

	{"all-integer: non-degenerate pivots", pivoter, "for _, block := range blocks {\n\t\tif",
		"for _, block := range blocks[:0] {\n\t\tif", allInteger},
	{"all-integer: degenerate pivots", pivoter, "if p.basis.Values[row] != 0 {", "if true {", allInteger},
	{"all-integer: surrogate columns", pivoter, "if len(rows) == 0 || !p.exchange(surrogate",
		"if true || !p.exchange(surrogate", allInteger},
	{"all-integer: over-generation", prove + "/overgenerate.go", "(1+1e-9)+2*margin", "0+0*margin", prove},
	{"all-integer: Example 1", proof + "/condition.go", "math.Floor(mostColumns)-1", "math.Floor(mostColumns)", proof},
	{"all-integer: Example 2", proof + "/condition.go", "{{Tasks: taken}}", "{{Tasks: taken[:0]}}", proof},

	{"ng-paths: growing memories", buckets + "/rounds.go", "case r.tried > 1:", "case false:", "graph"},
	{"ng-paths: resources that bind", buckets + "/rounds.go", "	h.binding++\n", "	return false\n", "graph"},
	{"string removals: ruin", "graph/internal/ruin/ruin.go", "s.ruin()", "", "graph"},
}

const (
	buckets        = "pricing/paths/internal/buckets"
	dca, partition = "colgen/internal/dca/dca.go", "colgen/internal/dca/partition.go"
	phases         = "colgen/internal/multiphase/multiphase.go"
	bidca, isud    = "integral/internal/bidca", "integral/internal/isud"
	proof, prove   = "integral/internal/proof", "integral/internal/operator/prove"
	allInteger     = "integral/internal/allinteger"
	coarsening     = bidca + "/partition.go"
	pivoter        = allInteger + "/pivoter.go"
)

// Each step takes a build, so an ordinary run only checks that its text is still there.
func TestATestFailsWhenAStepIsSwitchedOff(t *testing.T) {
	t.Chdir("../..")
	for _, step := range steps {
		t.Run(step.name, func(t *testing.T) {
			source := string(testkit.Must(os.ReadFile(step.file))(t))
			if strings.Count(source, step.text) != 1 {
				t.Fatalf("%s does not have %q just once", step.file, step.text)
			}
			if os.Getenv("PARTITA_SWITCH_OFF") == "" {
				return
			}
			changed, overlay := filepath.Join(t.TempDir(), "off.go"), filepath.Join(t.TempDir(), "overlay.json")
			testkit.NoError(t, os.WriteFile(changed, []byte(strings.Replace(source, step.text, step.off, 1)), 0o600))
			testkit.NoError(t, os.WriteFile(overlay, fmt.Appendf(nil, `{"Replace": {%q: %q}}`, step.file, changed), 0o600))
			run := exec.CommandContext(t.Context(), "go", "test", "-vet=off", "-failfast", "-overlay", overlay, "./"+step.tests)
			output, _ := run.CombinedOutput()
			if !bytes.Contains(output, []byte("--- FAIL")) {
				t.Errorf("no test fails:\n%s", output)
			}
		})
	}
}
