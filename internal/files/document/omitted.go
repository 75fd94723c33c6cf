package document

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// Omitted returns sentences that name the keys with no value, and the fields tagged expected:"true"
// which a decoded node left out, or "". For those it looks into the structs that are given, not into lists.
func Omitted[T any](node Node) string {
	var sentences []string
	if keys := node.blanks(); keys != nil {
		sentences = append(sentences, "These keys have no value, and are taken as left out: "+textfile.List(keys)+".")
	}
	if keys := omitted(node, reflect.TypeFor[T](), ""); keys != nil {
		sentences = append(sentences, "The file does not give "+strings.Join(keys, ", ")+"; each is taken as 0.")
	}
	return strings.Join(sentences, " ")
}

// blanks lists the keys with no value, each with its line.
func (n Node) blanks() (keys []string) {
	for k, child := range n.children {
		if n.kind == mapping && k%2 == 1 && child.kind == null {
			keys = append(keys, fmt.Sprintf("%s (line %d)", n.children[k-1].text, n.children[k-1].line))
		}
		keys = append(keys, child.blanks()...)
	}
	return keys
}

func omitted(node Node, structType reflect.Type, prefix string) (keys []string) {
	fields := fieldsOf(structType)
	for i, key := range fields.keys {
		child, fieldType := node.child(key), structType.FieldByIndex(fields.index[i]).Type
		if fieldType.Kind() == reflect.Pointer {
			fieldType = fieldType.Elem()
		}
		if child.kind == null && fields.expected[i] {
			keys = append(keys, prefix+key)
		} else if child.kind == mapping && fieldType.Kind() == reflect.Struct {
			keys = append(keys, omitted(child, fieldType, prefix+key+".")...)
		}
	}
	return keys
}

// child returns the value of a key, which may be in a merged mapping.
func (n Node) child(key string) (found Node) {
	for pair := range slices.Chunk(n.children, 2) {
		if pair[0].text == key && pair[1].kind != null {
			return pair[1]
		}
		if pair[0].text != "<<" {
			continue
		}
		mappings := pair[1:]
		if pair[1].kind == list {
			mappings = pair[1].children
		}
		for _, merged := range mappings {
			if found.kind == null {
				found = merged.child(key)
			}
		}
	}
	return found
}
