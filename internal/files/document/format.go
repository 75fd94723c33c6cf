package document

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// ReadFormat reads a document whose key "format" is one of the versions given, or is
// absent. It looks at that key first, so that a file of another kind or version is
// called that, and not refused for its first unknown key.
func ReadFormat[T any](r io.Reader, target *T, versions ...string) (Node, error) {
	node, err := Parse(r)
	if err != nil {
		return node, err
	}
	if found := node.Lookup("format"); found != "" && !slices.Contains(versions, found) {
		return node, otherFormat{found, versions}
	}
	return node, Decode(node, target)
}

// ReadNamedFormat is ReadFormat for a document that must name its format.
func ReadNamedFormat[T any](r io.Reader, target *T, versions ...string) (Node, error) {
	node, err := ReadFormat(r, target, versions...)
	if err == nil && node.Lookup("format") == "" {
		err = fmt.Errorf(`the key "format" is missing; it should be %q`, versions[0])
	}
	return node, err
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
