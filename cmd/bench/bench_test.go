package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

func TestOnlyTheSuitesOwnSectionIsRewritten(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.NoError(t, os.Mkdir("docs", 0o755))
	testkit.NoError(t, writeText(pages[1], "a\n<!-- gap -->\nold\n<!-- end -->\n<!-- dive -->\nkept\n<!-- end -->\n"))
	testkit.NoError(t, replaceSection("gap", "new\n"))
	if got := string(testkit.Must(os.ReadFile(pages[1]))(t)); got != "a\n<!-- gap -->\nnew\n<!-- end -->\n<!-- dive -->\nkept\n<!-- end -->\n" {
		t.Error(got)
	}
	testkit.ErrorWith(t, replaceSection("relax", ""), "no marks")
}

func TestAFileWithAnotherChecksumIsRefused(t *testing.T) {
	b := &bench{reference: t.TempDir()}
	testkit.NoError(t, writeText(filepath.Join(b.reference, "gap9.txt"), "1"))
	b.data("", "gap9.txt")
	testkit.ErrorWith(t, b.err, "checksum 6b86b273")
}
