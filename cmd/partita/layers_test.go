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
	"cmd examples", "vcsp/report vcsp/agreements tods", "config external gtfs roster",
	"vcsp gap graph", "integral", "colgen", "internal/taskless internal/callback internal/refine",
	"master dualdisagg pricing", "aggregation",
	"internal/columns", "spp", "internal/files", "internal/numeric", "internal",
}

// only lists all that each of a solver's inner packages may import of that solver.
var only = map[string]string{
	"integral/internal/allinteger":            "unimodular ledger",
	"integral/internal/allinteger/unimodular": "",
	"integral/internal/beam":                  "subset",
	"integral/internal/bidca":                 "relaxation subset",
	"integral/internal/dive":                  "relaxation subset",
	"integral/internal/exact":                 "beam subset",
	"integral/internal/isud":                  "ledger presolve subset",
	"integral/internal/ledger":                "subset",
	"integral/internal/operator/icg":          "isud ledger lns relaxation search state subset",
	"integral/internal/operator/lns":          "dive ledger relaxation search state subset",
	"integral/internal/operator/opening":      "bidca dive ledger lns relaxation search state",
	"integral/internal/operator/prove":        "exact ledger proof relaxation search state subset",
	"integral/internal/operator/recombine":    "ledger search state subset",
	"integral/internal/portfolio":             "beam ledger proof subset weighting",
	"integral/internal/presolve":              "",
	"integral/internal/proof":                 "subset",
	"integral/internal/relaxation":            "ledger subset",
	"integral/internal/search":                "",
	"integral/internal/state":                 "bidca dive ledger relaxation search",
	"integral/internal/state/statetest":       "ledger relaxation state",
	"integral/internal/subset":                "",
	"integral/internal/weighting":             "subset",
	"colgen/internal/bundle":                  "rmp",
	"colgen/internal/dca":                     "rmp",
	"colgen/internal/multiphase":              "rmp",
	"colgen/internal/rmp":                     "",
	"vcsp/internal/blocks":                    "network rules timetable",
	"vcsp/internal/continuity":                "",
	"vcsp/internal/daytest":                   "network timetable verify",
	"vcsp/internal/districts":                 "network",
	"vcsp/internal/dutycost":                  "network rules timetable",
	"vcsp/internal/labelling":                 "dutycost network rules sites timetable",
	"vcsp/internal/pieces":                    "dutycost network rules sites timetable",
	"vcsp/internal/sites":                     "timetable",
	"vcsp/internal/network":                   "rules timetable",
	"vcsp/internal/rules":                     "timetable",
	"vcsp/internal/timetable":                 "",
	"vcsp/internal/verify":                    "timetable",
	"pricing/paths/internal/buckets":          "pricing",
	"graph/internal/ruin":                     "",
	"integral/internal/operator/improve":      "ledger search state",
	"roster/internal/lines":                   "",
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
		_, listed := only[from]
		if !listed && top != "cmd" && top != "examples" && strings.Contains(from, "/internal/") {
			t.Errorf("nothing says what %s may import", from)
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
