package textfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/internal/textfile"
)

func TestEncodingsAndLineEndsReadAlike(t *testing.T) {
	for _, saved := range []string{"é\nb", "\ufeffé\r\nb", "\xe9\rb", "\xff\xfe\xe9\x00\n\x00b\x00", "\x00\xe9\x00\n\x00b"} {
		if got := testkit.Must(textfile.DecodeAll(strings.NewReader(saved), 100))(t); string(got) != "é\nb" {
			t.Errorf("%q reads as %q", saved, got)
		}
	}
	_, err := textfile.DecodeAll(strings.NewReader("too long"), 3)
	testkit.ErrorWith(t, err, "limit")
}

func TestClocks(t *testing.T) {
	for text, want := range map[string]int{"6:05": 365, "06:05:00": 365, "25:10": 1510, "12:30 AM": 30, "1:00 pm": 780} {
		if got := testkit.Must(textfile.ParseClock(text))(t); got != 60*want {
			t.Errorf("%s is %d seconds, want %d minutes", text, got, want)
		}
	}
}

func TestAFailedWriteLeavesTheEarlierFile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "result")
	testkit.NoError(t, os.WriteFile(path, []byte("old"), 0o600))
	testkit.ErrorWith(t, textfile.Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return errors.New("disk full")
	}), "result", "disk full")
	if text, entries := testkit.Must(os.ReadFile(path))(t), testkit.Must(os.ReadDir(folder))(t); string(text) != "old" || len(entries) != 1 {
		t.Errorf("the folder holds %v, and the file %d bytes", entries, len(text))
	}
}
