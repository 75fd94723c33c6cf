package sweep

import (
	"io"
	"os"
	"strings"
	"testing"

	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/vcsp"
	"github.com/partita-solver/partita/vcsp/report"
)

// These tests are here because this package reads every kind of JSON and YAML file.

func stored(t testing.TB, name string) string {
	return string(testkit.Must(os.ReadFile("../cli/testdata/formats/" + name))(t))
}

func TestDocumentsReadAsPeopleSaveThem(t *testing.T) {
	testkit.ReadsAlike(t, vcsp.ReadInstance, stored(t, "instance-1.json"))
	testkit.ReadsAlike(t, vcsp.ReadSchedule, stored(t, "schedule-1.json"))
	testkit.ReadsAlike(t, vcsp.ReadRelaxation, stored(t, "relaxation-1.json"))
	testkit.ReadsAlike(t, config.Read, stored(t, "settings-1.yaml"))
	testkit.ReadsAlike(t, config.ReadAgreement, stored(t, "rules-1.yaml"))
	testkit.ReadsAlike(t, new(Sweep).readGrid, stored(t, "sweep-1.yaml"))
}

// survives checks that what a reader accepts can be written, and read back the same.
func survives[T any](t *testing.T, text string, read func(io.Reader) (T, error), write func(T, io.Writer) error) (T, bool) {
	value, err := read(strings.NewReader(text))
	if err != nil {
		return value, false
	}
	var first, second strings.Builder
	testkit.NoError(t, write(value, &first))
	testkit.NoError(t, write(testkit.Must(read(strings.NewReader(first.String())))(t), &second))
	if first.String() != second.String() {
		t.Errorf("wrote\n%s\nand then\n%s", &first, &second)
	}
	return value, true
}

func FuzzDocuments(f *testing.F) {
	for _, name := range []string{"instance-1.json", "schedule-1.json", "settings-1.yaml", "rules-1.yaml", "sweep-1.yaml"} {
		f.Add(stored(f, name))
	}
	f.Add(stored(f, "relaxation-1.json"))
	f.Add(stored(f, "sweep-2.yaml"))
	f.Add("relax: &a {gamma: 2.0}\nspp: {<<: [*a]}\ntime_limit: 1m 30s")
	instance := testkit.Must(vcsp.ReadInstance(strings.NewReader(stored(f, "instance-1.json"))))(f)
	schedule := testkit.Must(vcsp.ReadSchedule(strings.NewReader(stored(f, "schedule-1.json"))))(f)
	var asYAML strings.Builder
	testkit.NoError(f, instance.WriteYAML(&asYAML))
	f.Add(asYAML.String())
	f.Fuzz(func(t *testing.T, text string) {
		if in, read := survives(t, text, vcsp.ReadInstance, (*vcsp.Instance).WriteJSON); read {
			survives(t, text, vcsp.ReadInstance, (*vcsp.Instance).WriteYAML)
			testkit.Must(vcsp.Verify(in, schedule))(t)
		}
		if s, read := survives(t, text, vcsp.ReadSchedule, (*vcsp.Schedule).WriteJSON); read {
			testkit.Must(vcsp.Verify(instance, s))(t)
		}
		if r, read := survives(t, text, vcsp.ReadRelaxation, (*vcsp.Relaxation).WriteJSON); read && r.Fits(instance) == nil {
			testkit.NoError(t, report.WriteRelaxation(io.Discard, instance, r))
		}
		survives(t, text, config.Read, config.Settings.Write)
		_, _ = config.ReadAgreement(strings.NewReader(text))
		if runs, err := new(Sweep).readGrid(strings.NewReader(text)); err == nil && (len(runs) == 0 || len(runs) > maxRuns) {
			t.Errorf("the grid has %d runs", len(runs))
		}
	})
}
