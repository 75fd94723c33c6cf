package textfile_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/testkit"
)

func TestEncodingsAndLineEndsReadAlike(t *testing.T) {
	for _, saved := range []string{"é\nb", "\ufeffé\r\nb", "é\u200b\rb", "\xff\xfe\xe9\x00\n\x00b\x00"} {
		if got := testkit.Must(textfile.DecodeDocument(strings.NewReader(saved), 100))(t); string(got) != "é\nb" {
			t.Errorf("%q reads as %q", saved, got)
		}
	}
	_, err := textfile.DecodeDocument(strings.NewReader("too long"), 3)
	testkit.ErrorWith(t, err, "limit")
}

func TestClocks(t *testing.T) {
	for text, want := range map[string]int{
		"6:05": 365, "06:05:00": 365, "25:10": 1510, "12:30 AM": 30, "1:00 pm": 780, "1:00\u00a0p. m.": 780,
	} {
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

func TestAnotherEncodingIsRefusedUnlessItIsNamed(t *testing.T) {
	for name, c := range map[string][2]string{
		"windows-1251": {"\xc2\xee\xea", "Вок"}, "shift_jis": {"\x83o\x83X", "バス"}, "windows-1250": {"Plze\xf2", "Plzeň"},
		"iso-8859-9": {"\xdei\xfeli", "Şişli"}, "latin1": {"Caf\xe9", "Café"},
	} {
		_, err := textfile.DecodeDocument(strings.NewReader("stop\r\n"+c[0]), 100)
		testkit.ErrorWith(t, err, "line 2", "UTF-8", "--encoding")
		// A byte-order mark, and UTF-8 in a document, need no name.
		for _, saved := range []string{c[0], "\ufeff" + c[1], c[1]} {
			source := textfile.Open(strings.NewReader(saved))
			source.Encoding = testkit.Must(textfile.EncodingNamed(name))(t)
			got := testkit.Must(textfile.DecodeDocument(source, 100))(t)
			if string(got) != c[1] {
				t.Errorf("%q in %s reads as %s", saved, name, got)
			}
		}
	}
}

func TestASmallFileThatUnpacksWithoutEndIsRefused(t *testing.T) {
	var member bytes.Buffer
	packer := gzip.NewWriter(&member)
	testkit.Must(packer.Write(bytes.Repeat([]byte(" "), 1<<20)))(t)
	testkit.NoError(t, packer.Close())
	text := testkit.Must(textfile.Decode(testkit.Endless("", member.String()), 1<<40))(t)
	_, err := io.Copy(io.Discard, text)
	testkit.ErrorWith(t, err, "200 times")
}

func TestAFileOfKnownSizeIsRefusedUnread(t *testing.T) {
	file := testkit.Must(os.Create(filepath.Join(t.TempDir(), "sparse")))(t)
	testkit.NoError(t, file.Truncate(2<<20))
	_, err := textfile.Decode(file, 1<<20)
	testkit.ErrorWith(t, errors.Join(err, file.Close()), "limit of 1 MB")
}
