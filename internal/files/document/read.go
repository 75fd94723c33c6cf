package document

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
)

// Read decodes a document into a target. It returns sentences on the keys that have no value, and on the expected keys
// that are left out. If versions are given, the key "format" must be one of them or be absent. That key is looked at
// first, so that a file of another kind or version is called that, and not refused for its first unknown key.
func Read[T any](r io.Reader, target *T, versions ...string) (assumed string, _ error) {
	assumed, _, err := read(r, target, versions)
	return assumed, err
}

// ReadNamed is Read for a document that must name its format.
func ReadNamed[T any](r io.Reader, target *T, versions ...string) (assumed string, _ error) {
	assumed, format, err := read(r, target, versions)
	if err == nil && format == "" {
		err = fmt.Errorf(`the key "format" is missing; it should be %q`, versions[0])
	}
	return assumed, err
}

func read(r io.Reader, target any, versions []string) (assumed, format string, _ error) {
	s, err := readSource(r)
	if err != nil {
		return "", "", err
	}
	var head struct {
		Format string `json:"format"`
	}
	_ = json.Unmarshal(s.text, &head, repeatedKeys) // decoding tells of any fault
	if head.Format != "" && versions != nil && !slices.Contains(versions, head.Format) {
		return "", "", otherFormat{head.Format, versions}
	}
	assumed, err = s.decode(target)
	return assumed, head.Format, err
}

type otherFormat struct {
	found  string
	needed []string
}

func (o otherFormat) Error() string {
	return fmt.Sprintf(`the format is %q, but "%s" is needed here`, o.found, strings.Join(o.needed, `" or "`))
}

// HasFormat reports whether an error says that a document is of another format, whose name begins so.
func HasFormat(err error, prefix string) bool {
	other, ok := errors.AsType[otherFormat](err)
	return ok && strings.HasPrefix(other.found, prefix)
}
