package gap

import (
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

const smallFile = "1\n2 3\n4 5 6\n7 -8 9\n1 2 3\n3 2 1\n4 4\n"

func TestFilesReadAsPeopleSaveThem(t *testing.T) {
	testkit.ReadsAlike(t, Read, smallFile, "Assignment data, 2025\n"+smallFile, strings.ReplaceAll(smallFile, " ", ".0\t"))
}

func FuzzRead(f *testing.F) {
	for _, text := range testkit.Resaved(f, smallFile) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if problems, err := Read(strings.NewReader(text)); err == nil {
			for _, p := range problems {
				testkit.NoError(t, p.Validate())
			}
		}
	})
}
