package main

import (
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

// layers are from the top down. A package may import only from the layers below its own.
var layers = []string{
	"cmd examples", "config external gtfs roster", "vcsp gap", "integral", "colgen", "internal/taskless internal/callback internal/refine", "master dualdisagg pricing", "aggregation",
	"internal/columns", "spp", "internal/files", "internal/numeric", "internal",
}

// only lists all that some packages may import of their own solver.
var only = map[string]string{
	"vcsp/internal/timetable":      "",
	"vcsp/internal/verify":         "timetable",
	"vcsp/internal/rules":          "timetable",
	"vcsp/internal/network":        "timetable rules",
	"vcsp/internal/duties":         "timetable rules network",
	"vcsp/internal/labelling":      "timetable rules network",
	"vcsp/internal/districts":      "network",
	"vcsp/internal/continuity":     "",
	"vcsp/internal/blocks":         "timetable rules network",
	"integral/internal/isud":       "ledger presolve subset",
	"integral/internal/allinteger": "ledger unimodular",
	"integral/internal/dive":       "ledger relaxation subset",
	"integral/internal/search":     "",
	"integral/internal/lns":        "dive ledger relaxation search subset",
	"integral/internal/coarse":     "subset",
	"integral/internal/beam":       "subset",
	"integral/internal/weighting":  "subset",
	"integral/internal/portfolio":  "beam ledger proof subset weighting",
	"integral/internal/proof":      "exact ledger relaxation subset",
}

func layerOf(name string) (layer int, top string) {
	for layer, folders := range layers {
		for folder := range strings.FieldsSeq(folders) {
			if strings.HasPrefix(name+"/", folder+"/") {
				return layer, folder
			}
		}
	}
	return -1, ""
}

func TestImportsRunOneWay(t *testing.T) {
	const module = "github.com/partita-solver/partita/"
	listing := testkit.Must(exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output())(t)
	for line := range strings.Lines(string(listing)) {
		names := strings.Fields(line)
		from := strings.TrimPrefix(names[0], module)
		layer, top := layerOf(from)
		if layer < 0 {
			t.Errorf("%s is in no layer", from)
		}
		for _, name := range names[1:] {
			to, own := strings.CutPrefix(name, module)
			below, other := layerOf(to)
			allowed, narrow := only[from]
			if own && from != "internal/testkit" && (other != top && below <= layer || other == top && narrow && !slices.Contains(strings.Fields(allowed), path.Base(to))) {
				t.Errorf("%s imports %s", from, to)
			}
		}
	}
}
