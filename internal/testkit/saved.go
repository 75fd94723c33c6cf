package testkit

import (
	"bytes"
	"compress/gzip"
	"io"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

// Resaved returns a text, by the name of the way, as ordinary programs might save it.
func Resaved(t testing.TB, text string) map[string]string {
	t.Helper()
	in := func(e encoding.Encoding) string { return Must(e.NewEncoder().String(text))(t) }
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	Must(io.WriteString(packer, text))(t)
	NoError(t, packer.Close())
	return map[string]string{
		"a byte-order mark": "\ufeff" + text,
		"UTF-16":            in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"CRLF":              strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":                strings.ReplaceAll(text, "\n", "\r"),
		"blank rows":        "\n" + strings.ReplaceAll(text, "\n", "\n\n"),
		"stray spaces":      strings.ReplaceAll(text, "\n", "  \n"),
		"no last line end":  strings.TrimSpace(text),
		"gzip":              packed.String(),
	}
}

// ReadsAlike checks that a reader gives the same for a text, for the ways of saving it,
// and for some other spellings.
func ReadsAlike[T any](t *testing.T, read func(io.Reader) (T, error), text string, spellings ...string) {
	t.Helper()
	want, variations := Must(read(strings.NewReader(text)))(t), Resaved(t, text)
	for _, spelling := range spellings {
		variations[spelling] = spelling
	}
	for name, variation := range variations {
		if got, err := read(strings.NewReader(variation)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: read %+v, %v; want %+v", name, got, err, want)
		}
	}
}

// Endless returns a text that repeats a pattern for ever after its head.
func Endless(head, pattern string) io.Reader {
	return io.MultiReader(strings.NewReader(head), &repeater{pattern: pattern})
}

type repeater struct {
	pattern string
	at      int
}

func (r *repeater) Read(p []byte) (int, error) {
	for k := range p {
		p[k], r.at = r.pattern[r.at], (r.at+1)%len(r.pattern)
	}
	return len(p), nil
}
