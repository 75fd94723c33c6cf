package program

import (
	"io"
	"os"
	"strings"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

func TestMistakesAreNamedAndASolutionIsSaved(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.NoError(t, os.WriteFile("empty", nil, 0o644))
	run := func(line string) error {
		return Run(t.Context(), strings.Fields(line), io.Discard, func(io.Reader) (Problem[float64], error) {
			model := colgen.Model{Tasks: 1, Oracle: pricing.Explicit{{Cost: 3, Tasks: []int32{0}}}}
			cost := func(c spp.Column) float64 { return c.Cost }
			return Problem[float64]{Model: integral.Model{Model: model, CostStep: 1}, Describe: cost}, nil
		})
	}
	for line, want := range map[string]string{"": "usage", "missing": "missing", "-o no/folder empty": "no/folder"} {
		testkit.ErrorWith(t, run(line), want)
	}
	if testkit.NoError(t, run("-o solution empty")); string(testkit.Must(os.ReadFile("solution"))(t)) != "[3]\n" {
		t.Error("the solution is not saved")
	}
}

func TestAByteOrderMarkIsHeeded(t *testing.T) {
	for _, saved := range []string{"12", "\xef\xbb\xbf12", "\xff\xfe1\x002\x00"} {
		path := t.TempDir() + "/instance"
		if testkit.NoError(t, os.WriteFile(path, []byte(saved), 0o644)); string(testkit.Must(Read(path, io.ReadAll))(t)) != "12" {
			t.Errorf("%q is misread", saved)
		}
	}
}
