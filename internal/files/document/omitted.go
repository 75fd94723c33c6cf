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
	if keys := node.blanks(reflect.TypeFor[T]()); keys != nil {
		sentences = append(sentences, "These keys have no value, and are taken as left out: "+textfile.List(keys)+".")
	}
	if keys := omitted(node, reflect.TypeFor[T](), ""); keys != nil {
		sentences = append(sentences, "The file does not give "+strings.Join(keys, ", ")+"; each is taken as 0.")
	}
	return strings.Join(sentences, " ")
}

// blanks lists the keys with no value, each with its line, in a node that was decoded into a type.
func (n Node) blanks(decoded reflect.Type) (keys []string) {
	for decoded.Kind() == reflect.Pointer || decoded.Kind() == reflect.Slice {
		decoded = decoded.Elem()
	}
	if decoded.Kind() != reflect.Struct {
		return nil
	}
	fields := fieldsOf(decoded)
	for k, child := range n.children {
		inner := decoded // as for an item of a list, or a merged mapping
		if n.kind == mapping && k%2 == 1 {
			key := n.children[k-1]
			field := slices.Index(fields.keys, key.text)
			if child.isLeftOut(field >= 0 && fields.nullIsZero[field]) {
				keys = append(keys, fmt.Sprintf("%s (line %d)", key.text, key.line))
			}
			if field >= 0 {
				inner = decoded.FieldByIndex(fields.index[field]).Type
			}
		}
		keys = append(keys, child.blanks(inner)...)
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
