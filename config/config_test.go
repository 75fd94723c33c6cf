package config

import (
	"bytes"
	"fmt"
	"log"
	"reflect"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

func ExampleRead() {
	settings, err := Read(strings.NewReader("relax: {method: dca, gamma: 10}"))
	if err != nil {
		log.Fatal(err)
	}
	opts := settings.RelaxOptions()
	fmt.Println(opts.Method, opts.Gamma, opts.Lambda)
	// Output: dca 10 0.5
}

func TestPrintedSettingsReadBack(t *testing.T) {
	want := testkit.Must(Read(strings.NewReader("time_limit: 90\nsolve: {skip: [dive, exact]}\nrelax: {lambda: 0}")))(t)
	var text bytes.Buffer
	testkit.NoError(t, want.Write(&text))
	if got := testkit.Must(Read(&text))(t); !reflect.DeepEqual(got, want) || got.RelaxOptions().WithDefaults().Lambda > 0 {
		t.Errorf("read back %+v, want %+v", got, want)
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"treads: 2": `"threads"`, "gap: 5": "0.01", "relax: {delta: 2}": "delta", "relax: {gamma: 0}": "gamma", "time_limit: soon": "soon",
		"spp: {method: best}": "isu2d", "solve: {skip: [all]}": "all", "solve: {planning: x}": "sequential", "format: partita-settings/2": "settings/2",
	} {
		_, err := Read(strings.NewReader(text))
		testkit.ErrorWith(t, err, want)
	}
	_, err := ReadAgreement(strings.NewReader("costs: {bus: -1}"))
	testkit.ErrorWith(t, err, "bus")
}
