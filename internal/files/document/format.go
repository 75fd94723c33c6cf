package document

import (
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
		return node, fmt.Errorf(`the format is %q, but "%s" is needed here`, found, strings.Join(versions, `" or "`))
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
